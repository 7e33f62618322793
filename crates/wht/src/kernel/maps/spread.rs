//! Multiplies by a Hadamard matrix where a block is shorter than a vector.
//!
//! A vector holds one place of several output blocks. The two inputs of a pair are spread over all
//! lanes, and each lane takes their sum or their difference with its own sign.

use alloc::vec::Vec;

use super::Terms;
use crate::kernel::network::unrolled;
use crate::simd::{Flip, Lane, MAX_LANES, Real, Vector, with_features};
use crate::{Error, scratch};

/// The rows, or the places of a block, that share the lookup of the signs.
pub const SPREAD_COLUMNS: usize = 4;

/// The matrix, as this kernel reads it.
#[derive(Clone, Debug)]
pub struct LaneSigns {
    /// For each two output vectors, each pair and each of the two: a bit for each lane that takes
    /// the difference, and one for each that negates.
    bits: Vec<[[u16; 2]; 2]>,
    blocks: usize,
    block: usize,
}

/// The first output of a vector. The last vectors may overlap.
#[cfg_attr(optimised, inline(always))]
fn first_output(vector: usize, lanes: usize, blocks: usize) -> usize {
    (vector * lanes).min(blocks - lanes)
}

impl LaneSigns {
    /// The count of `blocks` is even, and at least `lanes`.
    pub fn new(terms: Terms, blocks: usize, block: usize, lanes: usize) -> Result<Self, Error> {
        let of_vector = |vector, pair| {
            let terms =
                (0..lanes).map(|lane| terms(first_output(vector, lanes, blocks) + lane, pair));
            terms.rfold([0, 0], |[differences, negated], term| {
                [
                    differences << 1 | u16::from(term.is_difference),
                    negated << 1 | u16::from(term.is_negated),
                ]
            })
        };
        let (pairs, count) = (blocks / 2, blocks / 2 * blocks.div_ceil(2 * lanes));
        let entry = |at: usize| [0, 1].map(|second| of_vector(at / pairs * 2 + second, at % pairs));
        Ok(Self { bits: scratch::collect(count, (0..count).map(entry))?, blocks, block })
    }
}

/// Multiplies whole rows, and scales them.
pub fn run<V: Vector>(
    isa: V::Isa,
    signs: &LaneSigns,
    scale: <V::Lane as Lane>::Real,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    let all = from.len() / signs.blocks;
    let together = all - all % SPREAD_COLUMNS;
    if together > 0 {
        columns::<V, SPREAD_COLUMNS>(isa, signs, scale, from, to, 0..together);
    }
    if together < all {
        columns::<V, 1>(isa, signs, scale, from, to, together..all);
    }
}

/// A *column* is one place of all blocks of one row.
#[inline(never)]
fn columns<V: Vector, const R: usize>(
    isa: V::Isa,
    &LaneSigns { ref bits, blocks, block }: &LaneSigns,
    scale: <V::Lane as Lane>::Real,
    from: &[V::Lane],
    to: &mut [V::Lane],
    columns: core::ops::Range<usize>,
) {
    with_features!(V, isa, {
        let (one, scale) = (V::splat(isa, Real::ONE), V::splat(isa, scale));
        let (span, mut column) = ((blocks - 1) * block + 1, columns.start);
        while column < columns.end {
            let (mut starts, mut inputs) = ([0; R], [&[][..]; R]);
            unrolled!(COLUMN in R => {
                let at = column + COLUMN;
                starts[COLUMN] = (at & !(block - 1)) * blocks + (at & (block - 1));
                inputs[COLUMN] = bytemuck::cast_slice::<_, <V::Lane as Lane>::Real>(&from[starts[COLUMN]..][..span]);
            });
            let (mut vector, mut rest) = (0, &bits[..]);
            while let Some((bits, later)) = rest.split_at_checked(blocks / 2) {
                // To add to -0 changes no number, whichever its sign.
                let (mut totals, mut at) = ([[V::splat(isa, Real::from_f64(-0.0)); 2]; R], 0);
                for bits in bits {
                    let (mut seconds, mut negations) = ([one; 2], [one; 2]);
                    for half in 0..2 {
                        seconds[half] = one.flipped(masks(isa, bits[half][0]));
                        negations[half] = masks(isa, bits[half][1]);
                    }
                    unrolled!(COLUMN in R => {
                        let a = V::splat(isa, inputs[COLUMN][at]);
                        let b = V::splat(isa, inputs[COLUMN][at + block]);
                        for half in 0..2 {
                            let term = b.signed_add(seconds[half], a).flipped(negations[half]);
                            totals[COLUMN][half] = totals[COLUMN][half] + term;
                        }
                    });
                    at += 2 * block;
                }
                unrolled!(COLUMN in R => for (half, total) in totals[COLUMN].into_iter().enumerate() {
                    let first = starts[COLUMN] + first_output(vector + half, V::LANES, blocks) * block;
                    store(total.times(scale), &mut to[first..], block);
                });
                (vector, rest) = (vector + 2, later);
            }
            column += R;
        }
    });
}

/// [`Vector::masks`], which the compiler would build lane by lane in this loop.
#[cfg_attr(optimised, inline(always))]
fn masks<V: Vector>(isa: V::Isa, bits: u16) -> V {
    if const { V::LANES > 8 } {
        return V::masks(isa, bits.into());
    }
    let table = &<V::Lane as Lane>::Real::mask_table().0;
    V::load(isa, bytemuck::cast_slice(&table[usize::from(bits as u8)]), 0)
}

/// Stores the lanes `stride` apart.
#[cfg_attr(optimised, inline(always))]
fn store<V: Vector>(vector: V, to: &mut [V::Lane], stride: usize) {
    if stride == 1 {
        return vector.store(to, 0);
    }
    let mut lanes = [V::Lane::default(); MAX_LANES / 2];
    vector.store(&mut lanes, 0);
    for (lane, &value) in lanes[..V::LANES].iter().enumerate() {
        to[lane * stride] = value;
    }
}
