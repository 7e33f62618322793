//! Rows in every ordering but Hadamard's.

use wht_algebra::Ordering;
use wht_algebra::internal::Direction;

use super::linear::Permutation;
use super::stages::Stages;
use super::{Engine, Job, Path, copy, flip, oriented};
use crate::kernel::{Finish, Leaf, MAX_RADIX_BITS, Pass, Reversal, Source, exchange_stages};
use crate::simd::{Lane, MAX_LANES};
use crate::tuning::PREFETCH_FROM_BYTES;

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
        if size_of::<T>() << bits < PREFETCH_FROM_BYTES && !self.is_worth_splitting(1 << bits) {
            return self.kernels.tiles(reversal, &pass, rows, finish);
        }
        // A range starts at an even tile, so that its own columns say which tiles are crossed.
        for row in rows.chunks_exact_mut(1 << bits) {
            self.column_ranges(row, lane_bits, 2 * MAX_LANES, &|start, parts| {
                let range = Pass { columns: 0..parts[0].len(), ..pass };
                self.kernels.tiles_on_rows(reversal, &range, parts, &finish.skip(start));
            });
        }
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
