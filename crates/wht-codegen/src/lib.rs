//! Factorization → straight-line program → tokens.
//!
//! [`Program::lower`] reads the butterflies off a factorization, and [`Function`] prints them.
//! This crate serves `wht!` and the project's own checks, and may change in any release.

#![forbid(unsafe_code)]

mod print;
mod program;
mod schedule;

pub use print::{Function, Inline, Item};
pub use program::{Butterfly, Program, Shape};
