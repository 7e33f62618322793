//! A caller's bits, in either of the forms that the crate takes, and as signs for the kernels.

use alloc::vec::Vec;

use crate::error::check_len;
use crate::kernel::Signs;
use crate::{Error, scratch};

#[derive(Clone, Copy, Debug)]
pub enum GivenBits<'a> {
    Bools(&'a [bool]),
    /// Bit `i` is bit `i % 64` of word `i / 64`.
    Packed(&'a [u64]),
}

impl GivenBits<'_> {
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

    /// The bytes of the [`Signs`] of a row of `len`, which is a power of two.
    pub fn to_signs(self, len: usize) -> Result<Vec<u8>, Error> {
        self.check("the signs", len)?;
        let byte = |index: usize| match self {
            Self::Packed(words) if len >= 64 => words[index / 8].to_le_bytes()[index % 8],
            _ => (0..8).map(|bit| u8::from(self.get((8 * index + bit) & (len - 1))) << bit).sum(),
        };
        let count = Signs::MIN_BYTES.max(len / 8);
        scratch::collect(count, (0..count).map(byte))
    }
}

/// The first `len` bits of these bytes, the lowest of each first.
pub fn unpacked(bytes: &[u8], len: usize) -> impl ExactSizeIterator<Item = bool> {
    (0..len).map(|at| bytes[at / 8] >> (at % 8) & 1 == 1)
}
