//! The cases of `Plan`.

use std::rc::Rc;

use wht::{Error, Norm, Plan};
use wht_definition::{Definition, scale};

use super::case::{AnyMap, Case, row_of_any_kind, sparse_row};
use crate::{NORMS, Number, Random, flipped, packed, promised};

struct Options {
    definition: Rc<Definition>,
    norm: Norm,
    own_scale: Option<f64>,
    checked: bool,
    flips: Option<Vec<bool>>,
}

/// A plan with random options. Half of the integer plans are exact, and so can fail.
pub fn with_options<T: Number>(
    random: &mut Random,
    definition: Rc<Definition>,
) -> Case<'static, T> {
    let (rounds, is_exact) = (T::INTEGER_BITS.is_none(), random.coin());
    let norm = match (rounds, is_exact) {
        (true, _) => random.pick(&NORMS),
        (false, true) => random.pick(&[Norm::Backward, Norm::Forward]),
        (false, false) => Norm::None,
    };
    let own_scale = (rounds && random.below(4) == 0).then(|| 3.0 * random.fraction());
    let flips = random.coin().then(|| random.vec(definition.size(), Random::coin));
    case(Options { definition, norm, own_scale, checked: is_exact && !rounds, flips })
}

/// A plan with no signs and no scale, which has kernels of its own.
pub fn without_options<T: Number>(definition: Rc<Definition>) -> Case<'static, T> {
    case(Options { definition, norm: Norm::None, own_scale: None, checked: false, flips: None })
}

fn case<T: Number>(options: Options) -> Case<'static, T> {
    let Options { definition, norm, own_scale, checked, flips } = &options;
    let (len, inverse) = (definition.size(), definition.is_transposed());
    let name = format!(
        "Plan {len} {} inverse: {inverse} {norm} {own_scale:?} checked: {checked} signs: {}",
        definition.ordering(),
        flips.is_some()
    );
    let options = Rc::new(options);
    let [for_build, for_input] = [(); 2].map(|()| Rc::clone(&options));
    Case {
        name,
        len,
        inverse,
        build: Box::new(move |random, level| for_build.build(random, level)),
        input: Box::new(move |random, is_spoiled| for_input.input(random, is_spoiled)),
        expected: Box::new(move |row| options.expected(row)),
    }
}

impl Options {
    fn build<T: Number>(&self, random: &mut Random, level: wht::SimdLevel) -> AnyMap<T> {
        let builder = Plan::builder(self.definition.size()).ordering(self.definition.ordering());
        let mut builder =
            builder.norm(self.norm).checked(self.checked).max_simd(level).parallel(random.coin());
        if let Some(own) = self.own_scale {
            builder = builder.scale(own);
        }
        let plan = match &self.flips {
            None => builder.build(),
            Some(flips) if random.coin() => builder.signs(flips).build(),
            Some(flips) => builder.packed_signs(&packed(flips)).build(),
        };
        Box::new(plan.unwrap())
    }

    fn factor(&self) -> Option<f64> {
        let (len, inverse) = (self.definition.size(), self.definition.is_transposed());
        match self.own_scale {
            Some(own) => Some(if inverse { 1.0 / (own * len as f64) } else { own }),
            None => scale(self.norm, inverse, len),
        }
    }

    fn input<T: Number>(&self, random: &mut Random, is_spoiled: bool) -> Vec<T> {
        let row = match self.checked {
            true => self.exact_input(random, is_spoiled),
            false => row_of_any_kind(random, self.definition.size()),
        };
        self.flip(&row, !self.definition.is_transposed())
    }

    /// However long it is, a sparse row's sums fit, and a multiple of a row of the matrix divides.
    fn exact_input<T: Number>(&self, random: &mut Random, is_spoiled: bool) -> Vec<T> {
        let (len, width) = (self.definition.size(), T::INTEGER_BITS.unwrap());
        let bits = 2 + random.below(width as usize - 3) as u32;
        if self.factor().is_none() {
            let mut row = sparse_row(random, len, |random| T::from_integer(random.signed(bits)));
            for _ in 0..if is_spoiled { 3 } else { 0 } {
                row[random.below(len)] = T::from_integer(7 << (width - 4));
            }
            return row;
        }
        let (output, value, odd) = (random.below(len), random.signed(bits), random.below(len));
        let entry = |at| value * i128::from(self.definition.entry(output, at));
        (0..len)
            .map(|at| T::from_integer(entry(at) + i128::from(is_spoiled && at == odd)))
            .collect()
    }

    fn expected<T: Number>(&self, row: &[T]) -> Result<Vec<T>, Error> {
        let inverse = self.definition.is_transposed();
        let row = self.flip(row, !inverse);
        let sums = match self.checked {
            true => self.exact_sums(&row)?,
            false => promised(&self.definition, &row, self.factor()),
        };
        Ok(self.flip(&sums, inverse))
    }

    fn exact_sums<T: Number>(&self, row: &[T]) -> Result<Vec<T>, Error> {
        let wide: Vec<i128> = row.iter().map(|x| x.bits().cast_signed()).collect();
        let divisor = if self.factor().is_some() { row.len() } else { 1 };
        let exact = |sum: i128| {
            let quotient = sum >> divisor.ilog2();
            let narrow = T::from_integer(quotient);
            match () {
                _ if quotient << divisor.ilog2() != sum => Err(Error::Inexact { divisor }),
                _ if narrow.bits().cast_signed() == quotient => Ok(narrow),
                _ => Err(Error::Overflow { bits: T::INTEGER_BITS.unwrap() }),
            }
        };
        self.definition.by_plain_loop(&wide, |a, b| (a + b, a - b)).into_iter().map(exact).collect()
    }

    fn flip<T: Number>(&self, row: &[T], applies: bool) -> Vec<T> {
        flipped(row, self.flips.as_deref().filter(|_| applies).unwrap_or(&[false]))
    }
}
