//! The sweeps that are no transform: those of `KacRotation`, and the matrix of `KroneckerPlan`.
//!
//! Each two neighbouring entries in a row of a Hadamard matrix are `±(1, 1)` or `±(1, -1)`. So
//! once each pair of blocks has become its sum and its difference, an output block is a signed sum
//! of half as many terms as the matrix has columns.

use alloc::vec::Vec;

use wht_algebra::Matrix;
use wht_algebra::internal::Direction;

use super::Computed;
use crate::kernel::combine::{self, Sums, Term};
use crate::kernel::kac::{self, Flips};
use crate::kernel::pick::{self, Picks};
use crate::simd::{Backend, Erased, Lane, MAX_BYTES, Real, Target};
use crate::tuning::{L1_BLOCK_BYTES, SCRATCH_BYTES, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES};
use crate::{Error, scratch};

/// The kernels of one instruction set for those sweeps. Only `f32` and `f64` have them.
pub trait Mixers<T: Lane>: Sync {
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]);
    fn pick(&self, picks: &Picks<T>, scale: T::Real, from: &[T], to: &mut [T]);
    fn flip(&self, src: Option<&[T]>, row: &mut [T], signs: &[u8], scale: Option<f64>);
    fn butterflies(&self, row: &mut [T], flips: &Flips, scale: Option<f64>);
    /// All rounds on each row of `len`, if it is short enough. Says whether it was.
    fn rounds(
        &self,
        len: usize,
        src: Option<&[T]>,
        rows: &mut [T],
        signs: &[u8],
        scale: T::Real,
    ) -> bool;
}

impl<T: Lane> Erased for dyn Mixers<T> {
    fn erase<A: Target>(target: &A) -> &Self {
        target
    }
}

/// Keeps a kernel from being compiled for the other types.
macro_rules! for_floats {
    ($kernel:expr) => {
        if const { T::Real::IS_FLOAT && size_of::<T>() == size_of::<T::Real>() } {
            $kernel
        } else {
            unreachable!("only f32 and f64 are mixed")
        }
    };
}

impl<A: Target, T: Lane> Mixers<T> for A {
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]) {
        for_floats!(combine::run::<A::Vector<T>>(self.isa(), sums, from, to));
    }
    fn pick(&self, picks: &Picks<T>, scale: T::Real, from: &[T], to: &mut [T]) {
        if const { A::HAS_OPTIONAL_KERNELS } {
            for_floats!(pick::run::<A::Vector<T>>(self.isa(), picks, scale, from, to));
        } else {
            unreachable!("only the common levels have any shuffle");
        }
    }
    fn flip(&self, src: Option<&[T]>, row: &mut [T], signs: &[u8], scale: Option<f64>) {
        let scale = scale.map(Real::from_f64);
        for_floats!(kac::flip::<A::Vector<T>>(self.isa(), src, row, signs, scale));
    }
    fn butterflies(&self, row: &mut [T], flips: &Flips, scale: Option<f64>) {
        let scale = scale.map(Real::from_f64);
        for_floats!(kac::butterflies::<A::Vector<T>>(self.isa(), row, flips, scale));
    }
    fn rounds(
        &self,
        len: usize,
        src: Option<&[T]>,
        rows: &mut [T],
        signs: &[u8],
        scale: T::Real,
    ) -> bool {
        let fits = A::HAS_OPTIONAL_KERNELS && kac::has_rounds::<A::Vector<T>>(len);
        if const { A::HAS_OPTIONAL_KERNELS } && fits {
            for (index, row) in rows.chunks_mut(len).enumerate() {
                let src = src.map(|src| &src[index * len..]);
                for_floats!(kac::rounds::<A::Vector<T>>(self.isa(), src, row, signs, scale));
            }
        }
        fits
    }
}

/// The product of a Hadamard matrix or its transpose with the blocks of each row.
#[derive(Clone, Debug)]
pub struct Mix<T: Lane> {
    backend: Backend,
    terms: Vec<Term<T::Real>>,
    scale: T::Real,
    order: usize,
    block: usize,
    lanes: usize,
    /// The columns of each block that are in the buffer at a time.
    width: usize,
    /// The same where short blocks of several rows stand side by side, or 0 if they do not.
    together: usize,
    /// The terms again, where a vector holds a few blocks of one row.
    picks: Option<Picks<T>>,
}

