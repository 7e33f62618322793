//! Dense matrices and vectors made of Walsh functions.

use alloc::vec::Vec;

use crate::error::{check_index, with_room};
use crate::matrix::entry_count;
use crate::row_order::{RowOrder, log2};
use crate::{AlgebraError, BitMatrix, Matrix, Ordering};

impl Ordering {
    /// The transform matrix.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Sequency.matrix(4)?.entries()[4..8], [1, 1, -1, -1]);
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If `len` does not suit the ordering, or is over 4096.
    pub fn matrix(self, len: usize) -> Result<Matrix, AlgebraError> {
        let order = RowOrder::new(self, len)?;
        Matrix::from_fn([len; 2], |row, column| Some(order.entry(row, column)))
    }

    /// The picture that coefficient `index` of a 2-D transform of this `shape` measures.
    ///
    /// ```
    /// # use wht_algebra::Ordering;
    /// assert_eq!(Ordering::Paley.basis_image([2, 2], [1, 0])?.entries(), [1, 1, -1, -1]);
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If a side does not suit the ordering, `index` is outside the shape, or the picture has
    /// more than [`Matrix::MAX_ENTRIES`] entries.
    pub fn basis_image(self, shape: [usize; 2], index: [usize; 2]) -> Result<Matrix, AlgebraError> {
        let (down, across) = (RowOrder::new(self, shape[0])?, RowOrder::new(self, shape[1])?);
        check_index(index[0], shape[0])?;
        check_index(index[1], shape[1])?;
        Matrix::from_fn(shape, |y, x| Some(down.entry(index[0], y) * across.entry(index[1], x)))
    }
}

impl BitMatrix {
    /// Recovers the GF(2) matrix from a transform matrix of ±1.
    ///
    /// ```
    /// # use wht_algebra::{BitMatrix, Ordering};
    /// assert_eq!(BitMatrix::from_matrix(&Ordering::Sequency.matrix(8)?)?.rows(), [4, 6, 3]);
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not the Walsh functions of one length in a linear order.
    pub fn from_matrix(matrix: &Matrix) -> Result<Self, AlgebraError> {
        let shape @ [len, columns] = matrix.shape();
        if len != columns {
            return Err(AlgebraError::NotSquare { shape });
        }
        let sylvester = RowOrder::new(Ordering::Hadamard, len)?;
        let hadamard_index = |(row, entries): (usize, &[i32])| {
            let powers = (0..sylvester.bits()).map(|bit| 1 << bit);
            let index = powers.filter(|&column| entries[column] < 0).sum();
            let is_walsh = (0..len).all(|column| entries[column] == sylvester.entry(index, column));
            is_walsh.then_some(index).ok_or(AlgebraError::NotWalsh { row })
        };
        let mut indices = with_room(len)?;
        for row in matrix.rows().enumerate() {
            indices.push(hadamard_index(row)?);
        }
        Self::from_row_order(&indices)
    }
}

/// Number `index` of Bochkarev's `len` mutually orthogonal vectors of ±1, all of whose Walsh
/// coefficients are `±√len`.
///
/// `e(1, j)` is four ones with -1 at place `j`, and `e(m, 4i + j) = e(1, j) ⊗ e(m - 1, i)`.
///
/// ```
/// # use wht_algebra::flat_spectrum_vector;
/// assert_eq!(flat_spectrum_vector(4, 2), Ok(vec![1, 1, -1, 1]));
/// ```
///
/// # Errors
/// If `len` is no power of four or is over [`Matrix::MAX_ENTRIES`], or `index` is not below it.
pub fn flat_spectrum_vector(len: usize, index: usize) -> Result<Vec<i32>, AlgebraError> {
    let digits = match log2(len) {
        Ok(bits) if bits % 2 == 0 => bits / 2,
        _ => return Err(AlgebraError::NotPowerOfFour { len }),
    };
    check_index(index, len)?;
    entry_count([1, len])?;
    let digit = |number: usize, place: u32| number >> (2 * place) & 3;
    let entry = |at| {
        let hit = |place| digit(index, place) == digit(at, digits - 1 - place);
        (0..digits).map(|place| if hit(place) { -1 } else { 1 }).product::<i32>()
    };
    let mut vector = with_room(len)?;
    vector.extend((0..len).map(entry));
    Ok(vector)
}
