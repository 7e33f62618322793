//! One transform with all its options, ready to run.

use wht_algebra::internal::{Direction, RowOrder};

use super::rows::{Recipe, ShortKernel};
use super::steps::{Reorder, order_of_stages};
use super::{Computed, ShortRows};
use crate::kernel::{Finish, Signs, Source};
use crate::simd::{Backend, Lane, MAX_LANES};

/// One transform, checked and ready to run on any number of blocks.
#[derive(Clone, Copy)]
pub struct Job<'a, T: Lane> {
    pub backend: &'a Backend,
    pub order: &'a RowOrder,
    pub direction: Direction,
    /// The recipe of a row, if it has been worked out before.
    pub recipe: Option<&'a Recipe>,
    pub arithmetic: Arithmetic<T::Real>,
    /// For the input of the forward transform, or the output of the inverse.
    pub signs: Option<Signs<'a>>,
    pub parallel: bool,
}

impl<'a, T: Lane> Job<'a, T> {
    /// A job with no signs and one thread.
    #[inline]
    pub fn new(
        backend: &'a Backend,
        order: &'a RowOrder,
        direction: Direction,
        arithmetic: Arithmetic<T::Real>,
    ) -> Self {
        let (recipe, signs) = (None, None);
        Self { backend, order, direction, recipe, arithmetic, signs, parallel: false }
    }

    /// The one kernel that does this whole job on `len` elements of `S`, if there is one. Every
    /// caller finds its short kernel here, and may keep it.
    #[inline(always)]
    pub fn short_kernel<S: ShortRows<T>>(&self, len: usize) -> Option<ShortKernel<S, T>>
    where
        T: Computed,
    {
        let (ordering, bits) = (self.order.ordering(), self.order.bits());
        if self.arithmetic.can_fail()
            || Reorder::of(ordering, self.direction, bits) != Reorder::None
        {
            return None;
        }
        let ends_with_signs = self.signs.is_some() && self.direction == Direction::Inverse;
        // The first test spares most lengths a call.
        let fills_vectors = len.is_multiple_of(MAX_LANES)
            || len.trailing_zeros() >= T::geometry(self.backend).lane_bits;
        let backend = if fills_vectors { self.backend } else { &Backend::Scalar };
        S::short(backend, order_of_stages(ordering, bits), bits)
            .filter(|kernel| kernel.fuses_signs || !ends_with_signs)
            .copied()
    }

    /// Runs this job on its short kernel.
    #[inline(always)]
    pub fn run_short<S>(&self, kernel: ShortKernel<S, T>, src: Option<&[S]>, rows: &mut [S]) {
        let (source, finish) = self.ends(src);
        kernel.run(*self.backend, &source, rows, &finish);
    }

    /// What the first load and the last store do. `src` is the input, unless that is in place.
    #[inline(always)]
    pub fn ends<S>(&self, src: Option<&'a [S]>) -> (Source<'a, S>, Finish<'a, T>) {
        let (before, after) = match self.direction {
            Direction::Forward => (self.signs, None),
            Direction::Inverse => (None, self.signs),
        };
        (Source { src, signs: before }, Finish { scale: self.arithmetic.scale(), signs: after })
    }
}

/// What becomes of the sums.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic<R> {
    /// Nothing. Integers wrap.
    Unscaled,
    /// Floats are multiplied.
    Scaled(R),
    /// Integers are divided by the length, exactly or not at all.
    Divided,
    /// Integers must fit their type.
    Checked,
}

impl<R> Arithmetic<R> {
    #[inline(always)]
    pub fn scale(self) -> Option<R> {
        if let Self::Scaled(scale) = self { Some(scale) } else { None }
    }

    #[inline]
    pub fn can_fail(&self) -> bool {
        matches!(self, Self::Divided | Self::Checked)
    }
}
