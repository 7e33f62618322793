//! The conversions of half floats that x86 has instructions for.

#[cfg(target_arch = "x86")]
use core::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

use bytemuck::must_cast;
use fearless_simd::prelude::*;
use fearless_simd::x86::{Avx2, Avx512, Sse2};
use fearless_simd::{f32x16, u16x32};

use super::half::{GROUP, Groups, QUIET};
use super::macros::{inlined, intrinsics};

impl Groups for Sse2 {}

impl Groups for Avx2 {
    inlined! {
        fn widen_f16(&self, from: [u16; GROUP]) -> [f32; GROUP] {
            must_cast(intrinsics!(Avx2 = *self, (x: [__m128i; 2] = must_cast(from)) -> [__m256; 2] {
                [_mm256_cvtph_ps(x[0]), _mm256_cvtph_ps(x[1])]
            }))
        }

        fn narrow_f16(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            must_cast(intrinsics!(Avx2 = *self, (x: [__m256; 2] = must_cast(from)) -> [__m128i; 2] {
                let narrow = |x| _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(x);
                [narrow(x[0]), narrow(x[1])]
            }))
        }

        fn widen_bf16(&self, from: [u16; GROUP]) -> [f32; GROUP] {
            // Each f32 gets zeros, which 0x80 asks for, in its low bytes, and a bf16 in its high ones.
            const SOURCES: [u32; 8] = [
                0x0100_8080, 0x0302_8080, 0x0504_8080, 0x0706_8080,
                0x0908_8080, 0x0b0a_8080, 0x0d0c_8080, 0x0f0e_8080,
            ];
            must_cast(intrinsics!(Avx2 = *self, (x: [__m128i; 2] = must_cast(from)) -> [__m256i; 2] {
                // A load can fill both halves, so this is one operation.
                let widen = |x| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(x), must_cast(SOURCES));
                [widen(x[0]), widen(x[1])]
            }))
        }

        fn narrow_bf16(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            let cut = intrinsics!(Avx2 = *self, (x: [__m256; 2] = must_cast(from)) -> [__m256; 2] {
                if _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_UNORD_Q>(x[0], x[1])) == 0 {
                    return x;
                }
                let (quiet, upper) = (must_cast([QUIET; 8]), must_cast([-1_i32 << 16; 8]));
                let cut_nans = |x| {
                    let nan = _mm256_and_ps(_mm256_or_ps(x, quiet), upper);
                    _mm256_blendv_ps(x, nan, _mm256_cmp_ps::<_CMP_UNORD_Q>(x, x))
                };
                [cut_nans(x[0]), cut_nans(x[1])]
            });
            self.narrow_bf16_sums(must_cast(cut))
        }

        fn narrow_bf16_sums(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            must_cast(intrinsics!(Avx2 = *self, (x: [__m256i; 2] = must_cast(from)) -> __m256i {
                let rounded = |x| {
                    let odd = _mm256_and_si256(_mm256_srli_epi32::<16>(x), _mm256_set1_epi32(1));
                    let under_half = _mm256_add_epi32(x, _mm256_set1_epi32(0x7fff));
                    _mm256_srli_epi32::<16>(_mm256_add_epi32(under_half, odd))
                };
                let packed = _mm256_packus_epi32(rounded(x[0]), rounded(x[1]));
                _mm256_permute4x64_epi64::<0b11_01_10_00>(packed)
            }))
        }
    }
}

impl Groups for Avx512 {
    inlined! {
        fn widen_f16(&self, from: [u16; GROUP]) -> [f32; GROUP] {
            let wide = intrinsics!(Avx512 = *self, (x: __m256i = must_cast(from)) -> __m512 { _mm512_cvtph_ps(x) });
            f32x16::simd_from(*self, wide).into()
        }

        fn narrow_f16(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            let x = f32x16::from_slice(*self, &from).into();
            must_cast(intrinsics!(Avx512 = *self, (x: __m512 = x) -> __m256i {
                _mm512_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(x)
            }))
        }

        fn widen_bf16(&self, from: [u16; GROUP]) -> [f32; GROUP] {
            let sources = u16x32::from_fn(*self, |word| word as u16 / 2).into();
            let wide = intrinsics!(Avx512 = *self, (x: __m256i = must_cast(from), sources: __m512i = sources) -> __m512 {
                let x = _mm512_castsi256_si512(x);
                _mm512_castsi512_ps(_mm512_maskz_permutexvar_epi16(0xaaaa_aaaa, sources, x))
            });
            f32x16::simd_from(*self, wide).into()
        }

        fn narrow_bf16(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            let x = f32x16::from_slice(*self, &from).into();
            let cut = intrinsics!(Avx512 = *self, (x: __m512 = x) -> __m512 {
                let (nans, bits) = (_mm512_cmp_ps_mask::<_CMP_UNORD_Q>(x, x), _mm512_castps_si512(x));
                let upper = _mm512_and_si512(bits, _mm512_set1_epi32(-1 << 16));
                _mm512_castsi512_ps(_mm512_mask_or_epi32(bits, nans, upper, _mm512_set1_epi32(QUIET)))
            });
            self.narrow_bf16_sums(f32x16::simd_from(*self, cut).into())
        }

        fn narrow_bf16_sums(&self, from: [f32; GROUP]) -> [u16; GROUP] {
            let x = f32x16::from_slice(*self, &from).into();
            let sources = u16x32::from_fn(*self, |word| (2 * word as u16 + 1) % 32).into();
            must_cast(intrinsics!(Avx512 = *self, (x: __m512 = x, sources: __m512i = sources) -> __m256i {
                let x = _mm512_castps_si512(x);
                let odd = _mm512_test_epi32_mask(x, _mm512_set1_epi32(1 << 16));
                let under_half = _mm512_add_epi32(x, _mm512_set1_epi32(0x7fff));
                let rounded = _mm512_mask_add_epi32(under_half, odd, x, _mm512_set1_epi32(0x8000));
                _mm512_castsi512_si256(_mm512_permutexvar_epi16(sources, rounded))
            }))
        }
    }
}
