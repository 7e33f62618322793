//! What is fused into the first load and the last store of a transform.

use super::Signs;
use crate::simd::{Lane, Real, Vector};

/// Where the first stage reads.
#[derive(Clone, Copy, Default)]
pub struct Source<'a, T> {
    /// The input, if it is not the output's own memory.
    pub src: Option<&'a [T]>,
    pub signs: Option<Signs<'a>>,
}

/// Where a leaf gets its vectors.
pub trait Input<T> {
    /// The vectors from position `at` on. `own` is the output's memory at that place.
    fn load<V: Vector<Lane = T>, const R: usize>(
        &self,
        isa: V::Isa,
        own: &[T],
        at: usize,
    ) -> [V; R];
}

/// The input of one part of a row, for a leaf whose output is a buffer.
pub struct Part<'a, T, I> {
    pub input: &'a I,
    pub own: &'a [T],
    pub start: usize,
}

impl<T, I: Input<T>> Input<T> for Part<'_, T, I> {
    #[cfg_attr(optimised, inline(always))]
    fn load<V: Vector<Lane = T>, const R: usize>(
        &self,
        isa: V::Isa,
        _buffer: &[T],
        at: usize,
    ) -> [V; R] {
        self.input.load(isa, &self.own[at..][..R * V::LANES], self.start + at)
    }
}

impl<T> Source<'_, T> {
    /// The source of the data from `count` elements on.
    #[inline]
    pub fn skip(&self, count: usize) -> Self {
        Self {
            src: self.src.map(|src| &src[count..]),
            signs: self.signs.map(|signs| signs.skip(count)),
        }
    }
}

impl<T: Lane> Input<T> for Source<'_, T> {
    #[cfg_attr(optimised, inline(always))]
    fn load<V: Vector<Lane = T>, const R: usize>(
        &self,
        isa: V::Isa,
        block: &[T],
        at: usize,
    ) -> [V; R] {
        let block = match self.src {
            Some(src) => &src[at..][..R * V::LANES],
            None => block,
        };
        let mut vectors = [V::load(isa, block, 0); R];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = V::load(isa, block, index * V::LANES);
        }
        if let Some(signs) = self.signs {
            signs.apply(isa, &mut vectors, at, V::LANES);
        }
        vectors
    }
}

/// An inverse of integers divides in a sweep of its own, so fusing their signs would gain little
/// and add to every user's build. So would fusing them on a rare level.
pub const fn fuses_last_signs<V: Vector>() -> bool {
    V::HAS_OPTIONAL_KERNELS && <V::Lane as Lane>::Real::IS_FLOAT
}

/// What the last stage does to its results.
#[derive(Clone, Copy, Default)]
pub struct Finish<'a, T: Lane> {
    pub scale: Option<T::Real>,
    pub signs: Option<Signs<'a>>,
}

impl<T: Lane> Finish<'_, T> {
    /// The finish of the data from `count` elements on.
    #[inline]
    pub fn skip(&self, count: usize) -> Self {
        Self { scale: self.scale, signs: self.signs.map(|signs| signs.skip(count)) }
    }

    /// Scales data that has no stages to fuse that with.
    pub fn scale_all(&self, data: &mut [T]) {
        if let Some(scale) = self.scale {
            data.iter_mut().for_each(|x| *x = x.times(T::splat(scale)));
        }
    }

    /// Finishes vectors that go `stride` apart, the first to position `at`.
    ///
    /// Strided kernels are compiled apart for `SIGNS`, whose addresses would crowd out their own.
    #[cfg_attr(optimised, inline(always))]
    pub fn apply<V: Vector<Lane = T>, const R: usize, const SIGNS: bool>(
        &self,
        isa: V::Isa,
        vectors: &mut [V; R],
        at: usize,
        stride: usize,
    ) {
        if T::Real::IS_FLOAT
            && let Some(scale) = self.scale
        {
            for vector in &mut *vectors {
                *vector = vector.times(V::splat(isa, scale));
            }
        }
        if const { SIGNS && fuses_last_signs::<V>() }
            && let Some(signs) = self.signs
        {
            signs.apply(isa, vectors, at, stride);
        }
    }
}
