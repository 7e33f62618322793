//! The matrix of `KroneckerPlan`.
//!
//! Each two neighbouring entries in a row of a Hadamard matrix are `±(1, 1)` or `±(1, -1)`. So
//! once each pair of blocks has become its sum and its difference, an output block is a signed sum
//! of half as many terms as the matrix has columns.

mod side_by_side;

use wht_algebra::Matrix;
use wht_algebra::internal::Direction;

use self::side_by_side::Group;
use crate::engine::Computed;
use crate::engine::cut::pieces;
use crate::kernel::maps::mix::short_blocks::{self as pick, Picks};
use crate::kernel::maps::spread::{self, LaneSigns, SPREAD_COLUMNS};
use crate::kernel::maps::mix::many_blocks::{self as table, Buffers, Entries};
use crate::kernel::maps::{Term, Terms};
use crate::simd::{Backend, Lane, MAX_BYTES, Real, Target, Vector, erased};
use crate::tuning::{
    GATHERED_ROW_BYTES, PICKED_ROWS, SCRATCH_BYTES, SCRATCH_LEN, SMALL_ROW_LEN,
    SMALL_SCRATCH_BYTES, TABLE_BYTES,
};
use crate::{Error, SimdLevel, scratch};

/// The kernels of one instruction set for such sums.
pub trait MixKernels<T: Lane>: Sync {
    fn by_table(&self, entries: &Entries, scale: T::Real, buffers: Buffers<T>, rows: &mut [T]);
    fn spread(&self, signs: &LaneSigns, scale: T::Real, from: &[T], to: &mut [T]);
    fn pick(&self, picks: &Picks<T>, scale: T::Real, from: &[T], to: &mut [T]);
}

erased!(MixKernels<T: Lane>);

impl<A: Target, T: Lane> MixKernels<T> for A {
    fn by_table(&self, entries: &Entries, scale: T::Real, buffers: Buffers<T>, rows: &mut [T]) {
        table::run::<A::Vector<T>>(self.isa(), entries, scale, buffers, rows);
    }
    fn spread(&self, signs: &LaneSigns, scale: T::Real, from: &[T], to: &mut [T]) {
        if const { A::Vector::<T>::LANES > 1 } {
            return spread::run::<A::Vector<T>>(self.isa(), signs, scale, from, to);
        }
        unreachable!("no block is shorter than one lane");
    }
    fn pick(&self, picks: &Picks<T>, scale: T::Real, from: &[T], to: &mut [T]) {
        if const { size_of::<A::Vector<T>>() == MAX_BYTES } {
            return pick::run::<A::Vector<T>>(self.isa(), picks, scale, from, to);
        }
        unreachable!("only the widest vectors pick");
    }
}

/// The product of a Hadamard matrix or its transpose with the blocks of each row.
#[derive(Clone, Debug)]
pub struct Mix<T: Lane> {
    backend: Backend,
    scale: T::Real,
    blocks: usize,
    block: usize,
    kernel: MixKernel<T>,
    /// For short blocks: so many rows stand side by side as one, and this is the matrix for that.
    together: Option<(usize, Entries)>,
}

/// The kernel for a row on its own, which depends on how a block compares with a vector.
#[derive(Clone, Debug)]
enum MixKernel<T: Lane> {
    /// For one block or two: whether the difference comes first, and each block's factor.
    OneTerm(bool, [T::Real; 2]),
    Table(Entries),
    Spread(LaneSigns),
    Pick(Picks<T>),
}

/// Transforms rows in pieces of [`Mix::first_len`], from an input unless that is in place.
type First<'a, T> = &'a dyn Fn(Option<&[T]>, &mut [T]);

