//! The top stages of a block of vectors, fused with the bit reversal of those vectors.
//!
//! A vector's index is its top bits, a centre, and as many low bits as top ones. The vectors that
//! share a centre form a square of short runs. The reversal transposes the square, which is only
//! a choice of addresses, and exchanges it with the square at the reversed centre.

use wht_algebra::internal::reverse_bits;

use super::network::{self, Order, PALEY, REVERSED, SEQUENCY, unrolled};
use super::reversal::for_each_reversed_pair;
use super::strided::Window;
use crate::simd::{Vector, prefetch, with_features};
use crate::tuning::{PAGE_GROUP_BITS, PREFETCH_FROM_BYTES};

/// The most stages that are fused with the bit reversal of whole vectors.
pub const REVERSING_STAGES: u32 = 3;

#[cfg_attr(optimised, inline(always))]
pub fn run<V: Vector>(isa: V::Isa, order: Order, vector_bits: u32, data: &mut [V::Lane]) {
    let blocks = match (REVERSING_STAGES.min(vector_bits / 2), order) {
        (0, REVERSED) => return,
        (1, REVERSED) if const { V::HAS_OPTIONAL_KERNELS } => blocks::<V, 2, REVERSED>,
        (2, REVERSED) if const { V::HAS_OPTIONAL_KERNELS } => blocks::<V, 4, REVERSED>,
        (3, REVERSED) if const { V::HAS_OPTIONAL_KERNELS } => blocks::<V, 8, REVERSED>,
        (2, PALEY) if const { V::HAS_OPTIONAL_KERNELS } => blocks::<V, 4, PALEY>,
        (2, SEQUENCY) if const { V::HAS_OPTIONAL_KERNELS } => blocks::<V, 4, SEQUENCY>,
        (3, PALEY) => blocks::<V, 8, PALEY>,
        (3, SEQUENCY) => blocks::<V, 8, SEQUENCY>,
        _ => unreachable!("2^{vector_bits} vectors go through a buffer"),
    };
    blocks(isa, vector_bits, data);
}

#[inline(never)]
fn blocks<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    vector_bits: u32,
    data: &mut [V::Lane],
) {
    with_features!(V, isa, {
        let (run, stride) = (R * V::LANES, (V::LANES << vector_bits) / R);
        let run_of = Window::<V, R>::new(V::LANES);
        let minus_one = network::minus_one::<V>(isa);
        let centre_bits = vector_bits - 2 * R.ilog2();
        let is_far = R >= 8 && R * stride * size_of::<V::Lane>() >= PREFETCH_FROM_BYTES;
        let (mut held, mut rest) = ([[minus_one; R]; R], data);
        while let Some((block, later)) = rest.split_at_mut_checked(R * stride) {
            for_each_pair_by_pages(
                centre_bits,
                if is_far { PAGE_GROUP_BITS.min(centre_bits / 2) } else { 0 },
                #[cfg_attr(optimised, inline(always))]
                |[centre, reversed], next| {
                    if is_far {
                        for centre in next {
                            for line in 0..R {
                                let at = centre * run + line * stride;
                                prefetch(block.as_ptr().wrapping_add(at), size_of::<[V; R]>());
                            }
                        }
                    }
                    let (here, there) = (centre * run, reversed * run);
                    let columns = &const { reversed_indices::<R>() };
                    for (line, column) in columns.iter().enumerate() {
                        let from = here + column * V::LANES;
                        let results = transform::<V, R, ORDER>(isa, block, from, stride, minus_one);
                        unrolled!(PLACE in R => held[line][PLACE] = results[PLACE]);
                    }
                    if here != there {
                        for (line, column) in columns.iter().enumerate() {
                            let from = there + column * V::LANES;
                            let results =
                                transform::<V, R, ORDER>(isa, block, from, stride, minus_one);
                            run_of.store(&results, block, here + line * stride);
                        }
                    }
                    for (line, vectors) in held.iter().enumerate() {
                        run_of.store(vectors, block, there + line * stride);
                    }
                },
            );
            rest = later;
        }
    });
}

/// Visits each index of `bits` bits together with its reversal, and names the pair that is likely
/// to come next. The pairs that differ only in the `outer` bits at each end come together.
#[cfg_attr(optimised, inline(always))]
fn for_each_pair_by_pages(bits: u32, outer: u32, mut visit: impl FnMut([usize; 2], [usize; 2])) {
    for_each_reversed_pair(
        bits - 2 * outer,
        #[cfg_attr(optimised, inline(always))]
        |inner, reversed| {
            let index = |ends: usize, inner: usize| {
                (ends >> outer << (bits - outer)) + (inner << outer) + ends % (1 << outer)
            };
            let mut next = [inner << outer, reversed << outer];
            for ends in 1..(1 << (2 * outer)) + 1 {
                let pair = next;
                if outer > 0 {
                    next = [index(ends, inner), index(reverse_bits(ends, 2 * outer), reversed)];
                }
                if inner != reversed || pair[0] >= pair[1] {
                    visit(pair, next);
                }
            }
        },
    );
}

/// One column of a square, after its stages and in reversed order.
#[cfg_attr(optimised, inline(always))]
fn transform<V: Vector, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    block: &[V::Lane],
    at: usize,
    stride: usize,
    minus_one: V,
) -> [V; R] {
    let mut vectors = Window::<V, R>::new(stride).load(isa, block, at);
    if const { ORDER == SEQUENCY } && 2 * at >= stride {
        network::cross(&mut vectors, minus_one);
    }
    network::reversing::<V, R, ORDER>(&mut vectors, minus_one);
    vectors
}

const fn reversed_indices<const R: usize>() -> [usize; R] {
    let (mut indices, mut index) = ([0; R], 0);
    while index < R {
        indices[index] = reverse_bits(index, R.ilog2());
        index += 1;
    }
    indices
}
