//! Bit reversal of whole runs of elements.

use wht_algebra::internal::reverse_bits;

use crate::simd::Vector;

/// Calls `visit` once for each index of `bits` bits together with its reversal.
///
/// To walk all indices and skip half of them would cost a branch that cannot be predicted.
#[inline(always)]
pub fn for_each_reversed_pair(bits: u32, mut visit: impl FnMut(usize, usize)) {
    let (half, centres) = (bits / 2, 1 << (bits % 2));
    let reverse = |index: usize| match REVERSED_BYTES.get(index) {
        Some(&byte) => usize::from(byte) << half >> 8,
        None => reverse_bits(index, half),
    };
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

/// x86 has no instruction that reverses bits.
const REVERSED_BYTES: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = (byte as u8).reverse_bits();
        byte += 1;
    }
    table
};

#[inline(never)]
pub fn reverse<V: Vector>(isa: V::Isa, bits: u32, data: &mut [V::Lane]) {
    let run = data.len() >> bits;
    V::run(
        isa,
        #[inline(always)]
        move || {
            for_each_reversed_pair(
                bits,
                #[inline(always)]
                |high, low| {
                    if high != low {
                        let (front, back) = data.split_at_mut(high * run);
                        front[low * run..][..run].swap_with_slice(&mut back[..run]);
                    }
                },
            );
        },
    );
}
