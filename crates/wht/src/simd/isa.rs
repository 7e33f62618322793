//! What the kernels need to know about an instruction set.

use fearless_simd::prelude::*;

use super::Shape;
use super::half::Groups;
use super::inlined;

/// The widest vector, in bytes.
pub const MAX_BYTES: usize = crate::tuning::WIDEST_VECTOR_BYTES;
/// The bytes that [`Isa::zip`] works within. To interleave across more is slow on x86.
pub const ZIP_BYTES: usize = 16;

/// The registers of an instruction set, and its cheapest shuffles.
pub trait Isa: Groups + Copy + Send + Sync + 'static {
    type Token: Simd;
    type U8: SimdBase<Self::Token, Element = u8, ByteVector = Self::U8>;
    type I16: SimdInt<Self::Token, Element = i16, ByteVector = Self::U8>;
    type I32: SimdInt<Self::Token, Element = i32, ByteVector = Self::U8>;
    type I64: SimdInt<Self::Token, Element = i64, ByteVector = Self::U8>;
    type F32: SimdFloat<Self::Token, Element = f32, ByteVector = Self::U8>;
    type F64: SimdFloat<Self::Token, Element = f64, ByteVector = Self::U8>;

    const SHAPE: Shape;

    fn token(self) -> Self::Token;

    inlined!(
        /// Exchanges each group of `bytes` bytes with its neighbour.
        fn swap(vector: Self::U8, bytes: usize) -> Self::U8 {
            swizzle(vector, &SWAPS[bytes.ilog2() as usize])
        }

        /// Moves lanes of `bytes` bytes: each byte comes from the place that `sources` names.
        fn permute(vector: Self::U8, sources: &[u8; MAX_BYTES], _bytes: usize) -> Self::U8 {
            swizzle(vector, sources)
        }

        /// Each byte comes from the place in `pair` that `sources` names. The pair is two blocks that
        /// fit a vector, and each block of the result is one of them.
        #[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "only `KroneckerPlan` picks"))]
        fn pick(self, pair: &[u8], sources: &[u8; MAX_BYTES]) -> Self::U8 {
            let mut padded = [0; MAX_BYTES];
            padded[..pair.len()].copy_from_slice(pair);
            swizzle(Self::U8::from_slice(self.token(), &padded[..Self::U8::LEN]), sources)
        }

        /// The upper half of `a`, then the lower half of `b`.
        fn middle(a: Self::U8, b: Self::U8) -> Self::U8 {
            let half = Self::U8::LEN / 2;
            a.concat_swizzle_dyn(b, Self::U8::from_fn(a.token(), |byte| (half + byte) as u8))
        }

        /// Interleaves lanes of `bytes` bytes: first the lower halves, then the upper halves. From
        /// `ZIP_BYTES` on, it exchanges the odd lanes of `a` with the even ones of `b`.
        fn zip(a: Self::U8, b: Self::U8, bytes: usize) -> [Self::U8; 2] {
            match bytes {
                2 => interleave::<_, Self::I16>(a, b),
                4 => interleave::<_, Self::F32>(a, b),
                _ => interleave::<_, Self::F64>(a, b),
            }
        }

        /// Keeps lane `i`, of `bytes` bytes, if bit `i` is set, and clears it otherwise. `None` if that
        /// takes more than one instruction.
        fn keep_lanes(_vector: Self::U8, _bits: u32, _bytes: usize) -> Option<Self::U8> {
            None
        }
    );
}

const SWAPS: [[u8; MAX_BYTES]; 6] = {
    let mut tables = [[0; MAX_BYTES]; 6];
    let mut entry = 0;
    while entry < 6 * MAX_BYTES {
        let (table, byte) = (entry / MAX_BYTES, entry % MAX_BYTES);
        tables[table][byte] = (byte ^ 1 << table) as u8;
        entry += 1;
    }
    tables
};

/// The compiler turns constant `sources` into the shuffle instruction that fits them.
#[cfg_attr(optimised, inline(always))]
pub fn swizzle<S: Simd, B: SimdBase<S, Element = u8, ByteVector = B>>(
    vector: B,
    sources: &[u8; MAX_BYTES],
) -> B {
    vector.swizzle_dyn(B::from_slice(vector.token(), &sources[..B::LEN]))
}

#[cfg_attr(optimised, inline(always))]
fn interleave<S: Simd, V: SimdBase<S>>(a: V::ByteVector, b: V::ByteVector) -> [V::ByteVector; 2] {
    let (low, high) = V::from_bytes(a).interleave(V::from_bytes(b));
    [low.to_bytes(), high.to_bytes()]
}

/// The items of [`Isa`] for a token whose native vectors are used.
macro_rules! native_vectors {
    ($shape:ident) => {
        const SHAPE: super::Shape = super::Shape::$shape;
        type Token = Self;
        type U8 = <Self as fearless_simd::Simd>::u8s;
        type I16 = <Self as fearless_simd::Simd>::i16s;
        type I32 = <Self as fearless_simd::Simd>::i32s;
        type I64 = <Self as fearless_simd::Simd>::i64s;
        type F32 = <Self as fearless_simd::Simd>::f32s;
        type F64 = <Self as fearless_simd::Simd>::f64s;

        #[cfg_attr(optimised, inline(always))]
        fn token(self) -> Self {
            self
        }
    };
}
#[allow(unused_imports, reason = "WebAssembly is below")]
pub(super) use native_vectors;

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
impl Groups for fearless_simd::WasmSimd128 {}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
impl Isa for fearless_simd::WasmSimd128 {
    native_vectors!(SIMD128);
}
