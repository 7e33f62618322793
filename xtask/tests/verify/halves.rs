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

#[test]
fn the_macro_scales_half_floats() {
    assert_eq!(wht::wht!(4, hadamard, inverse)([f16::ONE; 4]).map(f32::from), [1.0, 0.0, 0.0, 0.0]);
    let found = wht::wht!(2, hadamard, norm = ortho)([half::bf16::ONE, half::bf16::ZERO]);
    assert_eq!(found, [half::bf16::FRAC_1_SQRT_2; 2]);
}
