//! Multiplies by a Hadamard matrix where a block is one vector or more.
//!
//! It takes a few vectors of each block at a time, and a *batch* of pairs of blocks. A table in L1
//! has the sum and the difference of each pair, so a term is one addition from that table. Between
//! two batches, the totals wait in a buffer.

use alloc::vec::Vec;

use super::super::Terms;
use crate::kernel::network::unrolled;
use crate::kernel::strided::Window;
use crate::simd::{Flip, Lane, Real, Vector, with_features};
use crate::{Error, scratch};

/// An entry of the table is named by a byte.
const MAX_BATCH: usize = 64;

/// With up to so many blocks, four vectors are enough to share the load of a sign.
const FEW_BLOCKS: usize = 32;

/// A fused multiply-add takes a sign for nothing but its load, which several vectors can share. If
/// they are few, and each entry is used often, it is faster to have the negations in the table too.
const fn lines_per_pair(vectors: usize, blocks: usize) -> usize {
    if vectors == 8 || vectors == 4 && blocks <= FEW_BLOCKS { 2 } else { 4 }
}

/// The outputs that are added up together, so that many totals hide the latency of an addition.
const fn outputs_together(vectors: usize) -> usize {
    if vectors > 2 { 8 / vectors } else { 4 }
}

/// The matrix, as this kernel reads it.
#[derive(Clone, Debug)]
pub struct Entries {
    /// For each batch, group of outputs, pair and output: four times the pair's place in its batch,
    /// plus 2 for a difference and 1 for a negation.
    entries: Vec<u8>,
    blocks: usize,
    block: usize,
    /// The pairs of a batch.
    batch: usize,
    /// The vectors of a block that are taken together, and their elements.
    vectors: usize,
    width: usize,
}

impl Entries {
    /// A row is a multiple of 4 `blocks`, and 1, 2, 4 or 8 `vectors` of so many `lanes` divide the block.
    /// The table takes at most `room` elements, or else one pair.
    pub fn new(
        terms: Terms,
        [blocks, block]: [usize; 2],
        [vectors, lanes]: [usize; 2],
        room: usize,
    ) -> Result<Self, Error> {
        let (pairs, width, together) = (blocks / 2, vectors * lanes, outputs_together(vectors));
        let most = (room / (lines_per_pair(vectors, blocks) * width)).clamp(1, MAX_BATCH);
        let batch = pairs.div_ceil(pairs.div_ceil(most));
        let mut entries = scratch::collect(pairs * blocks, core::iter::empty())?;
        for first in (0..pairs).step_by(batch) {
            for output in (0..blocks).step_by(together) {
                for pair in first..pairs.min(first + batch) {
                    entries.extend((output..output + together).map(|output| {
                        let term = terms(output, pair);
                        let kind = 2 * u8::from(term.is_difference) + u8::from(term.is_negated);
                        4 * (pair - first) as u8 + kind
                    }));
                }
            }
        }
        Ok(Self { entries, blocks, block, batch, vectors, width })
    }

    pub fn table_len(&self) -> usize {
        lines_per_pair(self.vectors, self.blocks) * self.batch * self.width
    }

    /// Whether the table is just a row with each two blocks replaced by their sum and their difference.
    pub fn table_is_a_row(&self) -> bool {
        let is_one_batch = 2 * self.batch == self.blocks;
        is_one_batch && self.width == self.block && lines_per_pair(self.vectors, self.blocks) == 2
    }

    /// One batch needs no totals.
    pub fn totals_len(&self) -> usize {
        if 2 * self.batch < self.blocks { self.blocks * self.width } else { 0 }
    }
}

pub struct Buffers<'a, T> {
    pub table: &'a mut [T],
    pub totals: &'a mut [T],
    /// Whether the caller has filled the table, for one row. See [`Entries::table_is_a_row`].
    pub is_filled: bool,
}

/// Multiplies whole rows in place, and scales them.
pub fn run<V: Vector>(
    isa: V::Isa,
    entries: &Entries,
    scale: <V::Lane as Lane>::Real,
    buffers: Buffers<V::Lane>,
    rows: &mut [V::Lane],
) {
    let with = match (entries.vectors, lines_per_pair(entries.vectors, entries.blocks)) {
        (8, _) => in_columns::<V, 8, { outputs_together(8) }, 2>,
        (4, 2) => in_columns::<V, 4, { outputs_together(4) }, 2>,
        (4, _) => in_columns::<V, 4, { outputs_together(4) }, 4>,
        (2, _) => in_columns::<V, 2, { outputs_together(2) }, 4>,
        _ => in_columns::<V, 1, { outputs_together(1) }, 4>,
    };
    with(isa, entries, scale, buffers.table, buffers.totals, buffers.is_filled, rows);
}

