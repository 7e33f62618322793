//! The loops that only rows need.

#[cfg(feature = "half")]
pub mod convert;
pub mod leaf;
pub mod scatter;
pub mod widen;
