//! The unrolled kernels: whole short rows, or the first stages of long ones, in registers.

use super::network::{self, CROSSED, HADAMARD, Order, PALEY, SEQUENCY, is_crossed, is_reversed};
use super::{Finish, Source, radix_bits};
use crate::simd::{MAX_BYTES, Vector};

/// Where a leaf leaves its results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    Hadamard,
    /// In place, for a sequency transform that goes on.
    Crossed,
    Paley,
    Sequency,
}

/// `data` is a whole number of rows and of vectors.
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
        ($order:ident) => {{
            sizes!($order: (0, 1) (1, 1) (2, 1) (3, 1) (4, 1) (5, 1) (0, 2) (0, 4) (0, 8) (0, 16))
        }};
        ($order:ident: $(($short:literal, $vectors:literal))*) => {{
            $(if const { exists::<V>($short, $vectors, $order) }
                && bits == const { stages::<V>($short, $vectors) }
            {
                return rows::<V, $short, $vectors, $order>(isa, source, data, finish);
            })*
            unreachable!("no leaf has {bits} stages")
        }};
    }
    match leaf {
        Leaf::Crossed if bits > V::LANE_BITS => sizes!(CROSSED),
        Leaf::Paley if bits > 1 => sizes!(PALEY),
        Leaf::Sequency if bits > 1 => sizes!(SEQUENCY),
        _ => sizes!(HADAMARD),
    }
}

/// A block is one vector with rows of `2^short` lanes, or one row of several vectors.
const fn stages<V: Vector>(short: u32, vectors: usize) -> u32 {
    if vectors == 1 { short } else { V::LANE_BITS + vectors.ilog2() }
}

const fn exists<V: Vector>(short: u32, vectors: usize, order: Order) -> bool {
    short <= V::LANE_BITS
        && vectors <= 1 << radix_bits::<V>()
        && match order {
            HADAMARD => true,
            CROSSED => vectors > 1,
            _ => stages::<V>(short, vectors) > 1,
        }
}

#[inline(never)]
fn rows<V: Vector, const SHORT: u32, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    source: &Source<V::Lane>,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            let (source, finish) = (*source, *finish);
            let mut at = 0;
            for block in data.chunks_exact_mut(R * V::LANES) {
                let mut vectors: [V; R] = source.load(isa, block, at);
                transform::<V, SHORT, R, ORDER>(isa, &mut vectors);
                finish.apply::<V, true>(isa, &mut vectors, at, V::LANES);
                for (row, vector) in vectors.iter().enumerate() {
                    vector.store(block, row * V::LANES);
                }
                at += R * V::LANES;
            }
        },
    );
}

#[inline(always)]
fn transform<V: Vector, const SHORT: u32, const R: usize, const ORDER: Order>(
    isa: V::Isa,
    vectors: &mut [V; R],
) {
    network::within(isa, vectors, if R == 1 { SHORT } else { V::LANE_BITS });
    if const { is_crossed(ORDER) } {
        network::cross(vectors, V::parity_signs(isa, V::LANES - 1));
    }
    network::across::<V, R, ORDER>(vectors);
    if const { is_reversed(ORDER) && R >= V::LANES } {
        network::transpose(vectors);
        network::rename_lanes::<V, R, ORDER>(vectors);
    } else if const { is_reversed(ORDER) } {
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
