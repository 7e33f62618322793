//! The vector type that every kernel is written over, and the instruction sets behind it.

#[cfg(wht_emulated)]
pub mod emulated;
mod flip;
#[cfg_attr(not(feature = "half"), expect(dead_code, reason = "a bound cannot have a `cfg`"))]
pub mod half;
mod isa;
mod lane;
mod level;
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
pub use shape::Shape;
pub use target::{Erased, Scalar, Target};
pub use vector::{MAX_LANES, Packed, Single, Vector};
