//! Maps columns a *strip* at a time: a few of them side by side, which go through a buffer.
//!
//! The buffer has the type that is computed in. For a map with no way of its own for columns, it
//! holds them as rows.

use alloc::vec::Vec;
use core::ops::Range;

use wht_algebra::internal::Direction;

use super::element::Wide;
use super::rows::surely;
use super::{ColumnWay, Element, Map, Setting, Threads};
use crate::engine::cut::{in_parallel, share, task_count};
use crate::kernel::transpose::Layouts;
use crate::simd::prefetch;
use crate::tuning::{
    CACHE_LINE_BYTES, CROWDED_PITCH_BYTES, LINES_AHEAD, SCRATCH_LEN, SMALL_ROW_LEN, STAGED_LINES,
    STRIP_BYTES, STRIP_LEAST_COLUMNS, TRANSPOSED_STRIP_COLUMNS, WIDENED_STRIP_COLUMNS,
};
use crate::{Error, scratch};

/// A matrix whose columns are mapped. Its *lines* are the elements of all columns at one position,
/// and each of them lies together. It may be several blocks, one below the other.
pub(super) trait Sheet<T> {
    /// Its lines and its columns.
    fn sides(&self) -> [usize; 2];
    /// The elements from the start of one line to that of the next.
    fn stride(&self) -> isize;
    /// Visits this part of the sheet in order, in slices of one line or more.
    fn visit(&mut self, part: &Region, visit: &mut dyn FnMut(&mut [T]));
}

pub(super) struct Region {
    pub lines: Range<usize>,
    pub columns: Range<usize>,
}

/// How a call takes the sheets of one shape through a buffer.
pub(super) struct Strips<'a, T: Element, M: ?Sized> {
    map: &'a M,
    direction: Direction,
    way: ColumnWay<'a, Wide<T>>,
    /// The most columns and lines of a strip. The lines are whole blocks.
    pub columns: usize,
    lines: usize,
}

impl<'a, T: Element, M: Map<T> + ?Sized> Strips<'a, T, M> {
    pub fn new(map: &'a M, direction: Direction, [lines, columns]: [usize; 2]) -> Self {
        let (len, way) = (map.setting().row_len, map.column_way());
        let on_stack = scratch::stack_len::<Wide<T>>(len);
        let fitting = (STRIP_BYTES / size_of::<Wide<T>>() / len).max(STRIP_LEAST_COLUMNS);
        let (most_columns, room) = match way {
            // A plan allocates nothing for these. Its kernel for a few columns has a buffer too,
            // and on short rows both must fit a small stack.
            ColumnWay::Own(_) if T::as_computed(&[]).is_some() => {
                let room = if len <= SMALL_ROW_LEN { on_stack / 2 } else { on_stack };
                ((room / len).max(1), room)
            }
            ColumnWay::Own(_) => (WIDENED_STRIP_COLUMNS.min(1 << fitting.ilog2()), on_stack),
            ColumnWay::Transposed(_) => {
                (TRANSPOSED_STRIP_COLUMNS.min(1 << fitting.ilog2()), SCRATCH_LEN)
            }
        };
        let columns = columns.min(most_columns);
        let lines = lines.min(len * (room / (len * columns)).max(1));
        Self { map, direction, way, columns, lines }
    }

    pub fn buffer_len(&self) -> usize {
        let len = self.used_len();
        // On the heap, it needs room to start at a cache line.
        let is_on_stack = matches!(self.way, ColumnWay::Own(_))
            && len <= scratch::stack_len::<Wide<T>>(self.map.setting().row_len);
        if is_on_stack { len } else { len + Self::PADDING }
    }

    fn used_len(&self) -> usize {
        match self.way {
            ColumnWay::Own(_) => self.lines * self.columns,
            ColumnWay::Transposed(_) => {
                (self.staged_lines() + self.lines + Self::PADDING) * self.columns
            }
        }
    }

