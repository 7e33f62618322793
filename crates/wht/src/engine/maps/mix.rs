//! The matrix of `KroneckerPlan`.
//!
//! Each two neighbouring entries in a row of a Hadamard matrix are `±(1, 1)` or `±(1, -1)`. So
//! once each pair of blocks has become its sum and its difference, an output block is a signed sum
//! of half as many terms as the matrix has columns.

use alloc::vec::Vec;

use wht_algebra::Matrix;
use wht_algebra::internal::Direction;

use crate::engine::Computed;
use crate::engine::cut::pieces;
use crate::kernel::maps::combine::{self, Sums, Term};
use crate::kernel::maps::pick::{self, Picks};
use crate::simd::{Backend, Lane, MAX_BYTES, Real, Target, erased};
use crate::tuning::{
    L1_BLOCK_BYTES, PICKED_ROWS, SCRATCH_BYTES, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES, STRIP_VECTORS,
};
use crate::{Error, scratch};

/// The kernels of one instruction set for such sums.
pub trait MixKernels<T: Lane>: Sync {
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]);
    fn pick(&self, picks: &Picks<T>, scale: T::Real, from: &[T], to: &mut [T]);
}

erased!(MixKernels<T: Lane>);

impl<A: Target, T: Lane> MixKernels<T> for A {
    fn combine(&self, sums: &Sums<T>, from: &[T], to: &mut [T]) {
        combine::run::<A::Vector<T>>(self.isa(), sums, from, to);
    }
    fn pick(&self, picks: &Picks<T>, scale: T::Real, from: &[T], to: &mut [T]) {
        if const { A::HAS_OPTIONAL_KERNELS } {
            return pick::run::<A::Vector<T>>(self.isa(), picks, scale, from, to);
        }
        unreachable!("this kernel is an optional one");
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
        // The columns of each block that fit the buffer, and those of a strip of several rows.
        let room = 1 << (bytes / size_of::<T>() / order).ilog2();
        let strip = (room / 2).min(STRIP_VECTORS * lanes);

        let has_few_blocks_a_vector = matches!(lanes / block, 2 | 4) && len.is_multiple_of(lanes);
        let can_pick = geometry.has_optional_kernels
            && has_few_blocks_a_vector
            && PICKED_ROWS * len * size_of::<T>() <= bytes;
        let fills_vectors = can_pick || block.max(strip) >= lanes;
        let (backend, lanes) = if fills_vectors { (backend, lanes) } else { (Backend::Scalar, 1) };
        let gains_from_strips = block <= 2 * lanes && strip >= lanes.max(2 * block);
        let together = if block < lanes || gains_from_strips { strip } else { 0 };

        let picks =
            can_pick.then(|| Picks::new(&terms, count, lanes / block, block)).transpose()?;
        let (scale, width) = (Real::from_f64(scale), block.min(room.max(lanes)));
        Ok(Self { backend, terms, scale, order, block, lanes, width, together, picks })
    }

    pub fn run(&self, pairs: Pairs<T>, src: Option<&[T]>, rows: &mut [T]) {
        let Self { order, block, lanes, width, together, .. } = *self;
        // A shuffle for each term only beats a full strip on the widest vectors.
        let fills_a_strip = together >= lanes && rows.len() >= order * together;
        let is_worth_picking = !fills_a_strip || lanes * size_of::<T>() == MAX_BYTES;
        let has_partial_vectors = block < lanes;
        let is_batch_of_short_blocks = together > 0 && rows.len() > order * block;
        let fits_the_buffer = width == block;
        match &self.picks {
            Some(picks) if is_worth_picking => self.by_picks(picks, pairs, src, rows),
            _ if has_partial_vectors || is_batch_of_short_blocks => {
                self.across_rows(pairs, src, rows)
            }
            _ if fits_the_buffer => self.whole_rows(pairs, src, rows),
            _ => self.in_strips(pairs, src, rows),
        }
    }

    fn by_picks(&self, picks: &Picks<T>, pairs: Pairs<T>, src: Option<&[T]>, rows: &mut [T]) {
        through_buffer(PICKED_ROWS * self.order * self.block, pairs, src, rows, |from, to| {
            T::mix_kernels(&self.backend).pick(picks, self.scale, from, to);
        });
    }

    fn combine(&self, width: usize, stride: usize, from: &[T], to: &mut [T]) {
        let (terms, count) = (&self.terms, self.order.div_ceil(2));
        let sums = Sums { terms, count, scale: self.scale, width, stride };
        T::mix_kernels(&self.backend).combine(&sums, from, to);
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
            for (src, row) in pieces(src, rows, order * block) {
                pairs(src, row);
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
        for (src, rows) in pieces(src, rows, piece) {
            // This comes before the buffer, as both together would not fit a small stack.
            pairs(src, rows);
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
        for (src, rows) in pieces(src, rows, piece) {
            let buffer = &mut buffer[..rows.len()];
            pairs(Some(src.unwrap_or(rows)), buffer);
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
