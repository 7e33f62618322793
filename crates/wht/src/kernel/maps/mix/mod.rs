//! The product of a Hadamard matrix with the blocks of a Kronecker length.
//!
//! Each two neighbouring entries in a row of such a matrix are `±(1, 1)` or `±(1, -1)`. So once each
//! pair of blocks has become its sum and its difference, an output block adds one *term* for each pair.
//! Every kernel here takes such pairs, and adds their terms from left to right.

pub mod few_blocks;
pub mod many_blocks;
pub mod short_blocks;

use crate::simd::{Lane, Real, Target, Vector, erased};

/// What a pair of blocks adds to an output block.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    Sum,
    NegatedSum,
    Difference,
    NegatedDifference,
}

impl Term {
    /// From two neighbouring entries of the matrix.
    pub fn new(left: i32, right: i32) -> Self {
        match (left > 0, right > 0) {
            (true, true) => Self::Sum,
            (false, false) => Self::NegatedSum,
            (true, false) => Self::Difference,
            (false, true) => Self::NegatedDifference,
        }
    }

    fn is_difference(self) -> bool {
        matches!(self, Self::Difference | Self::NegatedDifference)
    }

    fn is_negated(self) -> bool {
        matches!(self, Self::NegatedSum | Self::NegatedDifference)
    }

    fn sign<R: Real>(self) -> R {
        if self.is_negated() { R::MINUS_ONE } else { R::ONE }
    }
}

/// Gives the term of an output block and a pair.
pub type Terms<'a> = &'a dyn Fn(usize, usize) -> Term;

/// What a total starts from. To add to -0 changes no number, whichever its sign.
#[cfg_attr(optimised, inline(always))]
fn nothing<V: Vector>(isa: V::Isa) -> V {
    V::splat(isa, Real::from_f64(-0.0))
}

/// These kernels on one instruction set.
pub trait MixKernels<T: Lane>: Sync {
    fn few_blocks(&self, sums: &few_blocks::FewSums<T>, table: &[T], outputs: &mut [T]);
    fn join_rows(&self, rows: &[T], block: usize, table: &mut [T]);
    fn many_blocks(&self, sums: &many_blocks::ManySums<T>, buffers: [&mut [T]; 2], row: &mut [T]);
    fn short_blocks(&self, picks: &short_blocks::Picks, scale: T::Real, from: &[T], to: &mut [T]);
}

erased!(MixKernels<T: Lane>);

impl<A: Target, T: Lane> MixKernels<T> for A {
    fn few_blocks(&self, sums: &few_blocks::FewSums<T>, table: &[T], outputs: &mut [T]) {
        few_blocks::run::<A::Vector<T>>(self.isa(), sums, table, outputs);
    }
    fn join_rows(&self, rows: &[T], block: usize, table: &mut [T]) {
        few_blocks::join_rows::<A::Vector<T>>(self.isa(), rows, block, table);
    }
    fn many_blocks(&self, sums: &many_blocks::ManySums<T>, buffers: [&mut [T]; 2], row: &mut [T]) {
        many_blocks::run::<A::Vector<T>>(self.isa(), sums, buffers, row);
    }
    fn short_blocks(&self, picks: &short_blocks::Picks, scale: T::Real, from: &[T], to: &mut [T]) {
        if const { A::HAS_OPTIONAL_KERNELS } {
            return short_blocks::run::<A::Vector<T>>(self.isa(), picks, scale, from, to);
        }
        unreachable!("a rare level takes short blocks without vectors");
    }
}
