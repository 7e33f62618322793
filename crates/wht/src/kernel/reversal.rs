//! Bit reversal on its own.

use core::cell::Cell;

use wht_algebra::internal::reverse_bits;

use crate::tuning::SMALL_PLACE_BYTES;

/// Calls `visit` once for each index of `bits` bits together with its reversal.
///
/// To walk all indices and skip half of them would cost a branch that cannot be predicted.
#[cfg_attr(optimised, inline(always))]
pub fn for_each_reversed_pair(bits: u32, mut visit: impl FnMut(usize, usize)) {
    let (half, centres) = (bits / 2, 1 << (bits % 2));
    let reverse = |index| reversed(index, half);
    for high in 0..1 << half {
        let high_reversed = reverse(high);
        for step in 0..(high + 1) * centres {
            let (low, centre) = (step >> (bits % 2), (step & (centres - 1)) << half);
            visit(
                high << (bits - half) | centre | reverse(low),
                low << (bits - half) | centre | high_reversed,
            );
        }
    }
}

/// [`reverse_bits`] by a table where that is enough, as x86 has no instruction for it.
#[cfg_attr(optimised, inline(always))]
pub fn reversed(index: usize, bits: u32) -> usize {
    match REVERSED_BYTES.get(index) {
        Some(&byte) => usize::from(byte) << bits >> 8,
        None => reverse_bits(index, bits),
    }
}

static REVERSED_BYTES: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = (byte as u8).reverse_bits();
        byte += 1;
    }
    table
};

#[cfg_attr(optimised, inline(always))]
fn for_each_pair_of_places<T>(bits: u32, mut visit: impl FnMut(usize, usize)) {
    #[inline(never)]
    fn outlined(bits: u32, visit: &mut dyn FnMut(usize, usize)) {
        for_each_reversed_pair(bits, visit);
    }
    // A `dyn FnMut` has `call_mut` and `call_once`, and each would inline a copy of `visit`.
    #[inline(never)]
    fn call(visit: &mut impl FnMut(usize, usize), high: usize, low: usize) {
        visit(high, low);
    }
    match const { size_of::<T>() <= SMALL_PLACE_BYTES } {
        true => for_each_reversed_pair(bits, visit),
        false => outlined(bits, &mut |high, low| call(&mut visit, high, low)),
    }
}

/// In each block of `2^bits` elements, moves each to the place whose index has its bits reversed.
///
/// It exchanges squares of 8 by 8 places, whose lines lie together, so that a cache line is used
/// whole and a line of places has one bounds check.
#[cfg_attr(optimised, inline(always))]
pub fn reverse_places<T>(bits: u32, data: &mut [T], swap: impl Fn(&Cell<T>, &Cell<T>)) {
    const SIDE: usize = 8;
    const REVERSED_SIDE: [usize; SIDE] = [0, 4, 2, 6, 1, 5, 3, 7];
    let cells = Cell::from_mut(data).as_slice_of_cells();
    let Some(centre_bits) = bits.checked_sub(2 * SIDE.ilog2()) else {
        return for_each_pair_of_places::<T>(
            bits,
            #[cfg_attr(optimised, inline(always))]
            |high, low| {
                if high != low {
                    cells.chunks_exact(1 << bits).for_each(|block| swap(&block[high], &block[low]));
                }
            },
        );
    };
    let side = if const { size_of::<T>() <= SMALL_PLACE_BYTES } {
        SIDE
    } else {
        core::hint::black_box(SIDE)
    };
    for block in cells.as_chunks::<SIDE>().0.chunks_exact(SIDE << centre_bits) {
        for_each_pair_of_places::<T>(
            centre_bits,
            #[cfg_attr(optimised, inline(always))]
            |here, there| {
                let mut others = [&block[there]; SIDE];
                for (line, other) in others.iter_mut().enumerate() {
                    *other = &block[there + (line << centre_bits)];
                }
                for line in 0..side {
                    let (own, column) =
                        (&block[here + (line << centre_bits)], REVERSED_SIDE[line % SIDE] % SIDE);
                    for index in 0..side {
                        if here != there || index < line {
                            let place = REVERSED_SIDE[index % SIDE] % SIDE;
                            swap(&own[place], &others[index % SIDE][column]);
                        }
                    }
                }
            },
        );
    }
}
