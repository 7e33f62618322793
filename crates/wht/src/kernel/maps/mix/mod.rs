//! The product of a Hadamard matrix with the blocks of a Kronecker length.

pub mod many_blocks;
pub mod short_blocks;
