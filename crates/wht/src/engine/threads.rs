//! Cuts work into independent pieces, and shares them out when the plan is parallel.

use super::Engine;
use crate::kernel::{Finish, Source};
use crate::simd::Lane;
use crate::tuning::{L1_BLOCK_BYTES, TASK_BYTES};

/// The most rows that [`Engine::column_ranges`] cuts a block into.
const MAX_ROWS: usize = 64;

fn no_rows<'a, T>() -> [&'a mut [T]; MAX_ROWS] {
    core::array::from_fn(|_| Default::default())
}

impl<T: Lane> Engine<'_, T> {
    pub(super) fn is_worth_splitting(&self, len: usize) -> bool {
        cfg!(feature = "rayon") && self.parallel && len * size_of::<T>() >= 2 * TASK_BYTES
    }

    /// Calls `work` on each piece of `data`, with its own source and finish. A piece is one unit of
    /// `len` elements, or as many as fit an L1 block.
    #[inline(always)]
    pub(super) fn blocks(
        &self,
        data: &mut [T],
        len: usize,
        source: &Source<T>,
        finish: &Finish<T>,
        work: impl Fn(&Source<T>, &mut [T], &Finish<T>) + Sync,
    ) {
        if size_of_val(data) <= L1_BLOCK_BYTES {
            return work(source, data, finish);
        }
        let piece = len * (L1_BLOCK_BYTES / size_of::<T>() / len).max(1);
        self.pieces(0, data, piece, &|at, piece| work(&source.skip(at), piece, &finish.skip(at)));
    }

    fn pieces(
        &self,
        at: usize,
        data: &mut [T],
        piece: usize,
        work: &(dyn Fn(usize, &mut [T]) + Sync),
    ) {
        #[cfg(feature = "rayon")]
        if self.is_worth_splitting(data.len()) && data.len() > piece {
            let half = data.len().div_ceil(piece) / 2 * piece;
            let (front, back) = data.split_at_mut(half);
            rayon::join(
                || self.pieces(at, front, piece, work),
                || self.pieces(at + half, back, piece, work),
            );
            return;
        }
        for (index, data) in data.chunks_mut(piece).enumerate() {
            work(at + index * piece, data);
        }
    }

    /// Cuts `block` into `2^bits` rows, and calls `work` with ranges of their columns: the first
    /// column, which is a multiple of `granule`, and that part of each row.
    pub(super) fn column_ranges(
        &self,
        block: &mut [T],
        bits: u32,
        granule: usize,
        work: &(dyn Fn(usize, &mut [&mut [T]]) + Sync),
    ) {
        let mut rows = no_rows();
        let stride = block.len() >> bits;
        rows.iter_mut().zip(block.chunks_exact_mut(stride)).for_each(|(slot, row)| *slot = row);
        self.split_columns(0, &mut rows[..1 << bits], granule, work);
    }

    fn split_columns(
        &self,
        at: usize,
        rows: &mut [&mut [T]],
        #[cfg_attr(not(feature = "rayon"), expect(unused_variables))] granule: usize,
        work: &(dyn Fn(usize, &mut [&mut [T]]) + Sync),
    ) {
        // Short ranges of many rows would leave the prefetcher no time to start.
        #[cfg(feature = "rayon")]
        if self.is_worth_splitting(rows[0].len() * rows.len().min(16)) {
            let half = (rows[0].len() / 2).next_multiple_of(granule);
            let mut backs = no_rows();
            let backs = &mut backs[..rows.len()];
            for (row, back) in rows.iter_mut().zip(&mut *backs) {
                (*row, *back) = core::mem::take(row).split_at_mut(half);
            }
            rayon::join(
                || self.split_columns(at, rows, granule, work),
                || self.split_columns(at + half, backs, granule, work),
            );
            return;
        }
        work(at, rows);
    }
}
