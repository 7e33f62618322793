//! The choices of recipes.

use alloc::string::ToString;
use alloc::vec::Vec;

use wht_algebra::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht_algebra::internal::Direction::{self, Forward, Inverse};

use super::rows::recipe::{Kind, Recipe, has_kernel};
use crate::kernel::Geometry;

const AVX2_F32: Geometry = Geometry {
    size_bits: 2,
    lane_bits: 3,
    radix_bits: 3,
    short_bits: 12,
    has_optional_kernels: true,
    fuses_signs: true,
};
const AVX2_I16: Geometry = Geometry {
    size_bits: 1,
    lane_bits: 4,
    radix_bits: 3,
    short_bits: 10,
    has_optional_kernels: true,
    fuses_signs: false,
};

#[track_caller]
fn chooses(geometry: Geometry, direction: Direction, cases: &[(Ordering, u32, &str)]) {
    for (ordering, bits, expected) in cases {
        let recipe = Recipe::new(ordering, direction, *bits, geometry);
        assert_eq!(recipe.to_string(), *expected, "{ordering} 2^{bits}");
    }
}

#[test]
fn a_short_row_is_one_call() {
    chooses(
        AVX2_F32,
        Forward,
        &[
            (Hadamard, 6, "[leaf 0..6]"),
            (Sequency, 6, "[reversing leaf 0..6]"),
            (Hadamard, 7, "[leaf 0..6, pass 6..7]"),
            (Paley, 9, "[reversing leaf 0..6, tiles 6..9]"),
            (Sequency, 10, "[leaf 0..4, scatter 4..7, tiles 7..10]"),
            (Hadamard, 12, "[leaf 0..6, pass 6..9, pass 9..12]"),
        ],
    );
}

#[test]
fn a_long_row_is_blocked_for_the_caches() {
    chooses(
        AVX2_F32,
        Forward,
        &[
            (Hadamard, 15, "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15"),
            (Sequency, 15, "[leaf 0..6, pass 6..9], scatter 9..12, tiles 12..15"),
            (Paley, 16, "[leaf 0..6, pass 6..7, pass 7..10], exchange 10..13, tiles 13..16"),
            (
                Paley,
                21,
                "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15, exchange 15..18, prefetched tiles 18..21",
            ),
            (
                Hadamard,
                24,
                "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15, pass 15..18, pass 18..24",
            ),
        ],
    );
    chooses(
        AVX2_I16,
        Forward,
        &[
            (Hadamard, 11, "[leaf 0..7], pass 7..11"),
            (Paley, 15, "[leaf 0..7, pass 7..8], scatter 8..11, buffered tiles 11..15"),
        ],
    );
}

#[test]
fn kaczmarz_order_permutes_last_and_its_inverse_first() {
    chooses(AVX2_F32, Forward, &[(Kaczmarz, 5, "[reversing leaf 0..5], octaves")]);
    chooses(AVX2_F32, Inverse, &[(Kaczmarz, 5, "octaves, [reversing leaf 0..5]")]);
}

#[test]
fn a_few_columns_start_with_a_narrow_step() {
    use crate::engine::columns::recipe::{Kind::*, recipe};
    use crate::kernel::network::{HADAMARD, PALEY, SEQUENCY};

    for (order, bits, count, expected) in [
        (HADAMARD, 8, 2, &[(Lanes, 5), (Pass, 8)][..]),
        (SEQUENCY, 10, 2, &[(Lanes, 5), (Exchange, 8), (Tiles, 10)]),
        (PALEY, 7, 4, &[(Lanes, 4), (Pass, 7), (Reverse, 7)]),
        (SEQUENCY, 6, 3, &[(Lanes, 4), (Pass, 6), (Reverse, 6)]),
        (HADAMARD, 6, 9, &[(Overlapped, 3), (Pass, 6)]),
        (SEQUENCY, 3, 8, &[(SequencyPass, 3)]),
        (HADAMARD, 6, 256, &[(Pass, 3), (Pass, 6)]),
    ] {
        let steps = recipe(order, bits, count, AVX2_F32);
        let found: Vec<_> = steps.all().iter().map(|step| (step.kind, step.end())).collect();
        assert_eq!(found, expected, "2^{bits} x {count}");
    }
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
                    let recipe = Recipe::new(&ordering, Forward, bits, geometry);
                    let (steps, head) = (recipe.steps.all(), recipe.head);
                    assert_eq!(steps.iter().map(|step| step.stages()).sum::<u32>(), bits);
                    assert!(head.steps > 0 && has_kernel(head.order, head.bits.into(), geometry));
                    assert!(steps[1..].iter().all(|step| !matches!(step.kind, Kind::Leaf(_))));
                }
            }
        }
    }
}
