//! For blocks that are shorter than a vector.
//!
//! A vector holds several output blocks. For each pair, one shuffle *picks* the sum or the difference
//! for all of them, and one multiply-add gives each its sign.

use alloc::vec::Vec;

use bytemuck::{bytes_of, bytes_of_mut, must_cast_ref, must_cast_slice};

use super::{Terms, nothing};
use crate::Error;
use crate::kernel::network::unrolled;
use crate::kernel::strided::Window;
use crate::scratch::{self, Aligned};
use crate::simd::{Lane, MAX_BYTES, Real, Vector, with_features};
use crate::tuning::PICKED_ROWS;

/// The matrix, as this kernel reads it.
#[derive(Clone, Debug)]
pub struct Picks {
    /// A *pattern* is a vector with the sources of a shuffle, and one with signs. Both share a cache
    /// line if they fit. The usual matrices repeat their patterns, and each is here once.
    patterns: Vec<Aligned<Words>>,
    /// The pattern of each output vector and each pair.
    chosen: Vec<u16>,
    pairs: usize,
    block: usize,
}

/// A cache line. As words, it can be viewed as floats with no test of its alignment.
type Words = [u64; MAX_BYTES / 8];

/// The cache lines of a pattern, and where its signs start in the last of them.
const fn pattern_layout(vector_bytes: usize) -> (usize, usize) {
    (if vector_bytes < MAX_BYTES { 1 } else { 2 }, vector_bytes % MAX_BYTES)
}

/// The place of an output vector in its row. The last may overlap the one before it.
#[cfg_attr(optimised, inline(always))]
fn start_of(vector: usize, lanes: usize, len: usize) -> usize {
    (vector * lanes).min(len - lanes)
}

impl Picks {
    /// A row must fill a vector of so many `lanes`.
    pub fn new<T: Lane>(
        terms: Terms,
        [blocks, block]: [usize; 2],
        lanes: usize,
    ) -> Result<Self, Error> {
        let (pairs, len) = (blocks / 2, blocks * block);
        // A key has two bits for each block of a vector: one for a difference, and one for a negation.
        let key = |at: usize| {
            let first = start_of(at / pairs, lanes, len) / block;
            (first..first + lanes / block).rfold(0, |key, output| {
                let term = terms(output, at % pairs);
                key << 2 | u32::from(term.is_negated()) << 1 | u32::from(term.is_difference())
            })
        };
        let count = len.div_ceil(lanes) * pairs;
        let mut keys = scratch::collect(count, (0..count).map(key))?;
        keys.sort_unstable();
        keys.dedup();
        // Up to the order 1024, there are at most 2^16 keys.
        let index = |at| keys.binary_search(&key(at)).expect("it is one of them") as u16;
        let chosen = scratch::collect(count, (0..count).map(index))?;

        let (block_bytes, vector_bytes) = (block * size_of::<T>(), lanes * size_of::<T>());
        let (lines, signs_at) = pattern_layout(vector_bytes);
        let empty = core::iter::repeat_n(Aligned(Words::default()), lines * keys.len());
        let mut patterns = scratch::collect(lines * keys.len(), empty)?;
        for (pattern, key) in patterns.chunks_exact_mut(lines).zip(keys) {
            for byte in 0..vector_bytes {
                let bits = (key >> (byte / block_bytes * 2)) as usize;
                let sign = [T::Real::ONE, T::Real::MINUS_ONE][bits >> 1 & 1];
                bytes_of_mut(&mut pattern[0].0)[byte] =
                    ((bits & 1) * block_bytes + byte % block_bytes) as u8;
                bytes_of_mut(&mut pattern[lines - 1].0)[signs_at + byte] =
                    bytes_of(&sign)[byte % size_of::<T>()];
            }
        }
        Ok(Self { patterns, chosen, pairs, block })
    }
}

