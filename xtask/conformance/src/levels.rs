//! The instruction sets that the checks run on.

use wht::{Plan, SimdLevel};

/// Every level that this machine has.
pub fn levels() -> Vec<SimdLevel> {
    use SimdLevel::*;
    let is_used =
        |&cap: &SimdLevel| Plan::<f32>::builder(1).max_simd(cap).build().unwrap().simd() == cap;
    [Scalar, Sse2, Sse42, Avx2, Avx512, Neon, Simd128].into_iter().filter(is_used).collect()
}
