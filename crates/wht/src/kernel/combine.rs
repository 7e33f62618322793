//! Multiplies rows by a sparse matrix of ±1.

use crate::simd::{Lane, Real, Vector};

/// One non-zero entry of the matrix.
#[derive(Clone, Copy, Debug)]
pub struct Term<R> {
    pub row: usize,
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
    if const { !<V::Lane as Lane>::Real::IS_FLOAT } {
        unreachable!("only floats are combined");
    } else {
        // Independent sums share the lookup of a term, and eight of them hide the latency of an add.
        let combine = match sums.width / V::LANES {
            1 => combine::<V, 1>,
            2 => combine::<V, 2>,
            4 => combine::<V, 4>,
            _ => combine::<V, 8>,
        };
        combine(isa, sums, from, to);
    }
}

#[inline(never)]
fn combine<V: Vector, const R: usize>(
    isa: V::Isa,
    sums: &Sums<V::Lane>,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            let Sums { terms, count, scale, width, stride } = *sums;
            let scale = V::splat(isa, scale);
            for (terms, output) in terms.chunks_exact(count).zip(to.chunks_mut(stride)) {
                for (block, output) in output[..width].chunks_exact_mut(R * V::LANES).enumerate() {
                    let from = &from[block * R * V::LANES..];
                    let input = |term: &Term<_>| &from[term.row * width..][..R * V::LANES];
                    let mut totals = [V::splat(isa, terms[0].sign); R];
                    for (at, total) in totals.iter_mut().enumerate() {
                        *total = V::load(isa, input(&terms[0]), at * V::LANES).signed(*total);
                    }
                    for term in &terms[1..] {
                        let (input, sign) = (input(term), V::splat(isa, term.sign));
                        for (at, total) in totals.iter_mut().enumerate() {
                            *total = V::load(isa, input, at * V::LANES).signed_add(sign, *total);
                        }
                    }
                    for (at, total) in totals.iter().enumerate() {
                        total.times(scale).store(output, at * V::LANES);
                    }
                }
            }
        },
    );
}
