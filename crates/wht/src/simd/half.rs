//! The two 16-bit floats, as bits.
//!
//! All round to the nearest even value. A NaN keeps the top of its payload, and comes back quiet.

use super::inlined;

/// How many values an instruction set converts at a time.
pub const GROUP: usize = 16;

const INFINITY: i32 = 0x7f80_0000;
pub const QUIET: i32 = 0x0040_0000;
/// The difference between the exponent biases of f32 and f16, at its place in an f32.
const BIAS: i32 = (127 - 15) << 23;
/// The bits that an f32's fraction has more than an f16's.
const EXTRA: u32 = 13;
const SMALLEST_NORMAL_F16: i32 = BIAS + (1 << 23);

inlined!(
    fn float(bits: i32) -> f32 {
        f32::from_bits(bits.cast_unsigned())
    }

    fn bits(x: f32) -> i32 {
        x.to_bits().cast_signed()
    }

    fn quieted(x: i32) -> i32 {
        if x & i32::MAX > INFINITY { x | QUIET } else { x }
    }

    /// Drops the low `count` bits, rounding.
    fn rounded(x: i32, count: u32) -> i32 {
        x.wrapping_add((1 << (count - 1)) - 1 + (x >> count & 1)) >> count
    }

    fn widen_bf16(x: u16) -> f32 {
        float(i32::from(x) << 16)
    }

    /// Makes a NaN one that rounding leaves alone. With an `if`, a loop over this is not vectorised.
    fn cut_nan(x: f32) -> f32 {
        let nan = -i32::from(x.is_nan());
        float((bits(x) | QUIET & nan) & !(0xffff & nan))
    }

    fn widen_f16(x: u16) -> f32 {
        let (sign, magnitude) = (i32::from(x & 0x8000) << 16, i32::from(x & 0x7fff));
        let normal = (magnitude << EXTRA) + BIAS;
        let special = quieted(normal | INFINITY);
        let subnormal = bits(magnitude as f32 / (1 << 24) as f32);
        let finite = if magnitude < 0x0400 { subnormal } else { normal };
        float(sign | if magnitude >= 0x7c00 { special } else { finite })
    }

    fn narrow_f16(x: f32) -> u16 {
        let (sign, magnitude) = (bits(x) >> 16 & 0x8000, bits(x) & i32::MAX);
        let normal = rounded(magnitude - BIAS, EXTRA).min(0x7c00);
        // The last place of 0.5 is that of a subnormal f16, so the addition does the rounding.
        let subnormal = bits(float(magnitude) + 0.5).wrapping_sub(bits(0.5));
        let nan = (magnitude | QUIET) >> EXTRA & 0x7fff;
        let number = if magnitude < SMALLEST_NORMAL_F16 { subnormal } else { normal };
        (sign | if magnitude > INFINITY { nan } else { number }) as u16
    }

    pub fn each<A: Copy, B: Copy + Default>(
        from: [A; GROUP],
        convert: impl Fn(A) -> B,
    ) -> [B; GROUP] {
        let mut to = [B::default(); GROUP];
        for at in 0..GROUP {
            to[at] = convert(from[at]);
        }
        to
    }
);

/// The conversions of a group, which an instruction set may have instructions for.
pub trait Groups {
    inlined!(
        fn widen_f16(&self, from: [u16; GROUP]) -> [f32; GROUP] {
            each(from, widen_f16)
        }
        fn narrow_f16(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            each(from, narrow_f16)
        }
        fn widen_bf16(&self, from: [u16; GROUP]) -> [f32; GROUP] {
            each(from, widen_bf16)
        }
        fn narrow_bf16(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            self.narrow_bf16_sums(each(from, cut_nan))
        }
        /// The same for sums of widened values. A NaN among those is quiet and has no low bits.
        fn narrow_bf16_sums(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            each(from, |x| rounded(bits(x), 16) as u16)
        }
    );
}
