//! The vector type that every kernel is written over, and the instruction sets behind it.

#[cfg(wht_emulated)]
pub mod emulated;
mod flip;
#[cfg_attr(not(feature = "half"), expect(dead_code, reason = "`Target` requires `Groups` always"))]
pub mod half;
mod isa;
mod lane;
mod level;
mod macros;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod shape;
mod target;
mod vector;
#[cfg(target_feature = "sse2")]
mod x86;
#[cfg(target_feature = "sse2")]
mod x86_half;

pub use flip::Flip;
pub use isa::{Isa, MAX_BYTES};
pub use lane::{Lane, Real};
pub use level::{Backend, SimdLevel};
pub(crate) use macros::{erased, inlined, with_features};
pub use shape::Shape;
pub use target::{Erased, Scalar, Target};
pub use vector::{MAX_LANES, Packed, Single, Vector};
#[cfg(all(target_feature = "sse2", has_safe_prefetch))]
use x86::prefetch_line;

use crate::tuning::CACHE_LINE_BYTES;

/// Asks for the cache lines of so many bytes. The address need not be valid.
#[cfg_attr(optimised, inline(always))]
pub fn prefetch<T>(first: *const T, bytes: usize) {
    for line in 0..bytes.div_ceil(CACHE_LINE_BYTES) {
        prefetch_line(first.wrapping_byte_add(line * CACHE_LINE_BYTES).cast());
    }
}

/// Safe code has no such instruction on other processors, nor before Rust 1.93.
#[cfg(not(all(target_feature = "sse2", has_safe_prefetch)))]
#[inline]
fn prefetch_line(_address: *const i8) {}
