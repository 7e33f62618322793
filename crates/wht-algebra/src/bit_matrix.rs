//! Non-singular matrices over GF(2).

use core::fmt;

use crate::AlgebraError;
use crate::linear_map::{LinearMap, select};
use crate::row_order::{log2, reverse_bits};

pub(crate) const MAX_ORDER: usize = 32;

/// A non-singular matrix `A` over GF(2), of order up to 32.
///
/// It defines the ordering whose entry `(s, j)` is `(-1)^(sᵀ·A·j)`. Row `r` is held as a mask
/// whose bit `c` is `A[r][c]`, and that mask is the Hadamard index of output `2^r`.
///
/// ```
/// # use wht_algebra::{BitMatrix, Ordering};
/// let a = BitMatrix::from_rows(&[0b100, 0b110, 0b011])?;
/// assert_eq!(a, Ordering::Sequency.bit_matrix(8)?);
/// assert!(a.is_symmetric());
/// assert_eq!(a.product(&a.inverse())?.rows(), [1, 2, 4]);
/// assert_eq!(a.b_form().rows(), [1, 3, 6]);
/// # Ok::<(), wht_algebra::AlgebraError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BitMatrix {
    rows: [u32; MAX_ORDER],
    order: u32,
}

impl BitMatrix {
    /// The matrix with these row masks. No masks give the matrix for length 1.
    ///
    /// # Errors
    /// If there are more than 32 masks, one is too wide, or the matrix is singular.
    pub fn from_rows(rows: &[u32]) -> Result<Self, AlgebraError> {
        check_order(rows.len())?;
        let order = rows.len() as u32;
        if let Some(row) = rows.iter().position(|&mask| u64::from(mask) >> order != 0) {
            return Err(AlgebraError::MaskTooWide { row, mask: rows[row], order });
        }
        let matrix = Self::from_fn(order, |row| rows[row]);
        match matrix.linear_map().first_dependent() {
            Some(row) => Err(AlgebraError::Singular { row }),
            None => Ok(matrix),
        }
    }

    /// Recovers the matrix from the Hadamard index of each output.
    ///
    /// ```
    /// # use wht_algebra::BitMatrix;
    /// assert_eq!(BitMatrix::from_row_order(&[0, 2, 3, 1])?.rows(), [2, 3]);
    /// assert!(BitMatrix::from_row_order(&[0, 4, 2, 6, 1, 3, 5, 7]).is_err()); // Kaczmarz
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If the indices are no permutation of a power-of-two length, or are not linear.
    pub fn from_row_order(hadamard_indices: &[usize]) -> Result<Self, AlgebraError> {
        let len = hadamard_indices.len();
        let order = log2(len)?;
        check_order(order as usize)?;
        if let Some(&index) = hadamard_indices.iter().find(|&&index| index >= len) {
            return Err(AlgebraError::IndexOutOfRange { index, len });
        }
        let matrix = Self::from_fn(order, |row| hadamard_indices[1 << row] as u32);
        match (0..len).find(|&row| matrix.apply(row) != hadamard_indices[row]) {
            Some(row) => Err(AlgebraError::NotLinear { row }),
            None => Self::from_rows(matrix.rows()),
        }
    }

    /// The row masks. There are `n` of them for a transform of length `2^n`.
    pub fn rows(&self) -> &[u32] {
        &self.rows[..self.order as usize]
    }

    /// The product `self · right`.
    ///
    /// # Errors
    /// If the orders differ.
    pub fn product(&self, right: &Self) -> Result<Self, AlgebraError> {
        if self.order != right.order {
            let [left, right] = [self, right].map(|matrix| [matrix.order as usize; 2]);
            return Err(AlgebraError::ShapeMismatch { left, right });
        }
        Ok(Self::from_fn(self.order, |row| right.apply(self.rows[row] as usize) as u32))
    }

    /// `Aᵀ`, whose ordering has the transposed transform matrix.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.order, |column| {
            self.rows().iter().rev().fold(0, |mask, row| mask << 1 | row >> column & 1)
        })
    }

    /// `A⁻¹`.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let inverse = self.linear_map().inverse();
        Self::from_fn(self.order, |row| inverse.images()[row] as u32)
    }

    /// Whether `A = Aᵀ`, which is when the transform matrix is symmetric too.
    pub fn is_symmetric(&self) -> bool {
        *self == self.transpose()
    }

    /// The literature's matrix `B`: the columns in reverse, so that the masks are Paley indices.
    /// Applied to `B`, it gives `A` again.
    #[must_use]
    pub fn b_form(&self) -> Self {
        Self::from_fn(self.order, |row| reverse_bits(self.rows[row] as usize, self.order) as u32)
    }

    pub(crate) fn from_fn(order: u32, mut mask: impl FnMut(usize) -> u32) -> Self {
        let mut rows = [0; MAX_ORDER];
        for (row, slot) in rows[..order as usize].iter_mut().enumerate() {
            *slot = mask(row);
        }
        Self { rows, order }
    }

    pub(crate) fn apply(&self, index: usize) -> usize {
        select(self.rows(), index as u64) as usize
    }

    pub(crate) fn linear_map(&self) -> LinearMap {
        LinearMap::from_fn(self.order as usize, |row| self.rows[row].into())
    }
}

pub(crate) fn check_order(rows: usize) -> Result<(), AlgebraError> {
    if rows > MAX_ORDER {
        return Err(AlgebraError::TooManyRows { rows, limit: MAX_ORDER });
    }
    Ok(())
}

impl fmt::Debug for BitMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BitMatrix").field(&self.rows()).finish()
    }
}
