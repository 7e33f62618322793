//! Permutations on their own, for the orderings that no pass can fuse.

use wht_algebra::Ordering;
use wht_algebra::internal::{Direction, Involution, RowOrder, Transvection, reverse_bits};

use super::Engine;
use super::linear::Permutation;
use super::recipe::tiles;
use crate::kernel::{Finish, Reversal, Source};
use crate::simd::{Lane, MAX_LANES};
use crate::tuning::SMALL_ROW_LEN;

impl<T: Lane> Engine<'_, T> {
    /// Takes runs of `inner` elements from Hadamard order to `order` or, as the inverse, back.
    #[inline(never)]
    pub(super) fn permute(
        &self,
        order: &RowOrder,
        direction: Direction,
        inner: usize,
        data: &mut [T],
    ) {
        let bits = order.bits();
        let is_linear = matches!(order.ordering(), Ordering::Sequency | Ordering::Linear(_));
        // A short transform may not take as much stack as the buffer for all its columns.
        let is_few_columns = inner.is_power_of_two() && inner <= 16 && order.size() > SMALL_ROW_LEN;
        if is_linear && (inner == 1 || is_few_columns) {
            // A few columns are a row whose low bits stay where they are.
            let mut map = order.directed_map(direction);
            map.prepend_fixed_bits(inner.ilog2() as usize);
            return Permutation::new(&map).apply(self.kernels, data);
        }
        order.for_each_involution(direction, &mut |involution| match involution {
            Involution::Reverse(_) => self.reverse(bits, inner, data),
            Involution::Kaczmarz => self.reverse_octaves(bits, inner, data),
            Involution::Linear(step) => exchange_runs(step, bits, inner, data),
        });
    }

    /// Bit reversal of each `2^bits` runs of `inner` elements.
    pub(super) fn reverse(&self, bits: u32, inner: usize, data: &mut [T]) {
        match bits.checked_sub(2 * self.geometry.lane_bits) {
            Some(vector_bits) if inner == 1 && self.geometry.has_optional_kernels => {
                let (part, none) = (1 << (bits - self.geometry.lane_bits), Finish::default());
                self.blocks(data, part, &Source::default(), &none, |_, parts, _| {
                    self.kernels.exchange(Reversal::Plain, vector_bits, parts);
                });
                self.tiles(tiles(bits, self.geometry), Reversal::Plain, bits, data, &none);
            }
            _ => self.kernels.reverse_runs(bits, inner, data),
        }
    }

    /// Kaczmarz's `q` on each block: the bit reversal of each octave `2^m..2^(m+1)`.
    pub(super) fn reverse_octaves(&self, bits: u32, inner: usize, data: &mut [T]) {
        if inner > 1 {
            for block in data.chunks_exact_mut(inner << bits) {
                for octave in 2..bits {
                    self.reverse(octave, inner, &mut block[inner << octave..][..inner << octave]);
                }
            }
            return;
        }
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

/// Applies a transvection to each `2^bits` runs of `inner` elements.
fn exchange_runs<T>(step: Transvection, bits: u32, inner: usize, data: &mut [T]) {
    for block in data.chunks_exact_mut(inner << bits) {
        for (low, high) in Involution::Linear(step).exchanges(1 << bits) {
            let (front, back) = block.split_at_mut(high * inner);
            front[low * inner..][..inner].swap_with_slice(&mut back[..inner]);
        }
    }
}
