//! The first stages of a row, or all those of a short one, in registers.

use crate::kernel::network::{self, Order, PALEY, SEQUENCY, is_crossed};
use crate::kernel::{Finish, Input};
use crate::simd::{MAX_BYTES, Vector, prefetch};
use crate::tuning::{CACHE_LINE_BYTES, LEAF_PREFETCH_BYTES};

/// Transforms each block of `R` vectors. If `R` is 1, a vector may hold several rows, each of
/// `2^SHORT` lanes.
#[cfg_attr(optimised, inline(always))]
pub fn sweep<V: Vector, const SHORT: u32, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    source: &impl Input<V::Lane>,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    network::align_spills::<V, R>();
    let mut at = 0;
    for block in data.chunks_exact_mut(R * V::LANES) {
        let mut vectors: [V; R] = source.load(isa, block, at);
        if const { R > 1 && size_of::<[V; R]>() >= CACHE_LINE_BYTES } {
            prefetch(block.as_ptr().wrapping_byte_add(LEAF_PREFETCH_BYTES), size_of::<[V; R]>());
        }
        transform::<V, SHORT, R, ORDER>(isa, &mut vectors);
        finish.apply::<V, R, true>(isa, &mut vectors, at, V::LANES);
        for (index, vector) in vectors.iter().enumerate() {
            vector.store(block, index * V::LANES);
        }
        at += R * V::LANES;
    }
}

#[cfg_attr(optimised, inline(always))]
pub fn transform<V: Vector, const SHORT: u32, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    vectors: &mut [V; R],
) {
    network::within(isa, vectors, if R == 1 { SHORT } else { V::LANE_BITS });
    if const { is_crossed(ORDER) } {
        network::across_crossed::<V, R, ORDER>(vectors, V::parity_signs(isa, V::LANES - 1));
    } else {
        network::across::<V, R, ORDER>(vectors);
    }
    if const { (ORDER == PALEY || ORDER == SEQUENCY) && R >= V::LANES } {
        network::transpose(vectors, 0);
        network::rename_lanes::<V, R, ORDER>(vectors);
    } else if const { ORDER == PALEY || ORDER == SEQUENCY } {
        for vector in &mut *vectors {
            *vector = vector.permute(&const { lane_sources::<V>(SHORT, R, ORDER) });
        }
        network::transpose(vectors, 0);
    }
}

/// The shuffle of the lanes after which [`network::transpose`] leaves a row in its order, when
/// it has too few vectors to fill a square.
const fn lane_sources<V: Vector>(short: u32, vectors: usize, order: Order) -> [u8; MAX_BYTES] {
    const fn field(index: usize, from: u32, bits: u32) -> usize {
        (index >> from) % (1 << bits)
    }
    let mut sources = [0; MAX_BYTES];
    let (size, rounds) = (size_of::<V::Lane>(), vectors.ilog2());
    let mut byte = 0;
    while byte < V::LANES * size && short <= V::LANE_BITS && vectors < V::LANES {
        let lane = byte / size;
        let source = if vectors == 1 {
            (lane >> short << short) + network::hadamard_index(order, field(lane, 0, short), short)
        } else {
            // The top zipped bits will choose the vector, so they are the output's top bits.
            let kept = V::ZIP_BITS.saturating_sub(rounds);
            let output = field(lane, 0, kept)
                | (lane >> (kept + rounds)) << kept
                | field(lane, kept, rounds) << (V::LANE_BITS - rounds);
            network::hadamard_index(order, output, V::LANE_BITS)
        };
        sources[byte] = (source * size + byte % size) as u8;
        byte += 1;
    }
    sources
}
