//! Rows on their way to a kernel of the mix, and the stack that they may take.

use crate::engine::cut::pieces;
use crate::scratch;
use crate::simd::Lane;
use crate::tuning::{
    GATHERED_ROW_BYTES, SCRATCH_BYTES, SCRATCH_LEN, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES,
};

/// The most elements of the one buffer for rows of `len`. Up to `SCRATCH_LEN`, the driver may have
/// one on the stack too.
pub fn room<T>(len: usize) -> usize {
    let bytes = match len {
        ..=SMALL_ROW_LEN => 2 * SMALL_SCRATCH_BYTES,
        _ if len <= SCRATCH_LEN => SCRATCH_BYTES,
        _ => GATHERED_ROW_BYTES,
    };
    bytes / size_of::<T>()
}

/// Transforms each pair of blocks as one row, from a source unless that is in place.
type PairTransform<'a, T> = &'a dyn Fn(Option<&[T]>, &mut [T]);

pub struct PendingRows<'a, T> {
    pub transform_pairs: PairTransform<'a, T>,
    pub src: Option<&'a [T]>,
    pub rows: &'a mut [T],
}

impl<T: Lane> PendingRows<'_, T> {
    /// Takes away the whole groups of `len` elements, if there are any.
    pub(super) fn split_off_groups(&mut self, len: usize) -> Option<Self> {
        // One row is spared the division.
        let grouped = (self.rows.len() >= len).then(|| self.rows.len() / len * len)?;
        let src = self.src.as_mut().and_then(|src| src.split_off(..grouped));
        let rows = self.rows.split_off_mut(..grouped)?;
        Some(Self { transform_pairs: self.transform_pairs, src, rows })
    }

    /// Transforms the pairs in each piece of `len` elements, and gives it to `mix`.
    pub(super) fn in_place(&mut self, len: usize, mut mix: impl FnMut(&mut [T])) {
        for (src, piece) in pieces(self.src, self.rows, len) {
            (self.transform_pairs)(src, piece);
            mix(piece);
        }
    }

    /// The same into a buffer, from which `mix` brings them back. The last piece may be shorter.
    pub(super) fn through_buffer(self, len: usize, mix: impl Fn(&[T], &mut [T])) {
        scratch::on_stack(len.min(self.rows.len()), |buffer| {
            for (src, piece) in pieces(self.src, self.rows, len) {
                let buffer = &mut buffer[..piece.len()];
                (self.transform_pairs)(Some(src.unwrap_or(piece)), buffer);
                mix(buffer, piece);
            }
        });
    }
}
