//! Multiplies by a sparse matrix of ±1 when a vector holds two or four blocks of a row.
//!
//! Each output block adds one of the two blocks of each pair. A shuffle picks those for all the
//! blocks of an output vector at once. That is 1.3 to 2.0 times as fast as several rows side
//! by side, with AVX-512 on lengths from 48 to 160.

use alloc::vec::Vec;

use super::super::{Term, Terms};
use crate::kernel::strided::Window;
use crate::simd::{Lane, MAX_BYTES, Real, Vector, with_features};
use crate::tuning::PICKED_ROWS;
use crate::{Error, scratch};

/// The place of a pair in its vector, and a bit for each of four blocks.
const PATTERNS: usize = 2 << 4;

#[derive(Clone, Debug)]
#[repr(C, align(64))]
struct Pattern<T> {
    sources: [u8; MAX_BYTES],
    signs: [T; MAX_BYTES / size_of::<f32>()],
}

/// The matrix, as this kernel reads it.
#[derive(Clone, Debug)]
pub struct Picks<T> {
    patterns: Vec<Pattern<T>>,
    /// For each output vector and each pair, the pattern of its shuffle and that of its signs.
    terms: Vec<[u8; 2]>,
    pairs: usize,
    /// The `log2` of the pairs in a vector.
    pair_bits: u32,
}

impl<T: Lane> Picks<T> {
    /// Each output block has so many `pairs`, and `blocks` of `block` elements fill a vector.
    pub fn new(terms: Terms, pairs: usize, blocks: usize, block: usize) -> Result<Self, Error> {
        let pattern = |bits: usize| {
            let (bytes, is_set) = (block * size_of::<T>(), |place: usize| bits >> (place % 4) & 1);
            let source =
                |byte: usize| (2 * (bits >> 4) + is_set(byte / bytes)) * bytes + byte % bytes;
            let sign = |lane: usize| [T::Real::ONE, T::Real::MINUS_ONE][is_set(lane / block)];
            Pattern {
                sources: core::array::from_fn(|byte| source(byte) as u8),
                signs: core::array::from_fn(|lane| T::splat(sign(lane))),
            }
        };
        let term = |index: usize| {
            let (first, pair) = (index / pairs * blocks, index % pairs);
            (0..blocks).fold([(pair % (blocks / 2) * 16) as u8, 0], |[odd, negative], place| {
                let Term { is_difference, is_negated } = terms(first + place, pair);
                [odd | u8::from(is_difference) << place, negative | u8::from(is_negated) << place]
            })
        };
        let count = 2 * pairs * pairs / blocks;
        Ok(Self {
            patterns: scratch::collect(PATTERNS, (0..PATTERNS).map(pattern))?,
            terms: scratch::collect(count, (0..count).map(term))?,
            pairs,
            pair_bits: blocks.ilog2() - 1,
        })
    }
}

/// Multiplies whole rows, and scales them.
pub fn run<V: Vector>(
    isa: V::Isa,
    picks: &Picks<V::Lane>,
    scale: <V::Lane as Lane>::Real,
    mut from: &[V::Lane],
    mut to: &mut [V::Lane],
) {
    let len = (picks.pairs >> picks.pair_bits) * V::LANES;
    while !from.is_empty() {
        let done = if from.len() >= PICKED_ROWS * len {
            rows::<V, PICKED_ROWS>(isa, picks, scale, from, to);
            PICKED_ROWS * len
        } else {
            rows::<V, 1>(isa, picks, scale, from, to);
            len
        };
        (from, to) = (&from[done..], &mut to[done..]);
    }
}

#[inline(never)]
fn rows<V: Vector, const R: usize>(
    isa: V::Isa,
    picks: &Picks<V::Lane>,
    scale: <V::Lane as Lane>::Real,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let &Picks { ref patterns, ref terms, pairs, pair_bits } = picks;
        let (patterns, scale) = (&patterns[..PATTERNS], V::splat(isa, scale));
        let window = Window::<V, R>::new((pairs >> pair_bits) * V::LANES);
        let (mut rest, mut column) = (&terms[..], 0);
        while let Some((terms, later)) = rest.split_at_checked(pairs) {
            // To add to -0 changes no number, whichever its sign.
            let mut totals = [V::splat(isa, Real::from_f64(-0.0)); R];
            for (pair, &[shuffle, signs]) in terms.iter().enumerate() {
                let sources = &patterns[usize::from(shuffle) % PATTERNS].sources;
                let signs = V::load(isa, &patterns[usize::from(signs) % PATTERNS].signs, 0);
                let inputs = window.load(isa, from, (pair >> pair_bits) * V::LANES);
                for (total, input) in totals.iter_mut().zip(inputs) {
                    *total = input.permute(sources).signed_add(signs, *total);
                }
            }
            for total in &mut totals {
                *total = total.times(scale);
            }
            window.store(&totals, to, column);
            (rest, column) = (later, column + V::LANES);
        }
    });
}
