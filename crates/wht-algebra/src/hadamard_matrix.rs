//! Hadamard matrices whose order is no power of two.

use crate::circulants::Circulants;
use crate::error::with_room;
use crate::field::Field;
use crate::matrix::entry_count;
use crate::{AlgebraError, Matrix, Ordering};

impl Matrix {
    /// A Hadamard matrix: entries ±1, and `M·Mᵀ = order·I`.
    ///
    /// It is the first that applies of Sylvester's matrix, Paley's first construction, his
    /// second, and the Kronecker product with the smallest right factor. Where those reach nothing,
    /// it is a published matrix of order 92, 116, 156, 172, 188, 236 or 428, or again such a
    /// product. That gives every multiple of 4 up to 256. An order has the same matrix in every
    /// release.
    ///
    /// ```
    /// # use wht_algebra::Matrix;
    /// assert!(Matrix::hadamard(28)?.is_hadamard());
    /// assert!(Matrix::hadamard(668).is_err());
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If these constructions do not reach `order`, it is over 4096, or memory runs out.
    pub fn hadamard(order: usize) -> Result<Self, AlgebraError> {
        entry_count([order; 2])?;
        let construction = Construction::of(order, Constructions::Classical)
            .or_else(|| Construction::of(order, Constructions::All));
        match construction.ok_or(AlgebraError::NoHadamardMatrix { order })? {
            Construction::Sylvester => Ordering::Hadamard.matrix(order),
            Construction::PaleyFirst { prime } => {
                let field = Field::new(prime, order - 1)?;
                Self::from_fn([order; 2], |row, column| {
                    Some(field.conference(row, column) + i32::from(row == column))
                })
            }
            Construction::PaleySecond { prime } => {
                let field = Field::new(prime, order / 2 - 1)?;
                Self::from_fn([order; 2], |row, column| {
                    let (a, b) = (row % 2, column % 2);
                    Some(match field.conference(row / 2, column / 2) {
                        0 => [[1, -1], [-1, -1]][a][b],
                        sign => sign * [[1, 1], [1, -1]][a][b],
                    })
                })
            }
            Construction::GoethalsSeidel(circulants) => {
                Self::from_fn([order; 2], |row, column| Some(circulants.entry(row, column)))
            }
            Construction::Kronecker { right } => {
                Self::hadamard(order / right)?.kronecker(&Self::hadamard(right)?)
            }
        }
    }

    /// Whether the matrix is square and not empty, has only ±1, and has orthogonal rows.
    pub fn is_hadamard(&self) -> bool {
        let [rows, columns] = self.shape();
        if rows == 0 || rows != columns || self.entries().iter().any(|e| e.unsigned_abs() != 1) {
            return false;
        }
        let (words, pack) = (columns.div_ceil(64), |entries: &[i32]| {
            entries.iter().fold(0, |word, &entry| word << 1 | u64::from(entry < 0))
        });
        // Packed signs are much faster to compare, but the answer does not depend on memory.
        let mut packed = with_room(rows * words).ok();
        if let Some(packed) = &mut packed {
            packed.extend(self.rows().flat_map(|row| row.chunks(64).map(pack)));
        }
        let differences = |a: usize, b: usize| -> usize {
            let Some(packed) = &packed else {
                return self.row(a).iter().zip(self.row(b)).filter(|(x, y)| x != y).count();
            };
            let pairs = packed[a * words..][..words].iter().zip(&packed[b * words..]);
            pairs.map(|(x, y)| (x ^ y).count_ones() as usize).sum()
        };
        (0..rows).all(|a| (0..a).all(|b| 2 * differences(a, b) == columns))
    }
}

/// The constructions that may be used. Stored data depends on the matrix that an order or a length
/// gets, so the published matrices serve only where the classical ones give none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructions {
    /// Sylvester's, Paley's two, and their Kronecker products.
    Classical,
    /// Also the published matrices, and products with them.
    All,
}

/// Whether these constructions reach `order`.
pub fn has_hadamard_matrix(order: usize, by: Constructions) -> bool {
    Construction::of(order, by).is_some()
}

enum Construction {
    Sylvester,
    PaleyFirst { prime: usize },
    PaleySecond { prime: usize },
    GoethalsSeidel(Circulants),
    Kronecker { right: usize },
}

impl Construction {
    fn of(order: usize, by: Constructions) -> Option<Self> {
        if order.is_power_of_two() {
            return Some(Self::Sylvester);
        }
        if order == 0 || !order.is_multiple_of(4) {
            return None;
        }
        let second = || Field::prime_of(order / 2 - 1).filter(|_| order % 8 == 4);
        let published = || Circulants::of(order).filter(|_| by == Constructions::All);
        let splits = |&right: &usize| {
            order.is_multiple_of(right)
                && has_hadamard_matrix(right, by)
                && has_hadamard_matrix(order / right, by)
        };
        (Field::prime_of(order - 1).map(|prime| Self::PaleyFirst { prime }))
            .or_else(|| second().map(|prime| Self::PaleySecond { prime }))
            .or_else(|| published().map(Self::GoethalsSeidel))
            .or_else(|| (2..=order.isqrt()).find(splits).map(|right| Self::Kronecker { right }))
    }
}
