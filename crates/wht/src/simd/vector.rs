//! One interface for a register of any width and for a single number.

use core::ops::{Add, Sub};

use fearless_simd::prelude::*;

use super::inlined;
use super::isa::ZIP_BYTES;
use super::{Flip, Isa, Lane, MAX_BYTES, Real};

/// The most lanes that a vector has.
pub const MAX_LANES: usize = MAX_BYTES / size_of::<i16>();

type PartOf<V> = <<V as Vector>::Lane as Lane>::Real;

/// A register of lanes. Every method must inline into [`Vector::run`].
pub trait Vector: Copy + Add<Output = Self> + Sub<Output = Self> {
    type Lane: Lane;
    /// The proof that the processor has the instructions.
    type Isa: Copy;

    const LANES: usize;
    const LANE_BITS: u32 = Self::LANES.ilog2();
    /// The low bits of a lane's index that [`Vector::zip`] works on.
    const ZIP_BITS: u32;
    const REGISTERS: usize;
    const SPARE_FMA_PORTS: bool;
    /// See [`Target::HAS_OPTIONAL_KERNELS`](super::Target::HAS_OPTIONAL_KERNELS).
    const HAS_OPTIONAL_KERNELS: bool;

    /// Runs `kernel` with the instruction set enabled.
    fn run(isa: Self::Isa, kernel: impl FnOnce());

    fn load(isa: Self::Isa, from: &[Self::Lane], at: usize) -> Self;
    fn store(self, to: &mut [Self::Lane], at: usize);
    fn splat(isa: Self::Isa, part: PartOf<Self>) -> Self;
    /// -1 in the lanes whose index has odd parity under `mask`, and 1 in the others.
    fn parity_signs(isa: Self::Isa, mask: usize) -> Self;

    fn times(self, factors: Self) -> Self;
    /// `self · signs`, where each sign is 1 or -1.
    fn signed(self, signs: Self) -> Self;
    /// `self · signs + other`.
    fn signed_add(self, signs: Self, other: Self) -> Self;
    /// `other - self · signs`.
    fn signed_sub(self, signs: Self, other: Self) -> Self;
    /// The masks that negate lane `i` if bit `i` of `flips` is set.
    fn masks(isa: Self::Isa, flips: u32) -> Self;
    /// `self`, negated where the masks say.
    fn flipped(self, masks: Self) -> Self;

    /// The stage between the lanes that differ in `bit`, given the parity signs of that bit.
    fn stage(self, bit: u32, signs: Self) -> Self;
    /// Takes each byte from the place that the constant `sources` names.
    fn permute(self, sources: &[u8; MAX_BYTES]) -> Self;
    /// See [`Isa::pick`].
    #[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "only `KroneckerPlan` picks"))]
    fn pick(isa: Self::Isa, pair: &[u8], sources: &[u8; MAX_BYTES]) -> Self;
    /// One round of a transposition. The choice between the two vectors becomes bit 0 of a lane's
    /// index, and the top zipped bit becomes the choice. For a `bit` above the zipped ones, that
    /// bit and the choice change places. Runs of `2^run_bits` lanes count as one.
    fn zip(self, other: Self, bit: u32, run_bits: u32) -> [Self; 2];
}

/// A SIMD register.
///
/// Its commonest operations are only `#[inline]`. They are then simplified once before they are
/// copied into the kernels, which gives the same code in less time.
#[derive(Clone, Copy)]
pub struct Packed<I: Isa, T: Lane>(<T::Real as Real>::Register<I>);

impl<I: Isa, T: Lane> Packed<I, T> {
    #[cfg_attr(optimised, inline(always))]
    fn from_bytes(bytes: I::U8) -> Self {
        Self(Bytes::from_bytes(bytes))
    }
}

impl<I: Isa, T: Lane> Vector for Packed<I, T> {
    type Lane = T;
    type Isa = I;

