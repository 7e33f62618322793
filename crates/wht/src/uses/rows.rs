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