    /// Lends the buffer of each of so many threads. The other maps may fill the stack themselves.
    pub fn with_buffers(
        &self,
        tasks: usize,
        work: impl FnMut(&mut [Wide<T>]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let len = tasks * self.buffer_len();
        match self.way {
            ColumnWay::Own(_) => scratch::anywhere(len, self.map.setting().row_len, work),
            ColumnWay::Transposed(_) => scratch::on_heap(len, work),
        }
    }

    /// Maps each strip of the sheet. Unless it `writes`, this only looks for an error.
    pub fn run(
        &self,
        sheet: &mut dyn Sheet<T>,
        buffer: &mut [Wide<T>],
        writes: bool,
    ) -> Result<(), Error> {
        let ([lines, columns], spare) = (sheet.sides(), buffer.len() - self.used_len());
        let start = buffer.as_ptr().align_offset(CACHE_LINE_BYTES).min(spare);
        let buffer = &mut buffer[start..];
        for lines in ranges(0..lines, self.lines) {
            // One strip leaves the buffer as the next enters it, so that each page of the sheet and
            // each part of the buffer is visited once for both.
            let mut mapped: Option<Range<usize>> = None;
            for next in ranges(0..columns, self.columns).map(Some).chain([None]) {
                for staged in ranges(lines.clone(), self.staged_lines()) {
                    let place = Place { line: staged.start - lines.start, of_lines: lines.len() };
                    let part = |columns| Region { lines: staged.clone(), columns };
                    if let Some(columns) = mapped.clone() {
                        self.store(sheet, &part(columns), place, buffer);
                    }
                    if let Some(columns) = next.clone() {
                        self.load(sheet, &part(columns), place, buffer);
                    }
                }
                if let Some(columns) = &next {
                    self.map_buffer(lines.len(), columns.len(), buffer)?;
                }
                mapped = next.filter(|_| writes);
            }
        }
        Ok(())
    }

    /// Keeps the rows of the buffer from falling into the same few sets of a cache.
    const PADDING: usize = CACHE_LINE_BYTES / size_of::<Wide<T>>();

    /// The lines that are converted together, and then transposed while they are in L1.
    fn staged_lines(&self) -> usize {
        STAGED_LINES * (TRANSPOSED_STRIP_COLUMNS / self.columns).max(1)
    }

    /// The distance between the buffer's rows, if they have this length.
    fn pitch(len: usize) -> usize {
        let is_crowded = (len * size_of::<Wide<T>>()).is_multiple_of(CROWDED_PITCH_BYTES);
        if is_crowded { len + Self::PADDING } else { len }
    }

    /// The stage at the start of a buffer of rows, and those rows.
    fn split<'b>(&self, buffer: &'b mut [Wide<T>]) -> (&'b mut [Wide<T>], &'b mut [Wide<T>]) {
        buffer.split_at_mut(self.staged_lines() * self.columns)
    }

    fn layouts(part: &Region, place: Place) -> Layouts {
        let count = part.columns.len();
        Layouts { shape: [part.lines.len(), count], pitches: [count, Self::pitch(place.of_lines)] }
    }

    fn load(&self, sheet: &mut dyn Sheet<T>, part: &Region, place: Place, buffer: &mut [Wide<T>]) {
        let backend = self.map.setting().backend;
        let widen = |from: &mut [T], to: &mut _| T::to_computed(backend, from, to);
        match self.way {
            ColumnWay::Own(_) => {
                Self::copy(sheet, part, &mut buffer[place.line * part.columns.len()..], widen);
            }
            ColumnWay::Transposed(transpose) => {
                let (stage, rows) = self.split(buffer);
                Self::copy(sheet, part, stage, widen);
                transpose(backend, Self::layouts(part, place), stage, &mut rows[place.line..]);
            }
        }
    }

    fn store(&self, sheet: &mut dyn Sheet<T>, part: &Region, place: Place, buffer: &mut [Wide<T>]) {
        let backend = self.map.setting().backend;
        let narrow = |to: &mut _, from: &mut [Wide<T>]| T::from_computed(backend, from, to);
        match self.way {
            ColumnWay::Own(_) => {
                Self::copy(sheet, part, &mut buffer[place.line * part.columns.len()..], narrow);
            }
            ColumnWay::Transposed(transpose) => {
                let (stage, rows) = self.split(buffer);
                transpose(backend, Self::layouts(part, place).back(), &rows[place.line..], stage);
                Self::copy(sheet, part, stage, narrow);
            }
        }
    }

    fn map_buffer(&self, lines: usize, count: usize, buffer: &mut [Wide<T>]) -> Result<(), Error> {
        if let ColumnWay::Own(own) = self.way {
            return own.map_columns(self.direction, count, &mut buffer[..lines * count]);
        }
        let pitch = Self::pitch(lines);
        let together = if pitch == lines { lines * count } else { lines };
        let mut calls = self.split(buffer).1[..pitch * count].chunks_mut(together.max(pitch));
        calls.try_for_each(|rows| self.map.map_rows(self.direction, None, &mut rows[..together]))
    }

