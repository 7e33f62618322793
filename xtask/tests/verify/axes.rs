//! Axes of flat arrays and of `ndarray` views, against the transform of each line on its own.

use ndarray::{ArrayD, ArrayViewMutD, Axis, Slice};
use wht::{Error, Norm, Ordering, Plan, SimdLevel, wht};
use xtask::definition::{Definition, scale};

use crate::support::*;

fn each_line<T: Copy>(mut view: ArrayViewMutD<T>, axis: usize, transform: impl Fn(&[T]) -> Vec<T>) {
    for mut line in view.lanes_mut(Axis(axis)) {
        let output = transform(&line.to_vec());
        line.iter_mut().zip(output).for_each(|(slot, value)| *slot = value);
    }
}

fn select<'a, T>(
    mut view: ArrayViewMutD<'a, T>,
    steps: &[isize],
    [a, b]: [usize; 2],
) -> ArrayViewMutD<'a, T> {
    view.slice_each_axis_inplace(|of| Slice::new(0, None, steps[of.axis.index()]));
    view.swap_axes(a, b);
    view
}

/// A random plan, and what it must do to one line.
fn random_plan<T: Number>(
    random: &mut Random,
    bits: u32,
    inverse: bool,
    has_signs: bool,
) -> (Plan<T>, impl Fn(&[T]) -> Vec<T> + use<T>) {
    let (len, ordering) = (1 << bits, random.ordering(bits));
    let norm = if T::INTEGER_BITS.is_some() { Norm::None } else { random.pick(&NORMS) };
    let flips = random.vec(len, |random| has_signs && random.coin());
    let builder = Plan::builder(len)
        .ordering(ordering)
        .norm(norm)
        .max_simd(random.pick(&levels()))
        .parallel(random.coin());
    let plan = if flips.contains(&true) { builder.signs(&flips) } else { builder }.build().unwrap();
    let (definition, factor) = (Definition::new(ordering, len, inverse), scale(norm, inverse, len));
    let expected = move |line: &[T]| match inverse {
        true => flipped(&promised(&definition, line, factor), &flips),
        false => promised(&definition, &flipped(line, &flips), factor),
    };
    (plan, expected)
}

#[test]
fn a_long_axis_takes_signs() {
    fn long_axis<T: Number>(random: &mut Random, bits: u32, inverse: bool) {
        let (plan, expected_line) = random_plan::<T>(random, bits, inverse, true);
        let shape = [1 << bits, 3];
        let mut data = random.vec(3 << bits, T::noise);
        let mut expected = ArrayD::from_shape_vec(&shape[..], data.clone()).unwrap();
        each_line(expected.view_mut(), 0, expected_line);
        let along = if inverse { Plan::inverse_axis } else { Plan::forward_axis };
        along(&plan, &mut data, &shape, 0).unwrap();
        assert_same_bits(&data, expected.as_slice().unwrap(), (plan.to_string(), inverse));
    }
    let mut random = Random::new();
    for _ in 0..3 {
        for_each_type!(long_axis(&mut random, 14, true));
        long_axis::<f64>(&mut random, 18, false);
    }
}

#[test]
fn an_axis_is_the_transform_of_each_line() {
    fn one_axis<T: Number>(random: &mut Random) {
        let (bits, inverse) = (random.below(11) as u32, random.coin());
        let inner = random
            .pick(&[
                1, 2, 2, 3, 4, 4, 5, 6, 7, 8, 9, 12, 15, 16, 17, 31, 33, 64, 100, 256, 1000, 5000,
            ])
            .min((1 << 18) >> bits);
        let shape = [1 + random.below(2), 1 << bits, inner];
        let has_signs = random.coin();
        let (plan, expected_line) = random_plan::<T>(random, bits, inverse, has_signs);
        let mut data = random.vec(shape.iter().product(), T::noise);
        let mut expected = ArrayD::from_shape_vec(&shape[..], data.clone()).unwrap();
        each_line(expected.view_mut(), 1, expected_line);
        let along = if inverse { Plan::inverse_axis } else { Plan::forward_axis };
        along(&plan, &mut data, &shape, 1).unwrap();
        assert_same_bits(&data, expected.as_slice().unwrap(), (plan, shape, inverse));
    }
    quickcheck(250, (|mut random| for_each_type!(one_axis(&mut random))) as fn(Random));
    checked("axes and ndarray views of every type and ordering, in both directions");
}

