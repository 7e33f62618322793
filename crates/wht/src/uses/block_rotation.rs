//! The randomised Hadamard transform of quantisers. Its bits are a stored format: see
//! `docs/rotation.md`.

use core::fmt;

use wht_algebra::internal::Direction;

use super::rotation::check_width;
use super::split_mix::SplitMix64;
use crate::driver::element::Wide;
use crate::driver::{ColumnWay, Map, OwnColumns, Setting, Threads, inherent_calls};
use crate::engine::maps::signed_blocks::SignedBlocks;
use crate::plan::bits::unpacked;
use crate::tuning::{PACKED_BLOCK_LEN, SIGNED_LINE_LEN};
use crate::{Error, Float, SimdLevel, Transform};

/// Random signs across a row, and then the orthonormal transform of each block of it.
///
/// This is the randomised Hadamard transform of quantisers. It mixes only within a block, and so
/// suits values that are quantised in groups. A block has the bits of a [`Plan`](crate::Plan) with
/// [`Norm::Ortho`](crate::Norm::Ortho) and that block's signs.
///
/// ```
/// let rotation = wht::BlockRotation::<f32>::with_signs(4, &[false, true, false, false].repeat(2))?;
/// let mut row = [1.0, 2.0, 3.0, 4.0, 8.0, 0.0, 0.0, 0.0];
/// rotation.forward(&mut row)?;
/// assert_eq!(row, [3.0, 1.0, -4.0, 2.0, 4.0, 4.0, 4.0, 4.0]);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone)]
pub struct BlockRotation<T: Float> {
    blocks: SignedBlocks<Wide<T>>,
    parallel: bool,
}

impl<T: Float> BlockRotation<T> {
    /// The rotation of `dim` coordinates in blocks of `block`, with the signs that `seed` selects.
    ///
    /// # Errors
    /// If `dim` is 0 or over 2^28, `block` is no power of two that divides it, or memory runs out.
    pub fn new(dim: usize, block: usize, seed: u64) -> Result<Self, Error> {
        Self::with_bytes(dim, block, SplitMix64(seed).flat_map(u64::to_le_bytes))
    }

    /// The rotation with a flip for each element of a row: `true` negates it.
    ///
    /// # Errors
    /// As for [`BlockRotation::new`], with the count of the flips as `dim`.
    pub fn with_signs(block: usize, flips: &[bool]) -> Result<Self, Error> {
        let byte = |flips: &[bool]| flips.iter().rfold(0, |byte, &flip| byte << 1 | u8::from(flip));
        Self::with_bytes(flips.len(), block, flips.chunks(8).map(byte))
    }

    /// Element `i` is negated if bit `i % 8` of byte `i / 8` is set.
    pub(super) fn with_bytes(
        dim: usize,
        block: usize,
        signs: impl Iterator<Item = u8>,
    ) -> Result<Self, Error> {
        check_width(dim)?;
        if !block.is_power_of_two() || !dim.is_multiple_of(block) {
            return Err(Error::InvalidBlock { dim, block });
        }
        Ok(Self { blocks: SignedBlocks::new(dim, block, signs)?, parallel: false })
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.blocks.dim()
    }

    /// The length of a block.
    pub fn block(&self) -> usize {
        self.blocks.block()
    }

    /// Whether each element of a row is negated, as [`with_signs`](Self::with_signs) takes that.
    pub fn signs(&self) -> impl ExactSizeIterator<Item = bool> {
        unpacked(self.blocks.signs(), self.row_len())
    }

    inherent_calls!();

    /// The same map on no more than this level, for the tests.
    #[doc(hidden)]
    pub fn __capped(self, cap: SimdLevel) -> Result<Self, Error> {
        Ok(Self { blocks: self.blocks.capped(cap), ..self })
    }
}

/// Rotations are equal if their blocks and their signs are, from a seed or not.
impl<T: Float> PartialEq for BlockRotation<T> {
    fn eq(&self, other: &Self) -> bool {
        self.block() == other.block() && self.signs().eq(other.signs())
    }
}

impl<T: Float> Transform<T> for BlockRotation<T> {}

impl<T: Float> Map<T> for BlockRotation<T> {
    #[inline]
    fn setting(&self) -> Setting<'_> {
        let threads = Threads::Driver.if_parallel(self.parallel);
        Setting { backend: self.blocks.backend(), row_len: self.row_len(), threads }
    }

    #[inline]
    fn map_rows(
        &self,
        direction: Direction,
        src: Option<&[Wide<T>]>,
        rows: &mut [Wide<T>],
    ) -> Result<(), Error> {
        self.blocks.on_rows(direction, src, rows);
        Ok(())
    }

    fn column_way(&self, count: usize) -> ColumnWay<'_, Wide<T>> {
        let fills_calls = count.saturating_mul(self.block()) >= PACKED_BLOCK_LEN;
        ColumnWay::packed_if(fills_calls && count >= SIGNED_LINE_LEN, self)
    }
}

impl<T: Float> OwnColumns<Wide<T>> for BlockRotation<T> {
    fn map_columns(
        &self,
        direction: Direction,
        count: usize,
        data: &mut [Wide<T>],
    ) -> Result<(), Error> {
        self.blocks.on_columns(direction, count, data);
        Ok(())
    }
}

impl<T: Float> fmt::Debug for BlockRotation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlockRotation")
            .field("dim", &self.row_len())
            .field("block", &self.block())
            .finish_non_exhaustive()
    }
}
