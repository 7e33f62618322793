//! The stages in place: depth first, so that each block is finished while it is in cache.

use core::ops::Range;

use super::Engine;
use crate::kernel::{Finish, Kernels, Leaf, MAX_RADIX_BITS, Pass, Scalar, Source};
use crate::simd::{Lane, MAX_LANES};
use crate::tuning::{
    ALIGN_FROM_BYTES, COLUMN_RANGE_BYTES, FAR_BLOCK_BYTES, FAR_PASS_BITS, L1_BLOCK_BYTES,
};

/// The stages at the distances `inner`, `2·inner`, …, `bits` of them.
#[derive(Clone, Copy)]
pub struct Stages {
    pub bits: u32,
    pub inner: usize,
    pub crossed: bool,
}

impl Stages {
    pub fn plain(bits: u32) -> Self {
        Self { bits, inner: 1, crossed: false }
    }

    /// The pass for `bits` of the stages, from stage `first` on.
    pub fn pass(self, first: u32, bits: u32) -> Pass {
        let stride = self.inner << first;
        let crossed_from = self.crossed.then_some(if first == 0 { stride } else { stride / 2 });
        Pass { bits, stride, columns: 0..stride, crossed_from }
    }
}

impl<T: Lane> Engine<'_, T> {
    /// Only rows, whose `inner` is 1, can have a source or signs.
    #[inline]
    pub(super) fn stages(
        &self,
        stages: Stages,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        if size_of_val(data) <= L1_BLOCK_BYTES {
            self.near_stages(stages, source, data, finish);
        } else {
            self.blocked_stages(stages, source, data, finish);
        }
    }

    #[inline(never)]
    fn blocked_stages(
        &self,
        stages: Stages,
        source: &Source<T>,
        data: &mut [T],
        finish: &Finish<T>,
    ) {
        let len = stages.inner << stages.bits;
        self.blocks(data, len, source, finish, |source, block, finish| {
            if size_of_val(block) <= L1_BLOCK_BYTES || stages.bits == 0 {
                return self.near_stages(stages, source, block, finish);
            }
            let is_far = size_of_val(block) >= FAR_BLOCK_BYTES;
            let lower = stages.bits.saturating_sub(FAR_PASS_BITS << u32::from(is_far));
            if lower > 0 {
                self.stages(Stages { bits: lower, ..stages }, source, block, &Finish::default());
            }
            if is_far || self.is_worth_splitting(block.len()) {
                self.top_stages(stages, lower, block, finish);
            } else {
                self.pass(&stages.pass(lower, stages.bits - lower), block, finish);
            }
        });
    }

    /// The stages from `first` on: one pass or two, on one range of columns after another.
    fn top_stages(&self, stages: Stages, first: u32, block: &mut [T], finish: &Finish<T>) {
        let (bits, stride) = (stages.bits - first, stages.inner << first);
        let early = bits.saturating_sub(FAR_PASS_BITS);
        let (early_pass, last_pass) =
            (stages.pass(first, early), stages.pass(first + early, bits - early));
        self.column_ranges(block, bits, MAX_LANES, &|start, rows| {
            let (len, range) = (rows[0].len(), COLUMN_RANGE_BYTES / size_of::<T>());
            let range = if early == 0 { len } else { range };
            for at in (0..len).step_by(range) {
                let sweep = |pass: &Pass, row: usize, rows: &mut [&mut [T]], finish: &Finish<T>| {
                    let offset = row * stride + start;
                    let crossed_from =
                        pass.crossed_from.map(|column| column.saturating_sub(offset));
                    let pass = Pass { columns: at..len.min(at + range), crossed_from, ..*pass };
                    self.by_columns(&pass, rows[0].as_ptr(), |kernels, part| {
                        kernels.pass_on_rows(part, rows, &finish.skip(offset));
                    });
                };
                for group in rows.chunks_mut(1 << early).filter(|_| early > 0) {
                    sweep(&early_pass, 0, group, &Finish::default());
                }
                (0..1 << early).for_each(|row| sweep(&last_pass, row, &mut rows[row..], finish));
            }
        });
    }

    #[inline(always)]
    fn near_stages(&self, stages: Stages, source: &Source<T>, data: &mut [T], finish: &Finish<T>) {
        let (unfinished, radix_bits) = (Finish::default(), self.geometry.radix_bits);
        let finish_at = |done| if done == stages.bits { finish } else { &unfinished };
        let mut done = 0;
        if stages.inner == 1 {
            done = stages.bits.min(self.geometry.lane_bits + radix_bits);
            let leaf = if stages.crossed { Leaf::Crossed } else { Leaf::Hadamard };
            self.kernels.leaf(leaf, done, source, data, finish_at(done));
        } else if let (0, Some(scale)) = (stages.bits, finish.scale) {
            data.iter_mut().for_each(|x| *x = x.times(T::splat(scale)));
        }
        while done < stages.bits {
            let left = stages.bits - done;
            let bits = match left {
                ..=MAX_RADIX_BITS => left,
                // Two even passes are faster than a full one and a pass with one stage.
                _ if left == radix_bits + 1 => left / 2,
                _ => radix_bits,
            };
            self.pass(&stages.pass(done, bits), data, finish_at(done + bits));
            done += bits;
        }
    }

    #[inline]
    fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        self.by_columns(pass, data.as_ptr(), |kernels, part| kernels.pass(part, data, finish));
    }

    /// Gives the vector kernels the columns that fill vectors, and the scalar ones the edges.
    #[inline]
    fn by_columns(
        &self,
        pass: &Pass,
        first_row: *const T,
        mut run: impl FnMut(&dyn Kernels<T>, &Pass),
    ) {
        let (lanes, Range { start, end }) = (1 << self.geometry.lane_bits, pass.columns.clone());
        let middle = pass.crossed_from.unwrap_or(0).clamp(start, end);
        let can_align =
            (end - start) * size_of::<T>() >= ALIGN_FROM_BYTES && pass.stride & (lanes - 1) == 0;
        let offset = if can_align { first_row.addr() / size_of::<T>() % lanes } else { 0 };
        if (offset | start | middle | end) & (lanes - 1) == 0 {
            return run(self.kernels, pass);
        }
        for (start, end) in [(start, middle), (middle, end)] {
            let first = ((start + offset).next_multiple_of(lanes) - offset).min(end);
            let last = end - (end - first) % lanes;
            let edge: &dyn Kernels<T> = &Scalar;
            for (kernels, columns) in
                [(edge, start..first), (self.kernels, first..last), (edge, last..end)]
            {
                if !columns.is_empty() {
                    run(kernels, &Pass { columns, ..pass.clone() });
                }
            }
        }
    }
}
