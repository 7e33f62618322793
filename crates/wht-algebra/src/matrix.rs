//! Dense integer matrices and their three products.

use alloc::vec::Vec;
use core::fmt;
use core::slice::ChunksExact;

use crate::AlgebraError;
use crate::error::with_room;

/// A dense matrix of `i32`, stored by rows, with at most [`Matrix::MAX_ENTRIES`] entries.
///
/// Each function that returns a `Result` also gives an error if memory runs out.
///
/// ```
/// # use wht_algebra::{Matrix, Ordering};
/// let h = Matrix::new([2, 2], vec![1, 1, 1, -1])?;
/// assert_eq!(h.kronecker_power(3)?, Ordering::Hadamard.matrix(8)?);
/// assert_eq!(h.block_power(3)?, Ordering::Paley.matrix(8)?);
/// assert_eq!(h.product(&h.transpose())?.entries(), [2, 0, 0, 2]);
/// # Ok::<(), wht_algebra::AlgebraError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    shape: [usize; 2],
    entries: Vec<i32>,
}

impl Matrix {
    /// The most entries that a matrix may have: 4096×4096, which takes 64 MiB.
    pub const MAX_ENTRIES: usize = 1 << 24;

    /// The matrix of the shape `[rows, columns]` with these entries, row after row.
    ///
    /// # Errors
    /// If the shape is over the limit, or the number of entries does not match it.
    pub fn new(shape: [usize; 2], entries: Vec<i32>) -> Result<Self, AlgebraError> {
        if entries.len() != entry_count(shape)? {
            return Err(AlgebraError::EntryCount { shape, entries: entries.len() });
        }
        Ok(Self { shape, entries })
    }

    /// The identity with `order` rows.
    ///
    /// # Errors
    /// If it is over the limit.
    pub fn identity(order: usize) -> Result<Self, AlgebraError> {
        Self::from_fn([order; 2], |row, column| Some((row == column).into()))
    }

    /// `[rows, columns]`.
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// The entries, row after row.
    pub fn entries(&self) -> &[i32] {
        &self.entries
    }

    /// The transposed matrix.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let [rows, columns] = self.shape;
        let entries = (0..self.entries.len()).map(|i| self.at(i % rows, i / rows)).collect();
        Self { shape: [columns, rows], entries }
    }

    /// The ordinary product `self · right`.
    ///
    /// # Errors
    /// If the shapes do not match, the result is over the limit, or an entry overflows.
    pub fn product(&self, right: &Self) -> Result<Self, AlgebraError> {
        if self.shape[1] != right.shape[0] {
            return Err(AlgebraError::ShapeMismatch { left: self.shape, right: right.shape });
        }
        let columns = Self::from_fn([right.shape[1], right.shape[0]], |a, b| Some(right.at(b, a)))?;
        Self::from_fn([self.shape[0], right.shape[1]], |row, column| {
            let terms = self.row(row).iter().zip(columns.row(column));
            let sum: i128 = terms.map(|(&a, &b)| i128::from(i64::from(a) * i64::from(b))).sum();
            sum.try_into().ok()
        })
    }

    /// The Kronecker product `self ⊗ right`.
    ///
    /// # Errors
    /// If the result is over the limit, or an entry overflows.
    pub fn kronecker(&self, right: &Self) -> Result<Self, AlgebraError> {
        self.outer(right, |row| (row / right.shape[0], row % right.shape[0]))
    }

    /// Bespalov's block product `self{right}`: block `(i, j)` is column `j` of `self` times row
    /// `i` of `right`. It has the rows of the Kronecker product in another order.
    ///
    /// # Errors
    /// If the result is over the limit, or an entry overflows.
    pub fn block_product(&self, right: &Self) -> Result<Self, AlgebraError> {
        self.outer(right, |row| (row % self.shape[0], row / self.shape[0]))
    }

    /// `self ⊗ self ⊗ …`, with `exponent` factors.
    ///
    /// # Errors
    /// If the result is over the limit, or an entry overflows.
    pub fn kronecker_power(&self, exponent: u32) -> Result<Self, AlgebraError> {
        self.power(exponent, Self::kronecker)
    }

    /// `self{self{…}}`, with `exponent` factors.
    ///
    /// # Errors
    /// If the result is over the limit, or an entry overflows.
    pub fn block_power(&self, exponent: u32) -> Result<Self, AlgebraError> {
        self.power(exponent, Self::block_product)
    }

    /// Each row is the Kronecker product of the two rows that `sources` names.
    fn outer(
        &self,
        right: &Self,
        sources: impl Fn(usize) -> (usize, usize),
    ) -> Result<Self, AlgebraError> {
        let shape =
            checked_shape([0, 1].map(|axis| self.shape[axis].checked_mul(right.shape[axis])))?;
        let width = right.shape[1];
        Self::from_fn(shape, |row, column| {
            let (a, b) = sources(row);
            self.at(a, column / width).checked_mul(right.at(b, column % width))
        })
    }

    fn power(
        &self,
        exponent: u32,
        times: fn(&Self, &Self) -> Result<Self, AlgebraError>,
    ) -> Result<Self, AlgebraError> {
        checked_shape(self.shape.map(|side| side.checked_pow(exponent)))?;
        if exponent == 0 {
            return Self::identity(1);
        }
        let half = self.power(exponent / 2, times)?;
        let square = times(&half, &half)?;
        if exponent % 2 == 1 { times(&square, self) } else { Ok(square) }
    }

    /// `entry` returns `None` on overflow.
    pub(crate) fn from_fn(
        shape: [usize; 2],
        mut entry: impl FnMut(usize, usize) -> Option<i32>,
    ) -> Result<Self, AlgebraError> {
        let count = entry_count(shape)?;
        let mut entries = with_room(count)?;
        entries.resize(count, 0);
        for (row, slots) in entries.chunks_exact_mut(shape[1].max(1)).enumerate() {
            for (column, slot) in slots.iter_mut().enumerate() {
                *slot = entry(row, column).ok_or(AlgebraError::EntryOverflow)?;
            }
        }
        Ok(Self { shape, entries })
    }

    pub(crate) fn at(&self, row: usize, column: usize) -> i32 {
        self.entries[row * self.shape[1] + column]
    }

    pub(crate) fn row(&self, row: usize) -> &[i32] {
        &self.entries[row * self.shape[1]..][..self.shape[1]]
    }

    pub(crate) fn rows(&self) -> ChunksExact<'_, i32> {
        self.entries.chunks_exact(self.shape[1].max(1))
    }
}

/// A side is `None` if it overflowed, which is an error even where the other side is 0.
fn checked_shape(sides: [Option<usize>; 2]) -> Result<[usize; 2], AlgebraError> {
    let shape = sides.map(|side| side.unwrap_or(usize::MAX));
    if sides.contains(&None) {
        return Err(AlgebraError::MatrixTooLarge { shape, limit: Matrix::MAX_ENTRIES });
    }
    entry_count(shape).map(|_| shape)
}

pub(crate) fn entry_count(shape: [usize; 2]) -> Result<usize, AlgebraError> {
    let limit = Matrix::MAX_ENTRIES;
    let count = shape[0].checked_mul(shape[1]).filter(|&count| count <= limit);
    count.ok_or(AlgebraError::MatrixTooLarge { shape, limit })
}

/// One line a row, in aligned columns.
impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |entry: &i32| entry.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
        let width = self.entries.iter().map(digits).max().unwrap_or(0) as usize + " -".len();
        for row in self.rows() {
            row.iter().try_for_each(|entry| write!(f, "{entry:width$}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
