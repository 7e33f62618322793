//! Plans on rows.

use wht::Ordering;
use wht_definition::Definition;

use super::case::Case;
use crate::{Number, Random, assert_same_bits, for_each_type, on_each_level};

/// Each length up to `2^longest`, ordering, direction and type, with random options and without.
pub fn every_length(random: &mut Random, longest: u32, rounds: usize) {
    fn compare<T: Number>(random: &mut Random, definition: &Definition, rounds: usize) {
        let is_short = definition.size() <= 1 << 13;
        for round in 0..if is_short { rounds + 1 } else { 1 } {
            let case = Case::new::<T>(random, definition);
            batch::<T>(random, &if round == rounds { case.plain() } else { case }, 4000 * rounds);
        }
    }
    for bits in 0..=longest {
        for ordering in random.orderings(bits) {
            for inverse in [false, true] {
                let definition = Definition::new(ordering, 1 << bits, inverse);
                for_each_type!(compare(random, &definition, rounds));
            }
        }
    }
}

/// At 256 KiB a part of a row outgrows its buffer, and at 4 MiB the reversal goes page by page.
pub fn beyond_the_caches<T: Number>(random: &mut Random) {
    let other = random.pick(&[Ordering::Paley, Ordering::Kaczmarz]);
    for (bytes, ordering) in [(1 << 20, other), (4 << 20, Ordering::Sequency)] {
        long_row::<T>(random, bytes / size_of::<T::Wide>(), ordering);
    }
}

pub fn long_row<T: Number>(random: &mut Random, len: usize, ordering: Ordering) {
    let definition = Definition::new(ordering, len, random.coin());
    let case = Case::new::<T>(random, &definition);
    batch::<T>(random, &case, 0);
}

/// One row, or up to `most` elements, at any alignment and in place or not.
fn batch<T: Number>(random: &mut Random, case: &Case, most: usize) {
    let rows = 1 + random.below((most / case.len).clamp(1, 70));
    let x = random.vec(rows, |random| case.input::<T>(random)).concat();
    let expected: Vec<T> = x.chunks(case.len).flat_map(|row| case.expected(row)).collect();
    on_each_level(|level| {
        let plan = case.plan(random, level);
        let (offset, guard) = (random.below(33), T::from_integer(9));
        let mut padded = vec![guard; offset + x.len() + 32];
        let (data, is_in_place) = (&mut padded[offset..][..x.len()], random.coin());
        if is_in_place {
            data.copy_from_slice(&x);
        }
        match (is_in_place, case.inverse) {
            (true, false) => plan.forward(data),
            (true, true) => plan.inverse(data),
            (false, false) => plan.forward_into(&x, data),
            (false, true) => plan.inverse_into(&x, data),
        }
        .unwrap();
        assert_same_bits(data, &expected, (case, level, rows, offset, is_in_place));
        assert!(padded[..offset].iter().chain(&padded[offset + x.len()..]).all(|&x| x == guard));
    });
}
