//! The types that a map can transform.

use core::fmt::Debug;
use core::ops::Mul;

use crate::engine::{Computed, ShortRows};
#[cfg(feature = "half")]
use crate::kernel::rows::convert::Conversions;
use crate::simd::{Backend, Lane};
/// A type that a [`Plan`](crate::Plan) can transform: `f32`, `f64`, `i16`, `i32` and `i64`.
///
/// The `num-complex` feature adds `Complex<f32>` and `Complex<f64>`. The `half` feature adds `f16`
/// and `bf16`, which are computed in `f32` and rounded once. That takes 4 bytes of scratch memory
/// for each element of one row: on the stack up to 4096 elements, and on the heap above.
///
/// The trait is sealed. For any other type there is [`transform_by`](crate::transform_by).
#[diagnostic::on_unimplemented(
    message = "`wht` does not compute in `{Self}`",
    label = "needs `f32`, `f64`, `i16`, `i32` or `i64`, or a half float or complex type",
    note = "for pixels or samples, take a plan of a wider type and call `Transform::forward_from`",
    note = "for a type with an arithmetic of its own, there is `transform_by`"
)]
#[expect(private_bounds, reason = "it seals the trait, and hides its items from users")]
pub trait Element: Copy + Debug + Default + PartialEq + Send + Sync + 'static + Stored {}

/// `f32` or `f64` or, with the `half` feature, `f16` or `bf16`.
pub trait Float: Element {}

/// `i16`, `i32` or `i64`.
pub trait Integer: Element {}

impl Element for f32 {}
impl Element for f64 {}
impl Element for i16 {}
impl Element for i32 {}
impl Element for i64 {}
#[cfg(feature = "num-complex")]
impl Element for num_complex::Complex<f32> {}
#[cfg(feature = "num-complex")]
impl Element for num_complex::Complex<f64> {}
#[cfg(feature = "half")]
impl Element for half::f16 {}
#[cfg(feature = "half")]
impl Element for half::bf16 {}
impl Float for f32 {}
impl Float for f64 {}
impl Integer for i16 {}
impl Integer for i32 {}
impl Integer for i64 {}

/// The type that `T` is computed in.
pub(crate) type Wide<T> = <T as Stored>::WhtComputesIn;
pub(crate) type RealOf<T> = <Wide<T> as Lane>::Real;

/// How an element is turned into the type that it is computed in.
#[diagnostic::on_unimplemented(message = "`{Self}` is no `Element`; see `Transform::forward_from`")]
pub(crate) trait Stored: ShortRows<Self::WhtComputesIn> {
    /// Even a private associated type clashes with a user's own of the same name.
    type WhtComputesIn: Computed + Number + Element + Stored<WhtComputesIn = Self::WhtComputesIn>;

    /// The same memory, unless it has to be converted.
    fn as_computed(data: &[Self]) -> Option<&[Wide<Self>]>;
    fn as_computed_mut(data: &mut [Self]) -> Option<&mut [Wide<Self>]>;
    #[cfg(feature = "ndarray")]
    fn as_stored_mut(data: &mut [Wide<Self>]) -> Option<&mut [Self]>;
    fn to_computed(backend: &Backend, from: &[Self], to: &mut [Wide<Self>]);
    fn from_computed(backend: &Backend, from: &[Wide<Self>], to: &mut [Self]);
}

/// What a convolution needs beside the transform.
#[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "a bound cannot have a `cfg`"))]
pub(crate) trait Number: Copy + Mul<Output = Self> {
    /// For an integer: the way to `i64`, and the way back from `i128` if the value fits.
    const INTEGER: Option<Casts<Self>> = None;
}

type Casts<T> = (fn(T) -> i64, fn(i128) -> Option<T>);

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            const INTEGER: Option<Casts<Self>> = Some((i64::from, |wide| wide.try_into().ok()));
        }
    )*};
}

integers!(i16, i32, i64);
impl Number for f32 {}
impl Number for f64 {}
#[cfg(feature = "num-complex")]
impl Number for num_complex::Complex<f32> {}
#[cfg(feature = "num-complex")]
impl Number for num_complex::Complex<f64> {}

macro_rules! computed_as_stored {
    ($($type:ty),*) => {$(
        impl Stored for $type {
            type WhtComputesIn = Self;

            #[inline(always)]
            fn as_computed(data: &[Self]) -> Option<&[Self]> {
                Some(data)
            }
            #[inline(always)]
            fn as_computed_mut(data: &mut [Self]) -> Option<&mut [Self]> {
                Some(data)
            }
            #[cfg(feature = "ndarray")]
            #[inline(always)]
            fn as_stored_mut(data: &mut [Self]) -> Option<&mut [Self]> {
                Some(data)
            }
            #[inline]
            fn to_computed(_: &Backend, from: &[Self], to: &mut [Self]) {
                to.copy_from_slice(from);
            }
            #[inline]
            fn from_computed(_: &Backend, from: &[Self], to: &mut [Self]) {
                to.copy_from_slice(from);
            }
        }
    )*};
}

computed_as_stored!(f32, f64, i16, i32, i64);
#[cfg(feature = "num-complex")]
computed_as_stored!(num_complex::Complex<f32>, num_complex::Complex<f64>);

#[cfg(feature = "half")]
macro_rules! computed_in_f32 {
    ($($type:ty),*) => {$(
        impl Stored for $type {
            type WhtComputesIn = f32;

            #[inline(always)]
            fn as_computed(_: &[Self]) -> Option<&[f32]> {
                None
            }
            #[inline(always)]
            fn as_computed_mut(_: &mut [Self]) -> Option<&mut [f32]> {
                None
            }
            #[cfg(feature = "ndarray")]
            #[inline(always)]
            fn as_stored_mut(_: &mut [f32]) -> Option<&mut [Self]> {
                None
            }
            #[inline]
            fn to_computed(backend: &Backend, from: &[Self], to: &mut [f32]) {
                backend.kernels::<dyn Conversions<Self>>().widen(from, to);
            }
            #[inline]
            fn from_computed(backend: &Backend, from: &[f32], to: &mut [Self]) {
                backend.kernels::<dyn Conversions<Self>>().narrow(from, to);
            }
        }
    )*};
}

#[cfg(feature = "half")]
computed_in_f32!(half::f16, half::bf16);
#[cfg(feature = "half")]
impl Float for half::f16 {}
#[cfg(feature = "half")]
impl Float for half::bf16 {}
