//! The lengths, maps and forms of call that are compared.

use std::rc::Rc;

use ndarray::{ArrayD, Axis};
use wht::{Norm, Ordering};
use wht_definition::{Definition, scale};

use super::forms::{self, Compared, set_rows};
use super::maps::{self, Mapped};
use super::plans;
use crate::{NORMS, Number, Random, assert_same_bits, for_each_type, on_each_processor};

/// No rows, one, or several in up to `most` elements.
fn row_count(random: &mut Random, len: usize, most: usize) -> usize {
    match random.below(12) {
        0 => 0,
        1..=3 => 1,
        _ => 2 + random.below((most / len).clamp(1, 70)),
    }
}

/// Plans of each length up to `2^longest`, ordering, direction and type, with options and without.
pub fn every_length(random: &mut Random, longest: u32, rounds: usize) {
    fn compare<T: Number>(random: &mut Random, definition: &Rc<Definition>, rounds: usize) {
        let (len, definition) = (definition.size(), || Rc::clone(definition));
        if len > 1 << 13 {
            let case = plans::with_options::<T>(random, definition());
            return forms::rows(random, &case, 1);
        }
        for round in 0..=rounds {
            let case = match round {
                0 => plans::without_options::<T>(definition()),
                _ => plans::with_options(random, definition()),
            };
            // Each kernel gets rows at least once.
            let count = row_count(random, len, 4000 * rounds).max(usize::from(round < 2));
            forms::rows(random, &case, count);
        }
    }
    for bits in 0..=longest {
        for ordering in random.orderings(bits) {
            for inverse in [false, true] {
                let definition = Rc::new(Definition::new(ordering, 1 << bits, inverse));
                for_each_type!(compare(random, &definition, rounds));
            }
        }
    }
}

/// At 256 KiB a part of a row outgrows its buffer, and at 4 MiB the reversal goes page by page.
pub fn long_rows<T: Number>(random: &mut Random, bytes: usize) {
    let other = random.pick(&[Ordering::Paley, Ordering::Kaczmarz]);
    for (bytes, ordering) in [(bytes / 4, other), (bytes, Ordering::Sequency)] {
        long_row::<T>(random, bytes / size_of::<T::Wide>(), ordering);
    }
}

pub fn long_row<T: Number>(random: &mut Random, len: usize, ordering: Ordering) {
    let definition = Rc::new(Definition::new(ordering, len, random.coin()));
    let case = plans::with_options::<T>(random, definition);
    forms::rows(random, &case, 1);
}

/// Every map out of place on so many bytes of short rows. From 4 MiB on, they ask ahead for data.
pub fn large_batches<T: Compared>(random: &mut Random, bytes: usize) {
    for new in T::maps() {
        for len in [256, 320] {
            let case = new(random, len);
            forms::rows_into(random, &case, bytes / size_of::<T>() / case.len + 3);
        }
    }
}

/// Plans on the counts of columns that have kernels of their own, in up to `most` elements.
pub fn few_columns<T: Number>(random: &mut Random, most: usize) {
    for count in (2..=20).chain([31, 32, 33, 65]) {
        let most = if usize::is_power_of_two(count) { 4 * most } else { most };
        for bits in 0..=(most / count).ilog2() {
            for ordering in [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley] {
                let blocks = 1 + random.below(1 + (128 >> bits));
                columns::<T>(random, [blocks, 1 << bits, count], ordering);
            }
        }
    }
}

/// A plan along the middle axis of a flat array.
pub fn columns<T: Number>(
    random: &mut Random,
    [blocks, len, count]: [usize; 3],
    ordering: Ordering,
) {
    let definition = Rc::new(Definition::new(ordering, len, random.coin()));
    let case = plans::with_options::<T>(random, definition);
    forms::columns(random, &case, [blocks, count]);
}

/// Every map in every form of call, once, on up to `most` elements, which is 2^13 or more.
pub fn every_form<T: Compared>(random: &mut Random, most: usize) {
    const COUNTS: [usize; 18] =
        [0, 1, 2, 3, 4, 5, 7, 8, 12, 16, 17, 33, 64, 100, 256, 300, 1000, 5000];
    for new in T::maps() {
        for form in forms::all() {
            let bits = random.pick(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13]);
            let len = random.pick(&[4, 4, 5, 6, 7]) << bits >> 2;
            let case = new(random, len);
            let count = random.pick(&COUNTS).min(most / case.len);
            form(random, &case, count);
        }
    }
}

