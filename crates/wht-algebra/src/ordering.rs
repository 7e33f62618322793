//! The orderings, their names, and the maps between them.

use core::fmt;
use core::str::FromStr;

use crate::bit_matrix::{MAX_ORDER, check_order};
use crate::error::{check_index, check_point};
use crate::norm::Direction;
use crate::row_order::{RowOrder, reverse_bits};
use crate::{AlgebraError, BitMatrix};

/// The sequence in which the outputs of a transform stand.
///
/// All orderings hold the same rows of ±1. Output `s` of each is output `k(s)` of Hadamard order.
///
/// ```
/// # use wht_algebra::Ordering;
/// assert_eq!("Walsh".parse(), Ok(Ordering::Sequency));
/// let linear: Ordering = "linear(1, 0b11, 0x7)".parse()?;
/// assert_eq!(linear.to_string(), "linear(0b001, 0b011, 0b111)");
/// # Ok::<(), wht_algebra::AlgebraError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ordering {
    /// Sylvester's matrix, also called natural order: `k(s) = s`.
    #[default]
    Hadamard,
    /// Row `s` changes sign `s` times; also called Walsh order. `k(s) = rev(s ^ (s >> 1))`.
    Sequency,
    /// Also called dyadic order: `k(s) = rev(s)`, the bits of `s` in reverse.
    Paley,
    /// Paley's row `q(s)`, where `q` keeps the top set bit and reverses the bits below it.
    Kaczmarz,
    /// `k(s)` is the XOR of the row masks that the bits of `s` select.
    Linear(BitMatrix),
}

impl Ordering {
    /// Where output `index` of this ordering stands in the ordering `to`.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Sequency.map_index(Ordering::Hadamard, 8, 2), Ok(6));
    /// assert_eq!(Ordering::Hadamard.map_index(Ordering::Sequency, 8, 6), Ok(2));
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit both orderings, or `index` is not below it.
    pub fn map_index(self, to: Self, len: usize, index: usize) -> Result<usize, AlgebraError> {
        let (from, to) = (RowOrder::new(self, len)?, RowOrder::new(to, len)?);
        check_index(index, len)?;
        Ok(to.row_of(from.hadamard_index(index)))
    }

    /// The number of sign changes in a row.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Hadamard.sequency(8, 1), Ok(7));
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit the ordering, or `row` is not below it.
    pub fn sequency(self, len: usize, row: usize) -> Result<usize, AlgebraError> {
        self.map_index(Self::Sequency, len, row)
    }

    /// Moves a spectrum in this ordering into the ordering `to`, in place and without allocating.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// let mut spectrum = [10, -2, -4, 0];
    /// Ordering::Hadamard.reorder(Ordering::Sequency, &mut spectrum)?;
    /// assert_eq!(spectrum, [10, -4, 0, -2]);
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If the spectrum is not empty and its length does not suit both orderings.
    pub fn reorder<T>(self, to: Self, spectrum: &mut [T]) -> Result<(), AlgebraError> {
        let len = spectrum.len();
        if len == 0 {
            return Ok(());
        }
        let (from, to) = (RowOrder::new(self, len)?, RowOrder::new(to, len)?);
        if from != to && size_of::<T>() != 0 {
            for (order, direction) in [(&from, Direction::Inverse), (&to, Direction::Forward)] {
                order.for_each_involution(direction, &mut |round| {
                    round.exchanges(len).for_each(|(low, high)| spectrum.swap(low, high));
                });
            }
        }
        Ok(())
    }

    /// One entry of the transform matrix, +1 or -1, at any length.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Sequency.entry(1 << 30, 1, 1 << 29), Ok(-1));
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit the ordering, or `row` or `column` is not below it.
    pub fn entry(self, len: usize, row: usize, column: usize) -> Result<i32, AlgebraError> {
        let order = RowOrder::new(self, len)?;
        check_index(row.max(column), len)?;
        Ok(order.entry(row, column))
    }