/// Takes whole rows, and scales the outputs.
pub fn run<V: Vector>(
    isa: V::Isa,
    picks: &Picks,
    scale: <V::Lane as Lane>::Real,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    let group_len = PICKED_ROWS * 2 * picks.pairs * picks.block;
    // One row is spared the division.
    let grouped = if from.len() < group_len { 0 } else { from.len() - from.len() % group_len };
    let ((groups_from, rest_from), (groups_to, rest_to)) =
        (from.split_at(grouped), to.split_at_mut(grouped));
    macro_rules! pair_sizes {
        ($($bytes:literal)*) => {$(
            if const { 2 * size_of::<V::Lane>() <= $bytes && $bytes <= size_of::<V>() }
                && 2 * picks.block * size_of::<V::Lane>() == $bytes
            {
                if !groups_from.is_empty() {
                    in_groups::<V, $bytes, PICKED_ROWS>(isa, picks, scale, groups_from, groups_to);
                }
                if !rest_from.is_empty() {
                    in_groups::<V, $bytes, 1>(isa, picks, scale, rest_from, rest_to);
                }
                return;
            }
        )*};
    }
    pair_sizes!(8 16 32 64);
    unreachable!("a pair of blocks fits a vector");
}

/// Takes `R` rows at a time, which share the loads of the patterns.
#[inline(never)]
fn in_groups<V: Vector, const PAIR_BYTES: usize, const R: usize>(
    isa: V::Isa,
    picks: &Picks,
    scale: <V::Lane as Lane>::Real,
    from: &[V::Lane],
    mut to: &mut [V::Lane],
) {
    let mut from = must_cast_slice::<_, u8>(from).as_chunks::<PAIR_BYTES>().0;
    with_features!(V, isa, {
        let (len, scale) =
            (picks.pairs * (PAIR_BYTES / size_of::<V::Lane>()), V::splat(isa, scale));
        while let Some((group, later)) = to.split_at_mut_checked(R * len) {
            let mut rows = [from; R];
            for row in &mut rows {
                (*row, from) = from.split_at(picks.pairs);
            }
            let (mut vector, vectors) = (0, len.div_ceil(V::LANES));
            while vector + 2 <= vectors {
                add_terms::<V, PAIR_BYTES, R, 2>(isa, picks, scale, rows, vector, group);
                vector += 2;
            }
            if vector < vectors {
                add_terms::<V, PAIR_BYTES, R, 1>(isa, picks, scale, rows, vector, group);
            }
            to = later;
        }
    });
}

/// Makes so many `OUTPUTS` vectors of each row, from the `first` on.
#[cfg_attr(optimised, inline(always))]
fn add_terms<V: Vector, const PAIR_BYTES: usize, const R: usize, const OUTPUTS: usize>(
    isa: V::Isa,
    &Picks { ref patterns, ref chosen, pairs, .. }: &Picks,
    scale: V,
    rows: [&[[u8; PAIR_BYTES]]; R],
    first: usize,
    to: &mut [V::Lane],
) {
    let ((lines, signs_at), patterns) = (const { pattern_layout(size_of::<V>()) }, &patterns[..]);
    let mut of_outputs = [&chosen[..]; OUTPUTS];
    unrolled!(OUTPUT in OUTPUTS => of_outputs[OUTPUT] = &chosen[(first + OUTPUT) * pairs..][..pairs]);
    let mut totals = [[nothing::<V>(isa); R]; OUTPUTS];
    for pair in 0..pairs {
        let mut own = [&patterns[..0]; OUTPUTS];
        unrolled!(OUTPUT in OUTPUTS => {
            let start = usize::from(of_outputs[OUTPUT][pair]) * lines;
            own[OUTPUT] = &patterns[start..start + lines];
        });
        unrolled!(ROW in R => for (totals, pattern) in totals.iter_mut().zip(own) {
            let signs = V::load(isa, must_cast_slice(&pattern[lines - 1].0[signs_at / 8..]), 0);
            let term = V::pick(isa, &rows[ROW][pair], must_cast_ref(&pattern[0].0));
            totals[ROW] = term.signed_add(signs, totals[ROW]);
        });
    }
    let len = pairs * (PAIR_BYTES / size_of::<V::Lane>());
    unrolled!(OUTPUT in OUTPUTS => {
        for total in &mut totals[OUTPUT] {
            *total = total.times(scale);
        }
        Window::new(len).store(&totals[OUTPUT], to, start_of(first + OUTPUT, V::LANES, len));
    });
}