impl<T: Computed> Mix<T> {
    pub fn new(
        cap: SimdLevel,
        matrix: &Matrix,
        direction: Direction,
        len: usize,
        scale: f64,
    ) -> Result<Self, Error> {
        let (blocks, entries) = (matrix.shape()[0], matrix.entries());
        let entry = |row, column: usize| match direction {
            Direction::Forward => entries[row * blocks + column],
            Direction::Inverse => entries[column * blocks + row],
        };
        let terms: Terms = &|row, pair| Term {
            is_difference: blocks > 1 && entry(row, 2 * pair) != entry(row, 2 * pair + 1),
            is_negated: entry(row, 2 * pair) < 0,
        };
        let (backend, block) = (Backend::best(cap), len / blocks);
        let (lanes, [room, table_room]) = (1 << T::geometry(&backend).lane_bits, Self::rooms(len));
        // The most vectors of each block that fit a buffer.
        let fitting = |room: usize| {
            (room / (blocks * lanes)).checked_ilog2().map_or(0, |bits| 1 << bits.min(3))
        };
        let can_pick = lanes * size_of::<T>() == MAX_BYTES
            && matches!(lanes / block, 2 | 4)
            && len.is_multiple_of(lanes)
            && PICKED_ROWS * len <= room;
        let factor = |row| Real::from_f64(if terms(row, 0).is_negated { -scale } else { scale });
        let kernel = match () {
            _ if blocks <= 2 => {
                MixKernel::OneTerm(terms(0, 0).is_difference, [0, blocks - 1].map(factor))
            }
            _ if block >= lanes => {
                let vectors = (block / lanes).min(fitting(room).max(1));
                MixKernel::Table(Entries::new(
                    terms,
                    [blocks, block],
                    [vectors, lanes],
                    table_room,
                )?)
            }
            _ if can_pick => MixKernel::Pick(Picks::new(terms, blocks / 2, lanes / block, block)?),
            _ if blocks >= lanes && len <= room => {
                MixKernel::Spread(LaneSigns::new(terms, blocks, block, lanes)?)
            }
            _ => {
                let half = Backend::with_vectors_of(lanes / 2 * size_of::<T>(), backend);
                let cap = half.map_or(SimdLevel::Scalar, Backend::level);
                return Self::new(cap, matrix, direction, len, scale);
            }
        };
        // A wide row fills its room and needs a table too, which is too much for a small stack.
        let share = if len <= SMALL_ROW_LEN { 2 } else { 1 };
        let vectors = fitting(room / share);
        let width = vectors * lanes;
        let together = (blocks > 2 && !can_pick && block <= 2 * lanes && width >= 2 * block)
            .then(|| Entries::new(terms, [blocks, width], [vectors, lanes], table_room / share))
            .transpose()?
            .map(|entries| (width / block, entries));
        Ok(Self { backend, scale: Real::from_f64(scale), blocks, block, kernel, together })
    }

    /// The elements of the stack that the buffer of a row or a wide row may take, and those for the
    /// table. Up to `SCRATCH_LEN`, the driver may have a buffer of its own.
    fn rooms(len: usize) -> [usize; 2] {
        let bytes = match len {
            ..=SMALL_ROW_LEN => [2 * SMALL_SCRATCH_BYTES, SMALL_SCRATCH_BYTES.min(TABLE_BYTES)],
            _ if len <= SCRATCH_LEN => [SCRATCH_BYTES, TABLE_BYTES],
            _ => [GATHERED_ROW_BYTES, TABLE_BYTES],
        };
        bytes.map(|bytes| bytes / size_of::<T>())
    }

    /// The length of the transform that comes before the mix. It is two blocks for the kernels that
    /// do not make the sums and the differences of pairs themselves.
    pub fn first_len(&self) -> usize {
        match &self.kernel {
            MixKernel::Table(entries) if entries.table_is_a_row() => 2 * self.block,
            MixKernel::OneTerm(..) | MixKernel::Pick(_) => self.blocks.min(2) * self.block,
            MixKernel::Table(_) | MixKernel::Spread(_) => self.block,
        }
    }

