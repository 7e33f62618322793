//! The mix by a large matrix.

use super::Mixing;
use super::pending_rows::PendingRows;
use super::side_by_side::Group;
use crate::engine::Computed;
use crate::kernel::maps::mix::Terms;
use crate::kernel::maps::mix::many_blocks::{Batches, MAX_VECTORS, ManySums};
use crate::simd::Lane;
use crate::tuning::{
    GATHERED_ROW_BYTES, SCRATCH_LEN, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES, TABLE_BYTES,
};
use crate::{Error, scratch};

#[derive(Clone, Debug)]
pub struct ManyBlocks<T: Lane> {
    mixing: Mixing<T>,
    batches: Batches,
}

impl<T: Computed> ManyBlocks<T> {
    /// Takes up to `most` elements of each block at a time, unless not even a vector fits the stack.
    pub fn new(mixing: Mixing<T>, terms: Terms, most: usize) -> Result<Option<Self>, Error> {
        let (Mixing { lanes, blocks, .. }, len) = (mixing, mixing.row_len());
        let (totals, table) = match len {
            ..=SMALL_ROW_LEN => (SMALL_SCRATCH_BYTES, SMALL_SCRATCH_BYTES / 2),
            // The driver may have a buffer on the stack too.
            _ if len <= SCRATCH_LEN => (GATHERED_ROW_BYTES, TABLE_BYTES / 2),
            _ => (GATHERED_ROW_BYTES, TABLE_BYTES),
        };
        let [totals, table] = [totals, table].map(|bytes| bytes / size_of::<T>());
        let vectors = (most.min(totals / blocks) / lanes).min(MAX_VECTORS);
        let Some(bits) = vectors.checked_ilog2() else { return Ok(None) };
        Ok(Some(Self { mixing, batches: Batches::new(terms, blocks, [1 << bits, lanes], table)? }))
    }

    #[inline(never)]
    pub fn on_rows(&self, mut rows: PendingRows<T>) {
        let (kernels, sums) = (self.mixing.kernels(), self.sums(self.mixing.block));
        self.with_buffers(|table, totals| {
            rows.in_place(self.mixing.row_len(), |row| {
                kernels.many_blocks(&sums, [table, totals], row)
            });
        });
    }

    /// Takes away and mixes the whole groups of rows whose short blocks fill its vectors together.
    #[inline(never)]
    pub fn side_by_side(&self, rows: &mut PendingRows<T>) {
        let Some(mut groups) = rows.split_off_groups(self.batches.totals_len()) else { return };
        let (Mixing { ref backend, blocks, block, .. }, width) = (self.mixing, self.batches.width);
        let (group, sums) =
            (Group { backend, rows: width / block, blocks, block }, self.sums(width));
        self.with_buffers(|table, wide_row| {
            groups.in_place(wide_row.len(), |rows| {
                group.gather(rows, wide_row);
                // The rows' own memory is free meanwhile, and takes the totals.
                self.mixing.kernels().many_blocks(&sums, [table, rows], wide_row);
                group.scatter(rows, wide_row);
            });
        });
    }

    fn sums(&self, block: usize) -> ManySums<'_, T> {
        ManySums { batches: &self.batches, scale: self.mixing.scale, block }
    }

    /// Lends the table and the totals.
    #[inline]
    fn with_buffers(&self, mut work: impl FnMut(&mut [T], &mut [T])) {
        scratch::on_stack(self.batches.table_len(), |table| {
            scratch::on_stack(self.batches.totals_len(), |totals| work(table, totals));
        });
    }
}
