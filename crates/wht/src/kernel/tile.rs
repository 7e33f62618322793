//! The last pass of Paley and sequency order: stages and bit reversal, with no gather.
//!
//! With `L` lanes, a position is its top `log2 L` bits, a middle, and the lane. The `L` vectors
//! that share a middle form a tile. Reversing the position transposes the tile and exchanges it
//! with the tile at the reversed middle.

use super::network::{self, HADAMARD, Order, PALEY, SEQUENCY};
use super::runs::for_each_reversed_pair;
use super::strided::Window;
use super::{Finish, radix_bits};
use crate::simd::Vector;

/// What happens to a tile before it moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tiles {
    /// Nothing: this is a plain bit reversal.
    Reversed,
    Paley,
    Sequency,
}

/// Each row has at least one tile.
pub fn run<V: Vector>(
    isa: V::Isa,
    tiles: Tiles,
    bits: u32,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    macro_rules! widths {
        ($($lanes:literal)*) => {$(
            if const { V::LANES == $lanes } {
                let rows = match (tiles, finish.signs) {
                    (Tiles::Reversed, _) => rows::<V, $lanes, HADAMARD, false>,
                    (Tiles::Paley, None) => rows::<V, $lanes, PALEY, false>,
                    (Tiles::Paley, Some(_)) => rows::<V, $lanes, PALEY, true>,
                    (Tiles::Sequency, None) => rows::<V, $lanes, SEQUENCY, false>,
                    (Tiles::Sequency, Some(_)) => rows::<V, $lanes, SEQUENCY, true>,
                };
                rows(isa, bits, data, finish);
            }
        )*};
    }
    widths!(1 2 4 8 16 32);
}

/// `HADAMARD` stands for no stages.
#[inline(never)]
fn rows<V: Vector, const L: usize, const ORDER: Order, const SIGNS: bool>(
    isa: V::Isa,
    bits: u32,
    data: &mut [V::Lane],
    finish: &Finish<V::Lane>,
) {
    V::run(
        isa,
        #[inline(always)]
        move || {
            let finish = if ORDER == HADAMARD { Finish::default() } else { *finish };
            let minus_one = network::minus_one::<V>(isa);
            let stride = 1 << (bits - V::LANE_BITS);
            let window = Window::<V, L>::new(stride);
            for_each_reversed_pair(
                bits - 2 * V::LANE_BITS,
                #[inline(always)]
                |middle, reversed| {
                    let (middle, reversed) = (middle * L, reversed * L);
                    let mut row = 0;
                    while row < data.len() {
                        let mut tile = window.load(isa, data, row + middle);
                        if ORDER == SEQUENCY && L > 1 << radix_bits::<V>() && stride == L {
                            // With no middle, the lanes decide. Only the widest tile is no leaf.
                            network::cross(&mut tile, V::parity_signs(isa, L - 1));
                        }
                        transform::<V, L, ORDER>(&mut tile, 2 * middle >= stride, minus_one);
                        if middle != reversed {
                            let mut other = window.load(isa, data, row + reversed);
                            transform::<V, L, ORDER>(&mut other, 2 * reversed >= stride, minus_one);
                            finish.apply::<V, SIGNS>(isa, &mut other, middle, stride);
                            window.store(other, data, row + middle);
                        }
                        finish.apply::<V, SIGNS>(isa, &mut tile, reversed, stride);
                        window.store(tile, data, row + reversed);
                        row += L * stride;
                    }
                },
            );
        },
    );
}

#[inline(always)]
fn transform<V: Vector, const L: usize, const ORDER: Order>(
    tile: &mut [V; L],
    is_crossed: bool,
    minus_one: V,
) {
    if ORDER == SEQUENCY && is_crossed {
        network::cross(tile, minus_one);
    }
    if const { ORDER == HADAMARD } {
        network::rename_lanes::<V, L, PALEY>(tile);
    } else {
        network::across::<V, L, ORDER>(tile);
    }
    network::transpose(tile);
    network::rename_lanes::<V, L, ORDER>(tile);
}
