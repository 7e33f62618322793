//! Rows in every ordering but Hadamard's.

use wht_algebra::internal::Direction;

use super::linear::Permutation;
use super::stages::Stages;
use super::{Engine, Job, Path, copy, flip, oriented};
use crate::kernel::{Finish, Leaf, Source, Tiles};
use crate::scratch;
use crate::simd::Lane;
use crate::tuning::strip_bits;

impl<T: Lane> Engine<'_, T> {
    /// Paley order or, with `crossed` stages, sequency order.
    pub(super) fn reversed(
        &self,
        crossed: bool,
        bits: u32,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let (leaf, tiles) =
            if crossed { (Leaf::Sequency, Tiles::Sequency) } else { (Leaf::Paley, Tiles::Paley) };
        let lower = |top: u32| Stages { bits: bits - top, inner: 1, crossed };
        let path = Path::reversing::<T>(bits, self.geometry);
        self.blocks(data, 1 << bits, |at, rows| {
            let (source, finish) = (source.skip(at), finish.skip(at));
            match path {
                Path::Unrolled => self.kernels.leaf(leaf, bits, &source, rows, &finish),
                Path::Strips => self.strips(tiles, rows, &finish, &|at, part| {
                    self.stages(
                        lower(strip_bits::<T>()),
                        &source.skip(at),
                        part,
                        &Finish::default(),
                    );
                }),
                _ => {
                    self.stages(lower(self.geometry.lane_bits), &source, rows, &Finish::default());
                    self.kernels.tiles(tiles, bits, rows, &finish);
                }
            }
        });
    }

    /// The top stages and the bit reversal of one long row, in one sequential sweep.
    ///
    /// A position is its top bits, a middle, and as many low bits as top ones. Each part of the
    /// row gets its `lower` stages and, while it is still in cache, has its middles reversed.
    /// What is left stays within a strip: the square of positions that share a middle.
    pub(super) fn strips(
        &self,
        tiles: Tiles,
        row: &mut [T],
        finish: &Finish<T>,
        lower: &(dyn Fn(usize, &mut [T]) + Sync),
    ) {
        let side_bits = strip_bits::<T>();
        let (side, stride) = (1 << side_bits, row.len() >> side_bits);
        self.blocks(row, stride, |at, parts| {
            lower(at, parts);
            for part in parts.chunks_exact_mut(stride) {
                self.kernels.reverse_runs(stride.ilog2() - side_bits, part);
            }
        });
        self.column_ranges(row, side_bits, side, &|first, parts| {
            scratch::on_stack(side * side, |strip| {
                for at in (0..parts[0].len()).step_by(side) {
                    self.kernels.read_strip(parts, at, strip);
                    // After its reversal, a middle's lowest bit is the one below the top bits.
                    self.finish_strip(tiles, (first + at) & side != 0, strip, finish.scale);
                    if finish.signs.is_some() {
                        for (part, run) in strip.chunks_exact_mut(side).enumerate() {
                            flip(finish.skip(part * stride + first + at).signs, run, 1);
                        }
                    }
                    self.kernels.write_strip(parts, at, strip);
                }
            });
        });
    }

    fn finish_strip(
        &self,
        tiles: Tiles,
        starts_crossed: bool,
        strip: &mut [T],
        scale: Option<T::Real>,
    ) {
        let side_bits = strip_bits::<T>();
        let stages =
            Stages { bits: side_bits, inner: 1 << side_bits, crossed: tiles == Tiles::Sequency };
        let before_tiles = side_bits - self.geometry.lane_bits;
        let mut done = 0;
        while tiles != Tiles::Reversed && done < before_tiles {
            let mut pass = stages.pass(done, self.geometry.radix_bits.min(before_tiles - done));
            if stages.crossed && starts_crossed && done == 0 {
                pass.crossed_from = Some(0);
            }
            self.kernels.pass(&pass, strip, &Finish::default());
            done += pass.bits;
        }
        self.kernels.tiles(tiles, 2 * side_bits, strip, &Finish { scale, signs: None });
    }

    /// Paley order and then `q`; the inverse is `q` and then Paley order.
    pub(super) fn kaczmarz(
        &self,
        job: &Job<T>,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let bits = job.order.bits();
        self.blocks(data, 1 << bits, |at, rows| {
            let (source, finish) = (source.skip(at), finish.skip(at));
            if job.direction == Direction::Forward {
                self.reversed(false, bits, &source, rows, &finish);
                self.reverse_octaves(bits, rows);
            } else {
                copy(source.other, rows);
                self.reverse_octaves(bits, rows);
                self.reversed(false, bits, &Source::default(), rows, &finish);
            }
        });
    }

    /// Hadamard order and then the permutation.
    pub(super) fn linear(
        &self,
        job: &Job<T>,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let bits = job.order.bits();
        let permutation = Permutation::new(oriented(job).1.linear_map());
        self.blocks(data, 1 << bits, |at, rows| {
            let scale = Finish { signs: None, ..*finish };
            self.stages(Stages::plain(bits), &source.skip(at), rows, &scale);
            permutation.apply(rows);
            flip(finish.signs, rows, 1);
        });
    }
}
