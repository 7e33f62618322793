//! The rotation of RaBitQ-Library and Lance. Its bits are a stored format: see `docs/rotation.md`.

use alloc::vec::Vec;
use core::fmt;
use core::iter::repeat_n;

use wht_algebra::internal::Direction::{self, Forward, Inverse};

use super::rotation::check_width;
use super::rows::{RowMap, in_groups};
use super::split_mix::SplitMix64;
use crate::engine::{Computed, Flips, SIGN_PADDING, TAIL_SCALE};
use crate::error::{check_len, check_range};
use crate::plan::element::Wide;
use crate::plan::orthonormal::Orthonormal;
use crate::plan::pieces::Pieces;
use crate::{Error, Float, scratch};

const ROUNDS: usize = 4;
/// From this length on, a plan reads a round's signs as they are.
const FUSED_SIGNS_FROM: usize = 32;

/// The random orthogonal map of RaBitQ-Library and Lance, for any even width.
///
/// It is four rounds of random signs and a transform. Use it for data that those libraries have
/// stored or will read, and where you keep the signs rather than a seed. With
/// [`unpadded`](Self::unpadded) it has RaBitQ-Library's bits; Lance has not been compared. For an
/// odd width there is [`Rotation`](crate::Rotation).
///
/// ```
/// use wht::KacRotation;
///
/// let rotation = KacRotation::<f32>::new(768, 42)?;
/// let (vector, mut rotated) = (vec![0.25; 768], vec![0.0; 768]);
/// rotation.forward_into(&vector, &mut rotated)?;
///
/// let stored = rotation.signs().to_vec();
/// KacRotation::<f32>::with_signs(768, &stored)?.inverse(&mut rotated)?;
/// assert!((rotated[0] - 0.25).abs() < 1e-5);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone)]
pub struct KacRotation<T: Float> {
    dim: usize,
    /// The signs of each round, and then padding.
    signs: Vec<u8>,
    transform: Orthonormal<Wide<T>>,
    parallel: bool,
}

impl<T: Float> KacRotation<T> {
    /// The rotation of `dim` coordinates that `seed` selects.
    ///
    /// # Errors
    /// If `dim` is 0, odd and not 1, or over 2^28, or memory runs out.
    pub fn new(dim: usize, seed: u64) -> Result<Self, Error> {
        let len = sign_len(dim)?;
        let bytes = SplitMix64(seed).flat_map(u64::to_le_bytes).take(len);
        Ok(Self::of(dim, scratch::collect(len + SIGN_PADDING, bytes)?))
    }

    /// The rotation with these signs: four runs of `⌈dim / 8⌉` bytes. In each round, element `i`
    /// is negated if bit `i % 8` of byte `i / 8` of that round's run is set.
    ///
    /// It copies the signs and works out nothing from them, so it is cheap enough to call for
    /// each vector.
    ///
    /// # Errors
    /// If the signs have another length, and as for [`KacRotation::new`].
    pub fn with_signs(dim: usize, signs: &[u8]) -> Result<Self, Error> {
        check_len("the signs, in bytes,", signs.len(), sign_len(dim)?)?;
        Ok(Self::of(dim, scratch::collect(signs.len() + SIGN_PADDING, signs.iter().copied())?))
    }

    #[inline]
    fn of(dim: usize, mut signs: Vec<u8>) -> Self {
        signs.extend(repeat_n(0, SIGN_PADDING));
        Self { dim, signs, transform: Orthonormal::new(1 << dim.ilog2()), parallel: false }
    }

    /// The same rotation for vectors of `width` that are padded with zeros to this one's rows.
    ///
    /// RaBitQ-Library pads, and sizes its transforms by the width *before* that. So without this,
    /// the results differ from its own wherever the padding reaches a power of two.
    ///
    /// ```
    /// let rotation = wht::KacRotation::<f32>::new(128, 42)?.unpadded(100)?;
    /// assert_eq!(rotation.row_len(), 128);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `width` is more than the length of a row, or less than half of it.
    pub fn unpadded(self, width: usize) -> Result<Self, Error> {
        let dim = self.dim as u64;
        check_range("the width before padding", width as u64, dim.div_ceil(2), dim)?;
        Ok(Self { transform: Orthonormal::new(1 << width.ilog2()), ..self })
    }

    /// The signs, to store and give to [`KacRotation::with_signs`].
    pub fn signs(&self) -> &[u8] {
        &self.signs[..self.signs.len() - SIGN_PADDING]
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.dim
    }

