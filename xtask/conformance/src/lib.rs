//! What the library must give on every target.

#![expect(missing_docs, reason = "only the checks use it")]

#[cfg(feature = "compare")]
pub mod compare;
mod digests;
mod levels;
mod number;
mod random;
mod recipes;

pub use digests::report;
pub use levels::*;
pub use number::*;
pub use random::*;
pub use recipes::check_recipes;
