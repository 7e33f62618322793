//! One direction of a map with random options, inputs for it, and what it must make of them.

use wht::{Error, SimdLevel, Transform};
use wht_definition::sign;

use crate::{Number, Random};

pub type AnyMap<T> = Box<dyn Transform<T>>;
type Build<'a, T> = dyn Fn(&mut Random, SimdLevel) -> AnyMap<T> + 'a;
type Input<'a, T> = dyn Fn(&mut Random, bool) -> Vec<T> + 'a;
type Expected<'a, T> = dyn Fn(&[T]) -> Result<Vec<T>, Error> + 'a;

pub struct Case<'a, T> {
    pub name: String,
    pub len: usize,
    pub inverse: bool,
    /// The map on a level, with threads or without.
    pub build: Box<Build<'a, T>>,
    /// One row. If it is to be spoiled, an exact transform of it fails.
    pub input: Box<Input<'a, T>>,
    pub expected: Box<Expected<'a, T>>,
}

impl<T: Number> Case<'_, T> {
    pub fn map(&self, random: &mut Random, level: SimdLevel) -> AnyMap<T> {
        let map = (self.build)(random, level);
        assert_eq!((map.__simd(), map.row_len()), (level, self.len), "{}", self.name);
        map
    }

    /// So many rows. In a quarter of the calls, one of them is spoiled.
    pub fn inputs(&self, random: &mut Random, rows: usize) -> Vec<Vec<T>> {
        let spoiled = random.below(4 * rows.max(1));
        (0..rows).map(|row| (self.input)(random, row == spoiled)).collect()
    }

    pub fn outputs(&self, inputs: &[Vec<T>]) -> Result<Vec<Vec<T>>, Error> {
        inputs.iter().map(|row| (self.expected)(row)).collect()
    }
}

/// A row that shows a wrong order of additions, signed zero or infinity.
pub fn row_of_any_kind<T: Number>(random: &mut Random, len: usize) -> Vec<T> {
    match random.below(6) {
        0 => random.vec(len, |random| T::special(random, false)),
        // A sum is -0 only if all its terms are, so one output gets that through every stage.
        1 => {
            let (row, zero) = (random.below(len), T::default());
            (0..len).map(|at| if sign(row, at) > 0 { zero.negated() } else { zero }).collect()
        }
        // With more than a few extremes, every output of a long row would be NaN.
        2 => {
            let mut row = random.vec(len, T::noise);
            (0..=random.below(3)).for_each(|_| row[random.below(len)] = T::extreme(random));
            row
        }
        3 => sparse_row(random, len, T::noise),
        _ => random.vec(len, T::noise),
    }
}

/// Zeros, and up to three other values.
pub fn sparse_row<T: Number>(
    random: &mut Random,
    len: usize,
    value: impl Fn(&mut Random) -> T,
) -> Vec<T> {
    let mut row = vec![T::default(); len];
    (0..random.below(4)).for_each(|_| row[random.below(len)] = value(random));
    row
}
