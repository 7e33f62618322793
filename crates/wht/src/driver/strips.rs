//! Maps columns a *strip* at a time: a few of them side by side, which go through a buffer.
//!
//! The buffer has the type that is computed in. For a map with no way of its own for columns, it
//! holds them as rows.

use core::ops::Range;

use wht_algebra::internal::Direction;

use super::element::Wide;
use super::sheet::{Region, Sheet};
use super::{ColumnWay, Element, Map, OwnColumns, Setting};
use crate::engine::Computed;
use crate::kernel::transpose::Layouts;
use crate::simd::prefetch;
use crate::tuning::{
    BAND_LINES, CACHE_LINE_BYTES, CROWDED_PITCH_BYTES, DIRECT_STRIP_COLUMNS, LINES_AHEAD,
    SCRATCH_LEN, SMALL_ROW_LEN, STRIP_BYTES, STRIP_LEAST_COLUMNS, TRANSPOSED_STRIP_COLUMNS,
    WIDENED_STRIP_COLUMNS,
};
use crate::{Error, scratch};

/// How a call takes the sheets of one shape through a buffer.
pub(super) struct Strips<'a, T: Element, M: ?Sized> {
    map: &'a M,
    direction: Direction,
    way: ColumnWay<'a, Wide<T>>,
    /// The most columns and lines of a strip. The lines are whole blocks.
    pub columns: usize,
    lines: usize,
    /// The lines of a *band*, which enter the buffer together and are transposed while they are in L1.
    band: usize,
}

impl<'a, T: Element, M: Map<T> + ?Sized> Strips<'a, T, M> {
    /// `are_slices` says whether the sheets have [that form](Sheet::as_slice).
    pub fn new(
        map: &'a M,
        direction: Direction,
        [lines, columns]: [usize; 2],
        are_slices: bool,
    ) -> Self {
        let Setting { backend, row_len: len, .. } = map.setting();
        let (on_stack, is_computed) =
            (scratch::stack_len::<Wide<T>>(len), T::as_computed(&[]).is_some());
        let fitting = |most: usize, bytes: usize| {
            most.min(1 << (bytes / size_of::<Wide<T>>() / len).max(STRIP_LEAST_COLUMNS).ilog2())
        };
        let way = map.column_way(columns.min(fitting(WIDENED_STRIP_COLUMNS, STRIP_BYTES)));
        let (most_columns, room) = match way {
            // A plan allocates nothing for these. Its kernel for a few columns has a buffer too,
            // and on short rows both must fit a small stack.
            ColumnWay::Anywhere(_) if is_computed => {
                let room = if len <= SMALL_ROW_LEN { on_stack / 2 } else { on_stack };
                ((room / len).max(1), room)
            }
            ColumnWay::Anywhere(_) => (fitting(WIDENED_STRIP_COLUMNS, STRIP_BYTES), on_stack),
            ColumnWay::Packed(_) => (fitting(WIDENED_STRIP_COLUMNS, STRIP_BYTES), SCRATCH_LEN),
            ColumnWay::Transposed(_) => {
                let copied = fitting(TRANSPOSED_STRIP_COLUMNS, STRIP_BYTES);
                let direct = fitting(DIRECT_STRIP_COLUMNS, STRIP_BYTES / 2).max(copied);
                (if are_slices && is_computed { direct } else { copied }, SCRATCH_LEN)
            }
        };
        let columns = columns.min(most_columns);
        let lines = lines.min(len * (room / (len * columns)).max(1));
        let square = BAND_LINES.max(1 << <Wide<T>>::geometry(backend).lane_bits);
        let band = square * (TRANSPOSED_STRIP_COLUMNS / columns).max(1);
        Self { map, direction, way, columns, lines, band }
    }

    pub fn buffer_len(&self) -> usize {
        let len = self.used_len();
        // On the heap, it needs room to start at a cache line.
        let is_on_stack = matches!(self.way, ColumnWay::Anywhere(_))
            && len <= scratch::stack_len::<Wide<T>>(self.map.setting().row_len);
        if is_on_stack { len } else { len + Self::PADDING }
    }

