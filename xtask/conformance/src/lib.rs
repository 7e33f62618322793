//! What the library must give on every target.

mod digests;

pub use digests::report;
