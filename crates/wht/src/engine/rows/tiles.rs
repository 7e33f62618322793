//! The last step of Paley and sequency order on rows that are not short.

use super::Rows;
use super::recipe::RowStep;
use crate::kernel::network::Order;
use crate::kernel::{Finish, Line, Lines, Pass};
use crate::scratch;
use crate::simd::{Lane, MAX_LANES};
use crate::tuning::SCRATCH_LEN;

impl<T: Lane> Rows<'_, T> {
    pub(super) fn tiles(
        &self,
        kind: RowStep,
        order: Order,
        bits: u32,
        rows: &mut [T],
        finish: &Finish<T>,
    ) {
        let (lane_bits, pitch) =
            (self.engine.geometry.lane_bits, (1 << bits) >> self.engine.geometry.lane_bits);
        let pass = Pass::new(lane_bits, pitch, order);
        if kind == RowStep::Tiles && !self.engine.is_worth_splitting(1 << bits) {
            return self.kernels.tiles(&pass, rows, finish);
        }
        // A thread's range is whole buffers, if the tiles go through one.
        let granule =
            if kind == RowStep::BufferedTiles { SCRATCH_LEN >> lane_bits } else { MAX_LANES };
        for row in rows.chunks_exact_mut(1 << bits) {
            self.engine.column_ranges(row, lane_bits, granule, &|start, lines| {
                if kind == RowStep::BufferedTiles {
                    return self.tiles_through_buffer(order, lines, finish);
                }
                let lines = Lines { lines, pitch, start };
                self.engine.in_ranges(false, lines, finish, &|columns, lines, finish| {
                    let (range, lines) = (Pass { columns, ..pass }, Lines { lines, pitch, start });
                    self.kernels.tiles_on_lines(&range, lines, finish);
                });
            });
        }
    }

    /// Only integers have tiles this wide, and they have no signs to finish with.
    fn tiles_through_buffer(&self, order: Order, parts: &mut [Line<T>], finish: &Finish<T>) {
        let width = SCRATCH_LEN / parts.len();
        let pass = Pass::new(self.engine.geometry.lane_bits, width, order);
        scratch::on_stack(SCRATCH_LEN, |buffer| {
            for at in (0..parts[0].len()).step_by(width) {
                for (run, part) in buffer.chunks_exact_mut(width).zip(&*parts) {
                    run.copy_from_slice(&part[at..][..width]);
                }
                self.kernels.tiles(&pass, buffer, finish);
                for (run, part) in buffer.chunks_exact(width).zip(&mut *parts) {
                    part[at..][..width].copy_from_slice(run);
                }
            }
        });
    }
}