    const LANES: usize = I::U8::LEN / size_of::<T>();
    const ZIP_BITS: u32 = (ZIP_BYTES / size_of::<T>()).ilog2();
    const REGISTERS: usize = I::SHAPE.registers;
    const SPARE_FMA_PORTS: bool = I::SHAPE.has_spare_fma_ports && T::Real::IS_FLOAT;
    const HAS_OPTIONAL_KERNELS: bool = I::SHAPE.short_row_bytes > 0;

    #[cfg_attr(optimised, inline(always))]
    fn run(isa: I, kernel: impl FnOnce()) {
        isa.token().vectorize(kernel);
    }
    #[inline]
    fn load(isa: I, from: &[T], at: usize) -> Self {
        Self(SimdBase::from_slice(
            isa.token(),
            bytemuck::must_cast_slice(&from[at..][..Self::LANES]),
        ))
    }
    #[inline]
    fn store(self, to: &mut [T], at: usize) {
        self.0.store_slice(bytemuck::must_cast_slice_mut(&mut to[at..][..Self::LANES]));
    }
    inlined!(
        fn splat(isa: I, part: T::Real) -> Self {
            Self(SimdBase::splat(isa.token(), part))
        }
        fn parity_signs(isa: I, mask: usize) -> Self {
            let table = &const { parity_table::<T::Real>(size_of::<T>() / size_of::<T::Real>()) };
            let parts = I::U8::LEN / size_of::<T::Real>();
            Self(SimdBase::from_slice(isa.token(), &table[mask][..parts]))
        }
        fn times(self, factors: Self) -> Self {
            Self(self.0 * factors.0)
        }
        fn signed(self, signs: Self) -> Self {
            Self(T::Real::signed::<I>(self.0, signs.0))
        }
        fn signed_add(self, signs: Self, other: Self) -> Self {
            Self(T::Real::signed_add::<I>(self.0, signs.0, other.0))
        }
        fn signed_sub(self, signs: Self, other: Self) -> Self {
            Self(T::Real::signed_sub::<I>(self.0, signs.0, other.0))
        }
        fn masks(isa: I, flips: u32) -> Self {
            let (parts, table) = (I::U8::LEN / size_of::<T::Real>(), &T::Real::mask_table().0);
            let flips = flips & (u32::MAX >> (u32::BITS - Self::LANES as u32));
            let flips = if parts == Self::LANES { flips } else { doubled(flips) };
            let all = Self::splat(isa, T::Real::MASK).0.to_bytes();
            if let Some(masks) = I::keep_lanes(all, flips, size_of::<T::Real>()) {
                return Self::from_bytes(masks);
            }
            let bytes = flips.to_le_bytes();
            let mut masks = [[T::Real::ONE; 8]; MAX_LANES / 8];
            for byte in 0..parts.div_ceil(8) {
                masks[byte] = table[usize::from(bytes[byte])];
            }
            Self(SimdBase::from_slice(isa.token(), &masks.as_flattened()[..parts]))
        }
        fn flipped(self, masks: Self) -> Self {
            Self::from_bytes(T::Real::all_flipped::<I>(self.0.to_bytes(), masks.0.to_bytes()))
        }
        fn stage(self, bit: u32, signs: Self) -> Self {
            if const { 2 * I::SHAPE.swap_bytes == I::U8::LEN }
                || size_of::<T>() << bit <= I::SHAPE.swap_bytes
            {
                let partners = I::swap(self.0.to_bytes(), size_of::<T>() << bit);
                return self.signed_add(signs, Self::from_bytes(partners));
            }
            // Both vectors have the same lower half. Given only one, the compiler picks a shuffle
            // that takes twice as long on Zen.
            let signed = self.signed(signs);
            signed + Self::from_bytes(I::middle(self.0.to_bytes(), signed.0.to_bytes()))
        }
        fn permute(self, sources: &[u8; MAX_BYTES]) -> Self {
            Self::from_bytes(I::permute(self.0.to_bytes(), sources, size_of::<T>()))
        }
        fn pick(isa: I, pair: &[u8], sources: &[u8; MAX_BYTES]) -> Self {
            Self::from_bytes(isa.pick(pair, sources))
        }
        fn zip(self, other: Self, bit: u32, run_bits: u32) -> [Self; 2] {
            let is_zipped = bit + run_bits < Self::ZIP_BITS;
            let bytes = if is_zipped {
                size_of::<T>() << run_bits
            } else {
                size_of::<T>() << (run_bits + bit)
            };
            let [low, high] = I::zip(self.0.to_bytes(), other.0.to_bytes(), bytes);
            [Self::from_bytes(low), Self::from_bytes(high)]
        }
    );
}

