//! The caller's sign flips, in the forms that kernels read.
//!
//! A short row has a mask for each element, which flips it in one operation. On a long row, to
//! read so much would cost more than to unpack it. There the row is cut into [`PLANES`] equal
//! parts, and each word holds, in its top bits, the flips at its place in every part.

use super::network::unrolled;
use crate::simd::{Flip, Lane, MAX_BYTES, Real, Vector};
use crate::tuning::PACKED_LAST_SIGNS_BYTES;

/// The narrowest word has this many bits.
const PLANES: usize = u16::BITS as usize;

// A leaf must lie within one part.
const _: () = assert!(PACKED_LAST_SIGNS_BYTES / PLANES >= MAX_BYTES << super::MAX_RADIX_BITS);

/// Where some vectors lie in their row.
#[derive(Clone, Copy)]
pub enum Spacing {
    Adjacent,
    /// At this distance, which divides the whole row among them.
    Across(usize),
}

/// A flip or none for each position, repeating from row to row.
///
/// The number of words tells their form, as a larger struct would slow down every call. Masks are
/// a power of two. Packed words run on past one, for a vector that straddles two parts.
#[derive(Clone, Copy)]
pub struct Signs<'a, T> {
    words: &'a [T],
    start: usize,
}

impl<'a, T: Lane> Signs<'a, T> {
    /// Takes what [`Signs::words`] gave.
    #[inline]
    pub fn new(words: &'a [T]) -> Self {
        Self { words, start: 0 }
    }

    /// Whether the first pass, and the last one, should read packed words.
    #[cfg(any(feature = "alloc", test))]
    pub fn should_pack(row_len: usize) -> [bool; 2] {
        [crate::tuning::PACKED_FIRST_SIGNS_BYTES, PACKED_LAST_SIGNS_BYTES]
            .map(|bytes| row_len >= bytes / size_of::<T>())
    }

    /// The words for a row whose element `i` is negated if `flips(i)`.
    #[cfg(any(feature = "alloc", test))]
    pub fn words(
        row_len: usize,
        packs: bool,
        flips: impl Fn(usize) -> bool,
    ) -> impl ExactSizeIterator<Item = T> {
        let (part, widest) = (row_len / PLANES, crate::simd::MAX_LANES);
        let word = move |place: usize| {
            let flip = |plane| u16::from(flips((place + plane * part) & (row_len - 1)));
            if packs {
                T::Real::from_top_bits((0..PLANES).fold(0, |all, plane| all << 1 | flip(plane)))
            } else {
                T::Real::from_top_bits(flip(0) << (PLANES - 1)).mask()
            }
        };
        (0..if packs { part + widest } else { row_len.max(widest) }).map(word).map(T::splat)
    }

    /// The signs of the data from `count` elements on.
    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self { start: self.start + count, ..self }
    }

    /// The words repeat after `2^period_bits` positions.
    #[inline(always)]
    fn period_bits(self) -> u32 {
        (self.words.len() | 1).ilog2()
    }

    #[inline(always)]
    fn is_packed(self) -> bool {
        self.words.len() > 1 << self.period_bits()
    }

    /// The words from `position` on, and how many bits below their top its flip is.
    #[inline(always)]
    fn at(self, position: usize) -> (&'a [T], u32) {
        let (position, period_bits) = (self.start + position, self.period_bits());
        let plane = if self.is_packed() { (position >> period_bits) % PLANES } else { 0 };
        (&self.words[position & ((1 << period_bits) - 1)..], plane as u32)
    }

    pub fn is_flipped(self, position: usize) -> bool {
        let (words, plane) = self.at(position);
        let word: T::Real = bytemuck::must_cast_slice(words)[0];
        T::Real::ONE.flipped(word.shifted(plane).mask()) == T::Real::MINUS_ONE
    }

    /// Applies one sign to each run of `inner` elements of whole rows, without a kernel.
    pub fn flip(self, rows: &mut [T], inner: usize) {
        let flip = |x: &mut T, word: T, plane| {
            *x = x.zip(word, |x, word| x.flipped(word.shifted(plane).mask()));
        };
        let from_a_row_start = Self::new(self.words);
        if inner == 1 {
            for (index, part) in rows.chunks_mut(1 << self.period_bits()).enumerate() {
                let (words, plane) = from_a_row_start.at(index << self.period_bits());
                part.iter_mut().zip(words).for_each(|(x, &word)| flip(x, word, plane));
            }
        } else {
            for (position, run) in rows.chunks_mut(inner).enumerate() {
                let (words, plane) = from_a_row_start.at(position);
                run.iter_mut().for_each(|x| flip(x, words[0], plane));
            }
        }
    }

    /// Flips vectors of which the first is at `position`.
    #[inline(always)]
    pub(super) fn apply<V: Vector<Lane = T>, const R: usize>(
        self,
        isa: V::Isa,
        vectors: &mut [V; R],
        position: usize,
        spacing: Spacing,
    ) {
        let (words, plane) = self.at(position);
        let stride = match spacing {
            Spacing::Adjacent => V::LANES,
            Spacing::Across(_) if self.is_packed() => {
                let word = V::load(isa, words, 0).shifted(plane);
                for (row, vector) in vectors.iter_mut().enumerate() {
                    *vector = vector.flipped(word.shifted((row * PLANES / R) as u32).masks());
                }
                return;
            }
            Spacing::Across(stride) => stride,
        };
        let words = &words[..(R - 1) * stride + V::LANES];
        // Only a short row has a leaf of fewer vectors.
        if R >= 8 && self.is_packed() {
            for (row, vector) in vectors.iter_mut().enumerate() {
                *vector = vector.flipped(V::load(isa, words, row * stride).shifted(plane).masks());
            }
        } else {
            unrolled!(ROW in R => vectors[ROW] = vectors[ROW].flipped(V::load(isa, words, ROW * stride)));
        }
    }
}
