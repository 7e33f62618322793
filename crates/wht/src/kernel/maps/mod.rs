//! The loops of the rotations and of `KroneckerPlan`.

pub mod kac;
pub mod mix;