/// Each of eight bits twice, for lanes of two parts.
#[cfg_attr(optimised, inline(always))]
fn doubled(bits: u32) -> u32 {
    let spread = |x: u32, shift: u32, keep: u32| (x | x << shift) & keep;
    3 * spread(spread(spread(bits, 4, 0x0f0f), 2, 0x3333), 1, 0x5555)
}

const fn parity_table<R: Real>(parts_per_lane: usize) -> [[R; MAX_LANES]; MAX_LANES] {
    let mut table = [[R::ONE; MAX_LANES]; MAX_LANES];
    let mut entry = 0;
    while entry < MAX_LANES * MAX_LANES {
        let (mask, part) = (entry / MAX_LANES, entry % MAX_LANES);
        if ((part / parts_per_lane) & mask).count_ones() % 2 == 1 {
            table[mask][part] = R::MINUS_ONE;
        }
        entry += 1;
    }
    table
}

/// A vector of one lane, for the scalar level and for what is left over after whole vectors.
#[derive(Clone, Copy)]
pub struct Single<T>(T);

impl<T: Lane> Vector for Single<T> {
    type Lane = T;
    type Isa = ();

    const LANES: usize = 1;
    const ZIP_BITS: u32 = 0;
    const REGISTERS: usize = 16;
    const SPARE_FMA_PORTS: bool = false;
    const HAS_OPTIONAL_KERNELS: bool = false;

    inlined!(
        fn run((): (), kernel: impl FnOnce()) {
            kernel();
        }
        fn load((): (), from: &[T], at: usize) -> Self {
            Self(from[at])
        }
        fn store(self, to: &mut [T], at: usize) {
            to[at] = self.0;
        }
        fn splat((): (), part: T::Real) -> Self {
            Self(T::splat(part))
        }
        fn parity_signs((): (), _mask: usize) -> Self {
            Self(T::splat(T::Real::ONE))
        }
        fn times(self, factors: Self) -> Self {
            Self(self.0.times(factors.0))
        }
        fn signed(self, signs: Self) -> Self {
            self.times(signs)
        }
        fn signed_add(self, signs: Self, other: Self) -> Self {
            self.times(signs) + other
        }
        fn signed_sub(self, signs: Self, other: Self) -> Self {
            other - self.times(signs)
        }
        fn masks((): (), flips: u32) -> Self {
            Self(T::splat(T::Real::mask_table().0[flips as usize & 1][0]))
        }
        fn flipped(self, masks: Self) -> Self {
            Self(self.0.zip(masks.0, Flip::flipped))
        }
    );
    fn stage(self, _bit: u32, _signs: Self) -> Self {
        unreachable!("one lane has no neighbour")
    }
    #[cfg_attr(optimised, inline(always))]
    fn permute(self, _sources: &[u8; MAX_BYTES]) -> Self {
        self
    }
    fn pick((): (), _pair: &[u8], _sources: &[u8; MAX_BYTES]) -> Self {
        unreachable!("one lane holds no pair")
    }
    fn zip(self, _other: Self, _bit: u32, _run_bits: u32) -> [Self; 2] {
        unreachable!("one lane has no halves")
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $part:path) => {
        impl<I: Isa, T: Lane> $trait for Packed<I, T> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<T: Lane> $trait for Single<T> {
            type Output = Self;

            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: Self) -> Self {
                Self(self.0.zip(other.0, $part))
            }
        }
    };
}

operator!(Add, add, Real::sum);
operator!(Sub, sub, Real::difference);
