//! Permutations on their own, for the orderings that no pass can fuse.

use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, Involution, RowOrder, reverse_bits};

use super::Engine;
use super::linear::Permutation;
use crate::kernel::{Finish, Reversal, Source};
use crate::simd::{Lane, MAX_LANES};

impl<T: Lane> Engine<'_, T> {
    /// Takes runs of `inner` elements from Hadamard order to `order` or, as the inverse, back.
    pub(super) fn permute(
        &self,
        order: &RowOrder,
        direction: Direction,
        inner: usize,
        data: &mut [T],
    ) {
        let bits = order.bits();
        if inner == 1 && matches!(order.ordering(), Ordering::Sequency | Ordering::Linear(_)) {
            let map = order.linear_map();
            let map = if direction == Direction::Forward { map } else { map.inverse() };
            return Permutation::new(map).apply(self.kernels, data);
        }
        let apply = |involution| match involution {
            Involution::Reverse(_) => self.reverse(bits, inner, data),
            Involution::Kaczmarz if inner == 1 => self.reverse_octaves(bits, data),
            _ => exchange_runs(involution, bits, inner, data),
        };
        match direction {
            Direction::Forward => order.involutions().for_each(apply),
            Direction::Inverse => order.involutions().rev().for_each(apply),
        }
    }

    /// Bit reversal of each `2^bits` runs of `inner` elements.
    pub(super) fn reverse(&self, bits: u32, inner: usize, data: &mut [T]) {
        match bits.checked_sub(2 * self.geometry.lane_bits) {
            Some(vector_bits) if inner == 1 => {
                let (part, none) = (1 << (bits - self.geometry.lane_bits), Finish::default());
                self.blocks(data, part, &Source::default(), &none, |_, parts, _| {
                    self.kernels.exchange(Reversal::Plain, vector_bits, parts);
                });
                self.tiles(Reversal::Plain, bits, data, &none);
            }
            _ => data
                .chunks_exact_mut(inner << bits)
                .for_each(|block| self.kernels.reverse_runs(bits, block)),
        }
    }

    /// Kaczmarz's `q` on each row: the bit reversal of each octave `2^m..2^(m+1)`.
    pub(super) fn reverse_octaves(&self, bits: u32, data: &mut [T]) {
        let first_tiled = bits.min(2 * self.geometry.lane_bits);
        let count = SHORT_EXCHANGES.partition_point(|&[low, _]| low >> first_tiled == 0);
        for row in data.chunks_exact_mut(1 << bits) {
            for &[low, high] in &SHORT_EXCHANGES[..count] {
                row.swap(low.into(), high.into());
            }
            for octave in first_tiled..bits {
                self.reverse(octave, 1, &mut row[1 << octave..2 << octave]);
            }
        }
    }
}

/// The exchanges of `q` in the octaves that are smaller than the largest tile, in ascending order.
/// The entries that are left over name no position.
static SHORT_EXCHANGES: [[u16; 2]; MAX_LANES * MAX_LANES / 2] = {
    let mut exchanges = [[u16::MAX; 2]; MAX_LANES * MAX_LANES / 2];
    let (mut low, mut count) = (1, 0);
    while low < MAX_LANES * MAX_LANES {
        let high = 1 << low.ilog2() | reverse_bits(low, low.ilog2());
        if low < high {
            exchanges[count] = [low as u16, high as u16];
            count += 1;
        }
        low += 1;
    }
    exchanges
};

/// Applies an involution to each `2^bits` runs of `inner` elements.
pub fn exchange_runs<T>(involution: Involution, bits: u32, inner: usize, data: &mut [T]) {
    for block in data.chunks_exact_mut(inner << bits) {
        for (low, high) in involution.exchanges(1 << bits) {
            let (front, back) = block.split_at_mut(high * inner);
            front[low * inner..][..inner].swap_with_slice(&mut back[..inner]);
        }
    }
}
