//! What the tests share, and the report of what was checked.

use std::io::Write;

use quickcheck::{Gen, QuickCheck, Testable};
use wht::{BitMatrix, Element, Error, Plan};
pub use wht_conformance::*;

/// Writes past the test runner's capture, so that a passing run says what it covered.
pub fn checked(what: impl std::fmt::Display) {
    std::io::stdout().write_all(format!("\n  checked: {what}\n").as_bytes()).unwrap();
}

pub fn quickcheck(cases: u64, property: impl Testable) {
    let source = Gen::from_size_and_seed(64, seed());
    QuickCheck::new()
        .rng(source)
        .tests(cases)
        .max_tests(cases)
        .min_tests_passed(cases)
        .quickcheck(property);
}

/// Every non-singular matrix of this order.
pub fn bit_matrices(bits: u32) -> impl Iterator<Item = BitMatrix> {
    (0..1_u32 << (bits * bits)).filter_map(move |packed| {
        let rows: Vec<u32> = (0..bits).map(|row| (packed >> (row * bits)) % (1 << bits)).collect();
        BitMatrix::from_rows(&rows).ok()
    })
}

pub fn run<T: Element>(plan: &Plan<T>, inverse: bool, data: &mut [T]) -> Result<(), Error> {
    if inverse { plan.inverse(data) } else { plan.forward(data) }
}
