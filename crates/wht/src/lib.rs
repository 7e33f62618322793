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
//! # Which call
//!
//! | You have | Call |
//! |---|---|
//! | One slice | [`forward`], [`inverse`] |
//! | Rows, or a choice of scale, signs or threads | [`Plan::forward`], [`Plan::inverse`] |
//! | An input to keep | [`Plan::forward_into`] |
//! | One axis of a row-major array | [`Plan::forward_axis`] |
//! | Several axes, or a batch of small blocks | [`forward_axes`] |
//! | An `ndarray` view | `Plan::forward_view` |
//! | Integers that must not wrap | [`PlanBuilder::checked`], or [`Plan::forward_checked`] for one call |
//! | A length such as 768 = 12·64 | `KroneckerPlan` |
//! | Vectors to rotate at random | `Rotation`, or `KacRotation` for RaBitQ-Library's and Lance's |
//! | A small array, a constant, or SIMD vectors | [`wht!`] |
//! | Any other type | [`transform_by`] |
//!
//! # Promises
//!
//! 1. **The same bits everywhere.** A float result is that of the textbook loop with the
//!    distances 1, 2, 4, …, reordered, and multiplied once by the correctly rounded scale. Only a NaN's sign
//!    and payload may differ between machines, alignments, batches or thread counts. A plan rounds
//!    half floats once, and the macro at each stage. x87 targets are outside this promise.
//! 2. **Integers are exact.** An unscaled plan wraps unless it is checked. A division is exact or an error.
//! 3. **An error leaves the data as it was.** No input makes a function that returns `Result` panic.
//! 4. **Nothing is padded or cut**, except by `matlab`.
//! 5. **In place means in place.** A transform of rows allocates nothing, unless it is of half
//!    floats or parallel, and takes any alignment. In a release build a call fits 96 KiB of stack,
//!    and one on rows of up to 256 elements 8 KiB.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | Detection of the instruction set at run time; `alloc`. |
//! | `alloc` | Signs, the rotations, `KroneckerPlan`, convolution, `boolean`, `matlab`, dense matrices. |
//! | `half` | `f16` and `bf16`. |
//! | `ndarray` | `Plan::forward_view` and `Plan::inverse_view`. |
//! | `num-complex` | `Complex<f32>` and `Complex<f64>`. |
//! | `rayon` | `parallel`, on plans and rotations. |
//! | `prebuilt-f32` (default), `prebuilt-f64`, `prebuilt-integers` | Those types' kernels are compiled once, in this crate. Any other type's are compiled in each crate that uses it. |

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
