//! NEON, with the conversions of half floats that the compiler does not find by itself.

use core::arch::aarch64::*;

use bytemuck::must_cast;
use fearless_simd::Neon;

use super::half::{GROUP, Groups};
use super::isa::{Isa, native_vectors};
use super::macros::intrinsics;

impl Isa for Neon {
    native_vectors!(NEON);
}

/// A method of [`Groups`] that converts each eight values with these intrinsics.
macro_rules! by_eights {
    ($name:ident: $from:ty => $to:ty, |$x:ident: $input:ty| -> $output:ty { $($body:tt)* }) => {
        #[cfg_attr(optimised, inline(always))]
        fn $name(&self, from: [$from; GROUP]) -> [$to; GROUP] {
            let [low, high] = must_cast(from);
            let convert = |x| intrinsics!(Neon = *self, ($x: $input = x) -> $output { $($body)* });
            must_cast([convert(low), convert(high)])
        }
    };
}

impl Groups for Neon {
    #[cfg(has_f16_intrinsics)]
    by_eights!(widen_f16: u16 => f32, |x: uint16x8_t| -> [float32x4_t; 2] {
        let x = vreinterpretq_f16_u16(x);
        [vcvt_f32_f16(vget_low_f16(x)), vcvt_high_f32_f16(x)]
    });
    #[cfg(has_f16_intrinsics)]
    by_eights!(narrow_f16: f32 => u16, |x: [float32x4_t; 2]| -> uint16x8_t {
        vreinterpretq_u16_f16(vcvt_high_f16_f32(vcvt_f16_f32(x[0]), x[1]))
    });
    by_eights!(widen_bf16: u16 => f32, |x: uint16x8_t| -> [uint32x4_t; 2] {
        [vshll_n_u16::<16>(vget_low_u16(x)), vshll_high_n_u16::<16>(x)]
    });
    by_eights!(narrow_bf16_sums: f32 => u16, |x: [uint32x4_t; 2]| -> uint16x8_t {
        // To round a tie to even, add the last bit that is kept. `vtst` gives -1 if that is set.
        let biased = |x| vsubq_u32(x, vtstq_u32(x, vdupq_n_u32(1 << 16)));
        let under_half = vdupq_n_u32(0x7fff);
        vaddhn_high_u32(vaddhn_u32(biased(x[0]), under_half), biased(x[1]), under_half)
    });
}
