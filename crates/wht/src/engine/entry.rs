//! The entry to the engine, which decides where a type's kernels are compiled.
//!
//! The compiler leaves an `#[inline]` function, and all that only it reaches, to the crates that
//! call it. So a type costs nothing here unless it is prebuilt. For the same reason, any function
//! of this crate that transforms one particular type must be `#[inline]`.

use super::columns::with_layout;
#[cfg(feature = "alloc")]
use super::maps::kac::KacKernels;
use super::rows::{RowKernels, Rows, ShortKernel};
use super::{Job, Layout, exact};
use crate::Error;
use crate::kernel::Geometry;
#[cfg(feature = "alloc")]
use crate::kernel::maps::mix::MixKernels;
use crate::kernel::network::Order;
use crate::simd::{Backend, Lane};

/// A type that rows are stored in, and whose short kernels compute in `C`.
pub trait ShortRows<C: Lane>: Sized + 'static {
    /// The kernel that does whole vectors of rows of `2^bits`, if there is one.
    fn short(backend: &Backend, order: Order, bits: u32) -> Option<&'static ShortKernel<Self, C>>;
}

/// A type that the engine computes in. A program links only the entries that it calls.
pub trait Computed: Lane + ShortRows<Self> {
    fn geometry(backend: &Backend) -> Geometry;
    /// Runs a job on whole rows. `src` is the input, unless that is in `data`, as it must be if the
    /// job can fail.
    fn rows(job: &Job<Self>, src: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error>;
    /// Runs a job on whole blocks of `count` columns.
    fn columns(job: &Job<Self>, count: usize, data: &mut [Self]) -> Result<(), Error>;
    /// Runs a job that cannot fail down the columns of lines of one length, which lie anywhere.
    #[cfg(feature = "ndarray")]
    fn lines(job: &Job<Self>, lines: &mut [crate::kernel::Line<Self>]);

    #[cfg(feature = "alloc")]
    fn kac_kernels(_: &Backend) -> &dyn KacKernels<Self> {
        unreachable!("only real floats are rotated")
    }
    #[cfg(feature = "alloc")]
    fn mix_kernels(_: &Backend) -> &dyn MixKernels<Self> {
        unreachable!("only real floats are mixed")
    }
}

#[inline]
fn rounding<T: Lane>(
    layout: &(impl Layout<T> + ?Sized),
    job: &Job<T>,
    src: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    layout.transform(job, src, data);
    Ok(())
}

/// Leaves functions to their callers' crates, unless the condition holds.
macro_rules! prebuilt_if {
    ($condition:meta; $($function:item)*) => {$(
        #[cfg_attr($condition, inline(never))]
        #[cfg_attr(not($condition), inline)]
        $function
    )*};
}

macro_rules! computed {
    ($type:ty, $transform:path, prebuilt if $condition:meta $(, $maps:ident: $kernels:ident)*) => {
        impl ShortRows<Self> for $type {
            prebuilt_if! { $condition;
                fn short(backend: &Backend, order: Order, bits: u32) -> Option<&'static ShortKernel<Self>> {
                    backend.kernels::<dyn RowKernels<Self>>().short(order, bits)
                }
            }
        }

        impl Computed for $type {
            prebuilt_if! { $condition;
                fn geometry(backend: &Backend) -> Geometry {
                    backend.kernels::<dyn RowKernels<Self>>().geometry()
                }
                fn rows(job: &Job<Self>, src: Option<&[Self]>, data: &mut [Self]) -> Result<(), Error> {
                    $transform(&Rows::new(job.backend, job.parallel), job, src, data)
                }
                fn columns(job: &Job<Self>, count: usize, data: &mut [Self]) -> Result<(), Error> {
                    with_layout(job, count, |layout| $transform(layout, job, None, data))
                }
                #[cfg(feature = "ndarray")]
                fn lines(job: &Job<Self>, lines: &mut [crate::kernel::Line<Self>]) {
                    super::columns::Columns::new(job.backend, false, lines[0].len()).transform_lines(job, lines);
                }
                $(#[cfg(feature = "alloc")]
                fn $maps(backend: &Backend) -> &dyn $kernels<Self> {
                    backend.kernels()
                })*
            }
        }
    };
}

computed!(f32, rounding, prebuilt if feature = "prebuilt-f32", kac_kernels: KacKernels, mix_kernels: MixKernels);
computed!(f64, rounding, prebuilt if feature = "prebuilt-f64", kac_kernels: KacKernels, mix_kernels: MixKernels);
computed!(i16, exact::transform, prebuilt if feature = "prebuilt-integers");
computed!(i32, exact::transform, prebuilt if feature = "prebuilt-integers");
computed!(i64, exact::transform, prebuilt if feature = "prebuilt-integers");
#[cfg(feature = "num-complex")]
computed!(num_complex::Complex<f32>, rounding, prebuilt if any());
#[cfg(feature = "num-complex")]
computed!(num_complex::Complex<f64>, rounding, prebuilt if any());

#[cfg(feature = "half")]
macro_rules! half_floats {
    ($($type:ty),*) => {$(
        impl ShortRows<f32> for $type {
            prebuilt_if! { feature = "prebuilt-f32";
                fn short(backend: &Backend, order: Order, bits: u32) -> Option<&'static ShortKernel<Self, f32>> {
                    super::rows::half_floats::find(backend, order, bits)
                }
            }
        }
    )*};
}

#[cfg(feature = "half")]
half_floats!(half::f16, half::bf16);
