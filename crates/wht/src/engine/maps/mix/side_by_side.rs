//! Puts the short blocks of several rows side by side, so that they fill vectors together.

use crate::kernel::transpose::{Layouts, transpose};
use crate::simd::{Backend, Lane};

/// A group of rows. Its *wide row* has the first blocks of all of them, then their second blocks,
/// and so on.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub backend: &'a Backend,
    pub rows: usize,
    /// A multiple of 4.
    pub blocks: usize,
    pub block: usize,
}

impl Group<'_> {
    pub fn gather<T: Lane>(self, rows: &mut [T], wide_row: &mut [T]) {
        match self.block {
            1 => transpose(self.backend, self.layouts(), rows, wide_row),
            _ => self.copiers::<T>()[0](bytes(rows), self.blocks, bytes(wide_row), self.rows),
        }
    }

    pub fn scatter<T: Lane>(self, rows: &mut [T], wide_row: &mut [T]) {
        match self.block {
            1 => transpose(self.backend, self.layouts().back(), wide_row, rows),
            _ => self.copiers::<T>()[1](bytes(rows), self.blocks, bytes(wide_row), self.rows),
        }
    }

    fn layouts(self) -> Layouts {
        Layouts { shape: [self.rows, self.blocks], pitches: [self.blocks, self.rows] }
    }

    /// A block is at most a quarter of the widest vector.
    fn copiers<T>(self) -> [Copier; 2] {
        match self.block * size_of::<T>() {
            8 => BlockCopy::<8>::BOTH_WAYS,
            _ => BlockCopy::<16>::BOTH_WAYS,
        }
    }
}

fn bytes<T: Lane>(data: &mut [T]) -> &mut [u8] {
    bytemuck::must_cast_slice_mut(data)
}

/// The copies of blocks of `SIZE` bytes.
struct BlockCopy<const SIZE: usize>;

/// Takes rows of some blocks each, and a wide row with so many places in each block.
type Copier = fn(&mut [u8], usize, &mut [u8], usize);

impl<const SIZE: usize> BlockCopy<SIZE> {
    const BOTH_WAYS: [Copier; 2] = [Self::copy::<true>, Self::copy::<false>];

    fn copy<const GATHERS: bool>(
        rows: &mut [u8],
        blocks: usize,
        wide_row: &mut [u8],
        places: usize,
    ) {
        let (rows, wide_row) = (rows.as_chunks_mut::<SIZE>().0, wide_row.as_chunks_mut::<SIZE>().0);
        let copy = |run: &mut _, place: &mut _| if GATHERS { *place = *run } else { *run = *place };
        let (mut first, mut wide_row) = (0, wide_row);
        // Four blocks share the work of the loop.
        while first < blocks {
            let lines;
            (lines, wide_row) = wide_row.split_at_mut(4 * places);
            let (front, back) = lines.split_at_mut(2 * places);
            let ((a, b), (c, d)) = (front.split_at_mut(places), back.split_at_mut(places));
            for (place, runs) in (0..places).zip(rows[first..].chunks_mut(blocks)) {
                for (run, line) in runs[..4].iter_mut().zip([&mut *a, b, c, d]) {
                    copy(run, &mut line[place]);
                }
            }
            first += 4;
        }
    }
}
