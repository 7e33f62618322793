//! The entry to the engine, which decides where a type's kernels are compiled.
//!
//! The compiler leaves an `#[inline]` function, and all that only it reaches, to the crates that
//! call it. So a type costs nothing here unless it is prebuilt. For the same reason, any function
//! of this crate that transforms one particular type must be `#[inline]`.

use super::{Engine, Job, Library, ShortKernel, exact};
use crate::Error;
use crate::kernel::Geometry;
use crate::kernel::network::Order;
use crate::simd::{Backend, Lane, MAX_LANES};

/// A type that the engine computes in.
pub trait Computed: Lane {
    fn geometry(backend: &Backend) -> Geometry;
    /// The kernel that does a whole row of `2^bits`, if there is one. It takes any multiple
    /// of `len` elements.
    fn short(backend: &Backend, order: Order, bits: u32, len: usize) -> Option<ShortKernel<Self>>;
    /// Runs a job on whole blocks. `src` is the input, unless that is in `data`.
    fn transform(job: &Job<Self>, src: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error>;
    /// Runs a job that cannot fail down the columns of lines of one length, which lie anywhere.
    #[cfg(feature = "ndarray")]
    fn transform_lines(job: &Job<Self>, lines: &mut [crate::kernel::Line<Self>]);
    /// The kernels of the rotations and of Kronecker lengths. They are apart from the others, so
    /// that a program without those does not link them.
    #[cfg(feature = "alloc")]
    fn mixers(backend: &Backend) -> &dyn super::Mixers<Self>;
}

fn transform_floats<T: Lane>(job: &Job<T>, src: Option<&[T]>, data: &mut [T]) -> Result<(), Error> {
    Engine::new(job.backend, job.parallel).transform(job, src, data);
    Ok(())
}

macro_rules! computed {
    ($transform:path, if $prebuilt:meta: $($type:ty),*) => {$(
        impl Computed for $type {
            #[cfg_attr($prebuilt, inline(never))]
            #[cfg_attr(not($prebuilt), inline)]
            fn geometry(backend: &Backend) -> Geometry {
                Engine::<Self>::new(backend, false).geometry
            }
            #[cfg_attr($prebuilt, inline(never))]
            #[cfg_attr(not($prebuilt), inline)]
            fn short(backend: &Backend, order: Order, bits: u32, len: usize) -> Option<ShortKernel<Self>> {
                // The first test spares most lengths a call.
                let fills_vectors = len.is_multiple_of(MAX_LANES)
                    || len.trailing_zeros() >= Self::geometry(backend).lane_bits;
                let backend = if fills_vectors { backend } else { &Backend::Scalar };
                backend.kernels::<dyn Library<Self>>().short(order, bits)
            }
            #[cfg_attr($prebuilt, inline(never))]
            #[cfg_attr(not($prebuilt), inline)]
            fn transform(job: &Job<Self>, src: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error> {
                $transform(job, src, data)
            }
            #[cfg(feature = "ndarray")]
            #[cfg_attr($prebuilt, inline(never))]
            #[cfg_attr(not($prebuilt), inline)]
            fn transform_lines(job: &Job<Self>, lines: &mut [crate::kernel::Line<Self>]) {
                Engine::new(job.backend, false).transform_lines(job, lines);
            }
            #[cfg(feature = "alloc")]
            #[cfg_attr($prebuilt, inline(never))]
            #[cfg_attr(not($prebuilt), inline)]
            fn mixers(backend: &Backend) -> &dyn super::Mixers<Self> {
                backend.kernels()
            }
        }
    )*};
}

computed!(transform_floats, if feature = "prebuilt-f32": f32);
computed!(transform_floats, if feature = "prebuilt-f64": f64);
computed!(exact::transform, if feature = "prebuilt-integers": i16, i32, i64);
#[cfg(feature = "num-complex")]
computed!(transform_floats, if any(): num_complex::Complex<f32>, num_complex::Complex<f64>);
