//! The forms of call, each against its case on every level. A new form is one function here, and
//! one line of [`all`].

use half::{bf16, f16};
use ndarray::{ArrayD, ArrayViewMutD, Axis, Slice};
use num_complex::Complex;
use wht::{Error, FitsIn, Transform};

use super::case::{AnyMap, Case};
use super::maps::{self, NewCase};
use crate::{Number, Random, assert_same_bits, on_each_level};

/// Checks a call on about so many rows.
pub type Form<T> = fn(&mut Random, &Case<T>, usize);

pub fn all<T: Compared>() -> Vec<Form<T>> {
    vec![rows, from_a_narrower_type, middle_axis, stepped_view, cropped_view]
}

/// An element type, with the maps that take it and the types that it is compared from.
pub trait Compared: Number {
    const FROM: &[Form<Self>];
    fn maps() -> Vec<NewCase<Self>>;
}

macro_rules! compared {
    ($($type:ty: $maps:expr, from $($source:ty),*;)*) => {$(
        impl Compared for $type {
            const FROM: &[Form<Self>] = &[$(from::<$source, Self>),*];
            fn maps() -> Vec<NewCase<Self>> {
                $maps
            }
        }
    )*};
}

compared! {
    f32: maps::of_floats(), from u8, i8, i16, u16, f16, bf16;
    f64: maps::of_floats(), from f32, bf16, u32;
    f16: maps::of_floats(), from u8;
    bf16: maps::of_floats(), from i8;
    i16: vec![maps::plan], from u8;
    i32: vec![maps::plan], from i16, u16;
    i64: vec![maps::plan], from i32;
    Complex<f32>: vec![maps::plan], from f16;
    Complex<f64>: vec![maps::plan], from i16;
}

/// Rows back to back, in place or not.
pub fn rows<T: Number>(random: &mut Random, case: &Case<T>, count: usize) {
    let inputs = case.inputs(random, count);
    let x = inputs.concat();
    into_memory(random, case, &inputs, &|random, map, data| {
        if random.coin() {
            return if case.inverse {
                map.inverse_into(&x, data)
            } else {
                map.forward_into(&x, data)
            };
        }
        // After an error, the input must be back. The old contents then take its place.
        let old = data.to_vec();
        data.copy_from_slice(&x);
        let result = if case.inverse { map.inverse(data) } else { map.forward(data) };
        result.inspect_err(|_| {
            assert_same_bits(data, &x, (&case.name, "after an error"));
            data.copy_from_slice(&old);
        })
    });
}

/// Rows out of place, for the paths that only those take.
pub fn rows_into<T: Number>(random: &mut Random, case: &Case<T>, count: usize) {
    let inputs = case.inputs(random, count);
    let into = if case.inverse { AnyMap::inverse_into } else { AnyMap::forward_into };
    let x = inputs.concat();
    into_memory(random, case, &inputs, &|_, map, data| into(map, &x, data));
}

fn from_a_narrower_type<T: Compared>(random: &mut Random, case: &Case<T>, count: usize) {
    random.pick(T::FROM)(random, case, count);
}

/// A narrower type, and a value of it from random bits.
trait Source: Copy + Into<f64> {
    fn from_word(word: u64) -> Self;
}

macro_rules! sources {
    ($($type:ty),*) => {$(
        impl Source for $type {
            fn from_word(word: u64) -> Self {
                Self::from_le_bytes(*word.to_le_bytes().first_chunk().unwrap())
            }
        }
    )*};
}

sources!(i8, u8, i16, u16, i32, u32, f16, bf16, f32);

fn from<S: Source + FitsIn<T>, T: Number>(random: &mut Random, case: &Case<T>, count: usize) {
    // Random bits would soon be NaN, or a sum that no integer holds.
    let mask = random.pick(&[0, 0x3fff_bfff, 0xbfff_bfff, 0xbfff_bfff, u64::MAX]);
    let x = random.vec(count * case.len, |random| S::from_word(random.word() & mask));
    let converted = |row: &[S]| row.iter().map(|&x| T::from_real(x.into())).collect();
    let inputs: Vec<Vec<T>> = x.chunks(case.len).map(converted).collect();
    let from = if case.inverse { AnyMap::inverse_from } else { AnyMap::forward_from };
    into_memory(random, case, &inputs, &|_, map, data| from(map, &x, data));
}

type Fill<'a, T> = dyn Fn(&mut Random, &AnyMap<T>, &mut [T]) -> Result<(), Error> + 'a;