/// Makes the sums and the differences of pairs of blocks, from an input unless it is in place.
type Pairs<'a, T> = &'a dyn Fn(Option<&[T]>, &mut [T]);

impl<T: Computed> Mix<T> {
    pub fn new(
        backend: Backend,
        matrix: &Matrix,
        direction: Direction,
        len: usize,
        scale: f64,
    ) -> Result<Self, Error> {
        let (order, entries) = (matrix.shape()[0], matrix.entries());
        let entry = |row, column: usize| match direction {
            Direction::Forward => entries[row * order + column],
            Direction::Inverse => entries[column * order + row],
        };
        let count = order.div_ceil(2);
        let term = |index: usize| {
            let (row, left) = (index / count, index % count * 2);
            let differs = entry(row, left) != entry(row, (left + 1) % order);
            Term {
                row: left as u32 + u32::from(differs),
                sign: Real::from_f64(entry(row, left).into()),
            }
        };
        let terms = scratch::collect(order * count, (0..order * count).map(term))?;

        let geometry = T::geometry(&backend);
        let (block, lanes) = (len / order, 1 << geometry.lane_bits);
        let bytes = if len <= SMALL_ROW_LEN { 2 * SMALL_SCRATCH_BYTES } else { SCRATCH_BYTES };
        let can_pick = geometry.has_optional_kernels
            && matches!(lanes / block, 2 | 4)
            && len.is_multiple_of(lanes)
            && pick::ROWS * len * size_of::<T>() <= bytes;
        let picks =
            can_pick.then(|| Picks::new(&terms, count, lanes / block, block)).transpose()?;
        let room = 1 << (bytes / size_of::<T>() / order).ilog2();
        let together = (room / 2).min(8 * lanes);
        let (backend, lanes) = if can_pick || block.max(together) >= lanes {
            (backend, lanes)
        } else {
            (Backend::Scalar, 1)
        };
        let together = if block <= 2 * lanes && together >= lanes.max(2 * block) || block < lanes {
            together
        } else {
            0
        };
        let width = block.min(room.max(lanes));
        Ok(Self {
            backend,
            terms,
            scale: Real::from_f64(scale),
            order,
            block,
            lanes,
            width,
            together,
            picks,
        })
    }

    pub fn run(&self, pairs: Pairs<T>, src: Option<&[T]>, rows: &mut [T]) {
        let is_batch = rows.len() > self.order * self.block;
        // A shuffle for each term only beats a full strip on the widest vectors.
        let prefers_strips = self.together >= self.lanes
            && rows.len() >= self.order * self.together
            && self.lanes * size_of::<T>() < MAX_BYTES;
        if let Some(picks) = self.picks.as_ref().filter(|_| !prefers_strips) {
            let mixers = T::mixers(&self.backend);
            let mix = |from: &[T], to: &mut [T]| mixers.pick(picks, self.scale, from, to);
            through_buffer(pick::ROWS * self.order * self.block, pairs, src, rows, mix);
        } else if self.block < self.lanes || is_batch && self.together > 0 {
            self.across_rows(pairs, src, rows);
        } else if self.width == self.block {
            self.whole_rows(pairs, src, rows);
        } else {
            self.in_strips(pairs, src, rows);
        }
    }

    fn combine(&self, width: usize, stride: usize, from: &[T], to: &mut [T]) {
        let (terms, count) = (&self.terms, self.order.div_ceil(2));
        let sums = Sums { terms, count, scale: self.scale, width, stride };
        T::mixers(&self.backend).combine(&sums, from, to);
    }

    fn whole_rows(&self, pairs: Pairs<T>, src: Option<&[T]>, rows: &mut [T]) {
        let len = self.order * self.block;
        let piece = len
            * ((SMALL_SCRATCH_BYTES / size_of::<T>()) >> len.next_power_of_two().ilog2()).max(1);
        through_buffer(piece, pairs, src, rows, |from, to| {
            for at in (0..from.len()).step_by(len) {
                self.combine(self.block, self.block, &from[at..][..len], &mut to[at..]);
            }
        });
    }

