//! For a small matrix. A *table* has the same columns of every block, and a term is one multiply-add
//! from it.

use alloc::vec::Vec;

use super::{Terms, nothing};
use crate::kernel::network::unrolled;
use crate::kernel::strided::Window;
use crate::simd::{Lane, Real, Vector, with_features};
use crate::{Error, scratch};

/// Blocks of one or two vectors are too short to share the lookup of a term, so this many rows do.
pub const JOINED_ROWS: usize = 4;

/// A term, as this kernel reads it.
#[derive(Clone, Copy, Debug)]
pub struct SignedBlock<R> {
    block: u32,
    sign: R,
}

/// The terms of each output in turn.
pub fn signed_blocks<R: Real>(terms: Terms, blocks: usize) -> Result<Vec<SignedBlock<R>>, Error> {
    let pairs = blocks.div_ceil(2);
    let signed = |at: usize| {
        let (term, pair) = (terms(at / pairs, at % pairs), (at % pairs) as u32);
        SignedBlock { block: 2 * pair + u32::from(term.is_difference()), sign: term.sign() }
    };
    scratch::collect(blocks * pairs, (0..blocks * pairs).map(signed))
}

/// One call of the kernel.
pub struct FewSums<'a, T: Lane> {
    pub terms: &'a [SignedBlock<T::Real>],
    pub pairs: usize,
    pub scale: T::Real,
    /// The distance between two blocks in the table, which is a power of two, and in the outputs.
    pub pitch: usize,
    pub block: usize,
    pub tabulated: Tabulated,
}

/// What the table has of each block.
#[derive(Clone, Copy)]
pub enum Tabulated {
    /// So many elements, which are whole vectors.
    OfOneRow(usize),
    /// One vector from each of [`JOINED_ROWS`] rows of this length.
    OfJoinedRows(usize),
}

/// Fills a table with one vector from each block of [`JOINED_ROWS`] rows. `rows` starts at the vector of
/// the first block.
#[inline(never)]
pub fn join_rows<V: Vector>(isa: V::Isa, rows: &[V::Lane], block: usize, table: &mut [V::Lane]) {
    with_features!(V, isa, {
        let entries = table.chunks_exact_mut(JOINED_ROWS * V::LANES);
        let in_rows = Window::<V, JOINED_ROWS>::new(entries.len() * block);
        for (index, entry) in entries.enumerate() {
            Window::new(V::LANES).store(&in_rows.load(isa, rows, index * block), entry, 0);
        }
    });
}

pub fn run<V: Vector>(
    isa: V::Isa,
    sums: &FewSums<V::Lane>,
    table: &[V::Lane],
    outputs: &mut [V::Lane],
) {
    // Several totals hide the latency of an addition. From two pairs on, the outputs come in fours.
    let kernel = match sums.tabulated {
        Tabulated::OfJoinedRows(_) => in_groups::<V, JOINED_ROWS, 2, true>,
        Tabulated::OfOneRow(count) => match ((count / V::LANES).trailing_zeros(), sums.pairs) {
            (3.., _) => in_groups::<V, 8, 1, false>,
            (_, 1) => in_groups::<V, 1, 1, false>,
            (2, _) => in_groups::<V, 4, 2, false>,
            (1, _) => in_groups::<V, 2, 4, false>,
            (0, _) => in_groups::<V, 1, 4, false>,
        },
    };
    kernel(isa, sums, table, outputs);
}

/// Adds up `R` vectors in each of so many `OUTPUTS` at a time.
#[inline(never)]
fn in_groups<V: Vector, const R: usize, const OUTPUTS: usize, const ARE_JOINED: bool>(
    isa: V::Isa,
    sums: &FewSums<V::Lane>,
    table: &[V::Lane],
    outputs: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let &FewSums { mut terms, pairs, scale, pitch, block, tabulated } = sums;
        let (Tabulated::OfOneRow(len) | Tabulated::OfJoinedRows(len), width) =
            (tabulated, R * V::LANES);
        let (groups, stride) = if ARE_JOINED { (1, len) } else { (len / width, V::LANES) };
        let (scale, pitch_bits, mut first) = (V::splat(isa, scale), pitch.ilog2(), 0);
        while !terms.is_empty() {
            let mut of_outputs = [terms; OUTPUTS];
            for own in &mut of_outputs {
                (*own, terms) = terms.split_at(pairs);
            }
            for column in (0..groups).map(|group| group * width) {
                let (table, mut totals) = (&table[column..], [[nothing::<V>(isa); R]; OUTPUTS]);
                for pair in 0..pairs {
                    for (totals, terms) in totals.iter_mut().zip(of_outputs) {
                        let start = (terms[pair].block << pitch_bits) as usize;
                        let (term, sign) =
                            (&table[start..start + width], V::splat(isa, terms[pair].sign));
                        for (vector, total) in totals.iter_mut().enumerate() {
                            *total = V::load(isa, term, vector * V::LANES).signed_add(sign, *total);
                        }
                    }
                }
                unrolled!(OUTPUT in OUTPUTS => {
                    for total in &mut totals[OUTPUT] {
                        *total = total.times(scale);
                    }
                    Window::new(stride).store(&totals[OUTPUT], outputs, first + OUTPUT * block + column);
                });
            }
            first += OUTPUTS * block;
        }
    });
}
