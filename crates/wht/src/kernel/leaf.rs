//! The unrolled kernels: whole short rows, or the first stages of long ones, in registers.

use super::network::{self, CROSSED, HADAMARD, Order, PALEY, SEQUENCY, is_crossed};
use super::signs::Spacing;
use super::{Finish, Source, radix_bits};
use crate::simd::{MAX_BYTES, Vector};
use crate::tuning::LEAF_PREFETCH_BYTES;

/// Where a leaf leaves its results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    Hadamard,
    /// In place, for a sequency transform that goes on.
    Crossed,
    /// The whole row in Paley or, if `crossed`, in sequency order.
    Reversed {
        crossed: bool,
    },
    /// The same for the vectors of a row, with their lanes left for a tile.
    ReversedVectors {
        crossed: bool,
    },
}

/// `data` is a whole number of rows and of vectors.
#[inline(always)]
pub fn run<V: Vector>(
    isa: V::Isa,
    leaf: Leaf,
    bits: u32,
    source: &Source<V::Lane>,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    // The constant conditions keep kernels that cannot be reached from being compiled.
    macro_rules! sizes {
        ($order:ident, $lanes:literal) => {{
            sizes!($order, $lanes: (0, 1) (1, 1) (2, 1) (3, 1) (4, 1) (5, 1) (0, 2) (0, 4) (0, 8) (0, 16))
        }};
        ($order:ident, $lanes:literal: $(($short:literal, $vectors:literal))*) => {{
            $(if const { exists::<V>($short, $vectors, $order, $lanes) }
                && bits == const { stages::<V>($short, $vectors) }
            {
                return rows::<V, $short, $vectors, $order, $lanes>(isa, source, data, finish);
            })*
            unreachable!("no leaf has {bits} stages")
        }};
    }
    // With one stage or one vector, several orders are the same.
    match (leaf, bits.saturating_sub(V::LANE_BITS)) {
        (Leaf::Reversed { crossed: false }, _) if bits > 1 => sizes!(PALEY, true),
        (Leaf::Reversed { crossed: true }, _) if bits > 1 => sizes!(SEQUENCY, true),
        (Leaf::ReversedVectors { crossed: false }, 2..) => sizes!(PALEY, false),
        (Leaf::ReversedVectors { crossed: true }, 2..) => sizes!(SEQUENCY, false),
        (Leaf::Crossed | Leaf::ReversedVectors { crossed: true }, 1..) => sizes!(CROSSED, false),
        _ => sizes!(HADAMARD, false),
    }
}

/// A block is one vector with rows of `2^short` lanes, or one row of several vectors.
const fn stages<V: Vector>(short: u32, vectors: usize) -> u32 {
    if vectors == 1 { short } else { V::LANE_BITS + vectors.ilog2() }
}

const fn exists<V: Vector>(short: u32, vectors: usize, order: Order, moves_lanes: bool) -> bool {
    let fits = vectors <= 1 << radix_bits::<V>();
    short <= V::LANE_BITS
        && match order {
            HADAMARD => fits,
            CROSSED => fits && vectors > 1,
            _ if moves_lanes => fits && stages::<V>(short, vectors) > 1,
            _ => vectors > 2,
        }
}

#[inline(never)]
fn rows<
    V: Vector,
    const SHORT: u32,
    const R: usize,
    const ORDER: Order,
    const MOVES_LANES: bool,
>(
    isa: V::Isa,
    source: &Source<V::Lane>,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            network::align_spills::<V, R>();
            let (source, finish) = (*source, *finish);
            let mut at = 0;
            for block in data.chunks_exact_mut(R * V::LANES) {
                let mut vectors: [V; R] = source.load(isa, block, at);
                if R >= 8 {
                    V::prefetch_run(isa, block.as_ptr().wrapping_byte_add(LEAF_PREFETCH_BYTES), R);
                }
                transform::<V, SHORT, R, ORDER, MOVES_LANES>(isa, &mut vectors);
                finish.apply::<V, R, true>(isa, &mut vectors, at, Spacing::Adjacent);
                for (row, vector) in vectors.iter().enumerate() {
                    vector.store(block, row * V::LANES);
                }
                at += R * V::LANES;
            }
        },
    );
}

#[inline(always)]
fn transform<
    V: Vector,
    const SHORT: u32,
    const R: usize,
    const ORDER: Order,
    const MOVES_LANES: bool,
>(
    isa: V::Isa,
    vectors: &mut [V; R],
) {
    network::within(isa, vectors, if R == 1 { SHORT } else { V::LANE_BITS });
    if const { is_crossed(ORDER) } {
        network::cross(vectors, V::parity_signs(isa, V::LANES - 1));
    }
    network::across::<V, R, ORDER>(vectors);
    if const { MOVES_LANES && R >= V::LANES } {
        network::transpose(vectors);
        network::rename_lanes::<V, R, ORDER>(vectors);
    } else if const { MOVES_LANES } {
        for vector in &mut *vectors {
            *vector = vector.permute(&const { lane_sources::<V>(SHORT, R, ORDER) });
        }
        network::transpose(vectors);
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
            let kept = V::ZIP_BITS - rounds;
            let output = field(lane, 0, kept)
                | (lane >> V::ZIP_BITS) << kept
                | field(lane, kept, rounds) << (V::LANE_BITS - rounds);
            network::hadamard_index(order, output, V::LANE_BITS)
        };
        sources[byte] = (source * size + byte % size) as u8;
        byte += 1;
    }
    sources
}
