//! In place means no allocation.

use wht::boolean::Sbox;
use wht::{KroneckerPlan, Norm, Plan, Rotation};
use xtask::counting::{Counting, allocated};

use crate::support::*;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn transforms_in_place_allocate_nothing() {
    fn all_calls<T: Number>(random: &mut Random) {
        for bits in [0, 1, 3, 6, 10, 13, 18] {
            let (len, flips) = (1 << bits, random.vec(1 << bits, Random::coin));
            let (mut data, zeros) = (vec![T::default(); 3 * len], vec![T::default(); 3 * len]);
            for (ordering, level) in
                random.orderings(bits).into_iter().zip(levels().into_iter().rev().cycle())
            {
                let signed = Plan::builder(len)
                    .ordering(ordering)
                    .max_simd(level)
                    .signs(&flips)
                    .build()
                    .unwrap();
                // No bit to spare, so that integers take their longest way.
                data[0] = T::from_integer(if bits < 14 { 1 << 14 } else { 1 });
                let bytes = allocated(|| {
                    let plan = Plan::new(len, ordering)?;
                    for plan in [&plan, &signed] {
                        plan.forward(&mut data).and_then(|()| plan.inverse(&mut data))?;
                        plan.forward_axis(&mut data, &[len, 3], 0)?;
                        plan.inverse_axis(&mut data, &[len, 3], 0)?;
                    }
                    wht::forward(&mut data[..len], ordering)
                        .and_then(|()| wht::inverse(&mut data[..len], ordering))?;
                    wht::forward_axes(&mut data, &[3, len], [1], ordering, Norm::None)?;
                    wht::transform_by(&mut data[..len], ordering, std::mem::swap)?;
                    ordering.reorder(wht::Ordering::Sequency, &mut data[..len])?;
                    signed.forward_into(&zeros, &mut data)
                });
                assert_eq!(bytes, (Ok(()), 0), "{signed:?}");
            }
        }
    }
    for_each_type!(all_calls(&mut Random::new()): f32, f64, i16, i32, i64, num_complex::Complex<f32>);

    let (rotation, kronecker) =
        (Rotation::new(10944, 1).unwrap(), KroneckerPlan::new(10944, Norm::Ortho).unwrap());
    let mut row = vec![1.0_f32; 10944];
    assert_eq!(
        allocated(|| rotation.forward(&mut row).and(rotation.inverse(&mut row))),
        (Ok(()), 0)
    );
    assert_eq!(
        allocated(|| kronecker.forward(&mut row).and(kronecker.inverse(&mut row))),
        (Ok(()), 0)
    );
    checked("no allocation by transforms in place");
}

#[test]
fn half_floats_take_four_bytes_an_element_of_one_long_row() {
    let mut data = vec![half::f16::ONE; 4 * 8192];
    for (len, bytes) in [(4096, 0), (8192, 4 * 8192)] {
        let plan = Plan::new(len, wht::Ordering::Sequency).unwrap();
        assert_eq!(allocated(|| plan.forward(&mut data)), (Ok(()), bytes));
    }
}

#[test]
fn nonlinearity_does_not_hold_the_table() {
    let sbox = Sbox::new(&Random::new().vec(4096, |random| random.below(4096) as u32), 12).unwrap();
    assert!(allocated(|| sbox.nonlinearity()).1 < 256 << 10);
}
