//! Bit reversal of the lines of some columns, each of which moves as one run.

use core::cell::Cell;

use crate::kernel::reversal::{for_each_reversed_pair, reverse_places};
use crate::simd::{Vector, with_features};

/// Bit reversal of each `2^bits` runs of `count` elements.
#[inline(never)]
pub fn reverse<V: Vector>(isa: V::Isa, bits: u32, count: usize, data: &mut [V::Lane]) {
    if let Some(reverse) = for_short_runs(count * size_of::<V::Lane>()) {
        return reverse(bits, bytemuck::must_cast_slice_mut(data));
    }
    with_features!(V, isa, {
        for block in data.chunks_exact_mut(count << bits) {
            for_each_reversed_pair(
                bits,
                #[cfg_attr(optimised, inline(always))]
                |high, low| {
                    if high != low {
                        let (front, back) = block.split_at_mut(high * count);
                        front[low * count..][..count].swap_with_slice(&mut back[..count]);
                    }
                },
            );
        }
    });
}

/// The reversal of runs of this many bytes, if they are short enough to be moved without a loop.
fn for_short_runs(bytes: usize) -> Option<fn(u32, &mut [u8])> {
    fn reverse<const BYTES: usize>(bits: u32, data: &mut [u8]) {
        reverse_places(bits, data.as_chunks_mut().0, swap::<BYTES>);
    }
    macro_rules! sizes {
        ($($size:literal)*) => { match bytes {
            $($size => Some(reverse::<$size>),)*
            _ => None,
        }};
    }
    sizes!(4 8 12 16 20 24 28 32 36 40 44 48 52 56 60 64)
}

/// Word by word, the runs stay in registers. Their size is a multiple of four.
#[cfg_attr(optimised, inline(always))]
fn swap<const BYTES: usize>(a: &Cell<[u8; BYTES]>, b: &Cell<[u8; BYTES]>) {
    let (mut x, mut y) = (a.get(), b.get());
    let ((x_words, x_rest), (y_words, y_rest)) = (x.as_chunks_mut(), y.as_chunks_mut());
    for (x, y) in x_words.iter_mut().zip(y_words) {
        (*x, *y) = (u64::from_ne_bytes(*y).to_ne_bytes(), u64::from_ne_bytes(*x).to_ne_bytes());
    }
    if let (Some(x), Some(y)) = (x_rest.first_chunk_mut(), y_rest.first_chunk_mut()) {
        (*x, *y) = (u32::from_ne_bytes(*y).to_ne_bytes(), u32::from_ne_bytes(*x).to_ne_bytes());
    }
    a.set(x);
    b.set(y);
}
