//! A recipe, chosen from the length, the ordering, the type and the instruction set, and the code
//! that follows it. Rows and columns each have their own, and share what lies beside them here.

mod columns;
pub mod cut;
mod entry;
mod exact;
mod job;
mod linear;
#[cfg(feature = "alloc")]
pub mod maps;
mod passes;
pub mod rows;
mod steps;

pub use entry::{Computed, ShortRows};
pub use job::{Arithmetic, Job};
use wht_algebra::internal::{Direction, RowOrder};

use self::steps::Reorder;
use crate::kernel::{Geometry, SharedKernels, Signs};
use crate::simd::Lane;

/// The shared kernels that a job runs on.
#[derive(Clone, Copy)]
struct Engine<'a, T> {
    kernels: &'a dyn SharedKernels<T>,
    geometry: Geometry,
    parallel: bool,
}

impl<'a, T: Lane> Engine<'a, T> {
    fn new(kernels: &'a dyn SharedKernels<T>, parallel: bool) -> Self {
        Self { kernels, geometry: kernels.geometry(), parallel }
    }
}

/// Rows, or blocks of columns. Each method takes any whole number of those.
trait Layout<T: Lane> {
    /// The elements at each position of a transform.
    fn count(&self) -> usize;
    /// Runs a job whose arithmetic cannot fail. `src` is the input, unless that is in `data`.
    fn transform(&self, job: &Job<T>, src: Option<&[T]>, data: &mut [T]);
    /// Applies signs, as a sweep of their own.
    fn flip(&self, signs: Option<Signs>, data: &mut [T]);
    /// Takes the positions from Hadamard order to `order` or, as the inverse, back.
    fn permute(&self, order: &RowOrder, direction: Direction, data: &mut [T]);
    /// Kaczmarz's `q`: the bit reversal of each octave `2^m..2^(m+1)`.
    fn reverse_octaves(&self, bits: u32, data: &mut [T]);

    /// The permutation that follows a job's stages, if it has one.
    #[inline(never)]
    fn reorder_results(&self, job: &Job<T>, reorder: Reorder, data: &mut [T]) {
        match (reorder, job.direction) {
            (Reorder::None | Reorder::OctavesFirst, _) => {}
            (Reorder::OctavesLast, _) => self.reverse_octaves(job.order.bits(), data),
            (Reorder::Gather, Direction::Forward) => self.permute(job.order, job.direction, data),
            (Reorder::Gather, Direction::Inverse) => {
                self.permute(&job.order.transposed().1, Direction::Forward, data);
            }
        }
    }
}

fn copy<T: Copy>(src: Option<&[T]>, data: &mut [T]) {
    if let Some(src) = src {
        data.copy_from_slice(&src[..data.len()]);
    }
}
