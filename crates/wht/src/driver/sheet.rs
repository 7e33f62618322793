//! The matrices that strips are cut from.

use alloc::vec::Vec;
use core::ops::Range;

/// A matrix whose columns are mapped. Its *lines* are the elements of all columns at one position,
/// and each of them lies together. It may be several blocks, one below the other.
pub(super) trait Sheet<T> {
    /// Its lines and its columns.
    fn sides(&self) -> [usize; 2];
    /// The elements from the start of one line to that of the next.
    fn stride(&self) -> isize;
    /// All of it, if its lines lie back to back.
    fn as_slice(&mut self) -> Option<&mut [T]> {
        None
    }
    /// Visits this part of the sheet in order, in slices of one line or more.
    fn visit(&mut self, part: &Region, visit: &mut dyn FnMut(&mut [T]));
}

pub(super) struct Region {
    pub lines: Range<usize>,
    pub columns: Range<usize>,
}

/// Lines of `count` elements, back to back.
pub(super) struct Flat<'a, T> {
    pub data: &'a mut [T],
    pub count: usize,
}

impl<T> Sheet<T> for Flat<'_, T> {
    fn sides(&self) -> [usize; 2] {
        [self.data.len() / self.count, self.count]
    }
    fn stride(&self) -> isize {
        self.count.cast_signed()
    }
    fn as_slice(&mut self) -> Option<&mut [T]> {
        Some(self.data)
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
pub(super) struct Listed<'a, T> {
    pub lines: Vec<&'a mut [T]>,
    pub count: usize,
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
