//! Several Boolean functions of the same input.

use alloc::vec::Vec;
use core::ops::{BitXor, Neg};

use wht_algebra::internal::log2;

use crate::error::check_range;
use crate::{Element, Error, Ordering, Plan, scratch};

const MAX_INPUT_BITS: u32 = 20;
/// The work is one transform for each output mask; at this limit it takes seconds.
const MAX_TOTAL_BITS: u32 = 32;
/// A table of 256 MiB.
const MAX_TABLE_BITS: u64 = 26;
/// Up to here a coefficient fits `i16`, which doubles the lanes.
const NARROW_INPUT_BITS: u32 = 14;

/// A substitution table with up to 20 input bits, and up to 32 input and output bits together.
///
/// ```
/// use wht::boolean::Sbox;
///
/// let present = Sbox::new(&[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], 4)?;
/// assert_eq!(present.nonlinearity(), 4);
/// assert_eq!(present.linear_approximation_table()?[1 << 4 | 5], -4);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sbox {
    table: Vec<u32>,
    output_bits: u32,
}

impl Sbox {
    /// The S-box that sends `x` to `table[x]`.
    ///
    /// # Errors
    /// If the length is no power of two, there are no output bits, a size is over its limit, an
    /// entry does not fit `output_bits`, or memory runs out.
    pub fn new(table: &[u32], output_bits: u32) -> Result<Self, Error> {
        let input_bits = log2(table.len())?;
        check_range("the number of input bits", input_bits.into(), 0, MAX_INPUT_BITS.into())?;
        let what = "the number of output bits, of at most 32 together with the input's,";
        check_range(what, output_bits.into(), 1, (MAX_TOTAL_BITS - input_bits).into())?;
        if let Some(index) = table.iter().position(|&value| u64::from(value) >> output_bits != 0) {
            return Err(Error::SboxEntry { index, value: table[index], output_bits });
        }
        Ok(Self { table: scratch::collect(table.len(), table.iter().copied())?, output_bits })
    }

    /// The least nonlinearity of `x ↦ b·S(x)` over all non-zero output masks `b`.
    ///
    /// It holds one spectrum at a time, never the whole table of approximations.
    ///
    /// # Panics
    /// If memory runs out. It takes up to 4 bytes an entry for each output bit, and 8 more.
    #[inline]
    pub fn nonlinearity(&self) -> u32 {
        let result = self.nonlinearity_while(&mut || true);
        result.unwrap_or_else(|error| panic!("{error}")).expect("nothing stops it")
    }

    /// The same for the bindings. It asks `goes_on` before each transform, and else gives `None`.
    #[doc(hidden)]
    #[inline]
    pub fn nonlinearity_while(
        &self,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Option<u32>, Error> {
        let peak = match self.table.len() {
            // With as many outputs as entries, the outputs and the constant 1 are dependent.
            len if self.output_bits as usize >= len => Some(len as u32),
            len if len.ilog2() <= NARROW_INPUT_BITS => self.peak::<i16>(goes_on)?,
            _ => self.peak::<i32>(goes_on)?,
        };
        Ok(peak.map(|peak| super::nonlinearity(self.table.len(), peak)))
    }

    /// The linear approximation table, with a row for each input mask `a`.
    ///
    /// Entry `a << output_bits | b` is the number of inputs with `a·x = b·S(x)`, minus half of all
    /// inputs. That is half of the Walsh coefficient, and entry 0 is `N / 2`.
    ///
    /// # Errors
    /// If there is no input bit, if input and output bits together are over 26, or if memory
    /// runs out.
    #[inline]
    pub fn linear_approximation_table(&self) -> Result<Vec<i32>, Error> {
        let (len, input_bits) = (self.table.len(), self.table.len().ilog2());
        check_range("the number of input bits", input_bits.into(), 1, MAX_INPUT_BITS.into())?;
        let bits = input_bits + self.output_bits;
        check_range(
            "the number of input and output bits of a table",
            bits.into(),
            1,
            MAX_TABLE_BITS,
        )?;
        // The table is the transform of the S-box's graph.
        let mut graph = scratch::zeros::<i32>(1 << bits)?;
        (0..len).for_each(|x| graph[x << self.output_bits | self.table[x] as usize] = 1);
        crate::forward(&mut graph, Ordering::Hadamard)?;
        graph.iter_mut().for_each(|coefficient| *coefficient /= 2);
        Ok(graph)
    }

    /// The largest `|W(a)|` of any component. The masks are walked in Gray order, so that each
    /// component is the last one times a single output bit.
    fn peak<T>(&self, goes_on: &mut dyn FnMut() -> bool) -> Result<Option<u32>, Error>
    where
        T: Element + Ord + From<i8> + Into<i32> + BitXor<Output = T> + Neg<Output = T>,
    {
        let len = self.table.len();
        let plan = Plan::<T>::new(len, Ordering::Hadamard)?;
        // XOR with -2 exchanges 1 and -1.
        let flips = |bit| self.table.iter().map(move |y| T::from(-2 * (y >> bit & 1_u32) as i8));
        let flips = scratch::collect(
            len * self.output_bits as usize,
            (0..self.output_bits).flat_map(flips),
        )?;
        let mut signs = scratch::collect(len, core::iter::repeat_n(T::from(1), len))?;
        let (mut spectrum, mut peak) = (scratch::zeros(len)?, T::default());
        for step in 1..1_u64 << self.output_bits {
            if !goes_on() {
                return Ok(None);
            }
            let flips = &flips[step.trailing_zeros() as usize * len..];
            signs.iter_mut().zip(flips).for_each(|(sign, &flip)| *sign = *sign ^ flip);
            plan.forward_into(&signs, &mut spectrum)?;
            peak = spectrum.iter().fold(peak, |peak, &value| peak.max(value.max(-value)));
            if peak.into() == len as i32 {
                break;
            }
        }
        Ok(Some(peak.into().unsigned_abs()))
    }
}
