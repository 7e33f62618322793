//! What the maps of whole rows have in common: their checks, half floats, copies and threads.

use wht_algebra::internal::Direction;

use crate::error::{check_len, check_rows};
use crate::plan::element::Wide;
use crate::plan::pieces::Pieces;
use crate::{Error, Float};

/// A linear map of rows of one length.
pub(super) trait RowMap<T: Float>: Sync {
    fn pieces(&self) -> Pieces<'_>;

    /// Maps one or more whole rows. `src` is the input, unless that is in `rows`.
    fn apply(&self, direction: Direction, src: Option<&[Wide<T>]>, rows: &mut [Wide<T>]);

    #[inline]
    fn run(&self, direction: Direction, src: Option<&[T]>, rows: &mut [T]) -> Result<(), Error> {
        let pieces = self.pieces();
        if let Some(src) = src {
            check_len("the destination", rows.len(), src.len())?;
        }
        // One row, which is the usual call, needs no division.
        if rows.len() != pieces.block {
            check_rows(rows.len(), pieces.block)?;
        }
        if rows.is_empty() {
            return Ok(());
        }
        pieces.run(src, rows, |src, rows| self.apply(direction, src, rows))
    }
}

/// Calls `work` on groups of rows of `len`. Several short rows take each step of a map together,
/// so that their stores have time to land.
#[inline]
pub(super) fn in_groups<C>(
    len: usize,
    src: Option<&[C]>,
    rows: &mut [C],
    mut work: impl FnMut(Option<&[C]>, &mut [C]),
) {
    if rows.len() == len {
        return work(src, rows);
    }
    let group = len * (crate::tuning::ROW_GROUP_BYTES / size_of::<C>() / len).max(1);
    for (index, rows) in rows.chunks_mut(group).enumerate() {
        work(src.map(|src| &src[index * group..][..rows.len()]), rows);
    }
}
