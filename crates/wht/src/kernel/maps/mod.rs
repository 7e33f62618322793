//! The loops of `KacRotation` and of `KroneckerPlan`.

pub mod combine;
pub mod kac;
pub mod pick;