/// Takes `R` vectors of each block at a time, and adds up so many `OUTPUTS` together. The table has so
/// many `LINES` for each pair.
#[inline(never)]
fn in_columns<V: Vector, const R: usize, const OUTPUTS: usize, const LINES: usize>(
    isa: V::Isa,
    &Entries { ref entries, blocks, block, batch, .. }: &Entries,
    scale: <V::Lane as Lane>::Real,
    table: &mut [V::Lane],
    totals: &mut [V::Lane],
    is_filled: bool,
    mut rows: &mut [V::Lane],
) {
    let entries = entries.as_chunks::<OUTPUTS>().0;
    with_features!(V, isa, {
        let (width, window) = (R * V::LANES, Window::<V, R>::new(V::LANES));
        // To add to -0 changes no number, whichever its sign.
        let (nothing, scale) = (V::splat(isa, Real::from_f64(-0.0)), V::splat(isa, scale));
        while let Some((row, later)) = rows.split_at_mut_checked(blocks * block) {
            let mut column = 0;
            while column < block {
                let (row, mut first, mut entries) = (&mut row[column..], 0, entries);
                while first < blocks / 2 {
                    let count = batch.min(blocks / 2 - first);
                    if !is_filled {
                        let lines = &mut table[..count * LINES * width];
                        tabulate::<V, R, LINES>(isa, &row[2 * first * block..], block, lines);
                    }
                    let mut output = 0;
                    while output < blocks {
                        let (mut sums, own) = ([[nothing; R]; OUTPUTS], entries.split_at(count));
                        if first > 0 {
                            unrolled!(AT in OUTPUTS => sums[AT] = window.load(isa, totals, (output + AT) * width));
                        }
                        add_terms::<V, R, OUTPUTS, LINES>(isa, own.0, table, &mut sums);
                        if first + count < blocks / 2 {
                            unrolled!(AT in OUTPUTS => window.store(&sums[AT], totals, (output + AT) * width));
                        } else {
                            unrolled!(AT in OUTPUTS => {
                                for sum in &mut sums[AT] {
                                    *sum = sum.times(scale);
                                }
                                window.store(&sums[AT], row, (output + AT) * block);
                            });
                        }
                        (output, entries) = (output + OUTPUTS, own.1);
                    }
                    first += count;
                }
                column += width;
            }
            rows = later;
        }
    });
}

/// Fills the table from pairs of blocks.
#[cfg_attr(optimised, inline(always))]
fn tabulate<V: Vector, const R: usize, const LINES: usize>(
    isa: V::Isa,
    blocks: &[V::Lane],
    block: usize,
    table: &mut [V::Lane],
) {
    let (width, minus) = (R * V::LANES, V::splat(isa, Flip::MASK));
    for (pair, lines) in table.chunks_exact_mut(LINES * width).enumerate() {
        let (left, right) = blocks[2 * pair * block..].split_at(block);
        let (left, right) = (&left[..width], &right[..width]);
        for at in (0..R).map(|vector| vector * V::LANES) {
            let (a, b) = (V::load(isa, left, at), V::load(isa, right, at));
            (a + b).store(lines, at);
            (a - b).store(lines, LINES / 2 * width + at);
            if const { LINES == 4 } {
                (a + b).flipped(minus).store(lines, width + at);
                (a - b).flipped(minus).store(lines, 3 * width + at);
            }
        }
    }
}

#[cfg_attr(optimised, inline(always))]
fn add_terms<V: Vector, const R: usize, const OUTPUTS: usize, const LINES: usize>(
    isa: V::Isa,
    entries: &[[u8; OUTPUTS]],
    table: &[V::Lane],
    sums: &mut [[V; R]; OUTPUTS],
) {
    let (width, has_negations) = (R * V::LANES, LINES == 4);
    let signs = &const { [Real::ONE, Real::MINUS_ONE] };
    for entries in entries {
        unrolled!(AT in OUTPUTS => {
            let entry = usize::from(entries[AT]);
            let start = if has_negations { entry } else { entry / 2 } * width;
            let (line, sign) = (&table[start..start + width], V::splat(isa, signs[entry % 2]));
            for (vector, sum) in sums[AT].iter_mut().enumerate() {
                let term = V::load(isa, line, vector * V::LANES);
                *sum = if has_negations { *sum + term } else { term.signed_add(sign, *sum) };
            }
        });
    }
}
