//! All that is decided about one direction of a plan before it runs.

use crate::Element;
use crate::driver::element::{RealOf, Wide};
use crate::engine::rows::{BareKernel, Recipe, ShortKernel};
use crate::engine::{Arithmetic, Computed, Job};
use crate::tuning::{FEW_ELEMENTS, TASK_BYTES};

#[derive(Clone)]
pub struct Route<T: Element> {
    pub recipe: Recipe,
    pub arithmetic: Arithmetic<RealOf<T>>,
    /// The kernel that is the whole recipe, if nothing else has to be done.
    kernel: Option<ShortKernel<T, Wide<T>>>,
    /// The same, if it is all that a call in place needs.
    bare: Option<BareKernel<T>>,
    /// A length with any of these bits has a partial row or vector, or is shared among threads.
    other_lengths: usize,
    /// The kernel for a few rows that do not fill their last vector.
    few: Option<ShortKernel<T, Wide<T>>>,
    row_bits: u8,
}

impl<T: Element> Route<T> {
    pub fn new(job: &Job<Wide<T>>) -> Self {
        let Job { order, arithmetic, .. } = *job;
        let geometry = <Wide<T>>::geometry(job.backend);
        let granule = order.size().max(1 << geometry.lane_bits);
        let least_shared = 2 * TASK_BYTES / size_of::<Wide<T>>();
        let shared = if job.parallel { least_shared.wrapping_neg() } else { 0 };
        let kernel = job.short_kernel(granule);
        let is_bare = arithmetic == Arithmetic::Unscaled && job.signs.is_none();
        Self {
            recipe: Recipe::new(order.ordering(), job.direction, order.bits(), geometry),
            arithmetic,
            kernel,
            bare: kernel.filter(|_| is_bare).map(|kernel| kernel.bare),
            other_lengths: (granule - 1) | shared,
            few: job.short_kernel(order.size()),
            row_bits: order.bits() as u8,
        }
    }

    /// The one call that transforms `len` elements in place, if there is one.
    #[inline(always)]
    pub fn bare_kernel(&self, len: usize) -> Option<BareKernel<T>> {
        self.bare.filter(|_| len & self.other_lengths == 0)
    }

    /// The one call that transforms `len` elements with any options, if there is one.
    #[inline(always)]
    pub fn kernel(&self, len: usize) -> Option<ShortKernel<T, Wide<T>>> {
        if len & self.other_lengths == 0 {
            self.kernel
        } else {
            let is_whole = len.trailing_zeros() >= self.row_bits.into();
            self.few.filter(|_| is_whole && len < FEW_ELEMENTS)
        }
    }
}
