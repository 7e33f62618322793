//! The cases of every map. A new map is one function here, and one line of [`of_floats`].

use std::rc::Rc;

use wht::algebra::Matrix;
use wht::{BlockRotation, Error, Float, KacRotation, KroneckerPlan, Norm, Rotation, SimdLevel};
use wht_definition::Definition;

use super::case::{Case, row_of_any_kind};
use super::specifications::*;
use crate::{Number, Random};

/// A float that a map takes, which is computed in a type that it takes too.
pub trait Mapped: Float + Number<Wide: Number<Wide = <Self as Number>::Wide>> {}

impl<T: Float + Number<Wide: Number<Wide = <T as Number>::Wide>>> Mapped for T {}

/// Gives a case of one kind of map, with this length or the nearest that the map has.
pub type NewCase<T> = fn(&mut Random, usize) -> Case<'static, T>;

pub fn of_floats<T: Mapped>() -> Vec<NewCase<T>> {
    vec![plan, rotation, kac_rotation, block_rotation, kronecker]
}

pub fn plan<T: Number>(random: &mut Random, len: usize) -> Case<'static, T> {
    let definition = Definition::new(random.ordering(len.ilog2()), 1 << len.ilog2(), random.coin());
    super::plans::with_options(random, Rc::new(definition))
}

fn rotation<T: Mapped>(random: &mut Random, dim: usize) -> Case<'static, T> {
    let seed = random.word();
    let new = move |level, threads| Rotation::new(dim, seed)?.parallel(threads).__capped(level);
    let name = format!("Rotation {dim} {seed}");
    case(random, name, dim, new, move |row, inverse| rotation_as_specified(row, seed, inverse))
}

fn kac_rotation<T: Mapped>(random: &mut Random, len: usize) -> Case<'static, T> {
    let dim = if len == 1 { 1 } else { len.next_multiple_of(2) };
    let signs = random.vec(4 * dim.div_ceil(8), |random| random.word() as u8);
    let unpadded = if random.coin() { dim } else { dim - random.below(dim / 2 + 1) };
    let map = KacRotation::with_signs(dim, &signs).unwrap().unpadded(unpadded).unwrap();
    let new = move |level, threads| map.clone().parallel(threads).__capped(level);
    case(random, format!("KacRotation {dim} {unpadded}"), dim, new, move |row, inverse| {
        kac_as_specified(row, &signs, unpadded, inverse);
    })
}

pub fn block_rotation<T: Mapped>(random: &mut Random, dim: usize) -> Case<'static, T> {
    let (most, seed) = (dim.trailing_zeros() as usize, random.word());
    let block = 1 << random.below(most + 2).min(most);
    let words: Vec<u64> = std::iter::repeat_with(stream(seed)).take(dim.div_ceil(64)).collect();
    let flips: Vec<bool> = (0..dim).map(|i| words[i / 64] >> (i % 64) & 1 == 1).collect();
    let map = match random.coin() {
        true => BlockRotation::new(dim, block, seed),
        false => BlockRotation::with_signs(block, &flips),
    };
    let new = move |level, threads| map.clone()?.parallel(threads).__capped(level);
    case(random, format!("BlockRotation {dim} {block}"), dim, new, move |row, inverse| {
        block_rotation_as_specified(row, block, &flips, inverse);
    })
}

fn kronecker<T: Mapped>(random: &mut Random, len: usize) -> Case<'static, T> {
    let order = random.pick(&[1, 2, 4, 12, 12, 20, 28, 36]);
    kronecker_of(random, order, 1 << (len / order).max(1).ilog2())
}

pub fn kronecker_of<T: Mapped>(
    random: &mut Random,
    order: usize,
    block: usize,
) -> Case<'static, T> {
    let mut entries = Matrix::hadamard(order).unwrap().entries().to_vec();
    entries.rotate_left(order * random.below(order));
    let matrix = Matrix::new([order; 2], entries).unwrap();
    let (len, norm) = (order * block, random.pick(&[Norm::Backward, Norm::Forward]));
    let matrices = [matrix.clone(), matrix.transpose()];
    let new = move |level, threads| {
        KroneckerPlan::with_matrix(len, matrix.clone(), norm)?.parallel(threads).__capped(level)
    };
    case(random, format!("KroneckerPlan {order}·{block} {norm}"), len, new, move |row, inverse| {
        let factor = (inverse == (norm == Norm::Backward)).then_some(1.0 / len as f64);
        kronecker_as_specified(row, &matrices[usize::from(inverse)], factor);
    })
}

/// Either direction of a map, which is `specified` on a row of the type that it computes in.
fn case<T: Mapped, M: wht::Transform<T> + 'static>(
    random: &mut Random,
    name: String,
    len: usize,
    new: impl Fn(SimdLevel, bool) -> Result<M, Error> + 'static,
    specified: impl Fn(&mut [T::Wide], bool) + 'static,
) -> Case<'static, T> {
    let inverse = random.coin();
    Case {
        name: format!("{name} inverse: {inverse}"),
        len,
        inverse,
        build: Box::new(move |random, level| Box::new(new(level, random.coin()).unwrap())),
        input: Box::new(move |random, _| row_of_any_kind(random, len)),
        expected: Box::new(move |row| {
            let mut wide: Vec<T::Wide> = row.iter().map(|x| x.widen()).collect();
            specified(&mut wide, inverse);
            Ok(wide.into_iter().map(|y| T::narrow(y, None)).collect())
        }),
    }
}
