//! The choices of recipes, and the kernels at the width of AVX-512 on any processor.

use alloc::string::ToString;
use alloc::vec::Vec;

use wht_algebra::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht_algebra::internal::Direction::{self, Forward, Inverse};
use wht_algebra::internal::RowOrder;

use super::recipe::{Kind, has_kernel};
use super::{Arithmetic, Engine, Job, Library, Recipe};
use crate::kernel::{Geometry, Signs};
use crate::simd::{Backend, Emulated512, Lane, Real};

const AVX2_F32: Geometry = Geometry {
    size_bits: 2,
    lane_bits: 3,
    radix_bits: 3,
    short_bits: 12,
    is_common: true,
    fuses_signs: true,
};
const AVX2_I16: Geometry = Geometry {
    size_bits: 1,
    lane_bits: 4,
    radix_bits: 3,
    short_bits: 10,
    is_common: true,
    fuses_signs: false,
};

#[track_caller]
fn chooses(geometry: Geometry, direction: Direction, cases: &[(Ordering, u32, usize, &str)]) {
    for (ordering, bits, inner, expected) in cases {
        let recipe = Recipe::new(ordering, direction, *bits, *inner, geometry);
        assert_eq!(recipe.to_string(), *expected, "{ordering} 2^{bits} x {inner}");
    }
}

#[test]
fn a_short_row_is_one_call() {
    chooses(
        AVX2_F32,
        Forward,
        &[
            (Hadamard, 6, 1, "[leaf 0..6]"),
            (Sequency, 6, 1, "[reversing leaf 0..6]"),
            (Hadamard, 7, 1, "[leaf 0..6, pass 6..7]"),
            (Paley, 9, 1, "[reversing leaf 0..6, tiles 6..9]"),
            (Sequency, 10, 1, "[leaf 0..4, scatter 4..7, tiles 7..10]"),
            (Hadamard, 12, 1, "[leaf 0..6, pass 6..9, pass 9..12]"),
        ],
    );
}

#[test]
fn a_long_row_is_blocked_for_the_caches() {
    chooses(
        AVX2_F32,
        Forward,
        &[
            (Hadamard, 15, 1, "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15"),
            (Sequency, 15, 1, "[leaf 0..6, pass 6..9], scatter 9..12, tiles 12..15"),
            (Paley, 16, 1, "[leaf 0..6, pass 6..7, pass 7..10], exchange 10..13, tiles 13..16"),
            (
                Paley,
                21,
                1,
                "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15, exchange 15..18, prefetched tiles 18..21",
            ),
            (
                Hadamard,
                24,
                1,
                "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15, pass 15..18, two passes 18..24",
            ),
        ],
    );
    chooses(
        AVX2_I16,
        Forward,
        &[
            (Hadamard, 11, 1, "[leaf 0..7], pass 7..11"),
            (Paley, 15, 1, "[leaf 0..7, pass 7..8], scatter 8..11, buffered tiles 11..15"),
        ],
    );
}

#[test]
fn kaczmarz_order_permutes_last_and_its_inverse_first() {
    chooses(AVX2_F32, Forward, &[(Kaczmarz, 5, 1, "[reversing leaf 0..5], octaves")]);
    chooses(AVX2_F32, Inverse, &[(Kaczmarz, 5, 1, "octaves, [reversing leaf 0..5]")]);
}

#[test]
fn a_few_columns_start_with_a_narrow_step() {
    chooses(
        AVX2_F32,
        Forward,
        &[
            (Hadamard, 8, 2, "lanes 0..5, pass 5..8"),
            (Sequency, 8, 2, "lanes 0..3, scatter 3..6, tiles 6..8"),
            (Paley, 10, 4, "lanes 0..4, pass 4..6, exchange 6..9, tiles 9..10"),
            (Sequency, 6, 3, "lanes 0..4, pass 4..6, reversal"),
            (Hadamard, 6, 9, "overlapped pass 0..3, pass 3..6"),
            (Sequency, 3, 8, "reversing pass 0..3"),
            (Hadamard, 6, 256, "pass 0..3, pass 3..6"),
        ],
    );
}

#[test]
fn every_recipe_does_each_stage_once_and_has_its_kernel() {
    for (size_bits, vector_bits) in (1..=4).flat_map(|size| (size..=6).map(move |v| (size, v))) {
        let lane_bits = vector_bits - size_bits;
        let sizes = |radix| [(radix, lane_bits + radix), (radix, 14 - size_bits)];
        for (radix_bits, short_bits) in (3 + vector_bits / 6..=4).flat_map(sizes) {
            let geometry = Geometry { size_bits, lane_bits, radix_bits, short_bits, ..AVX2_F32 };
            for bits in 0..usize::BITS {
                for ordering in [Hadamard, Sequency, Paley, Kaczmarz] {
                    let recipe = Recipe::new(&ordering, Forward, bits, 1, geometry);
                    let (steps, head) = (recipe.steps(), recipe.head);
                    assert_eq!(steps.iter().map(|step| step.stages()).sum::<u32>(), bits);
                    assert!(head.steps > 0 && has_kernel(head.order, head.bits.into(), geometry));
                    assert!(steps[1..].iter().all(|step| !matches!(step.kind, Kind::Leaf(_))));
                }
            }
        }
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
    let byte = |at: usize| {
        (0..8).map(|bit| (noise((8 * at + bit) % (1 << bits)) >> 31) << bit).sum::<u32>()
    };
    let signs: Vec<u8> =
        (0..Signs::MIN_BYTES.max((1 << bits) / 8)).map(|at| byte(at) as u8).collect();
    let kernels: &dyn Library<T> = &Emulated512;
    let wide = Engine { kernels, geometry: kernels.geometry(), ..Engine::scalar() };
    for direction in [Forward, Inverse] {
        for (arithmetic, signs) in [(Arithmetic::Plain, None), (scaled, Some(Signs::new(&signs)))] {
            let job =
                Job { signs, inner, ..Job::new(&Backend::Scalar, &order, direction, arithmetic) };
            let [scalar, wide] = [Engine::scalar(), wide].map(|engine| {
                let mut data = input.clone();
                engine.transform(&job, None, &mut data);
                data
            });
            assert!(scalar == wide, "{ordering} 2^{bits} x {inner} {direction:?} {arithmetic:?}");
        }
    }
}

fn wide_kernels<T: Lane + PartialEq>() {
    for ordering in [Hadamard, Sequency, Paley, Kaczmarz] {
        (0..=17).chain([20]).for_each(|bits| wide_agrees_with_scalar::<T>(ordering, bits, 1));
        for inner in [2, 3, 4, 8, 13, 16, 75] {
            (0..=7)
                .chain([10, 12])
                .for_each(|bits| wide_agrees_with_scalar::<T>(ordering, bits, inner));
        }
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
