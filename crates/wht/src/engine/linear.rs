//! A linear permutation in place, through a small stack buffer.
//!
//! A short row is copied out and gathered back. For a long one, the map is factored into
//! transvections, each of which XORs a fixed offset into the positions that have some bit set. A few
//! of those together move an element only within a set of runs that fits the buffer, so each such
//! group is one sweep of small gathers. Only the first sweep splits runs.

use core::ops::BitXor;

use bytemuck::Pod;
use wht_algebra::internal::LinearMap;

use crate::kernel::SharedKernels;
use crate::kernel::gather::{Gather, RUN, RUNS, fill_run};
use crate::scratch;
use crate::simd::Lane;
use crate::tuning::{GATHERED_ROW_BYTES, GATHERED_ROW_LEN, RUN_BITS, SCRATCH_LEN};

const RUN_INDEX_BITS: usize = RUNS.ilog2() as usize;

/// Output `s` of each row is its input `map(s)`.
pub struct Permutation<'a>(pub &'a LinearMap);

impl Permutation<'_> {
    pub fn apply<T: Lane>(&self, kernels: &dyn SharedKernels<T>, data: &mut [T]) {
        let data: &mut [T::Bits] = bytemuck::must_cast_slice_mut(data);
        // A short row takes a short buffer: safe code must clear it, and it may nest in another.
        match self.0.images().len() {
            bits if size_of::<T>() << bits > GATHERED_ROW_BYTES || 1 << bits > GATHERED_ROW_LEN => {
                with_array(|buffer| {
                    let rows = data.chunks_exact_mut(1 << bits);
                    rows.for_each(|row| self.long_row(kernels, row, buffer));
                });
            }
            0..=7 if size_of::<T>() >= 8 => self.short_rows::<_, 128, { 128 / RUN }>(data),
            0..=8 => self.short_rows::<_, 256, { 256 / RUN }>(data),
            9..=10 => self.short_rows::<_, 1024, { 1024 / RUN }>(data),
            11 if size_of::<T>() >= 16 => self.short_rows::<_, 2048, { 2048 / RUN }>(data),
            11..=12 => self.short_rows::<_, 4096, { 4096 / RUN }>(data),
            13 => self.short_rows::<_, 8192, { 8192 / RUN }>(data),
            _ => self.short_rows::<_, GATHERED_ROW_LEN, { GATHERED_ROW_LEN / RUN }>(data),
        }
    }

    #[inline(never)]
    fn short_rows<T: Pod + Default, const LEN: usize, const COUNT: usize>(&self, data: &mut [T]) {
        // Rows shorter than the buffer are taken several at a time.
        let image = |bit: usize| self.0.images().get(bit).map_or(1 << bit, |&image| image as u16);
        let shifts = core::array::from_fn(image);
        let runs: [u16; COUNT] = span(|bit| image(bit + RUN_BITS as usize));
        with_array(|buffer: &mut [T; LEN]| {
            for block in data.chunks_mut(LEN) {
                buffer[..block.len()].copy_from_slice(block);
                let (whole, part) = block.as_chunks_mut::<RUN>();
                for (run, &first) in whole.iter_mut().zip(&runs) {
                    fill_run(buffer, first, shifts, run);
                }
                if !part.is_empty() {
                    let mut run = [T::default(); RUN];
                    fill_run(buffer, runs[whole.len()], shifts, &mut run);
                    part.copy_from_slice(&run[..part.len()]);
                }
            }
        });
    }

    #[inline(never)]
    fn long_row<T: Lane>(
        &self,
        kernels: &dyn SharedKernels<T>,
        row: &mut [T::Bits],
        buffer: &mut [T::Bits; SCRATCH_LEN],
    ) {
        let bits = self.0.images().len();
        let mut rest = self.0.clone();
        for first in (0..bits).step_by(RUN_INDEX_BITS) {
            let before = rest.clone();
            let mut space = Space::default();
            for bit in first..bits.min(first + RUN_INDEX_BITS) {
                space.include(rest.eliminate(bit).map_or(0, |step| step.flip));
            }
            (0..bits).for_each(|bit| space.include(1 << bit));
            // Moves within a run are free in any sweep. Once they are done, later sweeps copy whole runs.
            let whole_runs = |bit: usize| match rest.images()[bit] {
                image if image < RUN as u64 => image,
                image => image & !(RUN as u64 - 1),
            };
            rest = LinearMap::from_fn(bits, whole_runs);
            let undo_rest = rest.inverse();
            let sweep = LinearMap::from_fn(bits, |bit| before.apply(undo_rest.images()[bit]));
            if sweep.images().iter().enumerate().any(|(bit, &image)| image != 1 << bit) {
                space.sweep(kernels, &sweep, row, buffer);
            }
        }
    }
}

fn with_array<T: Pod, const LEN: usize>(mut work: impl FnMut(&mut [T; LEN])) {
    scratch::on_stack(LEN, |buffer| work(buffer.try_into().expect("it has that length")));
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
    fn sweep<T: Lane>(
        &self,
        kernels: &dyn SharedKernels<T>,
        map: &LinearMap,
        row: &mut [T::Bits],
        buffer: &mut [T::Bits; SCRATCH_LEN],
    ) {
        let source = |position| self.place(map.apply(position));
        let gather = Gather {
            offsets: span(|bit| (self.basis[bit] >> RUN_BITS) as usize),
            sources: span(|bit| source(self.basis[bit])),
            shifts: core::array::from_fn(|bit| source(1 << bit)),
        };
        let pivots = (self.pivots.iter().sum::<u64>() >> RUN_BITS) as usize;
        let (row, mut corner) = (row.as_chunks_mut::<RUN>().0, 0);
        while corner < row.len() {
            kernels.gather(&gather, (corner, source((corner as u64) << RUN_BITS)), row, buffer);
            // The next run that has no pivot bit.
            corner = ((corner | pivots) + 1) & !pivots;
        }
    }
}

/// The first `N` values of the linear map that sends `2^bit` to `image(bit)`.
#[inline]
fn span<I, const N: usize>(image: impl Fn(usize) -> I) -> [I; N]
where
    I: Copy + Default + BitXor<Output = I>,
{
    // Unrolled, this would take kilobytes at each length.
    #[inline(never)]
    fn double<I: Copy + BitXor<Output = I>>(table: &mut [I], bit: usize, image: I) {
        let (known, next) = table.split_at_mut(1 << bit);
        next.iter_mut().zip(known).for_each(|(next, known)| *next = *known ^ image);
    }
    let mut table = [I::default(); N];
    (0..N.ilog2() as usize).for_each(|bit| double(&mut table, bit, image(bit)));
    table
}
