//! A linear permutation in place, through a small stack buffer.
//!
//! A short row is copied out and gathered back. For a long one, the map is factored into
//! transvections. A few of those together move an element only within a set of runs that fits
//! the buffer, so each such group is one sweep of small gathers. Only the first sweep splits runs.

use wht_algebra::internal::LinearMap;

use crate::scratch;
use crate::tuning::{RUN_BITS, SCRATCH_LEN};

const RUN: usize = 1 << RUN_BITS;
const BUFFER_BITS: usize = SCRATCH_LEN.ilog2() as usize;
const RUNS: usize = SCRATCH_LEN / RUN;
const RUN_INDEX_BITS: usize = RUNS.ilog2() as usize;

/// Output `s` of each row is its input `map(s)`.
pub struct Permutation {
    map: LinearMap,
}

impl Permutation {
    pub fn new(map: LinearMap) -> Self {
        Self { map }
    }

    pub fn apply<T: Copy + Default>(&self, data: &mut [T]) {
        let bits = self.map.images().len();
        if bits <= BUFFER_BITS {
            self.short_rows(data);
        } else {
            data.chunks_exact_mut(1 << bits).for_each(|row| self.long_row(row));
        }
    }

    fn short_rows<T: Copy + Default>(&self, data: &mut [T]) {
        let images = self.map.images();
        // Rows shorter than a run are taken several at a time.
        let image = |bit: usize| images.get(bit).map_or(1 << bit, |&image| image as u16);
        let len = RUN.max(1 << images.len());
        let lanes: [u16; RUN] = span(RUN, image);
        let runs: [u16; RUNS] = span(len / RUN, |bit| image(bit + RUN_BITS as usize));
        scratch::on_stack(len, |buffer| {
            for block in data.chunks_mut(len) {
                buffer[..block.len()].copy_from_slice(block);
                let (whole, part) = block.as_chunks_mut::<RUN>();
                for (run, &first) in whole.iter_mut().zip(&runs) {
                    gather(buffer, first, &lanes, run);
                }
                gather(buffer, 0, &lanes, part);
            }
        });
    }

    fn long_row<T: Copy + Default>(&self, row: &mut [T]) {
        let bits = self.map.images().len();
        let mut rest = self.map.clone();
        for first in (0..bits).step_by(RUN_INDEX_BITS) {
            let before = rest.clone();
            let mut space = Space::default();
            for bit in first..bits.min(first + RUN_INDEX_BITS) {
                space.include(rest.eliminate(bit).map_or(0, |step| step.flip));
            }
            (0..bits).for_each(|bit| space.include(1 << bit));
            // Moves within a run are free in any sweep. Doing them now keeps later runs whole.
            let whole_runs = |bit: usize| match rest.images()[bit] {
                image if image < RUN as u64 => image,
                image => image & !(RUN as u64 - 1),
            };
            rest = LinearMap::from_fn(bits, whole_runs);
            let undo_rest = rest.inverse();
            let sweep = LinearMap::from_fn(bits, |bit| before.apply(undo_rest.images()[bit]));
            if sweep.images().iter().enumerate().any(|(bit, &image)| image != 1 << bit) {
                space.sweep(&sweep, row);
            }
        }
    }
}

/// The positions that one buffer holds: those within a run, XORed with any sum of the basis.
#[derive(Default)]
struct Space {
    basis: [u64; RUN_INDEX_BITS],
    /// For each basis vector, a bit that it alone has.
    pivots: [u64; RUN_INDEX_BITS],
    len: usize,
}

impl Space {
    /// Widens the space to hold `offset`, unless it is full.
    fn include(&mut self, offset: u64) {
        let mut new = offset & !(RUN as u64 - 1);
        for (vector, pivot) in self.basis.iter().zip(self.pivots) {
            new ^= if new & pivot == 0 { 0 } else { *vector };
        }
        if new != 0 && self.len < RUN_INDEX_BITS {
            let pivot = 1 << new.trailing_zeros();
            self.basis.iter_mut().filter(|v| **v & pivot != 0).for_each(|vector| *vector ^= new);
            (self.basis[self.len], self.pivots[self.len]) = (new, pivot);
            self.len += 1;
        }
    }

    /// Where `position` lands in the buffer.
    fn place(&self, position: u64) -> u16 {
        let run =
            self.pivots.iter().rev().fold(0, |run, p| run << 1 | u16::from(position & p != 0));
        run << RUN_BITS | (position % RUN as u64) as u16
    }

    /// Applies a map that moves each position only by an offset in this space.
    fn sweep<T: Copy + Default>(&self, map: &LinearMap, row: &mut [T]) {
        let source = |position| self.place(map.apply(position));
        let offsets: [usize; RUNS] = span(RUNS, |bit| (self.basis[bit] >> RUN_BITS) as usize);
        let runs: [u16; RUNS] = span(RUNS, |bit| source(self.basis[bit]));
        let lanes: [u16; RUN] = span(RUN, |bit| source(1 << bit));
        let keeps_runs = (0..RUN as u16).eq(lanes);
        let pivots = (self.pivots.iter().sum::<u64>() >> RUN_BITS) as usize;
        let row = row.as_chunks_mut::<RUN>().0;
        scratch::on_stack(SCRATCH_LEN, |buffer| {
            let mut corner = 0;
            while corner < row.len() {
                for (run, offset) in buffer.as_chunks_mut().0.iter_mut().zip(&offsets) {
                    *run = row[corner ^ offset];
                }
                let shift = source((corner as u64) << RUN_BITS);
                for (offset, first) in offsets.iter().zip(&runs) {
                    let (run, first) = (&mut row[corner ^ offset], first ^ shift);
                    if keeps_runs && usize::from(first) % RUN == 0 {
                        *run = buffer.as_chunks().0[usize::from(first) / RUN];
                    } else {
                        gather(buffer, first, &lanes, run);
                    }
                }
                // The next run that has no pivot bit.
                corner = ((corner | pivots) + 1) & !pivots;
            }
        });
    }
}

/// The first `len` values of the linear map that sends `2^bit` to `image(bit)`.
#[inline]
fn span<I, const N: usize>(len: usize, image: impl Fn(usize) -> I) -> [I; N]
where
    I: Copy + Default + core::ops::BitXor<Output = I>,
{
    let mut table = [I::default(); N];
    for bit in 0..len.ilog2() as usize {
        let ((known, next), image) = (table.split_at_mut(1 << bit), image(bit));
        next.iter_mut().zip(known).for_each(|(next, known)| *next = *known ^ image);
    }
    table
}

#[inline(always)]
fn gather<T: Copy>(buffer: &[T], first: u16, lanes: &[u16; RUN], run: &mut [T]) {
    // The length is a power of two, and the mask spares the bounds checks.
    let Some(mask) = buffer.len().checked_sub(1) else { return };
    for (element, &lane) in run.iter_mut().zip(lanes) {
        *element = buffer[usize::from(first ^ lane) & mask];
    }
}