    pub fn run(&self, first: First<T>, mut src: Option<&[T]>, mut rows: &mut [T]) {
        let (kernels, scale) = (T::mix_kernels(&self.backend), self.scale);
        let len = self.blocks * self.block;
        if let Some((count, entries)) = &self.together
            && rows.len() >= count * len
        {
            let (groups, groups_src, grouped);
            grouped = rows.len() - rows.len() % (count * len);
            (groups, rows) = rows.split_at_mut(grouped);
            (groups_src, src) = src.map(|src| src.split_at(grouped)).unzip();
            self.side_by_side(*count, entries, first, groups_src, groups);
        }
        match &self.kernel {
            _ if rows.is_empty() => {}
            &MixKernel::OneTerm(exchanges, factors) => {
                for (src, rows) in pieces(src, rows, len * short_together::<T>(len)) {
                    first(src, rows);
                    for row in rows.chunks_exact_mut(len) {
                        let (front, back) = row.split_at_mut(self.block);
                        if exchanges {
                            front.swap_with_slice(back);
                        }
                        for (block, factor) in [front, back].into_iter().zip(factors) {
                            block.iter_mut().for_each(|x| *x = x.times(T::splat(factor)));
                        }
                    }
                }
            }
            MixKernel::Table(entries) if entries.table_is_a_row() => {
                scratch::on_stack(len, |table| {
                    for (src, row) in pieces(src, rows, len) {
                        first(Some(src.unwrap_or(row)), table);
                        let buffers = Buffers { table, totals: &mut [], is_filled: true };
                        kernels.by_table(entries, scale, buffers, row);
                    }
                });
            }
            MixKernel::Table(entries) => {
                with_buffers(entries.table_len(), entries.totals_len(), |table, totals| {
                    for (src, rows) in pieces(src, rows, len * short_together::<T>(len)) {
                        first(src, rows);
                        let buffers = Buffers { table, totals, is_filled: false };
                        kernels.by_table(entries, scale, buffers, rows);
                    }
                });
            }
            MixKernel::Spread(signs) => {
                let count = (SPREAD_COLUMNS / self.block).clamp(1, Self::rooms(len)[0] / len);
                through_buffer(count * len, first, src, rows, |from, to| {
                    kernels.spread(signs, scale, from, to);
                });
            }
            MixKernel::Pick(picks) => {
                through_buffer(PICKED_ROWS * len, first, src, rows, |from, to| {
                    kernels.pick(picks, scale, from, to);
                })
            }
        }
    }

    /// Mixes whole groups of `count` rows.
    #[inline(never)]
    fn side_by_side(
        &self,
        count: usize,
        entries: &Entries,
        first: First<T>,
        src: Option<&[T]>,
        rows: &mut [T],
    ) {
        let (kernels, &Self { blocks, block, scale, .. }) = (T::mix_kernels(&self.backend), self);
        let group = Group { backend: &self.backend, rows: count, blocks, block };
        let len = count * blocks * block;
        with_buffers(entries.table_len(), len, |table, wide_row| {
            for (src, rows) in pieces(src, rows, len) {
                if block > 1 || src.is_some() {
                    first(src, rows);
                }
                group.gather(rows, wide_row);
                // The rows' own memory is free meanwhile.
                let buffers = Buffers { table, totals: rows, is_filled: false };
                kernels.by_table(entries, scale, buffers, wide_row);
                group.scatter(rows, wide_row);
            }
        });
    }
}

/// How many pieces of `len` take each step together.
fn short_together<T>(len: usize) -> usize {
    ((SMALL_SCRATCH_BYTES / size_of::<T>()) >> len.next_power_of_two().ilog2()).max(1)
}

#[inline]
fn with_buffers<T: Lane>(first: usize, second: usize, mut work: impl FnMut(&mut [T], &mut [T])) {
    scratch::on_stack(first, |first| match second {
        0 => work(first, &mut []),
        _ => scratch::on_stack(second, |second| work(first, second)),
    });
}

/// Takes the first transform of at least `least` elements at a time into a buffer, and lets `mix`
/// bring them back.
#[inline]
fn through_buffer<T: Lane>(
    least: usize,
    first: First<T>,
    src: Option<&[T]>,
    rows: &mut [T],
    mix: impl Fn(&[T], &mut [T]),
) {
    let piece = (least * short_together::<T>(least)).min(rows.len());
    scratch::on_stack(piece, |buffer| {
        for (src, rows) in pieces(src, rows, piece) {
            let buffer = &mut buffer[..rows.len()];
            first(Some(src.unwrap_or(rows)), buffer);
            mix(buffer, rows);
        }
    });
}
