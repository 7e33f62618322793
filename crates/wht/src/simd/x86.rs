//! The x86 instruction sets, with intrinsics where the portable shuffles cost more.

#[cfg(target_arch = "x86")]
use core::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::x86::{Avx2, Avx512, Sse2};
use fearless_simd::{u8x16, u8x32, u8x64, u64x4};

use super::isa::{Isa, MAX_BYTES, native_vectors, swizzle};
use super::macros::{inlined, intrinsics};

/// The shuffles of four items that exchange neighbours, and halves.
const NEIGHBOURS: i32 = 0b10_11_00_01;
const HALVES: i32 = 0b01_00_11_10;

#[cfg(has_safe_prefetch)]
#[cfg_attr(optimised, inline(always))]
pub fn prefetch_line(address: *const i8) {
    if let Some(token) = fearless_simd::Level::baseline().as_sse2() {
        intrinsics!(Sse2 = token, (at: *const i8 = address) -> () { _mm_prefetch::<_MM_HINT_T1>(at) });
    }
}

impl Isa for Sse2 {
    native_vectors!(SSE2);

    /// SSE2 has no shuffle of bytes.
    #[cfg_attr(optimised, inline(always))]
    fn swap(vector: u8x16<Self>, bytes: usize) -> u8x16<Self> {
        intrinsics!(Sse2 = vector.simd, (x: __m128i = vector.into(), bytes: usize = bytes) -> __m128i {
            match bytes {
                2 => _mm_shufflehi_epi16::<NEIGHBOURS>(_mm_shufflelo_epi16::<NEIGHBOURS>(x)),
                4 => _mm_shuffle_epi32::<NEIGHBOURS>(x),
                _ => _mm_shuffle_epi32::<HALVES>(x),
            }
        })
        .simd_into(vector.simd)
    }
}

impl Isa for Avx2 {
    native_vectors!(AVX2);

    inlined! {
        /// A shuffle of words can cross the halves in one instruction, and one of bytes cannot.
        fn permute(vector: u8x32<Self>, sources: &[u8; MAX_BYTES], bytes: usize) -> u8x32<Self> {
            if bytes < 4 {
                return swizzle(vector, sources);
            }
            let (token, sources) = (vector.simd, u8x32::from_slice(vector.simd, &sources[..32]));
            intrinsics!(Avx2 = token, (x: __m256i = vector.into(), from: __m256i = sources.into()) -> __m256i {
                _mm256_permutevar8x32_epi32(x, _mm256_srli_epi32::<2>(from))
            })
            .simd_into(token)
        }

        /// A load that repeats its bytes is free, and saves the shuffle from crossing the halves.
        fn pick(self, pair: &[u8], sources: &[u8; MAX_BYTES]) -> u8x32<Self> {
            let sources = u8x32::from_slice(self, &sources[..32]);
            let repeated = |half| u8x32::block_splat(u8x16::from_slice(self, half));
            match pair.len() {
                8 => u64x4::splat(self, bytemuck::pod_read_unaligned(pair)).to_bytes().swizzle_dyn_within_blocks(sources),
                16 => repeated(pair).swizzle_dyn_within_blocks(sources),
                _ => {
                    let operands = [repeated(&pair[..16]).into(), repeated(&pair[16..]).into(), sources.into()];
                    intrinsics!(Avx2 = self, (x: [__m256i; 3] = operands) -> __m256i {
                        // The bit of a source that names the block goes to the top of its byte.
                        _mm256_blendv_epi8(x[0], x[1], _mm256_slli_epi32::<3>(x[2]))
                    })
                    .simd_into(self)
                }
            }
        }

        fn middle(a: u8x32<Self>, b: u8x32<Self>) -> u8x32<Self> {
            intrinsics!(Avx2 = a.simd, (a: __m256i = a.into(), b: __m256i = b.into()) -> __m256i {
                _mm256_permute2x128_si256::<0x21>(a, b)
            })
            .simd_into(a.simd)
        }

        /// Lanes of 16 bytes are the halves themselves, and are interleaved across the vector.
        fn zip(a: u8x32<Self>, b: u8x32<Self>, bytes: usize) -> [u8x32<Self>; 2] {
            let (token, operands) = (a.simd, [a.into(), b.into()]);
            let [low, high] = intrinsics!(Avx2 = token, (x: [__m256i; 2] = operands, bytes: usize = bytes) -> [__m256i; 2] {
                let [a, b] = x;
                match bytes {
                    2 => [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)],
                    4 => [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)],
                    8 => [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)],
                    _ => [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)],
                }
            });
            [low.simd_into(token), high.simd_into(token)]
        }
    }
}

impl Isa for Avx512 {
    native_vectors!(AVX512);

    inlined! {
        fn zip(a: u8x64<Self>, b: u8x64<Self>, bytes: usize) -> [u8x64<Self>; 2] {
            let (token, operands) = (a.simd, [a.into(), b.into()]);
            let [low, high] = intrinsics!(Avx512 = token, (x: [__m512i; 2] = operands, bytes: usize = bytes) -> [__m512i; 2] {
                let [a, b] = x;
                match bytes {
                    2 => [_mm512_unpacklo_epi16(a, b), _mm512_unpackhi_epi16(a, b)],
                    4 => [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)],
                    8 => [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)],
                    16 => [
                        _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), b),
                        _mm512_permutex2var_epi64(a, _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15), b),
                    ],
                    _ => [_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0xee>(a, b)],
                }
            });
            [low.simd_into(token), high.simd_into(token)]
        }

        fn keep_lanes(vector: u8x64<Self>, bits: u32, bytes: usize) -> Option<u8x64<Self>> {
            let (token, x) = (vector.simd, vector.into());
            let kept = intrinsics!(Avx512 = token, (x: __m512i = x, bits: u32 = bits, bytes: usize = bytes) -> __m512i {
                match bytes {
                    2 => _mm512_maskz_mov_epi16(bits, x),
                    4 => _mm512_maskz_mov_epi32(bits as u16, x),
                    _ => _mm512_maskz_mov_epi64(bits as u8, x),
                }
            });
            Some(kept.simd_into(token))
        }

        /// The compiler leaves a portable shuffle as one of bytes, which has a longer latency and
        /// takes a register for its indices.
        fn swap(vector: u8x64<Self>, bytes: usize) -> u8x64<Self> {
            intrinsics!(Avx512 = vector.simd, (x: __m512i = vector.into(), bytes: usize = bytes) -> __m512i {
                match bytes {
                    2 => _mm512_rol_epi32::<16>(x),
                    4 => _mm512_shuffle_epi32::<NEIGHBOURS>(x),
                    8 => _mm512_shuffle_epi32::<HALVES>(x),
                    16 => _mm512_shuffle_i32x4::<NEIGHBOURS>(x, x),
                    _ => _mm512_shuffle_i32x4::<HALVES>(x, x),
                }
            })
            .simd_into(vector.simd)
        }
    }
}
