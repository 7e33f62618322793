//! For a large matrix, whose blocks outgrow L1 together.
//!
//! It takes a few vectors of each block at a time, and a *batch* of pairs. A *table* has all four terms
//! of each of those, so a term is one addition from it. Between two batches, the totals wait in a buffer.

use alloc::vec::Vec;

use super::{Term, Terms, nothing};
use crate::kernel::network::unrolled;
use crate::kernel::strided::Window;
use crate::simd::{Flip, Lane, Vector, with_features};
use crate::{Error, scratch};

/// The most vectors of a block that are taken together.
pub const MAX_VECTORS: usize = 4;

/// The outputs that are added up together, so that several totals hide the latency of an addition.
const fn outputs_together(vectors: usize) -> usize {
    if vectors == MAX_VECTORS { 2 } else { 4 }
}

/// The matrix, as this kernel reads it.
#[derive(Clone, Debug)]
pub struct Batches {
    /// For each batch, group of outputs, pair and output.
    terms: Vec<Term>,
    blocks: usize,
    /// The pairs of a batch.
    batch: usize,
    /// The vectors of a block that are taken together, and their elements.
    vectors: usize,
    pub width: usize,
}

impl Batches {
    /// The `blocks` come in fours. It takes 1, 2 or 4 `vectors` of so many `lanes`, and its table takes
    /// at most `room` elements, or else one pair.
    pub fn new(
        terms: Terms,
        blocks: usize,
        [vectors, lanes]: [usize; 2],
        room: usize,
    ) -> Result<Self, Error> {
        let (pairs, width, together) = (blocks / 2, vectors * lanes, outputs_together(vectors));
        let batch = pairs.div_ceil(pairs.div_ceil((room / (4 * width)).max(1)));
        let mut in_order = scratch::collect(pairs * blocks, core::iter::empty())?;
        for first in (0..pairs).step_by(batch) {
            for output in (0..blocks).step_by(together) {
                for pair in first..pairs.min(first + batch) {
                    in_order.extend((output..output + together).map(|output| terms(output, pair)));
                }
            }
        }
        Ok(Self { terms: in_order, blocks, batch, vectors, width })
    }

    pub fn table_len(&self) -> usize {
        4 * self.batch * self.width
    }

    pub fn totals_len(&self) -> usize {
        self.blocks * self.width
    }
}

/// One call of the kernel. A `block` is a multiple of the batches' width.
pub struct ManySums<'a, T: Lane> {
    pub batches: &'a Batches,
    pub scale: T::Real,
    pub block: usize,
}

/// Works on one row in place, with a buffer for the table and one for the totals.
pub fn run<V: Vector>(
    isa: V::Isa,
    &ManySums { batches, scale, block }: &ManySums<V::Lane>,
    [table, totals]: [&mut [V::Lane]; 2],
    row: &mut [V::Lane],
) {
    let add_batch = match batches.vectors {
        4 => add_batch::<V, 4, { outputs_together(4) }>,
        2 => add_batch::<V, 2, { outputs_together(2) }>,
        _ => add_batch::<V, 1, { outputs_together(1) }>,
    };
    let &Batches { blocks, batch, width, .. } = batches;
    for column in (0..block).step_by(width) {
        for (index, terms) in batches.terms.chunks(batch * blocks).enumerate() {
            let first = 2 * index * batch;
            let pairs = batch.min((blocks - first) / 2);
            let batch = Batch { terms, first, is_last: first + 2 * pairs == blocks, block };
            add_batch(
                isa,
                &batch,
                scale,
                &mut table[..4 * pairs * width],
                totals,
                &mut row[column..],
            );
        }
    }
}

struct Batch<'a> {
    terms: &'a [Term],
    /// Its first block.
    first: usize,
    is_last: bool,
    block: usize,
}

/// Takes the first `R` vectors of each block. After the last batch, it puts the outputs in their place.
#[inline(never)]
fn add_batch<V: Vector, const R: usize, const OUTPUTS: usize>(
    isa: V::Isa,
    &Batch { terms, first, is_last, block }: &Batch,
    scale: <V::Lane as Lane>::Real,
    table: &mut [V::Lane],
    totals: &mut [V::Lane],
    row: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let (width, window) = (R * V::LANES, Window::<V, R>::new(V::LANES));
        for (index, terms) in table.chunks_exact_mut(2 * width).enumerate() {
            let mut vectors = window.load(isa, row, (first + index) * block);
            window.store(&vectors, terms, 0);
            for vector in &mut vectors {
                *vector = vector.flipped(V::splat(isa, Flip::MASK));
            }
            window.store(&vectors, terms, width);
        }
        let (mut terms, table) = (terms.as_chunks::<OUTPUTS>().0, table.chunks_exact(4 * width));
        for (group, totals) in totals.chunks_exact_mut(OUTPUTS * width).enumerate() {
            let (mut sums, own) = ([[nothing::<V>(isa); R]; OUTPUTS], terms.split_at(table.len()));
            if first > 0 {
                unrolled!(AT in OUTPUTS => sums[AT] = window.load(isa, totals, AT * width));
            }
            for (terms, of_pair) in own.0.iter().zip(table.clone()) {
                unrolled!(AT in OUTPUTS => {
                    let term = window.load(isa, of_pair, terms[AT] as usize * width);
                    for (sum, term) in sums[AT].iter_mut().zip(term) {
                        *sum = *sum + term;
                    }
                });
            }
            if is_last {
                unrolled!(AT in OUTPUTS => {
                    for sum in &mut sums[AT] {
                        *sum = sum.times(V::splat(isa, scale));
                    }
                    window.store(&sums[AT], row, (group * OUTPUTS + AT) * block);
                });
            } else {
                unrolled!(AT in OUTPUTS => window.store(&sums[AT], totals, AT * width));
            }
            terms = own.1;
        }
    });
}
