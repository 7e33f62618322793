//! The types that rows can be converted from.

use super::Element;
use crate::kernel::rows::widen::{Sample, Widening};
use crate::simd::{Backend, Lane};

/// A type of which every value is also one of `T`. It is the input of
/// [`forward_from`](crate::Transform::forward_from).
///
/// | Type | Fits in |
/// |---|---|
/// | `i8`, `u8` | every [`Element`] |
/// | `i16` | `i16`, `i32`, `i64`, `f32`, `f64` |
/// | `u16` | `i32`, `i64`, `f32`, `f64` |
/// | `i32` | `i32`, `i64`, `f64` |
/// | `u32` | `i64`, `f64` |
/// | `f16`, `bf16`, `f32` | itself, `f32`, `f64` |
///
/// What fits in `f32` or `f64` also fits in its `Complex`. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "not every `{Self}` is exactly a `{T}`",
    note = "take a map of a wider type, or convert the values yourself and call `forward`"
)]
#[expect(private_bounds, reason = "it seals the trait, and hides its items from users")]
pub trait FitsIn<T>: Copy + Sync + Narrower {}

impl<T: Element> FitsIn<T> for i8 {}
impl<T: Element> FitsIn<T> for u8 {}
impl FitsIn<i16> for i16 {}
impl FitsIn<i32> for i16 {}
impl FitsIn<i64> for i16 {}
impl FitsIn<i32> for u16 {}
impl FitsIn<i64> for u16 {}
impl FitsIn<i32> for i32 {}
impl FitsIn<i64> for i32 {}
impl FitsIn<i64> for u32 {}
impl FitsIn<f32> for i16 {}
impl FitsIn<f64> for i16 {}
impl FitsIn<f32> for u16 {}
impl FitsIn<f64> for u16 {}
impl FitsIn<f64> for i32 {}
impl FitsIn<f64> for u32 {}
impl FitsIn<f32> for f32 {}
impl FitsIn<f64> for f32 {}
#[cfg(feature = "half")]
impl FitsIn<f32> for half::f16 {}
#[cfg(feature = "half")]
impl FitsIn<f64> for half::f16 {}
#[cfg(feature = "half")]
impl FitsIn<f32> for half::bf16 {}
#[cfg(feature = "half")]
impl FitsIn<f64> for half::bf16 {}
#[cfg(feature = "half")]
impl FitsIn<half::f16> for half::f16 {}
#[cfg(feature = "half")]
impl FitsIn<half::bf16> for half::bf16 {}
#[cfg(feature = "num-complex")]
impl<R> FitsIn<num_complex::Complex<R>> for i16 where Self: FitsIn<R> {}
#[cfg(feature = "num-complex")]
impl<R> FitsIn<num_complex::Complex<R>> for u16 where Self: FitsIn<R> {}
#[cfg(feature = "num-complex")]
impl<R> FitsIn<num_complex::Complex<R>> for i32 where Self: FitsIn<R> {}
#[cfg(feature = "num-complex")]
impl<R> FitsIn<num_complex::Complex<R>> for u32 where Self: FitsIn<R> {}
#[cfg(feature = "num-complex")]
impl<R> FitsIn<num_complex::Complex<R>> for f32 where Self: FitsIn<R> {}
#[cfg(all(feature = "half", feature = "num-complex"))]
impl<R> FitsIn<num_complex::Complex<R>> for half::f16 where Self: FitsIn<R> {}
#[cfg(all(feature = "half", feature = "num-complex"))]
impl<R> FitsIn<num_complex::Complex<R>> for half::bf16 where Self: FitsIn<R> {}

pub(crate) trait Narrower: Sized {
    fn widen<C: Lane>(backend: &Backend, from: &[Self], to: &mut [C]);
}

impl<S: Sample> Narrower for S {
    #[inline]
    fn widen<C: Lane>(backend: &Backend, from: &[S], to: &mut [C]) {
        backend.kernels::<dyn Widening<S, C>>().widen(from, to);
    }
}
