//! The steps that plans choose for rows, as they print them.

use wht::Ordering::{self, Hadamard, Kaczmarz, Paley, Sequency};
use wht::{Element, Plan, SimdLevel};

use crate::{for_each_type, on_each_level};

/// Checks the recipes of each level.
pub fn check_recipes() {
    on_each_level(|level| {
        for_each_type!(does_each_stage_once_and_starts_with_a_kernel(level));
        if cfg!(wht_small_sizes) {
            let recipe = recipe::<f32>(Sequency, 13, level);
            assert!(recipe.contains("prefetched tiles"), "the sizes are not small: {recipe}");
        } else if level == SimdLevel::Avx2 {
            avx2_is_blocked_for_registers_and_caches();
        }
    });
}

fn recipe<T: Element>(ordering: Ordering, bits: u32, level: SimdLevel) -> String {
    let plan = Plan::<T>::builder(1 << bits).ordering(ordering).max_simd(level).build().unwrap();
    plan.to_string().split_once(": ").unwrap().1.rsplit_once(", ").unwrap().0.into()
}

fn does_each_stage_once_and_starts_with_a_kernel<T: Element>(level: SimdLevel) {
    for bits in 0..usize::BITS {
        for ordering in [Hadamard, Sequency, Paley, Kaczmarz] {
            let recipe = recipe::<T>(ordering, bits, level);
            let (head, _) = recipe.split_once(']').unwrap_or_default();
            assert!(head.contains("leaf") && recipe.matches("leaf").count() == 1, "{recipe}");
            let stages = recipe.split([' ', ',', ']']).filter_map(|word| word.split_once(".."));
            let end =
                stages.fold("0", |done, (first, end)| if first == done { end } else { "gap" });
            assert_eq!(end, bits.to_string(), "{recipe} on {level}");
        }
    }
}

fn avx2_is_blocked_for_registers_and_caches() {
    for (ordering, bits, expected) in [
        (Hadamard, 6, "[leaf 0..6]"),
        (Sequency, 6, "[reversing leaf 0..6]"),
        (Hadamard, 7, "[leaf 0..6, pass 6..7]"),
        (Paley, 9, "[reversing leaf 0..6, tiles 6..9]"),
        (Sequency, 10, "[leaf 0..4, scatter 4..7, tiles 7..10]"),
        (Hadamard, 12, "[leaf 0..6, pass 6..9, pass 9..12]"),
        (Hadamard, 15, "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15"),
        (Sequency, 15, "[leaf 0..6, pass 6..9], scatter 9..12, tiles 12..15"),
        (Paley, 16, "[leaf 0..6, pass 6..7, pass 7..10], exchange 10..13, tiles 13..16"),
        (
            Paley,
            21,
            "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15, exchange 15..18, prefetched tiles 18..21",
        ),
        (Hadamard, 24, "[leaf 0..6, pass 6..9, pass 9..12], pass 12..15, pass 15..18, pass 18..24"),
        (Kaczmarz, 5, "[reversing leaf 0..5], octaves"),
    ] {
        assert_eq!(recipe::<f32>(ordering, bits, SimdLevel::Avx2), expected);
    }
    for (ordering, bits, expected) in [
        (Hadamard, 11, "[leaf 0..7], pass 7..11"),
        (Paley, 15, "[leaf 0..7, pass 7..8], scatter 8..11, buffered tiles 11..15"),
    ] {
        assert_eq!(recipe::<i16>(ordering, bits, SimdLevel::Avx2), expected);
    }
}
