//! A caller's bits, in either of the forms that the crate takes, and as signs for the kernels.

use alloc::vec::Vec;
use core::ops::Range;

use wht_algebra::internal::Direction;

use crate::error::check_len;
use crate::kernel::Signs;
use crate::simd::{Lane, MAX_BYTES, MAX_LANES};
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

/// One row of [`Signs`], in the form that suits each direction.
#[derive(Clone)]
pub struct SignWords<T> {
    memory: Vec<T>,
    /// The words of the forward transform. Those of the inverse follow, if they differ.
    forward: Range<usize>,
}

impl<T: Lane> SignWords<T> {
    /// `len` is a power of two.
    pub fn new(flips: Bits, len: usize) -> Result<Self, Error> {
        flips.check("the signs", len)?;
        let [first, last] = Signs::<T>::should_pack(len);
        let words = |packs| Signs::<T>::words(len, packs, |at| flips.get(at));
        let more = if first == last { 0 } else { words(last).len() };
        let mut memory: Vec<T> =
            scratch::collect(MAX_LANES + words(first).len() + more, core::iter::empty())?;
        // They start on a cache line, so that no load of them is split.
        let start = memory.as_ptr().addr().wrapping_neg() % MAX_BYTES / size_of::<T>();
        memory.resize(start, T::default());
        memory.extend(words(first));
        let forward = start..memory.len();
        memory.extend(words(last).take(more));
        Ok(Self { memory, forward })
    }

    #[inline]
    pub fn words(&self, direction: Direction) -> &[T] {
        match (direction, &self.memory[self.forward.end..]) {
            (Direction::Inverse, own @ [_, ..]) => own,
            _ => &self.memory[self.forward.clone()],
        }
    }
}
