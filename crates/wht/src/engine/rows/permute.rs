//! Bit reversals on their own, for the orderings that no step can fuse.

use wht_algebra::internal::reverse_bits;

use super::Rows;
use super::recipe::tiles;
use crate::kernel::network::REVERSED;
use crate::kernel::reversal::reverse_places;
use crate::kernel::{Finish, Source};
use crate::simd::{Lane, MAX_LANES};

/// Bit reversal of each `2^bits` elements.
pub fn reverse<T: Lane>(rows: &Rows<T>, bits: u32, data: &mut [T]) {
    let geometry = rows.engine.geometry;
    match bits.checked_sub(2 * geometry.lane_bits) {
        Some(vector_bits) if geometry.has_optional_kernels => {
            let (part, none) = (1 << (bits - geometry.lane_bits), Finish::default());
            rows.engine.blocks(data, part, &Source::default(), &none, |_, parts, _| {
                rows.kernels.exchange(REVERSED, vector_bits, parts);
            });
            rows.tiles(tiles(bits, geometry), REVERSED, bits, data, &none);
        }
        _ => reverse_places::<T::Bits>(bits, bytemuck::must_cast_slice_mut(data), |a, b| {
            a.set(b.replace(a.get()))
        }),
    }
}

pub fn reverse_octaves<T: Lane>(rows: &Rows<T>, bits: u32, data: &mut [T]) {
    let first_tiled = bits.min(2 * rows.engine.geometry.lane_bits);
    let count = SHORT_EXCHANGES.partition_point(|&[low, _]| low >> first_tiled == 0);
    for row in data.chunks_exact_mut(1 << bits) {
        for &[low, high] in &SHORT_EXCHANGES[..count] {
            row.swap(low.into(), high.into());
        }
        for octave in first_tiled..bits {
            reverse(rows, octave, &mut row[1 << octave..2 << octave]);
        }
    }
}

/// The exchanges of Kaczmarz's `q` in the octaves that are smaller than the largest tile, in ascending order.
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
