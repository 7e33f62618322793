//! The instruction sets that the checks run on.

use wht::SimdLevel::{self, *};

/// Every level that this machine has or, with `--cfg wht_emulated`, one of each shape.
pub fn levels() -> Vec<SimdLevel> {
    let mut levels = Vec::new();
    on_each_level(|level| levels.push(level));
    levels
}

/// Calls `check` with each of those, as a cap that a plan then runs on.
pub fn on_each_level(mut check: impl FnMut(SimdLevel)) {
    for cap in [Scalar, Sse2, Sse42, Avx2, Avx512, Neon, Simd128] {
        #[cfg(wht_emulated)]
        wht::__emulate(cap);
        if wht::Plan::<f32>::builder(1).max_simd(cap).build().unwrap().simd() == cap {
            check(cap);
        }
    }
}

/// The level that a map takes unless it is capped.
pub fn best_level() -> SimdLevel {
    wht::Plan::<f32>::builder(1).build().unwrap().simd()
}

/// For the calls that take no cap, and always run on a processor's best level.
pub fn on_each_processor(mut check: impl FnMut(SimdLevel)) {
    match cfg!(wht_emulated) {
        true => on_each_level(check),
        false => check(best_level()),
    }
}
