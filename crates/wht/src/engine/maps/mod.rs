//! The sweeps of `KacRotation` and of `KroneckerPlan` that are no plan's.

pub mod kac;
pub mod mix;
mod orthonormal;