/// The scalar level has none of the narrow kernels, and the test above checks it.
#[test]
fn every_few_columns_are_the_same_at_every_level() {
    fn compare<T: Number>(random: &mut Random, count: usize, bits: u32, ordering: Ordering) {
        let shape = [1 + random.below(1 + (512 >> bits)), 1 << bits, count];
        let input = random.vec(shape.iter().product(), T::noise);
        let norm = if T::INTEGER_BITS.is_some() { Norm::None } else { random.pick(&NORMS) };
        let output = |level| {
            let builder = Plan::builder(1 << bits).ordering(ordering).norm(norm).max_simd(level);
            let mut data = input.clone();
            builder.build().unwrap().forward_axis(&mut data, &shape, 1).unwrap();
            data
        };
        let expected = output(SimdLevel::Scalar);
        for level in levels() {
            assert_same_bits(&output(level), &expected, (shape, ordering, level));
        }
    }
    let mut random = Random::new();
    for count in (2..=20).chain([31, 32, 33, 65]) {
        for bits in 0..=if usize::is_power_of_two(count) { 14 } else { 10 } {
            for ordering in [Ordering::Hadamard, Ordering::Sequency, Ordering::Paley] {
                for_each_type!(compare(&mut random, count, bits, ordering));
            }
        }
    }
}

#[test]
fn a_view_is_transformed_and_nothing_outside_it() {
    fn one_view<T: Number>(random: &mut Random) {
        let (bits, inverse, dense) = (random.below(6) as u32, random.coin(), random.coin());
        let (axis, mut sides) = (random.below(3), random.vec(3, |random| random.below(5)));
        sides[axis] = 1 << bits;
        let steps =
            random.vec(3, |random| random.pick(&[1, -1, 2, -3][..if dense { 2 } else { 4 }]));
        let shape: Vec<usize> = sides
            .iter()
            .zip(&steps)
            .map(|(side, step): (_, &isize)| side * step.unsigned_abs())
            .collect();
        let exchanged = random.below(3);
        let mut array = ArrayD::from_shape_fn(shape, |_| T::noise(random));
        let mut expected = array.clone();
        let has_signs = random.coin();
        let (plan, expected_line) = random_plan::<T>(random, bits, inverse, has_signs);
        each_line(select(expected.view_mut(), &steps, [axis, exchanged]), exchanged, expected_line);
        let along = if inverse { Plan::inverse_view } else { Plan::forward_view };
        along(&plan, select(array.view_mut(), &steps, [axis, exchanged]), Axis(exchanged)).unwrap();
        assert_same_bits(
            array.as_slice().unwrap(),
            expected.as_slice().unwrap(),
            (plan, sides, &steps, axis),
        );
    }
    quickcheck(600, (|mut random| for_each_type!(one_view(&mut random))) as fn(Random));
}

#[test]
fn several_axes_are_transformed_in_turn_and_scaled_once() {
    fn two_axes<T: Number>(random: &mut Random) {
        let (bits, inverse) = (random.below(5) as u32, random.coin());
        let (shape, ordering) = ([1 << bits, 3, 1 << bits], random.ordering(bits));
        let norm = if T::INTEGER_BITS.is_some() { Norm::None } else { random.pick(&NORMS) };
        let axes = random.pick(&[[0, 2], [2, 0]]);
        let mut data = random.vec(shape.iter().product(), T::noise);
        let mut wide =
            ArrayD::from_shape_vec(&shape[..], data.iter().map(|x| x.widen()).collect()).unwrap();
        let definition = Definition::new(ordering, 1 << bits, inverse);
        for axis in axes {
            each_line(wide.view_mut(), axis, |line| definition.by_plain_loop(line, T::butterfly));
        }
        let expected: Vec<T> =
            wide.iter().map(|&y| T::narrow(y, scale(norm, inverse, 1 << (2 * bits)))).collect();
        let along = if inverse { wht::inverse_axes } else { wht::forward_axes };
        along(&mut data, &shape, axes, ordering, norm).unwrap();
        assert_same_bits(&data, &expected, (ordering, norm, axes, inverse));
    }
    quickcheck(200, (|mut random| for_each_type!(two_axes(&mut random))) as fn(Random));

    let grid: [[f32; 4]; 8] =
        std::array::from_fn(|y| std::array::from_fn(|x| 1.0 / (1 + x + 4 * y) as f32));
    let mut flat = grid.concat();
    wht::forward_axes(&mut flat, &[8, 4], [1, 0], Ordering::Paley, Norm::Ortho).unwrap();
    assert_eq!(flat, wht!([8, 4], paley, norm = ortho)(grid).concat());
}

#[test]
fn integers_come_back_along_axes_or_stay_as_they_were() {
    fn property(mut random: Random) {
        let (shape, ordering) = ([8, 5, 8], random.ordering(3));
        let magnitude = 2 + random.below(9) as u32;
        let x = random.vec(320, |random| random.signed(magnitude).max(-511) as i16);
        let mut y = x.clone();
        wht::forward_axes(&mut y, &shape, [0, 2], ordering, Norm::Backward).unwrap();
        let mut spoiled = y.clone();
        spoiled[random.below(320)] ^= 1 << random.below(6);
        let before = spoiled.clone();
        let refusal = wht::inverse_axes(&mut spoiled, &shape, [0, 2], ordering, Norm::Backward);
        assert_eq!((refusal, spoiled), (Err(Error::Inexact { divisor: 64 }), before));
        wht::inverse_axes(&mut y, &shape, [0, 2], ordering, Norm::Backward).unwrap();
        assert_eq!(y, x);
    }
    quickcheck(300, property as fn(Random));

    let before = ndarray::array![[2, 0, 4, 0], [1, 0, 2, 0]];
    let (mut array, plan) = (before.clone(), Plan::<i32>::new(2, Ordering::Hadamard).unwrap());
    assert!(plan.inverse_view(array.slice_mut(ndarray::s![.., ..;2]), Axis(1)).is_err());
    assert_eq!(array, before);
}

