//! Cuts a pass into the parts that threads, vectors and the scalar kernels take.

use core::ops::Range;

use super::Engine;
use crate::kernel::{Finish, Line, Lines, MAX_RADIX_BITS, Pass, SharedKernels};
use crate::simd::{Lane, MAX_LANES, Scalar};
use crate::tuning::{ALIGN_FROM_BYTES, COLUMN_RANGE_BYTES, FAR_BLOCK_BYTES, FAR_PASS_BITS};

type RangeWork<'a, T> = dyn Fn(Range<usize>, &mut [Line<T>], &Finish<T>) + 'a;

/// The levels without optional kernels have no pass of four stages. They get its leftover columns
/// all the same, and do those as two passes of two stages.
#[inline(never)]
fn as_two_passes<T: Lane>(
    kernels: &dyn SharedKernels<T>,
    both: &Pass,
    data: &mut [T],
    finish: &Finish<T>,
) {
    let (bits, Range { start, end }) = (both.bits / 2, both.columns.clone());
    kernels.pass(&Pass { bits, ..both.clone() }, data, &Finish::default());
    let last = Pass::new(bits, both.stride << bits, both.order);
    for line in (0..last.stride).step_by(both.stride) {
        kernels.pass(&Pass { columns: line + start..line + end, ..last.clone() }, data, finish);
    }
}

impl<T: Lane> Engine<'_, T> {
    pub(super) fn pass(&self, pass: &Pass, data: &mut [T], finish: &Finish<T>) {
        let block = pass.stride << pass.bits;
        let is_far = pass.bits > MAX_RADIX_BITS || block >= FAR_BLOCK_BYTES / size_of::<T>();
        if is_far || self.is_worth_splitting(block) {
            for (index, data) in data.chunks_exact_mut(block).enumerate() {
                self.passes_by_ranges(pass, data, &finish.skip(index * block));
            }
            return;
        }
        self.by_columns(pass, 0, data.as_ptr(), finish, |kernels, part| {
            match part.bits == MAX_RADIX_BITS && !kernels.geometry().has_optional_kernels {
                true => as_two_passes(kernels, part, data, finish),
                false => kernels.pass(part, data, finish),
            }
        });
    }

    /// Up to six stages on one block, as one pass or two on one range of columns after another.
    fn passes_by_ranges(&self, both: &Pass, block: &mut [T], finish: &Finish<T>) {
        let (early, pitch) = (both.bits.saturating_sub(FAR_PASS_BITS), both.stride);
        let first = Pass { bits: early, ..both.clone() };
        let last = match early {
            0 => both.clone(),
            _ => Pass::new(both.bits - early, pitch << early, both.order),
        };
        self.column_ranges(block, both.bits, MAX_LANES, &|start, lines| {
            let lines = Lines { lines, pitch, start };
            self.in_ranges(early > 0, lines, finish, &|columns, lines, finish| {
                for (pass, finish) in [(&first, &Finish::default()), (&last, finish)] {
                    let pass = Pass { columns: columns.clone(), ..pass.clone() };
                    if pass.bits > 0 {
                        self.pass_on_lines(&pass, Lines { lines, pitch, start }, finish);
                    }
                }
            });
        });
    }

    /// Calls `work` on the lines, and then applies the signs of `finish`. If there are signs, or
    /// `work` `reads_twice`, it takes a range of columns at a time, which is then still in cache.
    pub(super) fn in_ranges(
        &self,
        reads_twice: bool,
        Lines { lines, pitch, start }: Lines<T>,
        finish: &Finish<T>,
        work: &RangeWork<T>,
    ) {
        let (len, is_cut) = (lines[0].len(), reads_twice || finish.signs.is_some());
        let range = if is_cut { COLUMN_RANGE_BYTES / size_of::<T>() } else { len };
        for at in (0..len).step_by(range) {
            let columns = at..len.min(at + range);
            work(columns.clone(), lines, &Finish { signs: None, ..*finish });
            let Some(signs) = finish.signs else { continue };
            for (index, line) in lines.iter_mut().enumerate() {
                self.kernels
                    .flip(signs.skip(index * pitch + start + at), &mut line[columns.clone()]);
            }
        }
    }

    pub(super) fn pass_on_lines(&self, pass: &Pass, lines: Lines<T>, finish: &Finish<T>) {
        let Lines { lines, pitch, start } = lines;
        self.by_columns(pass, start, lines[0].as_ptr(), finish, |kernels, part| {
            kernels.pass_on_lines(part, Lines { lines, pitch, start }, finish);
        });
    }

    /// Gives the vector kernels the columns that fill vectors, and the scalar ones the edges.
    /// `first_line` lies at column `skipped` of its block.
    #[inline]
    fn by_columns(
        &self,
        pass: &Pass,
        skipped: usize,
        first_line: *const T,
        finish: &Finish<T>,
        mut run: impl FnMut(&dyn SharedKernels<T>, &Pass),
    ) {
        let (lanes, Range { start, end }) = (1 << self.geometry.lane_bits, pass.columns.clone());
        let middle = pass.mirrored_from.saturating_sub(skipped).clamp(start, end);
        let can_align = (end - start) * size_of::<T>() >= ALIGN_FROM_BYTES
            && pass.stride & (lanes - 1) == 0
            && finish.signs.is_none();
        let offset = if can_align { first_line.addr() / size_of::<T>() % lanes } else { 0 };
        if (offset | start | middle | end) & (lanes - 1) == 0 {
            return run(self.kernels, pass);
        }
        let edge: &dyn SharedKernels<T> = &Scalar;
        for (start, end) in [(start, middle), (middle, end)] {
            let first = ((start + offset).next_multiple_of(lanes) - offset).min(end);
            let last = end - (end - first) % lanes;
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
