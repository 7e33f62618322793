//! What is built on plans.

pub mod block_rotation;
pub mod boolean;
pub mod convolve;
pub mod kac;
pub mod kronecker;
pub mod matlab;
pub mod modular;
pub mod rotation;
mod split_mix;
#[cfg(feature = "serde")]
mod stored;
