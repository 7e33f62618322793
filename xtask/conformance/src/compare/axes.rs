//! Axes of flat arrays and of `ndarray` views, against the transform of each line on its own.

use ndarray::{ArrayD, ArrayViewMutD, Axis, Slice};
use wht::{Norm, Ordering, Plan};
use wht_definition::{Definition, scale};

use super::case::Case;
use crate::{NORMS, Number, Random, assert_same_bits, on_each_level, on_each_processor};

/// The counts of columns that have kernels of their own, with each length up to `most` elements.
pub fn few_columns<T: Number>(random: &mut Random, most: usize) {
    for count in (2..=20).chain([31, 32, 33, 65]) {
        let most = if usize::is_power_of_two(count) { 4 * most } else { most };
        for bits in 0..=(most / count).ilog2() {
            for ordering in [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley] {
                let shape = [1 + random.below(1 + (128 >> bits)), 1 << bits, count];
                columns::<T>(random, shape, ordering);
            }
        }
    }
}

/// One case of each other layout, with up to `most` elements, which is 2^13 or more.
pub fn any_layout<T: Number>(random: &mut Random, most: usize) {
    let bits = random.below(11) as u32;
    let count = random.pick(&[1, 2, 3, 4, 5, 7, 8, 12, 16, 17, 33, 64, 100, 256, 1000, 5000]);
    let shape = [1 + random.below(2), 1 << bits, count.min(most >> bits)];
    let ordering = random.ordering(bits);
    columns::<T>(random, shape, ordering);
    stepped_view::<T>(random);
    cropped_view::<T>(random, most);
    several_axes::<T>(random);
}

/// The middle axis of a flat array.
pub fn columns<T: Number>(random: &mut Random, shape: [usize; 3], ordering: Ordering) {
    let definition = Definition::new(ordering, shape[1], random.coin());
    let case = Case::new::<T>(random, &definition);
    let along = if case.inverse { Plan::inverse_axis } else { Plan::forward_axis };
    compare::<T>(random, &case, &shape, 1, &|view| view, &|plan, view| {
        along(plan, view.into_slice().unwrap(), &shape, 1).unwrap();
    });
}

fn stepped_view<T: Number>(random: &mut Random) {
    let (bits, axis, exchanged) = (random.below(6) as u32, random.below(3), random.below(3));
    let choices = &[1, -1, 2, -3][..if random.coin() { 2 } else { 4 }];
    let steps: Vec<isize> = random.vec(3, |random| random.pick(choices));
    let mut shape = random.vec(3, |random| random.below(5));
    shape[axis] = 1 << bits;
    shape.iter_mut().zip(&steps).for_each(|(side, step)| *side *= step.unsigned_abs());
    view::<T>(random, bits, &shape, exchanged, &|mut view| {
        view.slice_each_axis_inplace(|of| Slice::new(0, None, steps[of.axis.index()]));
        view.swap_axes(axis, exchanged);
        view
    });
}

fn cropped_view<T: Number>(random: &mut Random, most: usize) {
    let (bits, axis) = (random.pick(&[0, 1, 2, 3, 4, 6, 7, 10, 13]), random.below(2));
    let mut sides = [random.pick(&[2, 3, 8, 37, 150, 300]).min(most >> bits); 2];
    sides[axis] = 1 << bits;
    let crop = ndarray::s![1.., 1.., 1..;random.pick(&[1, 1, -1]), 2..2 + sides[1]];
    let shape = [2 + random.below(2), 2 + random.below(2), sides[0] + 1, sides[1] + 3];
    view::<T>(random, bits, &shape, 2 + axis, &|view| view.slice_move(crop).into_dyn());
}

type Select<'a, T> = dyn Fn(ArrayViewMutD<T>) -> ArrayViewMutD<T> + 'a;

fn view<T: Number>(
    random: &mut Random,
    bits: u32,
    shape: &[usize],
    axis: usize,
    select: &Select<T>,
) {
    let definition = Definition::new(random.ordering(bits), 1 << bits, random.coin());
    let case = Case::new::<T>(random, &definition);
    let along = if case.inverse { Plan::inverse_view } else { Plan::forward_view };
    compare(random, &case, shape, axis, select, &|plan, view| {
        along(plan, view, Axis(axis)).unwrap()
    });
}

/// Transforms a selected part of an array, and nothing outside it.
fn compare<T: Number>(
    random: &mut Random,
    case: &Case,
    shape: &[usize],
    axis: usize,
    select: &Select<T>,
    transform: &dyn Fn(&Plan<T>, ArrayViewMutD<T>),
) {
    let mut input = ArrayD::from_shape_fn(shape, |_| T::noise(random));
    each_line(select(input.view_mut()), axis, |_| case.input(random));
    let mut expected = input.clone();
    each_line(select(expected.view_mut()), axis, |line| case.expected(line));
    on_each_level(|level| {
        let mut found = input.clone();
        transform(&case.plan(random, level), select(found.view_mut()));
        let [found, expected] = [&found, &expected].map(|array| array.as_slice().unwrap());
        assert_same_bits(found, expected, (case, level, shape, axis));
    });
}

/// They are transformed in turn, and scaled once.
fn several_axes<T: Number>(random: &mut Random) {
    let mut bits = random.vec(3, |random| random.below(5) as u32);
    let (ordering, inverse) = (random.ordering(bits[0]), random.coin());
    if matches!(ordering, Ordering::Linear(_)) {
        bits = vec![bits[0]; 3];
    }
    let shape = [1 + random.below(12), 1 << bits[0], 1 << bits[1], 1 << bits[2]];
    let axes = random.pick(&[&[3, 2][..], &[3, 2, 1], &[2, 1], &[2, 3, 1], &[1, 3], &[3, 1]]);
    let norm = if T::INTEGER_BITS.is_some() { Norm::None } else { random.pick(&NORMS) };
    let input = random.vec(shape.iter().product(), T::noise);
    let mut wide =
        ArrayD::from_shape_vec(&shape[..], input.iter().map(|x| x.widen()).collect()).unwrap();
    for &axis in axes {
        let definition = Definition::new(ordering, shape[axis], inverse);
        each_line(wide.view_mut(), axis, |line| definition.by_plain_loop(line, T::butterfly));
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

fn each_line<T: Copy>(
    mut view: ArrayViewMutD<T>,
    axis: usize,
    mut replace: impl FnMut(&[T]) -> Vec<T>,
) {
    for mut line in view.lanes_mut(Axis(axis)) {
        let output = replace(&line.to_vec());
        line.iter_mut().zip(output).for_each(|(slot, value)| *slot = value);
    }
}
