//! The maps other than `Plan`, as the manual specifies them.

use wht::algebra::Matrix;
use wht::{Norm, Ordering};
use wht_definition::{Definition, scale};

use crate::{Number, flipped, promised};

/// SplitMix64.
pub fn stream(seed: u64) -> impl FnMut() -> u64 {
    let mut state = seed;
    move || {
        state = state.wrapping_add(0x9E3779B97F4A7C15);
        let z = (state ^ (state >> 30)).wrapping_mul(0xBF58476D1CE4E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D049BB133111EB);
        z ^ (z >> 31)
    }
}

pub fn block_rotation_as_specified<T: Number>(
    row: &mut [T],
    block: usize,
    flips: &[bool],
    inverse: bool,
) {
    let hadamard = Definition::new(Ordering::Hadamard, block, false);
    for (part, flips) in row.chunks_mut(block).zip(flips.chunks(block)) {
        part.copy_from_slice(&signed_transform(&hadamard, part, flips, inverse));
    }
}

/// Signs and then the orthonormal transform, or the other way round.
fn signed_transform<T: Number>(
    hadamard: &Definition,
    x: &[T],
    flips: &[bool],
    inverse: bool,
) -> Vec<T> {
    let transform = |x: &[T]| promised(hadamard, x, scale(Norm::Ortho, false, x.len()));
    if inverse { flipped(&transform(x), flips) } else { transform(&flipped(x, flips)) }
}

pub fn rotation_as_specified<T: Number>(row: &mut [T], seed: u64, inverse: bool) {
    let mut next_word = stream(seed);
    let (dim, block) = (row.len(), 1_usize << row.len().ilog2());
    let starts = if dim == block {
        vec![Some(0); 3]
    } else {
        vec![Some(0), Some(dim - block), None, Some(0), Some(dim - block)]
    };
    let mut flips = || -> Vec<bool> {
        let words: Vec<u64> = (0..block.div_ceil(64)).map(|_| next_word()).collect();
        (0..block).map(|i| words[i / 64] >> (i % 64) & 1 == 1).collect()
    };
    let mut steps: Vec<_> =
        starts.into_iter().map(|start| start.map(|start| (start, flips()))).collect();
    if inverse {
        steps.reverse();
    }
    let hadamard = Definition::new(Ordering::Hadamard, block, false);
    for step in steps {
        let Some((start, flips)) = step else {
            (1..dim / 2).step_by(2).for_each(|i| row.swap(i, dim / 2 + i));
            continue;
        };
        let part = &mut row[start..start + block];
        part.copy_from_slice(&signed_transform(&hadamard, part, &flips, inverse));
    }
}

pub fn kac_as_specified<T: Number<Wide = T>>(
    row: &mut [T],
    signs: &[u8],
    unpadded: usize,
    inverse: bool,
) {
    let (dim, block) = (row.len(), 1_usize << unpadded.ilog2());
    let hadamard = Definition::new(Ordering::Hadamard, block, false);
    let mut steps: Vec<_> = (0..4).flat_map(|round| [(round, 1), (round, 2), (round, 3)]).collect();
    if inverse {
        steps.reverse();
    }
    for (round, step) in steps {
        let (run, start) = (&signs[round * dim.div_ceil(8)..], round % 2 * (dim - block));
        if step == 1 {
            (0..dim)
                .filter(|i| run[i / 8] >> (i % 8) & 1 == 1)
                .for_each(|i| row[i] = row[i].negated());
        } else if step == 2 {
            let part = &mut row[start..start + block];
            part.copy_from_slice(&promised(&hadamard, part, scale(Norm::Ortho, false, block)));
        } else if dim != block {
            (0..dim / 2)
                .for_each(|i| (row[i], row[dim / 2 + i]) = T::butterfly(row[i], row[dim / 2 + i]));
        }
    }
    if dim != block {
        row.iter_mut().for_each(|x| *x = T::narrow(*x, Some(0.25)));
    }
}

pub fn kronecker_as_specified<T: Number<Wide = T>>(
    row: &mut [T],
    matrix: &Matrix,
    factor: Option<f64>,
) {
    let order = matrix.shape()[0];
    let block = row.len() / order;
    let pair = Definition::new(Ordering::Hadamard, block * order.min(2), false);
    let pairs: Vec<Vec<T>> = row.chunks(pair.size()).map(|x| promised(&pair, x, None)).collect();
    for (at, output) in row.iter_mut().enumerate() {
        let entries = matrix.entries()[at / block * order..][..order].chunks(2);
        let terms = entries.zip(&pairs).map(|(signs, sum_and_difference)| {
            let term =
                sum_and_difference[usize::from(signs.last() != signs.first()) * block + at % block];
            if signs[0] < 0 { term.negated() } else { term }
        });
        *output = T::narrow(terms.reduce(|a, b| T::butterfly(a, b).0).unwrap(), factor);
    }
}
