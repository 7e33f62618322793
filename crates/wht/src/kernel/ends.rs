//! What is fused into the first load and the last store of a transform.

use super::signs::{Signs, Spacing};
use crate::simd::{Lane, Real, Vector};

/// Where the first stage reads.
#[derive(Clone, Copy, Default)]
pub struct Source<'a, T> {
    /// The input, if it is not the output's own memory.
    pub other: Option<&'a [T]>,
    pub signs: Option<Signs<'a, T>>,
}

impl<T: Lane> Source<'_, T> {
    /// The source of the data from `count` elements on.
    #[inline]
    pub fn skip(&self, count: usize) -> Self {
        Self {
            other: self.other.map(|other| &other[count..]),
            signs: self.signs.map(|signs| signs.skip(count)),
        }
    }

    /// Loads the vectors of `block`, which starts at position `at`.
    #[inline(always)]
    pub(super) fn load<V: Vector<Lane = T>, const R: usize>(
        &self,
        isa: V::Isa,
        block: &[T],
        at: usize,
    ) -> [V; R] {
        let block = match self.other {
            Some(other) => &other[at..][..R * V::LANES],
            None => block,
        };
        let mut vectors = [V::load(isa, block, 0); R];
        for (row, vector) in vectors.iter_mut().enumerate() {
            *vector = V::load(isa, block, row * V::LANES);
        }
        if let Some(signs) = self.signs {
            signs.apply(isa, &mut vectors, at, Spacing::Adjacent);
        }
        vectors
    }
}

/// An inverse of integers divides in a pass of its own, so fusing their signs would gain little
/// and add to every user's build.
pub const fn fuses_last_signs<T: Lane>() -> bool {
    T::Real::IS_FLOAT
}

/// What the last stage does to its results.
#[derive(Clone, Copy, Default)]
pub struct Finish<'a, T: Lane> {
    pub scale: Option<T::Real>,
    pub signs: Option<Signs<'a, T>>,
}

impl<T: Lane> Finish<'_, T> {
    /// The finish of the data from `count` elements on.
    #[inline]
    pub fn skip(&self, count: usize) -> Self {
        Self { scale: self.scale, signs: self.signs.map(|signs| signs.skip(count)) }
    }

    /// Finishes vectors of which the first goes to position `at`.
    ///
    /// Strided kernels are compiled apart for `SIGNS`, whose addresses would crowd out their own.
    #[inline(always)]
    pub(super) fn apply<V: Vector<Lane = T>, const R: usize, const SIGNS: bool>(
        &self,
        isa: V::Isa,
        vectors: &mut [V; R],
        at: usize,
        spacing: Spacing,
    ) {
        if T::Real::IS_FLOAT
            && let Some(scale) = self.scale
        {
            for vector in &mut *vectors {
                *vector = vector.times(V::splat(isa, scale));
            }
        }
        if const { SIGNS && fuses_last_signs::<T>() }
            && let Some(signs) = self.signs
        {
            signs.apply(isa, vectors, at, spacing);
        }
    }
}
