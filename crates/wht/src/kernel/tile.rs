//! The last pass of Paley and sequency order: the top stages, and the lanes' part of the reversal.
//!
//! With `L` lanes, a position is its top `log2 L` bits, a middle, and the lane. The `L` vectors
//! that share a middle form a tile. The middles are already reversed, so each tile is transposed
//! where it stands, and the pass streams through memory as any other does.

use super::network::{self, HADAMARD, Order, PALEY, SEQUENCY};
use super::signs::Spacing;
use super::strided::Rows;
use super::{Finish, Pass, Reversal, fuses_last_signs, radix_bits};
use crate::simd::{Real, Vector};

/// The pass has as many rows as a vector has lanes.
#[inline(always)]
pub fn run<V: Vector>(
    isa: V::Isa,
    reversal: Reversal,
    pass: &Pass,
    data: impl Rows<V>,
    finish: &Finish<V::Lane>,
) {
    macro_rules! widths {
        ($($lanes:literal)*) => {$(
            if const { V::LANES == $lanes } {
                let sweep = match (reversal, finish.signs) {
                    (Reversal::Plain, _) => sweep::<V, $lanes, HADAMARD, false>,
                    (Reversal::Paley, None) => sweep::<V, $lanes, PALEY, false>,
                    (Reversal::Paley, Some(_)) if const { fuses_last_signs::<V::Lane>() } => sweep::<V, $lanes, PALEY, true>,
                    (Reversal::Sequency, None) => sweep::<V, $lanes, SEQUENCY, false>,
                    (Reversal::Sequency, Some(_)) if const { fuses_last_signs::<V::Lane>() } => sweep::<V, $lanes, SEQUENCY, true>,
                    _ => unreachable!("these signs are applied later"),
                };
                return sweep(isa, pass, data, finish);
            }
        )*};
    }
    widths!(1 2 4 8 16 32);
    unreachable!("no vector has {} lanes", V::LANES);
}

#[inline(never)]
fn sweep<V: Vector, const L: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    pass: &Pass,
    data: impl Rows<V>,
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            network::align_spills::<V, L>();
            let (finish, minus_one, stride) = (*finish, network::minus_one::<V>(isa), pass.stride);
            // A table, as a branch that alternates is often mispredicted.
            let signs = core::hint::black_box([Real::ONE, Real::MINUS_ONE]);
            data.update::<L>(
                isa,
                pass,
                #[inline(always)]
                |column, position, tile| {
                    // The bit below the top ones is now the middle's lowest. With no middle, the
                    // lanes decide; narrower tiles are then leaves.
                    if ORDER == SEQUENCY && V::LANE_BITS > radix_bits::<V>() && stride == L {
                        network::cross(tile, V::parity_signs(isa, L - 1));
                    } else if ORDER == SEQUENCY {
                        network::cross(tile, V::splat(isa, signs[column / L % 2]));
                    }
                    network::reversing::<V, L, ORDER>(tile, minus_one);
                    network::transpose(tile);
                    network::rename_lanes::<V, L, ORDER>(tile);
                    finish.apply::<V, L, SIGNS>(isa, tile, position, Spacing::Across(stride));
                },
            );
        },
    );
}
