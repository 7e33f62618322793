//! Negation by a mask, and masks out of packed bits.

use bytemuck::must_cast;
use fearless_simd::prelude::*;

use super::Isa;

/// A number that can also be a *word*: bits, whatever value they spell.
///
/// A float's mask is its sign bit. An integer's is all ones, as `-x` is `!x + 1`.
pub trait Flip: Sized {
    /// The word with these top bits.
    fn from_top_bits(bits: u16) -> Self;
    fn shifted(self, bits: u32) -> Self;
    /// The mask that negates if this word's top bit is set.
    fn mask(self) -> Self;
    fn flipped(self, mask: Self) -> Self;

    fn all_shifted<I: Isa>(words: I::U8, bits: u32) -> I::U8;
    fn all_masks<I: Isa>(words: I::U8) -> I::U8;
    fn all_flipped<I: Isa>(x: I::U8, masks: I::U8) -> I::U8;
}

macro_rules! flip {
    ($($type:ty as $word:ty: $register:ident, float = $is_float:literal;)*) => {$(
        impl Flip for $type {
            #[inline(always)]
            fn from_top_bits(bits: u16) -> Self {
                must_cast((bits as $word) << (<$word>::BITS - u16::BITS))
            }
            #[inline(always)]
            fn shifted(self, bits: u32) -> Self {
                must_cast(must_cast::<_, $word>(self) << bits)
            }
            #[inline(always)]
            fn mask(self) -> Self {
                let word: $word = must_cast(self);
                must_cast(if $is_float { word & <$word>::MIN } else { word >> (<$word>::BITS - 1) })
            }
            #[inline(always)]
            fn flipped(self, mask: Self) -> Self {
                let [x, mask]: [$word; 2] = must_cast([self, mask]);
                must_cast(if $is_float { x ^ mask } else { (x ^ mask).wrapping_sub(mask) })
            }
            #[inline(always)]
            fn all_shifted<I: Isa>(words: I::U8, bits: u32) -> I::U8 {
                (I::$register::from_bytes(words) << bits).to_bytes()
            }
            #[inline(always)]
            fn all_masks<I: Isa>(words: I::U8) -> I::U8 {
                let words = I::$register::from_bytes(words);
                if $is_float { words & <$word>::MIN } else { words >> (<$word>::BITS - 1) }.to_bytes()
            }
            #[inline(always)]
            fn all_flipped<I: Isa>(x: I::U8, masks: I::U8) -> I::U8 {
                let (x, masks) = (I::$register::from_bytes(x), I::$register::from_bytes(masks));
                if $is_float { x ^ masks } else { (x ^ masks) - masks }.to_bytes()
            }
        }
    )*};
}

flip! {
    f32 as i32: I32, float = true;
    f64 as i64: I64, float = true;
    i16 as i16: I16, float = false;
    i32 as i32: I32, float = false;
    i64 as i64: I64, float = false;
}