    fn in_strips(&self, pairs: Pairs<T>, src: Option<&[T]>, rows: &mut [T]) {
        let Self { order, block, width, .. } = *self;
        scratch::on_stack(order * width, |strip| {
            for (index, row) in rows.chunks_exact_mut(order * block).enumerate() {
                pairs(src.map(|src| &src[index * row.len()..][..row.len()]), row);
                for at in (0..block).step_by(width) {
                    for (run, block) in strip.chunks_exact_mut(width).zip(row.chunks(block)) {
                        run.copy_from_slice(&block[at..][..width]);
                    }
                    self.combine(width, block, strip, &mut row[at..]);
                }
            }
        });
    }

    /// For blocks that are too short to keep the adders busy.
    fn across_rows(&self, pairs: Pairs<T>, src: Option<&[T]>, rows: &mut [T]) {
        let Self { order, block, lanes, .. } = *self;
        let width = (rows.len() / order).next_power_of_two().clamp(lanes, self.together);
        let [gather, scatter] = match block * size_of::<T>() {
            4 => Runs::<4>::BOTH_WAYS,
            8 => Runs::<8>::BOTH_WAYS,
            16 => Runs::<16>::BOTH_WAYS,
            32 => Runs::<32>::BOTH_WAYS,
            64 => Runs::<64>::BOTH_WAYS,
            _ => Runs::<128>::BOTH_WAYS,
        };
        let (group, places) = (order * width, width / block);
        let piece = group * (L1_BLOCK_BYTES / size_of::<T>() / group).max(1);
        for (index, rows) in rows.chunks_mut(piece).enumerate() {
            // This comes before the buffer, as both together would not fit a small stack.
            pairs(src.map(|src| &src[index * piece..][..rows.len()]), rows);
            scratch::on_stack(2 * group, |buffers: &mut [T]| {
                let (inputs, outputs) = buffers.split_at_mut(group);
                for rows in rows.chunks_mut(group) {
                    gather(bytes(rows), order, bytes(inputs), places);
                    self.combine(width, width, inputs, outputs);
                    scatter(bytes(rows), order, bytes(outputs), places);
                }
            });
        }
    }
}

/// Takes the pairs of each `piece` of whole rows into a buffer, and lets `mix` bring them back.
#[inline]
fn through_buffer<T: Lane>(
    piece: usize,
    pairs: Pairs<T>,
    src: Option<&[T]>,
    rows: &mut [T],
    mix: impl Fn(&[T], &mut [T]),
) {
    scratch::on_stack(piece.min(rows.len()), |buffer| {
        for (index, rows) in rows.chunks_mut(piece).enumerate() {
            let buffer = &mut buffer[..rows.len()];
            pairs(Some(src.map_or(&*rows, |src| &src[index * piece..][..rows.len()])), buffer);
            mix(buffer, rows);
        }
    });
}

fn bytes<T: Lane>(data: &mut [T]) -> &mut [u8] {
    bytemuck::must_cast_slice_mut(data)
}

/// Blocks of `SIZE` bytes.
struct Runs<const SIZE: usize>;

/// Takes rows of some blocks each, and a strip with a line of some places for each block.
type Transposition = fn(&mut [u8], usize, &mut [u8], usize);

impl<const SIZE: usize> Runs<SIZE> {
    const BOTH_WAYS: [Transposition; 2] = [Self::transpose::<true>, Self::transpose::<false>];

    fn transpose<const GATHERS: bool>(
        rows: &mut [u8],
        order: usize,
        strip: &mut [u8],
        places: usize,
    ) {
        let (rows, strip) = (rows.as_chunks_mut::<SIZE>().0, strip.as_chunks_mut::<SIZE>().0);
        let copy = |run: &mut _, place: &mut _| if GATHERS { *place = *run } else { *run = *place };
        let (mut first, mut strip) = (0, strip);
        // Four blocks share the work of the loop. Only the orders 1 and 2 are no multiple of that.
        while order - first >= 4 {
            let lines;
            (lines, strip) = strip.split_at_mut(4 * places);
            let (front, back) = lines.split_at_mut(2 * places);
            let ((a, b), (c, d)) = (front.split_at_mut(places), back.split_at_mut(places));
            for (place, runs) in (0..places).zip(rows[first..].chunks_mut(order)) {
                for (run, line) in runs[..4].iter_mut().zip([&mut *a, b, c, d]) {
                    copy(run, &mut line[place]);
                }
            }
            first += 4;
        }
        if order < 4 {
            for (at, run) in rows.iter_mut().enumerate() {
                copy(run, &mut strip[(at & (order - 1)) * places + (at >> order.ilog2())]);
            }
        }
    }
}
