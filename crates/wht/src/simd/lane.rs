//! The numbers that kernels compute in.

use core::fmt::Debug;
use core::ops::{Add, Mul, Sub};

use bytemuck::Pod;
use fearless_simd::prelude::*;

use super::{Flip, Isa, inlined};

/// What one lane of a vector holds: a [`Real`], or a pair of them.
pub trait Lane: Pod + Debug + Default + Send + Sync {
    type Real: Real;
    /// Integers of the same size. Zen stores two of those a cycle, and only one float.
    type Bits: Pod + Default;

    /// The lane with `part` in every part.
    fn splat(part: Self::Real) -> Self;
    /// The lane with this value, and no imaginary part.
    fn from_real(value: Self::Real) -> Self;
    fn zip(self, other: Self, part: impl Fn(Self::Real, Self::Real) -> Self::Real) -> Self;

    /// The product, part by part.
    #[cfg_attr(optimised, inline(always))]
    fn times(self, other: Self) -> Self {
        self.zip(other, Real::product)
    }
}

/// A primitive number. Integers wrap.
pub trait Real: SimdElement + Flip + Pod + Send + Sync {
    type Register<I: Isa>: SimdBase<I::Token, Element = Self, ByteVector = I::U8>;
    const IS_FLOAT: bool;
    const ONE: Self;
    const MINUS_ONE: Self;

    fn from_i64(value: i64) -> Self;
    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn sum(self, other: Self) -> Self;
    fn difference(self, other: Self) -> Self;
    fn product(self, other: Self) -> Self;

    /// `x · signs`, where each sign is 1 or -1.
    fn signed<I: Isa>(x: Self::Register<I>, signs: Self::Register<I>) -> Self::Register<I>;

    /// `x · signs + y`. The product is exact, so this rounds as the sum or the difference would.
    fn signed_add<I: Isa>(
        x: Self::Register<I>,
        signs: Self::Register<I>,
        y: Self::Register<I>,
    ) -> Self::Register<I>;

    /// `y - x · signs`.
    fn signed_sub<I: Isa>(
        x: Self::Register<I>,
        signs: Self::Register<I>,
        y: Self::Register<I>,
    ) -> Self::Register<I>;
}

macro_rules! real {
    ($type:ty as $bits:ty: $register:ident, float = $is_float:literal, $add:ident, $sub:ident, $mul:ident,
     |$x:ident, $signs:ident, $y:ident| $signed:expr, $signed_add:expr, $signed_sub:expr) => {
        impl Lane for $type {
            type Real = Self;
            type Bits = $bits;

            #[cfg_attr(optimised, inline(always))]
            fn splat(part: Self) -> Self {
                part
            }
            #[cfg_attr(optimised, inline(always))]
            fn from_real(value: Self) -> Self {
                value
            }
            #[cfg_attr(optimised, inline(always))]
            fn zip(self, other: Self, part: impl Fn(Self, Self) -> Self) -> Self {
                part(self, other)
            }
        }

        impl Real for $type {
            type Register<I: Isa> = I::$register;
            const IS_FLOAT: bool = $is_float;
            const ONE: Self = 1 as Self;
            const MINUS_ONE: Self = -1 as Self;

            inlined!(
                fn from_i64(value: i64) -> Self {
                    value as Self
                }
                fn from_f64(value: f64) -> Self {
                    value as Self
                }
                fn to_f64(self) -> f64 {
                    self as f64
                }
                fn sum(self, other: Self) -> Self {
                    self.$add(other)
                }
                fn difference(self, other: Self) -> Self {
                    self.$sub(other)
                }
                fn product(self, other: Self) -> Self {
                    self.$mul(other)
                }
                fn signed<I: Isa>($x: I::$register, $signs: I::$register) -> I::$register {
                    $signed
                }
                fn signed_add<I: Isa>($x: I::$register, $signs: I::$register, $y: I::$register) -> I::$register {
                    $signed_add
                }
                fn signed_sub<I: Isa>($x: I::$register, $signs: I::$register, $y: I::$register) -> I::$register {
                    $signed_sub
                }
            );
        }
    };
    (float $type:ty as $bits:ty: $register:ident) => {
        real!($type as $bits: $register, float = true, add, sub, mul,
              |x, signs, y| x * signs, x.mul_add(signs, y), (-x).mul_add(signs, y));
    };
    (integer $type:ty: $register:ident, |$x:ident, $signs:ident| $signed:expr) => {
        real!($type as $type: $register, float = false, wrapping_add, wrapping_sub, wrapping_mul,
              |$x, $signs, y| $signed, Self::signed::<I>($x, $signs) + y,
              y - Self::signed::<I>($x, $signs));
    };
}

real!(float f32 as i32: F32);
real!(float f64 as i64: F64);
real!(integer i16: I16, |x, signs| x * signs);
// Wider products are slow or missing. `signs >> 1` is all ones where the sign is negative.
real!(integer i32: I32, |x, signs| (x ^ signs >> 1) - (signs >> 1));
real!(integer i64: I64, |x, signs| (x ^ signs >> 1) - (signs >> 1));

#[cfg(feature = "num-complex")]
impl<R: Real + Lane> Lane for num_complex::Complex<R> {
    type Real = R;
    type Bits = [<R as Lane>::Bits; 2];

    #[cfg_attr(optimised, inline(always))]
    fn splat(part: R) -> Self {
        Self::new(part, part)
    }
    #[cfg_attr(optimised, inline(always))]
    fn from_real(value: R) -> Self {
        Self::new(value, R::from_i64(0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn zip(self, other: Self, part: impl Fn(R, R) -> R) -> Self {
        Self::new(part(self.re, other.re), part(self.im, other.im))
    }
}
