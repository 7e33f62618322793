//! The loops that only columns need.

pub mod narrow;
pub mod runs;