    /// Gives `copy` each slice of a part of the sheet, with its place from the start of the buffer.
    fn copy(
        sheet: &mut dyn Sheet<T>,
        part: &Region,
        mut buffer: &mut [Wide<T>],
        copy: impl Fn(&mut [T], &mut [Wide<T>]),
    ) {
        let stride = sheet.stride();
        // The processor foresees only lines that follow each other.
        let has_gaps = stride.unsigned_abs() != part.columns.len();
        sheet.visit(part, &mut |slice| {
            if has_gaps {
                let ahead = slice.as_ptr().wrapping_offset(stride.wrapping_mul(LINES_AHEAD));
                prefetch(ahead, size_of_val(slice) + CACHE_LINE_BYTES - 1);
            }
            copy(slice, buffer.split_off_mut(..slice.len()).expect("the buffer holds the part"));
        });
    }
}

/// Where a part lies in its strip: its first line, of so many.
#[derive(Clone, Copy)]
struct Place {
    line: usize,
    of_lines: usize,
}

fn ranges(all: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = all.end;
    all.step_by(len).map(move |start| start..end.min(start + len))
}

/// Maps whole blocks of `count` columns of floats.
pub(super) fn on_blocks<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    count: usize,
    data: &mut [T],
) -> Result<(), Error> {
    let Setting { row_len, threads, .. } = map.setting();
    let (block, strips) =
        (row_len * count, Strips::new(map, direction, [data.len() / count, count]));
    let (blocks, bytes) = (data.len() / block, data.len() * size_of::<Wide<T>>());
    let tasks = |units| task_count(threads != Threads::One, bytes, || units);
    let (by_blocks, by_columns) = (tasks(blocks), tasks(count.div_ceil(STAGED_LINES)));
    if by_blocks >= by_columns {
        return strips.with_buffers(by_blocks, |buffers| {
            share(by_blocks, block, None::<&[T]>, data, buffers, |_, data, buffer| {
                surely(strips.run(&mut Flat { data, count }, buffer, true));
            });
            Ok(())
        });
    }

    // There are too few blocks, so each thread gets its own columns of every line.
    let width = count.div_ceil(by_columns).next_multiple_of(STAGED_LINES);
    let mut sheets = scratch::collect(by_columns, core::iter::empty())?;
    for _ in 0..count.div_ceil(width) {
        sheets.push(Listed { lines: scratch::collect(row_len, core::iter::empty())?, count });
    }
    let mut blocks = data.chunks_exact_mut(block);
    strips.with_buffers(sheets.len(), |buffers| {
        blocks.try_for_each(|block| {
            sheets.iter_mut().for_each(|sheet| sheet.lines.clear());
            for line in block.chunks_exact_mut(count) {
                let own_parts = sheets.iter_mut().zip(line.chunks_mut(width));
                own_parts.for_each(|(sheet, part)| sheet.lines.push(part));
            }
            let tasks = sheets.iter_mut().zip(buffers.chunks_exact_mut(strips.buffer_len()));
            in_parallel(tasks, &|(sheet, buffer)| strips.run(sheet, buffer, true))
        })
    })
}

/// Lines of `count` elements, back to back.
struct Flat<'a, T> {
    data: &'a mut [T],
    count: usize,
}

impl<T> Sheet<T> for Flat<'_, T> {
    fn sides(&self) -> [usize; 2] {
        [self.data.len() / self.count, self.count]
    }
    fn stride(&self) -> isize {
        self.count.cast_signed()
    }
    fn visit(&mut self, Region { lines, columns }: &Region, visit: &mut dyn FnMut(&mut [T])) {
        let data = &mut self.data[lines.start * self.count..lines.end * self.count];
        if columns.len() == self.count {
            return visit(data);
        }
        data.chunks_exact_mut(self.count).for_each(|line| visit(&mut line[columns.clone()]));
    }
}

/// One thread's part of each line of a block of `count` columns.
struct Listed<'a, T> {
    lines: Vec<&'a mut [T]>,
    count: usize,
}

impl<T> Sheet<T> for Listed<'_, T> {
    fn sides(&self) -> [usize; 2] {
        [self.lines.len(), self.lines[0].len()]
    }
    fn stride(&self) -> isize {
        self.count.cast_signed()
    }
    fn visit(&mut self, Region { lines, columns }: &Region, visit: &mut dyn FnMut(&mut [T])) {
        self.lines[lines.clone()].iter_mut().for_each(|line| visit(&mut line[columns.clone()]));
    }
}
