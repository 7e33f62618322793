//! The Walsh-Hadamard transform: fast, in every ordering, and with the same bits everywhere.
//!
//! ```
//! use wht::{Ordering, Plan, wht};
//!
//! // Unrolled at compile time, for any type that adds and subtracts.
//! assert_eq!(wht!(4, sequency)([1, 2, 3, 4]), [10, -4, 0, -2]);
//!
//! // Any power of two, on the processor's widest vectors.
//! let mut rows = vec![1.0; 3 * 1024];
//! Plan::<f32>::new(1024, Ordering::Sequency)?.forward(&mut rows)?;
//! assert_eq!(rows[..2], [1024.0, 0.0]);
//! # Ok::<(), wht::Error>(())
//! ```
//!
//! A [`Plan`] is the transform of one length, and [`Transform`] has the calls that it shares with
//! the rotations and `KroneckerPlan`. [`forward`] needs no plan, and [`wht!`] unrolls a small array.
//!
//! The manual is the `docs` folder of the repository. `signals.md` and `models.md` are two short
//! introductions. `guide.md` says which call to use, what the library promises, and what each
//! feature adds.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "rayon", wht_emulated))]
extern crate std;

mod driver;
mod engine;
mod error;
mod kernel;
mod macros;
mod plan;
mod scratch;
#[cfg_attr(
    not(any(
        target_feature = "sse2",
        all(target_arch = "aarch64", target_feature = "neon"),
        target_feature = "simd128"
    )),
    allow(unused, reason = "these targets may have no vectors")
)]
mod simd;
mod tuning;

#[cfg(feature = "alloc")]
mod uses;

pub use driver::{Element, FitsIn, Float, Integer, Transform};
pub use error::Error;
pub use macros::Scale;
pub use plan::{
    Plan, PlanBuilder, forward, forward_axes, forward_scaled, inverse, inverse_axes, transform_by,
    transform_transposed_by,
};
pub use simd::SimdLevel;
#[cfg(wht_emulated)]
#[doc(hidden)]
pub use simd::emulated::emulate as __emulate;
#[cfg(feature = "alloc")]
pub use uses::{
    block_rotation::BlockRotation,
    boolean,
    convolve::{xor_autocorrelate, xor_convolve},
    kac::KacRotation,
    kronecker::KroneckerPlan,
    matlab,
    modular::xor_convolve_mod,
    rotation::Rotation,
};
pub use wht_algebra::{BitMatrix, Norm, Ordering};
#[doc(hidden)]
pub use wht_macros::wht as __expand;

/// Walsh functions, dense matrices and their products, and the fast algorithms as formulas.
pub mod algebra {
    pub use wht_algebra::{AlgebraError, WalshSystem, rademacher};
    #[cfg(feature = "alloc")]
    pub use wht_algebra::{Algorithm, Factorization, Matrix, flat_spectrum_vector};
}
