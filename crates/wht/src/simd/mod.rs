//! The vector type that every kernel is written over, and the instruction sets behind it.

#[cfg(test)]
mod emulated;
mod flip;
mod isa;
mod lane;
mod level;
mod vector;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;

#[cfg(test)]
pub use emulated::Emulated512;
pub use flip::Flip;
pub use isa::{Isa, MAX_BYTES};
pub use lane::{Lane, Real};
pub use level::{Backend, SimdLevel};
pub use vector::{MAX_LANES, Packed, Single, Vector};
