//! The rotations and `KroneckerPlan`, against the specifications in the manual.

use std::fmt::Debug;

use wht::algebra::Matrix;
use wht::{Float, KacRotation, KroneckerPlan, Norm, Ordering, Rotation};
use wht_definition::{Definition, scale};

use super::case::row_of_any_kind;
use crate::{Number, Random, assert_same_bits, flipped, on_each_processor, promised};

/// A float that a map takes, which is computed in a type that it takes too.
pub trait Mapped: Float + Number<Wide: Number<Wide = <Self as Number>::Wide>> {}

impl<T: Float + Number<Wide: Number<Wide = <T as Number>::Wide>>> Mapped for T {}

/// The calls that the three maps have in common, on the one that `$new` builds.
macro_rules! calls {
    ($new:expr) => {
        &|inverse, src, dst| {
            let map = $new.unwrap();
            match (inverse, src) {
                (false, None) => map.forward(dst),
                (true, None) => map.inverse(dst),
                (false, Some(src)) => map.forward_into(src, dst),
                (true, Some(src)) => map.inverse_into(src, dst),
            }
            .unwrap();
        }
    };
}

pub fn rotations<T: Mapped>(random: &mut Random) {
    let large =
        [127, 128, 129, 192, 256, 320, 384, 510, 512, 768, 1000, 1024, 4096, 8192, 10944, 1 << 16];
    for dim in (1..=70).chain((72..=200).step_by(2)).chain(large) {
        let seed = random.word();
        let specified = |row: &mut _, inverse| rotation_as_specified(row, seed, inverse);
        compare::<T>(random, dim, ("Rotation", seed), &specified, calls!(Rotation::new(dim, seed)));
        if dim % 2 == 1 && dim > 1 {
            continue;
        }
        let signs = random.vec(4 * usize::div_ceil(dim, 8), |random| random.word() as u8);
        for unpadded in [dim, dim - random.below(dim / 2 + 1)] {
            let new = || KacRotation::with_signs(dim, &signs)?.unpadded(unpadded);
            let specified = |row: &mut _, inverse| kac_as_specified(row, &signs, unpadded, inverse);
            compare::<T>(random, dim, ("KacRotation", unpadded), &specified, calls!(new()));
        }
    }
}

pub fn kronecker<T: Mapped>(random: &mut Random) {
    let small = [1, 2, 12, 20, 28].into_iter().flat_map(|m| (0..=9).map(move |k| (m, 1 << k)));
    for (order, block) in small.chain([(12, 2048), (36, 4), (52, 8), (172, 1), (172, 64)]) {
        let mut entries = Matrix::hadamard(order).unwrap().entries().to_vec();
        entries.rotate_left(order * random.below(order));
        let matrix = Matrix::new([order; 2], entries).unwrap();
        let (len, norm) = (order * block, random.pick(&[Norm::Backward, Norm::Forward]));
        let specified = |row: &mut _, inverse| {
            let factor = (inverse == (norm == Norm::Backward)).then_some(1.0 / len as f64);
            kronecker_as_specified(
                row,
                &if inverse { matrix.transpose() } else { matrix.clone() },
                factor,
            );
        };
        let new = || KroneckerPlan::with_matrix(len, matrix.clone(), norm);
        compare::<T>(random, len, ("KroneckerPlan", order, norm), &specified, calls!(new()));
    }
}

type Specified<'a, T> = dyn Fn(&mut [T], bool) + 'a;
type Calls<'a, T> = dyn Fn(bool, Option<&[T]>, &mut [T]) + 'a;

/// One row and a batch, which may take different kernels, in both directions.
fn compare<T: Mapped>(
    random: &mut Random,
    len: usize,
    what: impl Debug,
    specified: &Specified<T::Wide>,
    call: &Calls<T>,
) {
    let batch = 2 + random.below((4000 / len).clamp(1, 70));
    for (rows, inverse) in [(1, random.coin()), (batch, false), (batch, true)] {
        let x = random.vec(rows, |random| row_of_any_kind::<T>(random, len)).concat();
        let mut wide: Vec<T::Wide> = x.iter().map(|x| x.widen()).collect();
        wide.chunks_mut(len).for_each(|row| specified(row, inverse));
        let expected: Vec<T> = wide.into_iter().map(|y| T::narrow(y, None)).collect();
        on_each_processor(|level| {
            let src = random.coin().then_some(&x[..]);
            let mut found = if src.is_some() { vec![T::default(); x.len()] } else { x.clone() };
            call(inverse, src, &mut found);
            assert_same_bits(&found, &expected, (&what, level, len, rows, inverse));
        });
    }
}

fn rotation_as_specified<T: Number>(row: &mut [T], seed: u64, inverse: bool) {
    let mut state = seed;
    let mut next_word = || {
        state = state.wrapping_add(0x9E3779B97F4A7C15);
        let z = (state ^ (state >> 30)).wrapping_mul(0xBF58476D1CE4E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D049BB133111EB);
        z ^ (z >> 31)
    };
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
    let transform = |x: &[T]| promised(&hadamard, x, scale(Norm::Ortho, false, block));
    for step in steps {
        let Some((start, flips)) = step else {
            (1..dim / 2).step_by(2).for_each(|i| row.swap(i, dim / 2 + i));
            continue;
        };
        let part = &mut row[start..start + block];
        let result = if inverse {
            flipped(&transform(part), &flips)
        } else {
            transform(&flipped(part, &flips))
        };
        part.copy_from_slice(&result);
    }
}

fn kac_as_specified<T: Number<Wide = T>>(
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

fn kronecker_as_specified<T: Number<Wide = T>>(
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
