//! A recipe, chosen once from the length, the ordering, the type and the instruction set, and the
//! code that follows it.

mod entry;
mod exact;
#[path = "rows/follow.rs"]
mod follow;
mod job;
mod linear;
#[cfg(feature = "ndarray")]
#[path = "columns/lines.rs"]
mod lines;
#[cfg(feature = "alloc")]
#[path = "maps/mix.rs"]
mod mix;
mod passes;
#[path = "rows/permute.rs"]
mod permute;
#[path = "rows/recipe.rs"]
mod recipe;
#[path = "rows/short.rs"]
mod short;
#[cfg(feature = "half")]
#[path = "rows/halves.rs"]
mod short_halves;
#[cfg(test)]
#[path = "rows/tests.rs"]
mod tests;
#[path = "cut.rs"]
mod threads;
#[path = "rows/tiles.rs"]
mod tiles;

#[cfg(feature = "alloc")]
pub use crate::kernel::kac::{Flips, SIGN_PADDING, TAIL_SCALE};
pub use entry::Computed;
pub use job::{Arithmetic, Job};
#[cfg(feature = "alloc")]
pub use mix::{Mix, Mixers};
pub use recipe::Recipe;
pub use short::{PlainKernel, ShortKernel};
#[cfg(feature = "half")]
pub use short_halves::transform_halves;
pub use threads::{share, task_count};

use self::short::Library;
use crate::kernel::Geometry;
use crate::simd::{Backend, Lane};

/// The kernels that a job runs on.
#[derive(Clone, Copy)]
struct Engine<'a, T> {
    backend: Backend,
    kernels: &'a dyn Library<T>,
    geometry: Geometry,
    parallel: bool,
}

impl<'a, T: Lane> Engine<'a, T> {
    fn new(backend: &'a Backend, parallel: bool) -> Self {
        let kernels: &dyn Library<T> = backend.kernels();
        Self { backend: *backend, kernels, geometry: kernels.geometry(), parallel }
    }

    fn scalar() -> Self {
        Self::new(&Backend::Scalar, false)
    }
}
