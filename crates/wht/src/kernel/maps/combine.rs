//! Multiplies rows by a sparse matrix of ±1.

use crate::simd::{Lane, Vector, with_features};

/// One non-zero entry of the matrix.
#[derive(Clone, Copy, Debug)]
pub struct Term<R> {
    pub row: u32,
    pub sign: R,
}

/// Output row `i` is `scale` times the sum, from left to right, of its `count` terms.
pub struct Sums<'a, T: Lane> {
    pub terms: &'a [Term<T::Real>],
    pub count: usize,
    pub scale: T::Real,
    /// The length of an input row, and of what is written to an output row: a power of two, and
    /// at least a vector.
    pub width: usize,
    /// The distance between output rows.
    pub stride: usize,
}

pub fn run<V: Vector>(isa: V::Isa, sums: &Sums<V::Lane>, from: &[V::Lane], to: &mut [V::Lane]) {
    // Several sums at a time hide the latency of an add. Those of one row also share the lookup of
    // a term. From two terms on, the rows are a multiple of four.
    let combine = match (sums.width / V::LANES, sums.count) {
        (8.., _) => combine::<V, 8, 1>,
        (_, 1) => combine::<V, 1, 1>,
        (1, _) => combine::<V, 1, 4>,
        (2, _) => combine::<V, 2, 4>,
        _ => combine::<V, 4, 2>,
    };
    combine(isa, sums, from, to);
}

/// Adds up `R` vectors in each of `ROWS` output rows at a time.
#[inline(never)]
fn combine<V: Vector, const R: usize, const ROWS: usize>(
    isa: V::Isa,
    sums: &Sums<V::Lane>,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let Sums { terms, count, scale, width, stride } = *sums;
        let (scale, shift) = (V::splat(isa, scale), width.ilog2());
        let (mut terms, mut first_row) = (terms, 0);
        while !terms.is_empty() {
            let mut rows = [terms; ROWS];
            for row in &mut rows {
                (*row, terms) = terms.split_at(count);
            }
            for column in 0..width / (R * V::LANES) {
                let from = &from[column * R * V::LANES..];
                let input = |row: u32| {
                    let start = (row << shift) as usize;
                    &from[start..start + R * V::LANES]
                };
                let mut totals = [[scale; R]; ROWS];
                for row in 0..ROWS {
                    let (input, sign) = (input(rows[row][0].row), V::splat(isa, rows[row][0].sign));
                    for (at, total) in totals[row].iter_mut().enumerate() {
                        *total = V::load(isa, input, at * V::LANES).signed(sign);
                    }
                }
                for term in 1..count {
                    for (totals, terms) in totals.iter_mut().zip(rows) {
                        let (input, sign) =
                            (input(terms[term].row), V::splat(isa, terms[term].sign));
                        for (at, total) in totals.iter_mut().enumerate() {
                            *total = V::load(isa, input, at * V::LANES).signed_add(sign, *total);
                        }
                    }
                }
                for (row, totals) in totals.iter().enumerate() {
                    let start = (first_row + row) * stride + column * R * V::LANES;
                    let output = &mut to[start..][..R * V::LANES];
                    for (at, total) in totals.iter().enumerate() {
                        total.times(scale).store(output, at * V::LANES);
                    }
                }
            }
            first_row += ROWS;
        }
    });
}
