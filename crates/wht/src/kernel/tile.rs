//! The last pass of Paley and sequency order: stages and bit reversal, with no gather.
//!
//! With `L` lanes, a position is its top `log2 L` bits, a middle, and the lane. The `L` vectors
//! that share a middle form a tile. Reversing the position transposes the tile and exchanges it
//! with the tile at the reversed middle.

use super::Finish;
use super::network::{self, HADAMARD, Order, PALEY, SEQUENCY};
use super::runs::for_each_reversed_pair;
use super::strided::split;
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
                match tiles {
                    Tiles::Reversed => rows::<V, $lanes, HADAMARD>(isa, bits, data, finish),
                    Tiles::Paley => rows::<V, $lanes, PALEY>(isa, bits, data, finish),
                    Tiles::Sequency => rows::<V, $lanes, SEQUENCY>(isa, bits, data, finish),
                }
            }
        )*};
    }
    widths!(1 2 4 8 16 32);
}

/// `HADAMARD` stands for no stages.
#[inline(never)]
fn rows<V: Vector, const L: usize, const ORDER: Order>(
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
            let mut rest = data;
            while !rest.is_empty() {
                let row = Row::<V, L> { isa, parts: split(&mut rest, stride), minus_one };
                row.reverse::<ORDER>(&finish);
            }
        },
    );
}

struct Row<'a, V: Vector, const L: usize> {
    isa: V::Isa,
    /// The row, cut by its top bits.
    parts: [&'a mut [V::Lane]; L],
    minus_one: V,
}

impl<V: Vector, const L: usize> Row<'_, V, L> {
    #[inline(always)]
    fn reverse<const ORDER: Order>(mut self, finish: &Finish<V::Lane>) {
        for_each_reversed_pair(
            (self.parts[0].len() / L).trailing_zeros(),
            #[inline(always)]
            |middle, reversed| {
                let tile = self.load::<ORDER>(middle * L);
                if middle != reversed {
                    let partner = self.load::<ORDER>(reversed * L);
                    self.store(partner, middle * L, finish);
                }
                self.store(tile, reversed * L, finish);
            },
        );
    }

    #[inline(always)]
    fn load<const ORDER: Order>(&self, at: usize) -> [V; L] {
        let mut tile = [self.minus_one; L];
        for (vector, part) in tile.iter_mut().zip(&self.parts) {
            *vector = V::load(self.isa, part, at);
        }
        let stride = self.parts[0].len();
        if ORDER == SEQUENCY && (stride == L || at >= stride / 2) {
            let lanes = V::parity_signs(self.isa, L - 1);
            network::cross(&mut tile, if stride == L { lanes } else { self.minus_one });
        }
        if const { ORDER == HADAMARD } {
            tile = renamed::<V, L, PALEY>(tile);
        } else {
            network::across_balanced::<V, L, ORDER>(&mut tile, self.minus_one);
        }
        network::transpose(&mut tile);
        renamed::<V, L, ORDER>(tile)
    }

    #[inline(always)]
    fn store(&mut self, mut tile: [V; L], at: usize, finish: &Finish<V::Lane>) {
        finish.apply(self.isa, &mut tile, at, self.parts[0].len());
        for (vector, part) in tile.iter().zip(&mut self.parts) {
            vector.store(part, at);
        }
    }
}

/// Takes vectors from Hadamard order to sequency order, or else to Paley order.
#[inline(always)]
fn renamed<V: Vector, const L: usize, const ORDER: Order>(tile: [V; L]) -> [V; L] {
    let mut renamed = tile;
    for (row, vector) in renamed.iter_mut().enumerate() {
        *vector = tile[network::hadamard_index(ORDER, row, V::LANE_BITS)];
    }
    renamed
}
