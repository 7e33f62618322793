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
//! # Promises
//!
//! 1. **The same bits everywhere.** A float result is that of the plain loop with distances
//!    1, 2, 4, …, reordered, and multiplied once by the correctly rounded scale. Only a NaN's sign
//!    and payload may differ between machines, alignments, batches or thread counts.
//! 2. **Integers are exact.** An unscaled plan wraps. A division is exact or an error.
//! 3. **An error leaves the data as it was.** No input makes a function that returns `Result` panic.
//! 4. **Nothing is padded or cut**, except by `matlab`.
//! 5. **In place means in place.** A transform of rows allocates nothing, unless it is of half
//!    floats, and takes any alignment.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | Detection of the instruction set at run time; `alloc`. |
//! | `alloc` | Signs, `Rotation`, `KroneckerPlan`, convolution, `boolean`, `matlab`, dense matrices. |
//! | `half` | `f16` and `bf16`. |
//! | `ndarray` | `Plan::forward_view` and `Plan::inverse_view`. |
//! | `num-complex` | `Complex<f32>` and `Complex<f64>`. |
//! | `rayon` | `PlanBuilder::parallel`. |

#![no_std]
#![forbid(unsafe_code)]

#[cfg(any(feature = "alloc", test))]
extern crate alloc;

#[path = "plan/axes.rs"]
mod axes;
#[path = "plan/builder.rs"]
mod builder;
#[path = "plan/custom.rs"]
mod custom;
#[path = "plan/element.rs"]
mod element;
mod engine;
mod error;
mod kernel;
mod macros;
mod plan;
mod scratch;
#[cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64", target_feature = "simd128")),
    allow(unused, reason = "these targets may have no vectors")
)]
mod simd;
mod tuning;

#[cfg(feature = "alloc")]
#[path = "plan/bits.rs"]
mod bits;
#[cfg(feature = "alloc")]
#[path = "uses/boolean/mod.rs"]
pub mod boolean;
#[cfg(feature = "alloc")]
#[path = "uses/convolve.rs"]
mod convolve;
#[cfg(feature = "alloc")]
#[path = "uses/kronecker.rs"]
mod kronecker;
#[cfg(feature = "alloc")]
#[path = "uses/matlab.rs"]
pub mod matlab;
#[cfg(feature = "alloc")]
#[path = "uses/rotation.rs"]
mod rotation;
#[cfg(feature = "ndarray")]
#[path = "plan/view.rs"]
mod view;

pub use axes::{forward_axes, inverse_axes};
pub use builder::PlanBuilder;
pub use custom::{transform_by, transform_transposed_by};
pub use element::{Element, Float, Integer};
pub use error::Error;
pub use macros::Scale;
pub use plan::{Plan, forward, inverse};
pub use simd::SimdLevel;
pub use wht_algebra::{BitMatrix, Norm, Ordering};
#[doc(hidden)]
pub use wht_macros::wht as __expand;
#[cfg(feature = "alloc")]
pub use {
    convolve::{xor_autocorrelate, xor_convolve},
    kronecker::KroneckerPlan,
    rotation::Rotation,
};

/// Walsh functions, dense matrices and their products, and the fast algorithms as formulas.
pub mod algebra {
    pub use wht_algebra::{AlgebraError, WalshSystem, rademacher};
    #[cfg(feature = "alloc")]
    pub use wht_algebra::{Algorithm, Factorization, Matrix, flat_spectrum_vector};
}
