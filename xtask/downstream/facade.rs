//! A library that has `wht` under another name, and re-exports it.

#![no_std]
#![deny(warnings, missing_docs, clippy::pedantic)]

pub use walsh::{Error, Ordering, Plan, wht as transform};

walsh::wht!(
    /// An exported item.
    pub fn walsh8, 8, sequency, norm = ortho
);
walsh::wht!(
    /// An exported item for constants.
    pub const fn paley4<i32>, 4, paley
);
