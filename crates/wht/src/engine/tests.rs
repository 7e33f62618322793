//! The choice of path, and the kernels at the width of AVX-512 on any processor.

use alloc::vec::Vec;

use wht_algebra::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht_algebra::internal::{Direction, RowOrder};

use super::{Arithmetic, Engine, Job, Path, transform_on};
use crate::kernel::{Geometry, Signs, Target};
use crate::simd::{Backend, Emulated512, Lane, Real};

#[test]
fn short_rows_are_unrolled_and_long_ones_blocked() {
    let avx2 = Geometry { lane_bits: 3, radix_bits: 3 };
    for (ordering, bits, path) in [
        (Hadamard, 6, Path::Unrolled),
        (Hadamard, 7, Path::Passes),
        (Sequency, 6, Path::Unrolled),
        (Sequency, 7, Path::ReversingPasses),
        (Kaczmarz, 20, Path::ReversingPasses),
    ] {
        assert_eq!(Path::of(&ordering, bits, avx2), path, "{ordering} 2^{bits}");
    }
}

/// The scalar level is checked against the definition, so agreeing with it is enough.
fn wide_agrees_with_scalar<T: Lane + PartialEq>(ordering: Ordering, bits: u32, inner: usize) {
    let noise =
        |seed: usize| (seed as u32).wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(77);
    let number = |seed| T::Real::from_f64(f64::from(noise(seed) >> 16) / 7.0 - 4000.0);
    let mut input = alloc::vec![T::default(); (inner << bits) * if bits < 10 { 37 } else { 1 }];
    bytemuck::cast_slice_mut::<T, T::Real>(&mut input)
        .iter_mut()
        .enumerate()
        .for_each(|(at, part)| *part = number(at));
    let scaled = if T::Real::IS_FLOAT { Arithmetic::Scaled(number(1)) } else { Arithmetic::Plain };
    let order = RowOrder::new(ordering, 1 << bits).unwrap();
    for direction in [Direction::Forward, Direction::Inverse] {
        let packs = Signs::<T>::should_pack(1 << bits)[direction as usize];
        let signs: Vec<T> = Signs::words(1 << bits, packs, |at| noise(at) >> 31 == 1).collect();
        for (arithmetic, signs) in [(Arithmetic::Plain, None), (scaled, Some(&signs[..]))] {
            let job =
                Job { signs, inner, ..Job::new(&Backend::Scalar, &order, direction, arithmetic) };
            let [scalar, wide] =
                [Engine::scalar(), Engine::new(Emulated512.kernels(), false)].map(|engine| {
                    let mut data = input.clone();
                    transform_on(engine, &job, None, &mut data);
                    data
                });
            assert!(scalar == wide, "{ordering} 2^{bits} x {inner} {direction:?} {arithmetic:?}");
        }
    }
}

fn wide_kernels<T: Lane + PartialEq>() {
    for ordering in [Hadamard, Sequency, Paley, Kaczmarz] {
        (0..=15).chain([20]).for_each(|bits| wide_agrees_with_scalar::<T>(ordering, bits, 1));
        (0..=6).for_each(|bits| wide_agrees_with_scalar::<T>(ordering, bits, 75));
    }
}

/// One type for each number of lanes.
#[test]
fn the_kernels_hold_for_512_bit_vectors() {
    wide_kernels::<i16>();
    wide_kernels::<f32>();
    wide_kernels::<f64>();
    #[cfg(feature = "num-complex")]
    wide_kernels::<num_complex::Complex<f64>>();
}
