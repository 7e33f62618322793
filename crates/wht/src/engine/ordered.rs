//! Rows in every ordering but Hadamard's.

use wht_algebra::Ordering;
use wht_algebra::internal::Direction;

use super::linear::Permutation;
use super::stages::Stages;
use super::{Engine, Job, Path, copy, flip, oriented};
use crate::kernel::{Finish, Leaf, MAX_RADIX_BITS, Pass, Reversal, Source, exchange_stages};
use crate::scratch;
use crate::simd::{Lane, MAX_LANES};
use crate::tuning::{
    CACHE_LINE_BYTES, FAR_PASS_BITS, PREFETCH_FROM_BYTES, SCRATCH_LEN, STRIPS_FROM_BYTES,
};

impl<T: Lane> Engine<'_, T> {
    /// Paley order or, with `crossed` stages, sequency order.
    ///
    /// Each part of the row that shares the top bits gets its stages and has its vectors reversed,
    /// while it is in cache. The tiles do the rest.
    #[inline]
    pub(super) fn reversed(
        &self,
        crossed: bool,
        bits: u32,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let lane_bits = self.geometry.lane_bits;
        let reversal = if crossed { Reversal::Sequency } else { Reversal::Paley };
        self.blocks(data, 1 << bits, source, finish, |source, rows, finish| {
            if Path::of(&Ordering::Paley, bits, self.geometry) == Path::Unrolled {
                return self.kernels.leaf(Leaf::Reversed { crossed }, bits, source, rows, finish);
            }
            let (part_bits, vector_bits) = (bits - lane_bits, bits - 2 * lane_bits);
            self.blocks(rows, 1 << part_bits, source, &Finish::default(), |source, parts, none| {
                if vector_bits <= MAX_RADIX_BITS {
                    return self.kernels.leaf(
                        Leaf::ReversedVectors { crossed },
                        part_bits,
                        source,
                        parts,
                        none,
                    );
                }
                let lower =
                    Stages { bits: part_bits - exchange_stages(vector_bits), inner: 1, crossed };
                self.stages(lower, source, parts, none);
                self.kernels.exchange(reversal, vector_bits, parts);
            });
            self.tiles(reversal, bits, rows, finish);
        });
    }

    #[inline]
    pub(super) fn tiles(&self, reversal: Reversal, bits: u32, rows: &mut [T], finish: &Finish<T>) {
        let lane_bits = self.geometry.lane_bits;
        let pass = Stages::plain(bits).pass(bits - lane_bits, lane_bits);
        let row_bytes = size_of::<T>() << bits;
        // With more rows than the cache has ways, a line is evicted between its two vectors.
        let is_crowded = lane_bits > FAR_PASS_BITS
            && size_of::<T>() << lane_bits < CACHE_LINE_BYTES
            && row_bytes >= STRIPS_FROM_BYTES
            && finish.signs.is_none();
        if row_bytes < PREFETCH_FROM_BYTES && !is_crowded && !self.is_worth_splitting(1 << bits) {
            return self.kernels.tiles(reversal, &pass, rows, finish);
        }
        // A range starts at an even tile, so that its own columns say which tiles are crossed.
        for row in rows.chunks_exact_mut(1 << bits) {
            self.column_ranges(row, lane_bits, 2 * MAX_LANES, &|start, parts| {
                if is_crowded {
                    return self.tiles_in_strips(reversal, parts, finish);
                }
                let range = Pass { columns: 0..parts[0].len(), ..pass };
                self.kernels.tiles_on_rows(reversal, &range, parts, &finish.skip(start));
            });
        }
    }

    /// The tiles of one range of columns, a strip at a time in a buffer.
    #[inline(never)]
    fn tiles_in_strips(&self, reversal: Reversal, parts: &mut [&mut [T]], finish: &Finish<T>) {
        let (bits, width) = (self.geometry.lane_bits, SCRATCH_LEN / parts.len());
        let pass = Stages { bits, inner: width, crossed: false }.pass(0, bits);
        scratch::on_stack(SCRATCH_LEN, |strip| {
            for at in (0..parts[0].len()).step_by(width) {
                for (run, part) in strip.chunks_exact_mut(width).zip(&*parts) {
                    run.copy_from_slice(&part[at..][..width]);
                }
                self.kernels.tiles(reversal, &pass, strip, finish);
                for (run, part) in strip.chunks_exact(width).zip(&mut *parts) {
                    part[at..][..width].copy_from_slice(run);
                }
            }
        });
    }

    /// Paley order and then `q`; the inverse is `q` and then Paley order.
    #[inline(never)]
    pub(super) fn kaczmarz(
        &self,
        job: &Job<T>,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let bits = job.order.bits();
        self.blocks(data, 1 << bits, source, finish, |source, rows, finish| {
            if job.direction == Direction::Forward {
                self.reversed(false, bits, source, rows, finish);
                self.reverse_octaves(bits, rows);
            } else {
                copy(source.other, rows);
                self.reverse_octaves(bits, rows);
                self.reversed(false, bits, &Source::default(), rows, finish);
            }
        });
    }

    /// Hadamard order and then the permutation.
    #[inline(never)]
    pub(super) fn linear(
        &self,
        job: &Job<T>,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let bits = job.order.bits();
        let permutation = Permutation::new(oriented(job).1.linear_map());
        self.blocks(data, 1 << bits, source, finish, |source, rows, finish| {
            let scale = Finish { signs: None, ..*finish };
            self.stages(Stages::plain(bits), source, rows, &scale);
            permutation.apply(self.kernels, rows);
            flip(finish.signs, rows, 1);
        });
    }
}
