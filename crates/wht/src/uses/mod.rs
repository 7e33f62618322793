//! What is built on plans.

pub mod boolean;
pub mod convolve;
pub mod kac;
pub mod kronecker;
pub mod matlab;
pub mod modular;
pub mod rotation;
mod rows;
mod split_mix;
