//! The types that a plan can transform.

use core::fmt::Debug;

use crate::Error;
use crate::engine::{self, Job};
use crate::kernel::{Geometry, Kernels};
use crate::simd::{Backend, Lane};

/// A type that a [`Plan`](crate::Plan) can transform: `f32`, `f64`, `i16`, `i32` and `i64`.
///
/// The `num-complex` feature adds `Complex<f32>` and `Complex<f64>`. The `half` feature adds `f16`
/// and `bf16`, which are computed in `f32` and rounded once. That takes 4 bytes of scratch memory
/// for each element of one row, or of one block of an axis: on the stack up to 4096 elements, and
/// on the heap above.
///
/// The trait is sealed. For any other type there is [`transform_by`](crate::transform_by).
pub trait Element: Copy + Debug + Default + PartialEq + Send + Sync + 'static + Stored {}

/// `f32` or `f64`.
pub trait Float: Element {}

/// `i16`, `i32` or `i64`.
pub trait Integer: Element {}

impl Float for f32 {}
impl Float for f64 {}
impl Integer for i16 {}
impl Integer for i32 {}
impl Integer for i64 {}

/// How an element is turned into the type that it is computed in.
pub trait Stored: Sized {
    #[doc(hidden)]
    type Computed: Computed;

    #[doc(hidden)]
    fn to_computed(from: &[Self], to: &mut [Self::Computed]);

    #[doc(hidden)]
    fn from_computed(from: &[Self::Computed], to: &mut [Self]);

    /// Runs `work` on the input, which is `other` or else `data`, in whole blocks of `block`.
    #[doc(hidden)]
    fn with_computed(
        other: Option<&[Self]>,
        data: &mut [Self],
        block: usize,
        work: impl FnMut(Option<&[Self::Computed]>, &mut [Self::Computed]) -> Result<(), Error>,
    ) -> Result<(), Error>;
}

/// The entry to the engine. It is not generic, so the kernels are compiled once, in this crate.
pub trait Computed: Lane + Element + Stored<Computed = Self> + Convolves {
    fn kernels(backend: &Backend) -> (&dyn Kernels<Self>, Geometry);
    fn transform(job: &Job<Self>, other: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error>;
}

#[cfg(feature = "alloc")]
use crate::convolve::Convolves;
#[cfg(not(feature = "alloc"))]
use core::any::Any as Convolves;

fn transform_floats<T: Lane>(
    job: &Job<T>,
    other: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    engine::transform(job, other, data);
    Ok(())
}

macro_rules! computed_as_stored {
    ($transform:path: $($type:ty),*) => {$(
        impl Element for $type {}

        impl Stored for $type {
            type Computed = Self;

            #[inline]
            fn to_computed(from: &[Self], to: &mut [Self]) {
                to.copy_from_slice(from);
            }
            #[inline]
            fn from_computed(from: &[Self], to: &mut [Self]) {
                to.copy_from_slice(from);
            }
            #[inline]
            fn with_computed(
                other: Option<&[Self]>,
                data: &mut [Self],
                _block: usize,
                mut work: impl FnMut(Option<&[Self]>, &mut [Self]) -> Result<(), Error>,
            ) -> Result<(), Error> {
                work(other, data)
            }
        }

        impl Computed for $type {
            #[inline(never)]
            fn kernels(backend: &Backend) -> (&dyn Kernels<Self>, Geometry) {
                backend.kernels()
            }
            #[inline(never)]
            fn transform(job: &Job<Self>, other: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error> {
                $transform(job, other, data)
            }
        }
    )*};
}

computed_as_stored!(transform_floats: f32, f64);
computed_as_stored!(engine::transform_integers: i16, i32, i64);
#[cfg(feature = "num-complex")]
computed_as_stored!(transform_floats: num_complex::Complex<f32>, num_complex::Complex<f64>);

#[cfg(feature = "half")]
macro_rules! computed_in_f32 {
    ($($type:ty),*) => {$(
        impl Element for $type {}

        impl Stored for $type {
            type Computed = f32;

            fn to_computed(from: &[Self], to: &mut [f32]) {
                half::slice::HalfFloatSliceExt::convert_to_f32_slice(from, to);
            }
            fn from_computed(from: &[f32], to: &mut [Self]) {
                half::slice::HalfFloatSliceExt::convert_from_f32_slice(to, from);
            }
            fn with_computed(
                other: Option<&[Self]>,
                data: &mut [Self],
                block: usize,
                work: impl FnMut(Option<&[f32]>, &mut [f32]) -> Result<(), Error>,
            ) -> Result<(), Error> {
                through_scratch(other, data, block, work)
            }
        }
    )*};
}

#[cfg(feature = "half")]
computed_in_f32!(half::f16, half::bf16);

#[cfg(feature = "half")]
fn through_scratch<T: Stored>(
    other: Option<&[T]>,
    data: &mut [T],
    block: usize,
    mut work: impl FnMut(Option<&[T::Computed]>, &mut [T::Computed]) -> Result<(), Error>,
) -> Result<(), Error> {
    let piece = crate::scratch::piece_len(block, data.len());
    crate::scratch::anywhere(piece, |buffer| {
        data.chunks_mut(piece).enumerate().try_for_each(|(index, data)| {
            let buffer = &mut buffer[..data.len()];
            T::to_computed(
                other.map_or(data, |other| &other[index * piece..][..data.len()]),
                buffer,
            );
            work(None, buffer)?;
            T::from_computed(buffer, data);
            Ok(())
        })
    })
}
