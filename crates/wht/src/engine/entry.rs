//! The entry to the engine. It is not generic, so the kernels are compiled once, in this crate.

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
    /// Runs a job on whole blocks. `other` is the input, unless that is in `data`.
    fn transform(job: &Job<Self>, other: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error>;
    /// Runs a job that cannot fail down the columns of lines of one length, which lie anywhere.
    #[cfg(feature = "ndarray")]
    fn transform_lines(job: &Job<Self>, lines: &mut [crate::kernel::Line<Self>]);
    /// The kernels of the rotations and of Kronecker lengths. They are apart from the others, so
    /// that a program without those does not link them.
    #[cfg(feature = "alloc")]
    fn mixers(backend: &Backend) -> &dyn super::Mixers<Self>;
}

fn transform_floats<T: Lane>(
    job: &Job<T>,
    other: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    Engine::new(job.backend, job.parallel).transform(job, other, data);
    Ok(())
}

macro_rules! computed {
    ($transform:path: $($type:ty),*) => {$(
        impl Computed for $type {
            #[inline(never)]
            fn geometry(backend: &Backend) -> Geometry {
                Engine::<Self>::new(backend, false).geometry
            }
            #[inline(never)]
            fn short(backend: &Backend, order: Order, bits: u32, len: usize) -> Option<ShortKernel<Self>> {
                // The first test spares most lengths a call.
                let fills_vectors = len.is_multiple_of(MAX_LANES)
                    || len.trailing_zeros() >= Self::geometry(backend).lane_bits;
                let backend = if fills_vectors { backend } else { &Backend::Scalar };
                backend.kernels::<dyn Library<Self>>().short(order, bits)
            }
            #[inline(never)]
            fn transform(job: &Job<Self>, other: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error> {
                $transform(job, other, data)
            }
            #[cfg(feature = "ndarray")]
            #[inline(never)]
            fn transform_lines(job: &Job<Self>, lines: &mut [crate::kernel::Line<Self>]) {
                Engine::new(job.backend, false).transform_lines(job, lines);
            }
            #[cfg(feature = "alloc")]
            #[inline(never)]
            fn mixers(backend: &Backend) -> &dyn super::Mixers<Self> {
                backend.kernels()
            }
        }
    )*};
}

computed!(transform_floats: f32, f64);
computed!(exact::transform: i16, i32, i64);
#[cfg(feature = "num-complex")]
computed!(transform_floats: num_complex::Complex<f32>, num_complex::Complex<f64>);
