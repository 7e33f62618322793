//! All that is decided about one direction of a plan before it runs.

use wht_algebra::internal::{Direction, RowOrder};

use crate::engine::rows::{PlainKernel, Recipe, ShortKernel};
use crate::engine::{Arithmetic, Computed};
use crate::simd::Backend;
use crate::tuning::{FEW_ELEMENTS, TASK_BYTES};

#[derive(Clone)]
pub struct Route<C: Computed> {
    pub recipe: Recipe,
    pub arithmetic: Arithmetic<C::Real>,
    /// The kernel that is the whole recipe, if nothing else has to be done.
    kernel: Option<ShortKernel<C>>,
    /// The same, if it is all that a call in place needs.
    plain: Option<PlainKernel<C>>,
    /// A length with any of these bits has a partial row or vector, or is shared among threads.
    other_lengths: usize,
    /// The kernel for a few rows that do not fill their last vector.
    few: Option<ShortKernel<C>>,
}

impl<C: Computed> Route<C> {
    pub fn new(
        backend: &Backend,
        order: &RowOrder,
        direction: Direction,
        arithmetic: Arithmetic<C::Real>,
        has_signs: bool,
        parallel: bool,
    ) -> Self {
        let (geometry, bits) = (C::geometry(backend), order.bits());
        let recipe = Recipe::new(order.ordering(), direction, bits, geometry);
        let is_alone = recipe.is_short() && !arithmetic.can_fail();
        let short = |len| {
            let kernel = is_alone.then(|| C::short(backend, recipe.head.order, bits, len))??;
            (kernel.fuses_signs || !has_signs || direction == Direction::Forward).then_some(kernel)
        };
        let granule = order.size().max(1 << geometry.lane_bits);
        let shared = if parallel { (2 * TASK_BYTES / size_of::<C>()).wrapping_neg() } else { 0 };
        let (kernel, few) = (short(granule), short(order.size()));
        let is_plain = arithmetic == Arithmetic::Plain && !has_signs;
        let plain = kernel.filter(|_| is_plain).map(|kernel| kernel.plain);
        Self { recipe, arithmetic, kernel, plain, other_lengths: (granule - 1) | shared, few }
    }

    /// The one call that transforms `len` elements in place, if there is one.
    #[inline(always)]
    pub fn plain_kernel(&self, len: usize) -> Option<PlainKernel<C>> {
        self.plain.filter(|_| len & self.other_lengths == 0)
    }

    /// The one call that transforms `len` elements with any options, if there is one.
    #[inline(always)]
    pub fn kernel(&self, len: usize) -> Option<ShortKernel<C>> {
        if len & self.other_lengths == 0 {
            self.kernel
        } else {
            let is_whole = len.trailing_zeros() >= self.recipe.head.bits.into();
            self.few.filter(|_| is_whole && len < FEW_ELEMENTS)
        }
    }
}
