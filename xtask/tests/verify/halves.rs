//! The conversions of half floats against those of the `half` crate, at every level.

use half::f16;
use wht::Ordering;

use crate::support::*;

#[test]
fn every_value_and_every_boundary() {
    compare::halves::every_value_and_boundary();
    checked("all 65,536 values and every rounding boundary of f16 and bf16");
}

#[test]
fn the_macro_rounds_at_each_stage_and_a_plan_once() {
    let mut x = [2048.0, 1.0, 1.0, 0.0].map(f16::from_f32);
    assert_eq!(wht::wht!(4, hadamard)(x)[0].to_f32(), 2048.0);
    wht::forward(&mut x, Ordering::Hadamard).unwrap();
    assert_eq!(x[0].to_f32(), 2050.0);
}