#[test]
fn a_wrong_axis_or_shape_is_named() {
    let (plan, mut data) = (Plan::<f32>::new(2, Ordering::Hadamard).unwrap(), [1.0; 6]);
    for (shape, axis, error) in [
        (&[2, 3][..], 2, Error::NoSuchAxis { axis: 2, dimensions: 2 }),
        (&[2, 3], 1, Error::LengthMismatch { what: "the axis", found: 3, expected: 2 }),
        (&[2, 4], 0, Error::ShapeMismatch { elements: Some(8), len: 6 }),
        (&[2, usize::MAX / 2 + 4], 0, Error::ShapeMismatch { elements: None, len: 6 }),
    ] {
        assert_eq!(plan.forward_axis(&mut data, shape, axis), Err(error));
    }
    let mut both = |axes| wht::forward_axes(&mut data, &[2, 3], axes, Ordering::Paley, Norm::None);
    assert_eq!(both([0, 0]), Err(Error::RepeatedAxis { axis: 0 }));
    assert_eq!(both([0, 1]), Err(Error::NotPowerOfTwo { len: 3 }));
    assert_eq!(data, [1.0; 6]);
}

#[test]
fn a_cropped_view_is_transformed_along_either_axis() {
    fn one_crop<T: Number>(random: &mut Random) {
        let (bits, inverse, axis) =
            (random.pick(&[0, 1, 2, 3, 4, 6, 7, 10, 13]), random.coin(), random.below(2));
        let mut sides = [random.pick(&[2, 3, 8, 37, 150, 300]).min((1 << 18) >> bits); 2];
        sides[axis] = 1 << bits;
        let mut array =
            ArrayD::from_shape_fn(vec![2, sides[0] + 1, sides[1] + 3], |_| T::noise(random));
        let mut expected = array.clone();
        let has_signs = random.coin();
        let (plan, expected_line) = random_plan::<T>(random, bits, inverse, has_signs);
        let crop = ndarray::s![.., 1..;random.pick(&[1, 1, -1]), 2..2 + sides[1]];
        each_line(expected.slice_mut(crop).into_dyn(), 1 + axis, expected_line);
        let along = if inverse { Plan::inverse_view } else { Plan::forward_view };
        along(&plan, array.slice_mut(crop), Axis(1 + axis)).unwrap();
        assert_same_bits(
            array.as_slice().unwrap(),
            expected.as_slice().unwrap(),
            (plan, sides, axis, inverse),
        );
    }
    quickcheck(120, (|mut random| for_each_type!(one_crop(&mut random))) as fn(Random));
}

#[test]
fn a_batch_of_blocks_is_the_transform_along_each_axis() {
    fn blocks<T: Number>(random: &mut Random) {
        let shape = [
            1 + random.below(70),
            1 << random.below(5),
            1 << random.below(5),
            1 << random.below(5),
        ];
        let (ordering, axes) =
            (random.pick(&NAMED), random.pick(&[&[3, 2][..], &[3, 2, 1], &[2, 1], &[2, 3, 1]]));
        let mut data = random.vec(shape.iter().product(), T::noise);
        let mut wide =
            ArrayD::from_shape_vec(&shape[..], data.iter().map(|x| x.widen()).collect()).unwrap();
        for &axis in axes {
            let definition = Definition::new(ordering, shape[axis], false);
            each_line(wide.view_mut(), axis, |line| definition.by_plain_loop(line, T::butterfly));
        }
        let expected: Vec<T> = wide.iter().map(|&y| T::narrow(y, None)).collect();
        wht::forward_axes(&mut data, &shape, axes.iter().copied(), ordering, Norm::None).unwrap();
        assert_same_bits(&data, &expected, (shape, ordering, axes));
    }
    quickcheck(60, (|mut random| for_each_type!(blocks(&mut random))) as fn(Random));
}

#[test]
fn an_empty_array_is_no_error() {
    for shape in [[0, 4], [4, 0], [0, 0]] {
        assert_eq!(
            wht::forward_axes::<f32>(&mut [], &shape, 0..2, Ordering::Paley, Norm::Ortho),
            Ok(())
        );
        assert_eq!(
            wht::inverse_axes::<i32>(&mut [], &shape, 0..2, Ordering::Paley, Norm::Backward),
            Ok(())
        );
    }
}
