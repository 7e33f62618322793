//! One Boolean function.

use alloc::vec::Vec;

use wht_algebra::internal::log2;

use crate::error::check_range;
use crate::plan::bits::GivenBits;
use crate::{Error, Ordering, forward, scratch};

/// With more, a coefficient would not fit `i32`.
const MAX_VARIABLES: u64 = 30;

/// The Walsh spectrum of a Boolean function of up to 30 variables, and what can be read off it.
///
/// ```
/// use wht::boolean::Spectrum;
///
/// let and = Spectrum::new(&[false, false, false, true])?;
/// assert_eq!(and.values(), [2, 2, 2, -2]);
/// assert_eq!(and.nonlinearity(), 1);
/// assert!(and.is_bent() && !and.is_balanced());
///
/// let parity = Spectrum::from_packed(&[0b1001_0110], 3)?;
/// assert_eq!(parity.correlation_immunity(), 2);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spectrum {
    values: Vec<i32>,
}

impl Spectrum {
    /// The spectrum of a truth table.
    ///
    /// # Errors
    /// If the length is no power of two or is over 2^30, or memory runs out.
    #[inline]
    pub fn new(truth_table: &[bool]) -> Result<Self, Error> {
        Self::of(GivenBits::Bools(truth_table), log2(truth_table.len())?)
    }

    /// The spectrum of a packed truth table, whose entry `x` is bit `x % 64` of word `x / 64`.
    ///
    /// # Errors
    /// If there are more than 30 variables, or not `⌈2^variables / 64⌉` words, or memory runs out.
    #[inline]
    pub fn from_packed(truth_table: &[u64], variables: u32) -> Result<Self, Error> {
        Self::of(GivenBits::Packed(truth_table), variables)
    }

    #[inline]
    fn of(table: GivenBits, variables: u32) -> Result<Self, Error> {
        check_range("the number of variables", variables.into(), 0, MAX_VARIABLES)?;
        let len = 1 << variables;
        table.check("the truth table", len)?;
        let mut values = scratch::collect(len, (0..len).map(|x| 1 - 2 * i32::from(table.get(x))))?;
        forward(&mut values, Ordering::Hadamard)?;
        Ok(Self { values })
    }

    /// `W(a)` for each mask `a`.
    pub fn values(&self) -> &[i32] {
        &self.values
    }

    /// The fewest entries in which the function differs from an affine one.
    pub fn nonlinearity(&self) -> u32 {
        super::nonlinearity(self.values.len(), self.peak())
    }

    /// Whether the function is true for exactly half of its inputs.
    pub fn is_balanced(&self) -> bool {
        self.values[0] == 0
    }

    /// Whether every `|W(a)|` is `√N`.
    pub fn is_bent(&self) -> bool {
        // The squares add up to N², so a peak of √N leaves no room for a smaller value.
        u64::from(self.peak()).pow(2) == self.values.len() as u64
    }

    /// The largest `t` such that `W(a)` is zero for every mask of 1 to `t` variables. For a
    /// constant function that is the number of variables.
    pub fn correlation_immunity(&self) -> u32 {
        let correlated = (1..self.values.len()).filter(|&mask| self.values[mask] != 0);
        correlated.map(|mask| mask.count_ones() - 1).min().unwrap_or(self.values.len().ilog2())
    }

    fn peak(&self) -> u32 {
        self.values.iter().fold(0, |peak, value| peak.max(value.unsigned_abs()))
    }
}
