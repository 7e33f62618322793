//! The top stages of a block of vectors and their bit reversal, from a buffer back to the row.
//!
//! The vectors that meet in these stages become neighbours. So each column of the buffer is stored
//! once, as a run at the reversed place, and nothing has to be held back.

use crate::kernel::network::{self, Order, PALEY, SEQUENCY};
use crate::kernel::reversal::reversed;
use crate::kernel::strided::Window;
use crate::simd::{Vector, with_features};

#[cfg_attr(optimised, inline(always))]
pub fn sweep<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    network::align_spills::<V, R>();
    let (stride, minus_one) = (from.len() / R, network::minus_one::<V>(isa));
    let (window, run) = (Window::<V, R>::new(stride), Window::<V, R>::new(V::LANES));
    let column_bits = (stride / V::LANES).trailing_zeros();
    // The runs of a pair come from the lower and the upper half of the columns.
    for (index, pair) in to.chunks_exact_mut(2 * R * V::LANES).enumerate() {
        let column = reversed(index, column_bits - 1) * V::LANES;
        let mut vectors = window.load(isa, from, column);
        network::across_balanced::<V, R, ORDER>(&mut vectors, minus_one);
        run.store(&vectors, pair, 0);
        let mut vectors = window.load(isa, from, column + stride / 2);
        network::across_balanced::<V, R, ORDER>(&mut vectors, minus_one);
        if const { ORDER == SEQUENCY } {
            network::mirror(&mut vectors);
        }
        run.store(&vectors, pair, R * V::LANES);
    }
}

#[inline(never)]
pub fn run<V: Vector>(
    isa: V::Isa,
    order: Order,
    block: usize,
    from: &[V::Lane],
    to: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let mut at = 0;
        while at < from.len() {
            let (from, to) = (&from[at..][..block], &mut to[at..][..block]);
            match order {
                PALEY => sweep::<V, 8, PALEY>(isa, from, to),
                _ => sweep::<V, 8, SEQUENCY>(isa, from, to),
            }
            at += block;
        }
    });
}