    /// Shares the rows of a call of 512 KiB or more among the threads of the caller's rayon pool.
    /// The bits do not change. Needs the `rayon` feature.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// Rotates any whole number of rows in place. Half floats are computed in `f32` and rounded
    /// once, at the very end.
    ///
    /// # Errors
    /// If `rows` ends in a partial row, or there is no memory for a long row of half floats.
    pub fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run(Forward, None, rows)
    }

    /// Undoes [`KacRotation::forward`], up to rounding.
    ///
    /// # Errors
    /// As for [`KacRotation::forward`].
    pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run(Inverse, None, rows)
    }

    /// [`KacRotation::forward`] from `src` into `dst`.
    ///
    /// # Errors
    /// If the lengths differ, and as for [`KacRotation::forward`].
    pub fn forward_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        self.run(Forward, Some(src), dst)
    }

    /// [`KacRotation::inverse`] from `src` into `dst`.
    ///
    /// # Errors
    /// As for [`KacRotation::forward_into`].
    pub fn inverse_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        self.run(Inverse, Some(src), dst)
    }

    /// The signs from those of `round` on.
    fn signs_from(&self, round: usize) -> &[u8] {
        &self.signs[round * self.dim.div_ceil(8)..]
    }

    /// The transform of one round, on the first or the last elements of each row.
    #[inline(always)]
    fn transform_block(&self, round: usize, rows: &mut [Wide<T>]) {
        let block = self.transform.len;
        for row in rows.chunks_mut(self.dim) {
            let start = round % 2 * (self.dim - block);
            self.transform.apply(Forward, None, None, &mut row[start..][..block]);
        }
    }

    /// The first round's signs and transform.
    #[inline(always)]
    fn start(&self, src: Option<&[Wide<T>]>, rows: &mut [Wide<T>]) {
        let (mixers, block) = (Computed::mixers(&self.transform.backend), self.transform.len);
        let fused = if block >= FUSED_SIGNS_FROM { block } else { 0 };
        let (front_signs, back_signs) = self.signs.split_at(fused / 8);
        for (index, row) in rows.chunks_mut(self.dim).enumerate() {
            let src = src.map(|src| &src[index * self.dim..][..self.dim]);
            let (front, back) = src.map(|src| src.split_at(fused)).unzip();
            mixers.flip(back, &mut row[fused..], back_signs, None);
            let (signs, front) = if fused > 0 { (Some(front_signs), front) } else { (None, None) };
            self.transform.apply(Forward, signs, front, &mut row[..block]);
        }
    }

    /// Each flip is a part of the sweep beside it.
    fn rounds(&self, direction: Direction, src: Option<&[Wide<T>]>, rows: &mut [Wide<T>]) {
        let (dim, mixers) = (self.dim, Computed::mixers(&self.transform.backend));
        let has_tail = dim != self.transform.len;
        let quarter = has_tail.then_some(TAIL_SCALE);
        let between = |rows: &mut [Wide<T>], flips: &Flips, scale| {
            for row in rows.chunks_mut(dim) {
                match flips {
                    _ if has_tail => mixers.butterflies(row, flips, scale),
                    Flips::Before(signs) | Flips::After(signs) => {
                        mixers.flip(None, row, signs, None)
                    }
                    Flips::Never => {}
                }
            }
        };
        if direction == Forward {
            for round in 0..ROUNDS {
                match round {
                    0 => self.start(src, rows),
                    _ => self.transform_block(round, rows),
                }
                match round + 1 {
                    ROUNDS => between(rows, &Flips::Never, quarter),
                    next => between(rows, &Flips::After(self.signs_from(next)), None),
                }
            }
        } else {
            src.inspect(|src| rows.copy_from_slice(src));
            for round in (0..ROUNDS).rev() {
                match round + 1 {
                    ROUNDS => between(rows, &Flips::Never, None),
                    next => between(rows, &Flips::Before(self.signs_from(next)), None),
                }
                self.transform_block(round, rows);
            }
            rows.chunks_mut(dim)
                .for_each(|row| mixers.flip(None, row, self.signs_from(0), quarter));
        }
    }
}

impl<T: Float> RowMap<T> for KacRotation<T> {
    fn pieces(&self) -> Pieces<'_> {
        let Self { dim, parallel, .. } = *self;
        Pieces { backend: &self.transform.backend, block: dim, row_len: dim, parallel }
    }

    fn apply(&self, direction: Direction, src: Option<&[Wide<T>]>, rows: &mut [Wide<T>]) {
        in_groups(self.dim, src, rows, |mut src, rows| {
            let (mixers, scale) = (Computed::mixers(&self.transform.backend), self.transform.scale);
            // The kernels for all rounds have the largest transform that fits a row.
            let is_largest = 2 * self.transform.len > self.dim;
            if direction == Forward
                && is_largest
                && mixers.rounds(self.dim, src, rows, self.signs(), scale)
            {
                return;
            }
            if self.dim != self.transform.len || self.dim < FUSED_SIGNS_FROM {
                return self.rounds(direction, src, rows);
            }
            for done in 0..ROUNDS {
                let round = if direction == Inverse { ROUNDS - 1 - done } else { done };
                let signs = &self.signs_from(round)[..self.dim / 8];
                self.transform.apply(direction, Some(signs), src.take(), rows);
            }
        });
    }
}

impl<T: Float> fmt::Debug for KacRotation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KacRotation").field("dim", &self.dim).finish_non_exhaustive()
    }
}

/// The bytes of signs that a rotation of this width has.
fn sign_len(dim: usize) -> Result<usize, Error> {
    check_width(dim)?;
    if dim % 2 == 1 && dim > 1 {
        return Err(Error::OddWidth { dim });
    }
    Ok(ROUNDS * dim.div_ceil(8))
}
