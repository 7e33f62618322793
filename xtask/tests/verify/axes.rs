//! Axes of flat arrays and of `ndarray` views, against the transform of each line on its own.

use ndarray::Axis;
use wht::{Error, Norm, Ordering, Plan, wht};

use crate::support::compare::{columns, every_form, few_columns, several_axes};
use crate::support::*;

#[test]
fn a_long_axis_takes_signs() {
    let random = &mut Random::new();
    for _ in 0..12 {
        let [short, long] = [14, 18].map(|bits| random.ordering(bits));
        for_each_type!(columns(random, [1, 1 << 14, 3], short));
        columns::<f64>(random, [1, 1 << 18, 3], long);
    }
}

#[test]
fn every_few_columns_at_every_level() {
    for_each_type!(few_columns(&mut Random::new(), 65 << 10));
}

#[test]
fn every_map_in_every_form_is_the_map_of_each_row() {
    let random = &mut Random::new();
    for round in 0..200 {
        for_each_type!(every_form(random, if round % 10 == 0 { 1 << 18 } else { 1 << 13 }));
        (0..3).for_each(|_| for_each_type!(several_axes(random)));
    }
    checked("every map and type on rows, from narrower types, along axes and in ndarray views");
}

#[test]
fn two_axes_have_the_bits_of_the_macro() {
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
