//! A caller's bits, in either of the forms that the crate takes.

use crate::Error;
use crate::error::check_len;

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