    /// The Walsh function of a row at the point `x`, +1 or -1. A jump belongs to the interval on
    /// its right, so `x = j / len` gives column `j` exactly.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Sequency.function(8, 2, 0.25), Ok(-1));
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit the ordering, `row` is not below it, or `x` is outside `[0, 1)`.
    pub fn function(self, len: usize, row: usize, x: f64) -> Result<i32, AlgebraError> {
        check_point(x)?;
        self.entry(len, row, (x * len as f64) as usize)
    }

    /// The GF(2) matrix of this ordering.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Paley.bit_matrix(8)?.rows(), [4, 2, 1]);
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit the ordering or is over 2^32, and for Kaczmarz order from length 8
    /// on, which is not linear.
    pub fn bit_matrix(self, len: usize) -> Result<BitMatrix, AlgebraError> {
        let order = RowOrder::new(self, len)?;
        check_order(order.bits() as usize)?;
        if !order.is_linear() {
            return Err(AlgebraError::NotLinear { row: 5 });
        }
        Ok(BitMatrix::from_fn(order.bits(), |row| order.hadamard_index(1 << row) as u32))
    }

    /// Whether the ordering keeps Paley's row 0, and each block of rows `2^m..2^(m+1)` as a set.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Kaczmarz.is_regular(8), Ok(true));
    /// assert_eq!(Ordering::Hadamard.is_regular(8), Ok(false));
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit the ordering.
    pub fn is_regular(self, len: usize) -> Result<bool, AlgebraError> {
        let order = RowOrder::new(self, len)?;
        let paley_index = |row| reverse_bits(order.hadamard_index(row), order.bits());
        Ok((0..order.bits()).all(|m| paley_index(1 << m) >> m == 1))
    }
}

impl fmt::Display for Ordering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hadamard => f.pad("hadamard"),
            Self::Sequency => f.pad("sequency"),
            Self::Paley => f.pad("paley"),
            Self::Kaczmarz => f.pad("kaczmarz"),
            Self::Linear(matrix) => {
                let width = matrix.rows().len() + "0b".len();
                f.write_str("linear(")?;
                for (row, mask) in matrix.rows().iter().enumerate() {
                    let separator = if row == 0 { "" } else { ", " };
                    write!(f, "{separator}{mask:#0width$b}")?;
                }
                f.write_str(")")
            }
        }
    }
}

/// Reads either name of an ordering in any letter case, and `linear(mask, ...)`.
impl FromStr for Ordering {
    type Err = AlgebraError;

    fn from_str(text: &str) -> Result<Self, AlgebraError> {
        const NAMES: [(&str, Ordering); 7] = [
            ("hadamard", Ordering::Hadamard),
            ("natural", Ordering::Hadamard),
            ("sequency", Ordering::Sequency),
            ("walsh", Ordering::Sequency),
            ("paley", Ordering::Paley),
            ("dyadic", Ordering::Paley),
            ("kaczmarz", Ordering::Kaczmarz),
        ];
        let text = text.trim();
        if let Some((_, ordering)) = NAMES.iter().find(|(name, _)| text.eq_ignore_ascii_case(name))
        {
            return Ok(*ordering);
        }
        match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
            Some((name, masks)) if name.trim_end().eq_ignore_ascii_case("linear") => {
                parse_masks(masks).map(Self::Linear)
            }
            _ => Err(AlgebraError::UnknownOrdering),
        }
    }
}

fn parse_masks(list: &str) -> Result<BitMatrix, AlgebraError> {
    let masks = list.trim().split_terminator(',').map(str::trim);
    let order = masks.clone().count();
    check_order(order)?;
    let mut rows = [0; MAX_ORDER];
    for (row, mask) in rows.iter_mut().zip(masks) {
        let parsed = match mask.split_at_checked(2) {
            Some(("0b" | "0B", digits)) => u32::from_str_radix(digits, 2),
            Some(("0x" | "0X", digits)) => u32::from_str_radix(digits, 16),
            _ => mask.parse(),
        };
        *row = parsed.map_err(|_| AlgebraError::UnknownOrdering)?;
    }
    BitMatrix::from_rows(&rows[..order])
}
