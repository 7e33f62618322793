//! A caller's bits, in either of the forms that the crate takes, and as signs for the kernels.

use alloc::vec::Vec;

use crate::error::check_len;
use crate::simd::{Lane, MAX_BYTES, MAX_LANES, Real};
use crate::{Error, scratch};

#[derive(Clone, Copy, Debug)]
pub enum Bits<'a> {
    Bools(&'a [bool]),
    /// Bit `i` is bit `i % 64` of word `i / 64`.
    Packed(&'a [u64]),
}

impl Bits<'_> {
    /// Checks that there are `len` bits. The spare bits of a last word are ignored.
    pub fn check(self, what: &'static str, len: usize) -> Result<(), Error> {
        match self {
            Self::Bools(bools) => check_len(what, bools.len(), len),
            Self::Packed(words) => {
                check_len("the slice of packed words", words.len(), len.div_ceil(64))
            }
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> bool {
        match self {
            Self::Bools(bools) => bools[index],
            Self::Packed(words) => words[index / 64] >> (index % 64) & 1 == 1,
        }
    }
}

/// One row of 1 and -1, repeated if need be to fill the widest vector.
#[derive(Clone)]
pub struct SignFactors<T> {
    memory: Vec<T>,
    start: usize,
}

impl<T: Lane> SignFactors<T> {
    /// `len` is a power of two.
    pub fn new(flips: Bits, len: usize) -> Result<Self, Error> {
        flips.check("the signs", len)?;
        let filled = len.max(MAX_LANES);
        let mut memory: Vec<T> = scratch::collect(filled + MAX_LANES, core::iter::empty())?;
        // They start on a cache line, so that no load of them is split.
        let start = memory.as_ptr().addr().wrapping_neg() % MAX_BYTES / size_of::<T>();
        let factor = |at| if flips.get(at & (len - 1)) { T::Real::MINUS_ONE } else { T::Real::ONE };
        memory.resize(start, T::default());
        memory.extend((0..filled).map(factor).map(T::splat));
        Ok(Self { memory, start })
    }

    #[inline]
    pub fn as_slice(&self) -> &[T] {
        &self.memory[self.start..]
    }
}
