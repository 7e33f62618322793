//! Every instruction set's shape on portable vectors, so that any host can test all the kernels.
//!
//! `cargo xtask verify` builds this with `--cfg wht_emulated`. It then replaces the real ones.

use core::cell::Cell;

use fearless_simd::prelude::*;
use fearless_simd::*;

use super::half::Groups;
use super::isa::ZIP_BYTES;
use super::{Isa, Shape, SimdLevel};

std::thread_local!(static PROCESSOR: Cell<SimdLevel> = const { Cell::new(SimdLevel::Avx512) });

/// Makes this the best level that the processor has, for the calls of this thread.
pub fn emulate(level: SimdLevel) {
    PROCESSOR.set(level);
}

/// Detects an instruction set that these processors have.
pub fn on<I: Default>(processors: &[SimdLevel]) -> impl FnOnce(Level) -> Option<I> {
    |_| processors.contains(&PROCESSOR.get()).then(I::default)
}

macro_rules! shapes {
    ($($name:ident: $shape:ident, $u8:ident $i16:ident $i32:ident $i64:ident $f32:ident $f64:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name;

        impl Groups for $name {}

        impl Isa for $name {
            const SHAPE: Shape = Shape::$shape;
            type Token = Fallback;
            type U8 = $u8<Fallback>;
            type I16 = $i16<Fallback>;
            type I32 = $i32<Fallback>;
            type I64 = $i64<Fallback>;
            type F32 = $f32<Fallback>;
            type F64 = $f64<Fallback>;

            fn token(self) -> Fallback {
                Fallback::new()
            }
            fn zip(a: Self::U8, b: Self::U8, bytes: usize) -> [Self::U8; 2] {
                zip([a.into(), b.into()], bytes).map(|zipped| zipped.simd_into(a.simd))
            }
        }
    )*};
}

shapes! {
    Sse2: SSE2, u8x16 i16x8 i32x4 i64x2 f32x4 f64x2;
    Simd128: SIMD128, u8x16 i16x8 i32x4 i64x2 f32x4 f64x2;
    Neon: NEON, u8x16 i16x8 i32x4 i64x2 f32x4 f64x2;
    Avx2: AVX2, u8x32 i16x16 i32x8 i64x4 f32x8 f64x4;
    Avx512: AVX512, u8x64 i16x32 i32x16 i64x8 f32x16 f64x8;
}

fn zip<const LEN: usize>(operands: [[u8; LEN]; 2], bytes: usize) -> [[u8; LEN]; 2] {
    let span = ZIP_BYTES.max(2 * bytes);
    [0, span / 2].map(|half| {
        core::array::from_fn(|byte| {
            let (start, place) = (byte & !(span - 1), (byte & (span - 1)) >> bytes.ilog2());
            operands[place % 2][start + half + place / 2 * bytes + (byte & (bytes - 1))]
        })
    })
}
