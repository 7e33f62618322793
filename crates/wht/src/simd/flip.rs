//! Negation by a mask, and the masks of packed bits.

use bytemuck::must_cast;
use fearless_simd::prelude::*;

use super::Isa;
use crate::scratch::Aligned;

/// The masks of the eight bits of each byte.
pub type MaskTable<R> = Aligned<[[R; 8]; 256]>;

/// A number that a mask can negate. A float's mask is its sign bit. An integer's is all ones, as
/// `-x` is `!x + 1`. A mask of zero changes nothing.
pub trait Flip: Sized + 'static {
    const MASK: Self;

    fn mask_table() -> &'static MaskTable<Self>;
    fn flipped(self, mask: Self) -> Self;
    fn all_flipped<I: Isa>(x: I::U8, masks: I::U8) -> I::U8;
}

const fn mask_table<R: Flip + Copy>(zero: R) -> MaskTable<R> {
    let (mut table, mut entry) = ([[zero; 8]; 256], 0);
    while entry < 8 * 256 {
        if (entry / 8) >> (entry % 8) & 1 == 1 {
            table[entry / 8][entry % 8] = R::MASK;
        }
        entry += 1;
    }
    Aligned(table)
}

macro_rules! flip {
    ($($type:ty as $word:ty: $register:ident, $mask:expr, float = $is_float:literal;)*) => {$(
        impl Flip for $type {
            const MASK: Self = $mask;

            #[cfg_attr(optimised, inline(always))]
            fn mask_table() -> &'static MaskTable<Self> {
                static TABLE: MaskTable<$type> = mask_table(0 as $type);
                &TABLE
            }
            #[cfg_attr(optimised, inline(always))]
            fn flipped(self, mask: Self) -> Self {
                let [x, mask]: [$word; 2] = must_cast([self, mask]);
                must_cast(if $is_float { x ^ mask } else { (x ^ mask).wrapping_sub(mask) })
            }
            #[cfg_attr(optimised, inline(always))]
            fn all_flipped<I: Isa>(x: I::U8, masks: I::U8) -> I::U8 {
                let (x, masks) = (I::$register::from_bytes(x), I::$register::from_bytes(masks));
                if $is_float { x ^ masks } else { (x ^ masks) - masks }.to_bytes()
            }
        }
    )*};
}

flip! {
    f32 as i32: I32, -0.0, float = true;
    f64 as i64: I64, -0.0, float = true;
    i16 as i16: I16, -1, float = false;
    i32 as i32: I32, -1, float = false;
    i64 as i64: I64, -1, float = false;
}
