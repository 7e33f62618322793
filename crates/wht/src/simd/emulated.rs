//! The shape of AVX-512 on any processor, so that its kernels are tested everywhere.

use core::ops::{Add, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Fallback, f32x16, f64x8, i16x32, i32x16, i64x8, u8x64};

use super::half::Groups;
use super::{Backend, Isa, Lane, MAX_BYTES, Packed, Target, Vector};

#[derive(Clone, Copy)]
pub struct Portable;

impl Groups for Portable {}
impl Groups for Emulated512 {}

impl Isa for Portable {
    type Token = Fallback;
    type U8 = u8x64<Fallback>;
    type I16 = i16x32<Fallback>;
    type I32 = i32x16<Fallback>;
    type I64 = i64x8<Fallback>;
    type F32 = f32x16<Fallback>;
    type F64 = f64x8<Fallback>;
    const REGISTERS: usize = 32;
    const SPARE_FMA_PORTS: bool = true;
    const ZIP_BYTES: usize = 16;
    const SHORT_ROW_BYTES: usize = 16 << 10;

    fn zip(a: Self::U8, b: Self::U8, bytes: usize) -> [Self::U8; 2] {
        let span = Self::ZIP_BYTES.max(2 * bytes);
        [0, span / 2].map(|half| {
            Self::U8::from_fn(a.simd, |byte| {
                let place = byte % span / bytes;
                [a, b][place % 2][byte / span * span + half + place / 2 * bytes + byte % bytes]
            })
        })
    }
    fn token(self) -> Fallback {
        Fallback::new()
    }
    fn token_of(_: Backend) -> Option<Self> {
        Some(Self)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Emulated512;

impl Target for Emulated512 {
    type Vector<T: Lane> = Outlined<Packed<Portable, T>>;

    const SHORT_ROW_BYTES: usize = <Portable as Isa>::SHORT_ROW_BYTES;

    fn of(_: Backend) -> Self {
        Self
    }
    fn isa<T: Lane>(&self) -> Portable {
        Portable
    }
}

/// A vector whose operations are calls. Inlined lane by lane, they take minutes to compile.
#[derive(Clone, Copy)]
pub struct Outlined<V>(V);

macro_rules! outlined {
    ($(fn $name:ident $parameters:tt $(-> $output:ty)? $body:block)*) => {
        $(#[inline(never)] fn $name $parameters $(-> $output)? $body)*
    };
}

impl<V: Vector> Vector for Outlined<V> {
    type Lane = V::Lane;
    type Isa = V::Isa;
    const LANES: usize = V::LANES;
    const ZIP_BITS: u32 = V::ZIP_BITS;
    const REGISTERS: usize = V::REGISTERS;
    const SPARE_FMA_PORTS: bool = V::SPARE_FMA_PORTS;
    const IS_COMMON: bool = V::IS_COMMON;

    outlined! {
        fn run(isa: V::Isa, kernel: impl FnOnce()) { V::run(isa, kernel) }
        fn prefetch(isa: V::Isa, lane: *const V::Lane) { V::prefetch(isa, lane) }
        fn load(isa: V::Isa, from: &[V::Lane], at: usize) -> Self { Self(V::load(isa, from, at)) }
        fn store(self, to: &mut [V::Lane], at: usize) { self.0.store(to, at) }
        fn splat(isa: V::Isa, part: <V::Lane as Lane>::Real) -> Self { Self(V::splat(isa, part)) }
        fn parity_signs(isa: V::Isa, mask: usize) -> Self { Self(V::parity_signs(isa, mask)) }
        fn times(self, factors: Self) -> Self { Self(self.0.times(factors.0)) }
        fn signed(self, signs: Self) -> Self { Self(self.0.signed(signs.0)) }
        fn signed_add(self, signs: Self, y: Self) -> Self { Self(self.0.signed_add(signs.0, y.0)) }
        fn signed_sub(self, signs: Self, y: Self) -> Self { Self(self.0.signed_sub(signs.0, y.0)) }
        fn masks(isa: V::Isa, flips: u32) -> Self { Self(V::masks(isa, flips)) }
        fn flipped(self, masks: Self) -> Self { Self(self.0.flipped(masks.0)) }
        fn stage(self, bit: u32, signs: Self) -> Self { Self(self.0.stage(bit, signs.0)) }
        fn permute(self, sources: &[u8; MAX_BYTES]) -> Self { Self(self.0.permute(sources)) }
        fn zip(self, other: Self, bit: u32, run: u32) -> [Self; 2] { self.0.zip(other.0, bit, run).map(Self) }
    }
}

impl<V: Vector> Add for Outlined<V> {
    type Output = Self;

    outlined!(
        fn add(self, other: Self) -> Self {
            Self(self.0 + other.0)
        }
    );
}

impl<V: Vector> Sub for Outlined<V> {
    type Output = Self;

    outlined!(
        fn sub(self, other: Self) -> Self {
            Self(self.0 - other.0)
        }
    );
}