/// The call must fill memory at any alignment with the results, or fail and leave it alone.
fn into_memory<T: Number>(random: &mut Random, case: &Case<T>, inputs: &[Vec<T>], call: &Fill<T>) {
    let (expected, len) = (case.outputs(inputs).map(|rows| rows.concat()), inputs.len() * case.len);
    on_each_level(|level| {
        let (map, offset, guard) = (case.map(random, level), random.below(33), T::from_integer(9));
        let mut padded = vec![guard; offset + len + 32];
        let (data, context) = (&mut padded[offset..][..len], (&case.name, level, len, offset));
        assert_eq!(call(random, &map, data).err(), expected.as_ref().err().copied(), "{context:?}");
        if let Ok(expected) = &expected {
            assert_same_bits(data, expected, context);
            data.fill(guard);
        }
        assert!(padded.iter().all(|&x| x == guard), "{context:?}");
    });
}

fn middle_axis<T: Number>(random: &mut Random, case: &Case<T>, count: usize) {
    let blocks = random.pick(&[1, 1, 2, 3, count / 2]).clamp(1, count.max(1));
    columns(random, case, [blocks, count / blocks]);
}

/// The middle axis of a flat array, with so many blocks before it and columns after it.
pub fn columns<T: Number>(random: &mut Random, case: &Case<T>, [blocks, count]: [usize; 2]) {
    let shape = [blocks, case.len, count];
    let along = if case.inverse { AnyMap::inverse_axis } else { AnyMap::forward_axis };
    in_array(random, case, &shape, 1, &|view| view, &|map, view| {
        along(map, view.into_slice().unwrap(), &shape, 1)
    });
}

fn stepped_view<T: Number>(random: &mut Random, case: &Case<T>, count: usize) {
    let (axis, exchanged) = (random.below(3), random.below(3));
    let choices = &[1, -1, 2, -3][..if random.coin() { 2 } else { 4 }];
    let steps: Vec<isize> = random.vec(3, |random| random.pick(choices));
    let mut shape = random.vec(3, |random| random.below(count.isqrt().min(12) + 2));
    shape[axis] = case.len;
    shape.iter_mut().zip(&steps).for_each(|(side, step)| *side *= step.unsigned_abs());
    view(random, case, &shape, exchanged, &|mut view| {
        view.slice_each_axis_inplace(|of| Slice::new(0, None, steps[of.axis.index()]));
        view.swap_axes(axis, exchanged);
        view
    });
}

fn cropped_view<T: Number>(random: &mut Random, case: &Case<T>, count: usize) {
    let (axis, outer) = (random.below(2), [1 + random.below(2), 1 + random.below(2)]);
    let mut sides = [count.div_ceil(outer[0] * outer[1]); 2];
    sides[axis] = case.len;
    let crop = ndarray::s![1.., .., 1..;random.pick(&[1, 1, -1]), 2..2 + sides[1]];
    let shape = [outer[0] + 1, outer[1], sides[0] + 1, sides[1] + 3];
    view(random, case, &shape, 2 + axis, &|view| view.slice_move(crop).into_dyn());
}

type Select<'a, T> = dyn Fn(ArrayViewMutD<T>) -> ArrayViewMutD<T> + 'a;
type Along<'a, T> = dyn Fn(&AnyMap<T>, ArrayViewMutD<T>) -> Result<(), Error> + 'a;

fn view<T: Number>(
    random: &mut Random,
    case: &Case<T>,
    shape: &[usize],
    axis: usize,
    select: &Select<T>,
) {
    let along = if case.inverse { AnyMap::inverse_view } else { AnyMap::forward_view };
    in_array(random, case, shape, axis, select, &|map, view| along(map, view, Axis(axis)));
}

/// The call must map a selected part of an array and nothing outside it, or fail and change nothing.
fn in_array<T: Number>(
    random: &mut Random,
    case: &Case<T>,
    shape: &[usize],
    axis: usize,
    select: &Select<T>,
    call: &Along<T>,
) {
    let noise = random.vec(shape.iter().product(), T::noise);
    let mut input = ArrayD::from_shape_vec(shape, noise).unwrap();
    let inputs = case.inputs(random, select(input.view_mut()).len() / case.len);
    set_rows(select(input.view_mut()), axis, &inputs);
    let (outputs, mut expected) = (case.outputs(&inputs), input.clone());
    set_rows(select(expected.view_mut()), axis, outputs.as_ref().unwrap_or(&inputs));
    on_each_level(|level| {
        let (mut found, context) = (input.clone(), (&case.name, level, shape, axis));
        let result = call(&case.map(random, level), select(found.view_mut()));
        assert_eq!(result.err(), outputs.as_ref().err().copied(), "{context:?}");
        assert_same_bits(found.as_slice().unwrap(), expected.as_slice().unwrap(), context);
    });
}

pub(super) fn set_rows<T: Copy>(mut view: ArrayViewMutD<T>, axis: usize, rows: &[Vec<T>]) {
    for (mut slots, row) in view.lanes_mut(Axis(axis)).into_iter().zip(rows) {
        slots.iter_mut().zip(row).for_each(|(slot, &value)| *slot = value);
    }
}
