//! A plan with random options, inputs for it, and what it must make of them.

use wht::{Norm, Ordering, Plan, SimdLevel};
use wht_definition::{Definition, scale, sign};

use crate::{NORMS, Number, Random, flipped, packed, promised};

pub struct Case<'a> {
    pub len: usize,
    pub inverse: bool,
    ordering: Ordering,
    definition: &'a Definition,
    norm: Norm,
    own_scale: Option<f64>,
    flips: Option<Vec<bool>>,
}

impl<'a> Case<'a> {
    pub fn new<T: Number>(random: &mut Random, definition: &'a Definition) -> Self {
        let (len, rounds) = (definition.size(), T::INTEGER_BITS.is_none());
        Self {
            len,
            inverse: definition.is_transposed(),
            ordering: definition.ordering(),
            definition,
            norm: if rounds { random.pick(&NORMS) } else { Norm::None },
            own_scale: (rounds && random.below(4) == 0).then(|| 3.0 * random.fraction()),
            flips: random.coin().then(|| random.vec(len, Random::coin)),
        }
    }

    /// The same with no signs and no scale, which has kernels of its own.
    pub fn plain(self) -> Self {
        Self { norm: Norm::None, own_scale: None, flips: None, ..self }
    }

    pub fn plan<T: Number>(&self, random: &mut Random, level: SimdLevel) -> Plan<T> {
        let builder = Plan::builder(self.len).ordering(self.ordering).norm(self.norm);
        let mut builder = builder.max_simd(level).parallel(random.coin());
        if let Some(own) = self.own_scale {
            builder = builder.scale(own);
        }
        match &self.flips {
            None => builder.build(),
            Some(flips) if random.coin() => builder.signs(flips).build(),
            Some(flips) => builder.packed_signs(&packed(flips)).build(),
        }
        .unwrap()
    }

    /// One row, of a kind that shows a wrong order of additions, signed zero or infinity.
    pub fn input<T: Number>(&self, random: &mut Random) -> Vec<T> {
        self.flip(&row_of_any_kind(random, self.len), !self.inverse)
    }

    pub fn expected<T: Number>(&self, row: &[T]) -> Vec<T> {
        let factor = match self.own_scale {
            Some(own) => Some(if self.inverse { 1.0 / (own * self.len as f64) } else { own }),
            None => scale(self.norm, self.inverse, self.len),
        };
        self.flip(&promised(self.definition, &self.flip(row, !self.inverse), factor), self.inverse)
    }

    fn flip<T: Number>(&self, row: &[T], applies: bool) -> Vec<T> {
        flipped(row, self.flips.as_deref().filter(|_| applies).unwrap_or(&[false]))
    }
}

impl std::fmt::Debug for Case<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { len, inverse, ordering, norm, own_scale, .. } = self;
        let signs = self.flips.is_some();
        write!(f, "{len} {ordering} inverse: {inverse} {norm:?} {own_scale:?} signs: {signs}")
    }
}

pub fn row_of_any_kind<T: Number>(random: &mut Random, len: usize) -> Vec<T> {
    match random.below(5) {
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
        _ => random.vec(len, T::noise),
    }
}
