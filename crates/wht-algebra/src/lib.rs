//! Orderings, GF(2) matrices, Walsh functions, matrix products and factorizations.
//!
//! Use these through `wht` and `wht::algebra`. Throughout, a length `N` is `2^n`, bit 0 is the
//! least significant, `H` is `[[1, 1], [1, -1]]`, and `I_m` is the identity of order `2^m`.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod bit_matrix;
mod error;
mod linear_map;
mod norm;
mod ordering;
mod row_order;
#[cfg(feature = "serde")]
mod stored;
mod walsh;

#[cfg(feature = "alloc")]
mod circulants;
#[cfg(feature = "alloc")]
mod factor;
#[cfg(feature = "alloc")]
mod factorization;
#[cfg(feature = "alloc")]
mod field;
#[cfg(feature = "alloc")]
mod hadamard_matrix;
#[cfg(feature = "alloc")]
mod matrix;
#[cfg(feature = "alloc")]
mod walsh_matrix;

pub use bit_matrix::BitMatrix;
pub use error::AlgebraError;
pub use norm::Norm;
pub use ordering::Ordering;
pub use walsh::{WalshSystem, rademacher};
#[cfg(feature = "alloc")]
pub use {
    factorization::{Algorithm, Factorization},
    matrix::Matrix,
    walsh_matrix::flat_spectrum_vector,
};

/// What the generator and the runtime build on. `wht` does not re-export it, and it may change.
pub mod internal {
    pub use crate::linear_map::{LinearMap, Transvection};
    pub use crate::norm::{Direction, reciprocal_sqrt};
    pub use crate::row_order::{Involution, RowOrder, log2, reverse_bits};
    #[cfg(feature = "alloc")]
    pub use crate::{
        error::with_room,
        factor::Factor,
        factorization::factors,
        hadamard_matrix::{Constructions, has_hadamard_matrix},
    };
}
