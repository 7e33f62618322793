//! The caller's sign flips, as kernels read them.

use super::network::unrolled;
use crate::simd::{Flip, Lane, Vector, inlined, with_features};

/// A flip or none for each position, repeating from row to row.
#[derive(Clone, Copy)]
pub struct Signs<'a> {
    bytes: &'a [u8],
    start: usize,
}

impl<'a> Signs<'a> {
    /// A shorter row repeats its flips, so that those of a vector never wrap around.
    #[cfg(feature = "alloc")]
    pub const MIN_BYTES: usize = crate::simd::MAX_LANES / 8;

    inlined!(
        /// Flip `i` is bit `i % 8` of byte `i / 8`. The bytes are a power of two, and cover a vector.
        pub fn new(bytes: &'a [u8]) -> Self {
            Self { bytes, start: 0 }
        }

        /// The signs of the data from `count` elements on.
        pub fn skip(self, count: usize) -> Self {
            Self { start: self.start + count, ..self }
        }

        /// The bytes that hold the signs from here to the end of the row. The elements that have been
        /// skipped must be a multiple of 8, so that the next sign is the first bit of a byte.
        pub fn upcoming(self) -> &'a [u8] {
            if self.start == 0 {
                self.bytes
            } else {
                &self.bytes[(self.start / 8) & (self.bytes.len() - 1)..]
            }
        }

        /// Takes the first `len` signs of these bytes, for every row. With a constant `len`, a kernel
        /// then needs no bounds checks.
        pub fn of_row(bytes: &'a [u8], len: usize) -> Self {
            Self::new(&bytes[..len.div_ceil(8)])
        }
    );

    /// The same signs from position 0, for data that starts a row whatever has been skipped.
    pub fn at_row_start(self) -> Self {
        Self::new(self.bytes)
    }

    #[inline]
    pub fn is_flipped(self, position: usize) -> bool {
        let at = self.start + position;
        self.bytes[(at / 8) & (self.bytes.len() - 1)] >> (at % 8) & 1 == 1
    }

    /// Applies one sign to each of these runs.
    pub fn flip_runs<'r, T: Lane>(self, runs: impl Iterator<Item = &'r mut [T]>) {
        for (_, run) in runs.enumerate().filter(|&(position, _)| self.is_flipped(position)) {
            negate(run);
        }
    }

    /// Flips vectors that lie `stride` apart within one row. That is a power of two, and like the
    /// first's `position` a multiple of the lanes.
    #[cfg_attr(optimised, inline(always))]
    pub fn apply<V: Vector, const R: usize>(
        self,
        isa: V::Isa,
        vectors: &mut [V; R],
        position: usize,
        stride: usize,
    ) {
        let (at, width) = (self.start + position, V::LANES.div_ceil(8));
        let bytes = &self.bytes[(at / 8) & (self.bytes.len() - 1)..];
        let starts_a_byte = V::LANES >= 8 || stride == V::LANES && R * V::LANES >= 8;
        let first = if starts_a_byte { 0 } else { at % 8 };
        let place = |index: usize| match stride {
            ..8 => ((first + index * stride) / 8, (first + index * stride) % 8),
            _ => (index * (stride / 8), first),
        };
        let bytes = &bytes[..place(R - 1).0 + width];
        unrolled!(INDEX in R => {
            let (byte, bit) = place(INDEX);
            let mut word = [0; 4];
            word[..width].copy_from_slice(&bytes[byte..][..width]);
            let flips = u32::from_le_bytes(word) >> bit;
            vectors[INDEX] = vectors[INDEX].flipped(V::masks(isa, flips));
        });
    }
}

#[inline]
pub fn negate<T: Lane>(run: &mut [T]) {
    run.iter_mut().for_each(|x| *x = x.zip(T::splat(Flip::MASK), Flip::flipped));
}

/// Applies the signs to whole vectors, as a sweep of its own.
#[inline(never)]
pub fn flip<V: Vector>(isa: V::Isa, signs: Signs, data: &mut [V::Lane]) {
    with_features!(V, isa, {
        for (index, block) in data.chunks_exact_mut(V::LANES).enumerate() {
            let mut vector = [V::load(isa, block, 0)];
            signs.apply(isa, &mut vector, index * V::LANES, V::LANES);
            vector[0].store(block, 0);
        }
    });
}

/// Negates element `i` if bit `i % 8` of byte `i / 8` is set, at any length. `src` is the input,
/// unless that is in `data`.
#[cfg(feature = "alloc")]
#[inline(never)]
pub fn flip_by_bytes<V: Vector>(
    isa: V::Isa,
    src: Option<&[V::Lane]>,
    data: &mut [V::Lane],
    bytes: &[u8],
) {
    const WORD: usize = u64::BITS as usize;
    with_features!(V, isa, {
        let done = data.len() / WORD * WORD;
        let words = &bytes.as_chunks::<{ WORD / 8 }>().0[..done / WORD];
        for (index, run) in data.as_chunks_mut::<WORD>().0.iter_mut().enumerate() {
            let src = src.map(|src| &src[index * WORD..][..WORD]);
            for at in (0..WORD / V::LANES).map(|vector| vector * V::LANES) {
                let mut vector = [V::load(isa, src.unwrap_or(run), at)];
                Signs::new(&words[index]).apply(isa, &mut vector, at, V::LANES);
                vector[0].store(run, at);
            }
        }
        for at in done..data.len() {
            let mask = if bytes[at / 8] >> (at % 8) & 1 == 1 {
                Flip::MASK
            } else {
                crate::simd::Real::from_i64(0)
            };
            data[at] = src.map_or(data[at], |src| src[at]).zip(Lane::splat(mask), Flip::flipped);
        }
    });
}