/// The rotations at each width that has steps of its own.
pub fn every_width<T: Mapped + Compared>(random: &mut Random) {
    let large =
        [127, 128, 129, 192, 256, 320, 384, 510, 512, 768, 1000, 1024, 4096, 8192, 10944, 1 << 16];
    for dim in (1..=70).chain((72..=200).step_by(2)).chain(large) {
        // The first map is the plan and the last the Kronecker one, which have sweeps of their own.
        for new in &T::maps()[1..4] {
            for batch in [1, 2 + random.below((4000 / dim).clamp(1, 70)), 2] {
                let case = new(random, dim);
                forms::rows(random, &case, batch);
            }
        }
    }
}

/// Kronecker lengths with each size of block against a vector, and with large orders.
pub fn every_block<T: Mapped>(random: &mut Random) {
    let small = [1, 2, 4, 12, 20, 28].into_iter().flat_map(|m| (0..=9).map(move |k| (m, 1 << k)));
    let large = [(12, 2048), (36, 4), (44, 4), (52, 8), (76, 2), (172, 1), (172, 64), (300, 4)];
    for (order, block) in small.chain(large) {
        for batch in [1, 2 + random.below((8000 / (order * block)).clamp(1, 70)), 5] {
            let case = maps::kronecker_of::<T>(random, order, block);
            forms::rows(random, &case, batch);
        }
    }
    // So many long rows of short blocks stand side by side.
    for (order, block, batch) in [(272, 1, 37), (140, 2, 37), (76, 4, 19)] {
        let case = maps::kronecker_of::<T>(random, order, block);
        forms::rows(random, &case, batch);
    }
}

/// The maps of blocks, on so many columns that they take them as they are.
pub fn packed_columns<T: Mapped>(random: &mut Random) {
    for (order, block, count) in
        [(1, 8, 33), (2, 1, 300), (12, 1, 263), (12, 128, 2), (28, 4, 71), (36, 2, 135)]
    {
        let case = maps::kronecker_of::<T>(random, order, block);
        forms::columns(random, &case, [2, count]);
    }
    for (dim, count) in [(5, 256), (24, 67), (64, 300), (64, 17)] {
        let case = maps::block_rotation::<T>(random, dim);
        forms::columns(random, &case, [2, count]);
    }
}

/// `forward_axes`, whose axes are transformed in turn and scaled once.
pub fn several_axes<T: Number>(random: &mut Random) {
    let mut bits = random.vec(3, |random| random.below(5) as u32);
    let (ordering, inverse) = (random.ordering(bits[0]), random.coin());
    if matches!(ordering, Ordering::Linear(_)) {
        bits = vec![bits[0]; 3];
    }
    let mut shape = [1 + random.below(12), 1 << bits[0], 1 << bits[1], 1 << bits[2]];
    let axes = random.pick(&[&[3, 2][..], &[3, 2, 1], &[2, 1], &[2, 3, 1], &[1, 3], &[3, 1], &[1]]);
    if axes == [1] {
        (shape[0], shape[3]) = (2, 70);
    }
    let norm = if T::INTEGER_BITS.is_some() { Norm::None } else { random.pick(&NORMS) };
    let input = random.vec(shape.iter().product(), T::noise);
    let mut wide =
        ArrayD::from_shape_vec(&shape[..], input.iter().map(|x| x.widen()).collect()).unwrap();
    for &axis in axes {
        let definition = Definition::new(ordering, shape[axis], inverse);
        let rows = wide.lanes(Axis(axis)).into_iter();
        let sums = rows.map(|row| definition.by_plain_loop(&row.to_vec(), T::butterfly));
        let sums: Vec<_> = sums.collect();
        set_rows(wide.view_mut(), axis, &sums);
    }
    let factor = scale(norm, inverse, axes.iter().map(|&axis| shape[axis]).product());
    let expected: Vec<T> = wide.iter().map(|&y| T::narrow(y, factor)).collect();
    on_each_processor(|level| {
        let along = if inverse { wht::inverse_axes } else { wht::forward_axes };
        let mut found = input.clone();
        along(&mut found, &shape, axes.iter().copied(), ordering, norm).unwrap();
        assert_same_bits(&found, &expected, (level, shape, ordering, norm, axes, inverse));
    });
}