    fn used_len(&self) -> usize {
        match self.way {
            ColumnWay::Anywhere(_) | ColumnWay::Packed(_) => self.lines * self.columns,
            ColumnWay::Transposed(_) => (self.band + self.lines + Self::PADDING) * self.columns,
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
            ColumnWay::Anywhere(_) => scratch::anywhere(len, self.map.setting().row_len, work),
            ColumnWay::Packed(_) | ColumnWay::Transposed(_) => scratch::on_heap(len, work),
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
                for band in ranges(lines.clone(), self.band) {
                    let place = Place { line: band.start - lines.start, of_lines: lines.len() };
                    let part = |columns| Region { lines: band.clone(), columns };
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

    /// The distance between the buffer's rows, if they have this length.
    fn pitch(len: usize) -> usize {
        let is_crowded = (len * size_of::<Wide<T>>()).is_multiple_of(CROWDED_PITCH_BYTES);
        if is_crowded { len + Self::PADDING } else { len }
    }

    /// The room for one band at the start of a buffer of rows, and those rows.
    fn split<'b>(&self, buffer: &'b mut [Wide<T>]) -> (&'b mut [Wide<T>], &'b mut [Wide<T>]) {
        buffer.split_at_mut(self.band * self.columns)
    }

    /// The layouts of a part whose lines lie `stride` apart, and of its place among the rows.
    fn layouts(part: &Region, stride: usize, place: Place) -> Layouts {
        let shape = [part.lines.len(), part.columns.len()];
        Layouts { shape, pitches: [stride, Self::pitch(place.of_lines)] }
    }

    /// The sheet from this part on and its stride, if it can be transposed where it lies.
    fn direct<'s>(
        sheet: &'s mut dyn Sheet<T>,
        part: &Region,
    ) -> Option<(&'s mut [Wide<T>], usize)> {
        let (stride, data) =
            (sheet.stride().unsigned_abs(), T::as_computed_mut(sheet.as_slice()?)?);
        Some((&mut data[part.lines.start * stride + part.columns.start..], stride))
    }

    fn load(&self, sheet: &mut dyn Sheet<T>, part: &Region, place: Place, buffer: &mut [Wide<T>]) {
        let (backend, count) = (self.map.setting().backend, part.columns.len());
        let widen = |from: &mut [T], to: &mut _| T::to_computed(backend, from, to);
        let ColumnWay::Transposed(transpose) = self.way else {
            return Self::copy(sheet, part, &mut buffer[place.line * count..], widen);
        };
        let (band, rows) = self.split(buffer);
        let rows = &mut rows[place.line..];
        if let Some((lines, stride)) = Self::direct(sheet, part) {
            return transpose(backend, Self::layouts(part, stride, place), lines, rows);
        }
        Self::copy(sheet, part, band, widen);
        transpose(backend, Self::layouts(part, count, place), band, rows);
    }

    fn store(&self, sheet: &mut dyn Sheet<T>, part: &Region, place: Place, buffer: &mut [Wide<T>]) {
        let (backend, count) = (self.map.setting().backend, part.columns.len());
        let narrow = |to: &mut _, from: &mut [Wide<T>]| T::from_computed(backend, from, to);
        let ColumnWay::Transposed(transpose) = self.way else {
            return Self::copy(sheet, part, &mut buffer[place.line * count..], narrow);
        };
        let (band, rows) = self.split(buffer);
        let rows = &rows[place.line..];
        if let Some((lines, stride)) = Self::direct(sheet, part) {
            return transpose(backend, Self::layouts(part, stride, place).back(), rows, lines);
        }
        transpose(backend, Self::layouts(part, count, place).back(), rows, band);
        Self::copy(sheet, part, band, narrow);
    }

    fn map_buffer(&self, lines: usize, count: usize, buffer: &mut [Wide<T>]) -> Result<(), Error> {
        let own: Option<&dyn OwnColumns<_>> = match self.way {
            ColumnWay::Anywhere(own) => Some(own),
            ColumnWay::Packed(own) => Some(own),
            ColumnWay::Transposed(_) => None,
        };
        if let Some(own) = own {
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
        // The hardware prefetches only lines that follow each other.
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
