//! The conversions of half floats against those of the `half` crate.

use half::{bf16, f16};
use wht::{Norm, Ordering, Plan};

use crate::{Number, assert_same_bits, on_each_level};

/// A plan of length 1 converts, multiplies in `f32`, and converts back.
fn scaling_rounds_as_half_does<T: Number>(
    from_bits: fn(u16) -> T,
    to_bits: fn(T) -> u16,
    last_place: f64,
) {
    let all: Vec<T> = (0..=u16::MAX).map(from_bits).collect();
    // With these, the products lie on, just under and just over ties of normal and subnormal values.
    let ties =
        [1.0, 0.5, 0.25, 1.5, 3.0, 1.0 + last_place / 2.0, 1.0 + last_place / 4.0, 1e-3, 777.0];
    for scale in
        ties.map(|tie| tie as f32).into_iter().flat_map(|x| [x.next_down(), x, x.next_up()])
    {
        let scale = f64::from(scale);
        let expected = all.iter().map(|x| to_bits(T::narrow(x.widen(), Some(scale))));
        on_each_level(|level| {
            let mut found = all.clone();
            Plan::builder(1)
                .scale(scale)
                .max_simd(level)
                .build()
                .unwrap()
                .forward(&mut found)
                .unwrap();
            assert!(found.into_iter().map(to_bits).eq(expected.clone()), "{scale} at {level}");
        });
    }
}

/// The first output of `[x, y, z, 0, …]` is `x + y + z`, which is exact in `f32` here. With `y` half
/// of `x`'s last place, and `z` tiny or zero, that is each boundary of rounding and its neighbours.
fn every_boundary_rounds_as_half_does<T: Number + Into<f32>>(
    from_bits: fn(u16) -> T,
    narrow: fn(f32) -> T,
) {
    // The longer rows have kernels that round in their last store.
    for len in [4, 32] {
        let mut rows = Vec::new();
        for bits in (0..=u16::MAX).filter(|bits| bits & 0x7fff > 0) {
            let (x, below): (f32, f32) = (from_bits(bits).into(), from_bits(bits - 1).into());
            let half_place = (x - below) / 2.0;
            for (y, nudge) in
                [(-half_place, 0.0), (-half_place, 1.0), (-half_place, -1.0), (half_place, 0.0)]
            {
                rows.extend([x, y, nudge * half_place / 256.0].map(narrow));
                rows.resize(rows.len() + len - 3, T::default());
            }
        }
        let sum = |row: &[T]| narrow(row[0].into() + row[1].into() + row[2].into());
        let expected: Vec<T> = rows.chunks(len).map(sum).collect();
        on_each_level(|level| {
            let plan =
                Plan::builder(len).ordering(Ordering::Sequency).norm(Norm::None).max_simd(level);
            let mut found = rows.clone();
            plan.build().unwrap().forward(&mut found).unwrap();
            let firsts: Vec<T> = found.into_iter().step_by(len).collect();
            assert_same_bits(&firsts, &expected, (len, level));
        });
    }
}

pub fn every_value_and_boundary() {
    scaling_rounds_as_half_does(f16::from_bits, f16::to_bits, f16::EPSILON.into());
    scaling_rounds_as_half_does(bf16::from_bits, bf16::to_bits, bf16::EPSILON.into());
    every_boundary_rounds_as_half_does(f16::from_bits, f16::from_f32);
    every_boundary_rounds_as_half_does(bf16::from_bits, bf16::from_f32);
}
