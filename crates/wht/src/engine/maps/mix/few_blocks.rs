//! The mix by a small matrix: on rows whose blocks fill vectors, and on columns.

use alloc::vec::Vec;

use super::Mixing;
use super::pending_rows::{PendingRows, room};
use crate::engine::Computed;
use crate::kernel::maps::mix::Terms;
use crate::kernel::maps::mix::few_blocks::{
    FewSums, JOINED_ROWS, SignedBlock, Tabulated, signed_blocks,
};
use crate::simd::{Backend, Lane};
use crate::tuning::L1_BLOCK_BYTES;
use crate::{Error, scratch};

#[derive(Clone, Debug)]
pub struct FewBlocks<T: Lane> {
    mixing: Mixing<T>,
    terms: Vec<SignedBlock<T::Real>>,
}

impl<T: Computed> FewBlocks<T> {
    pub(super) fn new(mixing: Mixing<T>, terms: Terms) -> Result<Self, Error> {
        Ok(Self { mixing, terms: signed_blocks(terms, mixing.blocks)? })
    }

    pub(super) fn on_rows(&self, mut rows: PendingRows<T>) {
        let (Mixing { lanes, blocks, block, .. }, len) = (self.mixing, self.mixing.row_len());
        let can_join = blocks > 2 && JOINED_ROWS * lanes * blocks <= room::<T>(len);
        if can_join
            && block < JOINED_ROWS * lanes
            && let Some(groups) = rows.split_off_groups(JOINED_ROWS * len)
        {
            self.joined_rows(groups);
        }
        if len > room::<T>(len) {
            return self.with_table(block, |table| {
                rows.in_place(len, |row| self.long_blocks(block, table, row));
            });
        }
        // The whole row is the table.
        let (sums, kernels) =
            (self.sums(block, block, Tabulated::OfOneRow(block)), self.mixing.kernels());
        rows.through_buffer(len, |table, row| kernels.few_blocks(&sums, table, row));
    }

    /// Mixes whole matrices of `count` columns. Their lines make each block that many times as long.
    pub fn on_columns(&self, transform_pairs: &dyn Fn(&mut [T]), count: usize, data: &mut [T]) {
        let (block, len) = (self.mixing.block * count, self.mixing.row_len() * count);
        for matrices in data.chunks_mut(len * (L1_BLOCK_BYTES / size_of::<T>()).div_ceil(len)) {
            transform_pairs(matrices);
            self.with_table(block, |table| {
                matrices
                    .chunks_exact_mut(len)
                    .for_each(|matrix| self.long_blocks(block, table, matrix));
            });
        }
    }

    fn sums(&self, pitch: usize, block: usize, tabulated: Tabulated) -> FewSums<'_, T> {
        let Mixing { blocks, scale, .. } = self.mixing;
        FewSums { terms: &self.terms, pairs: blocks.div_ceil(2), scale, pitch, block, tabulated }
    }

    #[inline(never)]
    fn joined_rows(&self, mut groups: PendingRows<T>) {
        let (Mixing { lanes, blocks, block, .. }, len) = (self.mixing, self.mixing.row_len());
        let (kernels, pitch) = (self.mixing.kernels(), JOINED_ROWS * lanes);
        let sums = self.sums(pitch, block, Tabulated::OfJoinedRows(len));
        scratch::on_stack(blocks * pitch, |table| {
            groups.in_place(JOINED_ROWS * len, |group| {
                for column in (0..block).step_by(lanes) {
                    kernels.join_rows(&group[column..], block, table);
                    kernels.few_blocks(&sums, table, &mut group[column..]);
                }
            });
        });
    }

    /// Lends a table with a power of two of the columns of such blocks.
    fn with_table(&self, block: usize, work: impl FnMut(&mut [T])) {
        let room = room::<T>(self.mixing.row_len()).min(L1_BLOCK_BYTES / size_of::<T>());
        scratch::on_stack(self.mixing.blocks << block.min(room / self.mixing.blocks).ilog2(), work);
    }

    /// Mixes blocks of any length in place, as many columns at a time as the table has.
    fn long_blocks(&self, block: usize, table: &mut [T], blocks: &mut [T]) {
        let (pitch, mut column) = (table.len() / self.mixing.blocks, 0);
        while column < block {
            let (count, blocks) = (1 << pitch.min(block - column).ilog2(), &mut blocks[column..]);
            for (to, from) in table.chunks_exact_mut(pitch).zip(blocks.chunks(block)) {
                to[..count].copy_from_slice(&from[..count]);
            }
            let backend =
                if count < self.mixing.lanes { &Backend::Scalar } else { &self.mixing.backend };
            T::mix_kernels(backend).few_blocks(
                &self.sums(pitch, block, Tabulated::OfOneRow(count)),
                table,
                blocks,
            );
            column += count;
        }
    }
}
