//! The last step of Paley and sequency order: the top stages, and the lanes' part of the reversal.
//!
//! With `L` lanes, a position is its top `log2 L` bits, a middle, and the lane. The `L` vectors
//! that share a middle form a tile. The middles are already reversed, so each tile is transposed
//! where it stands, and the step streams through memory as a pass does.

use super::network::{self, Order, PALEY, REVERSED, SEQUENCY};
use super::strided::{Blocks, PassData};
use super::{Finish, Pass, fuses_last_signs};
use crate::simd::{Vector, with_features};

/// The pass has as many lines as a vector has lanes.
#[cfg_attr(optimised, inline(always))]
pub fn run<V: Vector, D: PassData<V>>(isa: V::Isa, pass: &Pass, data: D, finish: &Finish<V::Lane>) {
    macro_rules! widths {
        ($($lanes:literal)*) => {$(
            if const { V::LANES == $lanes } {
                let outlined = match (pass.order, finish.signs) {
                    (REVERSED, _) => outlined::<V, $lanes, REVERSED, false>,
                    (PALEY, None) => outlined::<V, $lanes, PALEY, false>,
                    (PALEY, Some(_)) if const { D::TAKES_SIGNS && fuses_last_signs::<V>() } => outlined::<V, $lanes, PALEY, true>,
                    (SEQUENCY, None) => outlined::<V, $lanes, SEQUENCY, false>,
                    (SEQUENCY, Some(_)) if const { D::TAKES_SIGNS && fuses_last_signs::<V>() } => outlined::<V, $lanes, SEQUENCY, true>,
                    _ => unreachable!("these signs are applied later"),
                };
                return outlined(isa, pass, data, finish);
            }
        )*};
    }
    widths!(1 2 4 8 16 32);
    unreachable!("no vector has {} lanes", V::LANES);
}

/// The pass has as many lines as a vector has positions, each of several lanes.
#[cfg_attr(optimised, inline(always))]
pub fn run_on_columns<V: Vector>(
    isa: V::Isa,
    pass: &Pass,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    macro_rules! widths {
        ($($lines:literal)*) => {$(
            if const { V::HAS_OPTIONAL_KERNELS && $lines < V::LANES } && 1 << pass.bits == $lines {
                let outlined = match pass.order {
                    SEQUENCY => outlined::<V, $lines, SEQUENCY, false>,
                    _ => outlined::<V, $lines, PALEY, false>,
                };
                return outlined(isa, pass, Blocks(data), finish);
            }
        )*};
    }
    widths!(2 4 8);
    unreachable!("no tile of columns has {} stages", pass.bits);
}

#[inline(never)]
fn outlined<V: Vector, const L: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    pass: &Pass,
    data: impl PassData<V>,
    finish: &Finish<V::Lane>,
) {
    with_features!(V, isa, {
        // Whole bytes of signs lie between the vectors, which simplifies their addresses.
        assert!(!SIGNS || pass.stride >= 8);
        sweep::<V, L, ORDER, SIGNS>(isa, pass, data, finish);
    });
}

#[cfg_attr(optimised, inline(always))]
pub fn sweep<V: Vector, const L: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    pass: &Pass,
    data: impl PassData<V>,
    finish: &Finish<V::Lane>,
) {
    network::align_spills::<V, L>();
    let (finish, minus_one, stride) = (*finish, network::minus_one::<V>(isa), pass.stride);
    let signs = network::both_signs::<_, ORDER>();
    data.update::<L>(
        isa,
        pass,
        #[cfg_attr(optimised, inline(always))]
        |column, position, tile| {
            if const { ORDER == SEQUENCY } {
                // The middle's lowest bit crosses the first stage: `D'` in the table of bits.
                // With no middle, the lanes decide; a tile that fits the registers is then a leaf.
                let signs = match L >= V::REGISTERS && stride == L {
                    true => V::parity_signs(isa, L - 1),
                    false => V::splat(isa, signs[column / V::LANES % 2]),
                };
                network::across_crossed::<V, L, ORDER>(tile, signs);
            } else {
                network::reversing::<V, L, ORDER>(tile, minus_one);
            }
            network::transpose(tile, V::LANE_BITS - L.ilog2());
            if const { L == V::LANES } {
                network::rename_lanes::<V, L, ORDER>(tile);
            } else {
                // The stages inside the vectors of columns have been crossed.
                network::reverse(tile);
            }
            finish.apply::<V, L, SIGNS>(isa, tile, position, stride);
        },
    );
}
