//! Hadamard matrices whose order is no power of two.

use alloc::vec;
use alloc::vec::Vec;

use crate::matrix::entry_count;
use crate::{AlgebraError, Matrix, Ordering};

impl Matrix {
    /// A Hadamard matrix: entries ±1, and `M·Mᵀ = order·I`.
    ///
    /// It is the first that applies of Sylvester's matrix, Paley's first construction, his
    /// second, and the Kronecker product with the smallest right factor. That reaches every
    /// multiple of 4 up to 256 but 92, 116, 156, 172, 184, 188, 232 and 236. An order gives the
    /// same matrix in every release.
    ///
    /// ```
    /// # use wht_algebra::Matrix;
    /// assert!(Matrix::hadamard(28)?.is_hadamard());
    /// assert!(Matrix::hadamard(92).is_err());
    /// # Ok::<(), wht_algebra::AlgebraError>(())
    /// ```
    ///
    /// # Errors
    /// If these constructions do not reach `order`, or it is over 4096.
    pub fn hadamard(order: usize) -> Result<Self, AlgebraError> {
        entry_count([order; 2])?;
        match Construction::of(order).ok_or(AlgebraError::NoHadamardMatrix { order })? {
            Construction::Sylvester => Ordering::Hadamard.matrix(order),
            Construction::PaleyFirst(field) => Self::from_fn([order; 2], |row, column| {
                Some(field.conference(row, column) + i32::from(row == column))
            }),
            Construction::PaleySecond(field) => Self::from_fn([order; 2], |row, column| {
                let (a, b) = (row % 2, column % 2);
                Some(match field.conference(row / 2, column / 2) {
                    0 => [[1, -1], [-1, -1]][a][b],
                    sign => sign * [[1, 1], [1, -1]][a][b],
                })
            }),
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
        let pack = |entries: &[i32]| entries.iter().fold(0, |w, &e| w << 1 | u64::from(e < 0));
        let signs: Vec<Vec<u64>> = self.rows().map(|r| r.chunks(64).map(pack).collect()).collect();
        let differences = |a: usize, b: usize| -> usize {
            signs[a].iter().zip(&signs[b]).map(|(x, y)| (x ^ y).count_ones() as usize).sum()
        };
        (0..rows).all(|a| (0..a).all(|b| 2 * differences(a, b) == columns))
    }
}

enum Construction {
    Sylvester,
    PaleyFirst(Field),
    PaleySecond(Field),
    Kronecker { right: usize },
}

impl Construction {
    fn of(order: usize) -> Option<Self> {
        if order.is_power_of_two() {
            return Some(Self::Sylvester);
        }
        if order == 0 || !order.is_multiple_of(4) {
            return None;
        }
        let second = || (order % 8 == 4).then(|| Field::new(order / 2 - 1)).flatten();
        let splits = |&right: &usize| {
            order.is_multiple_of(right)
                && Self::of(right).is_some()
                && Self::of(order / right).is_some()
        };
        (Field::new(order - 1).map(Self::PaleyFirst))
            .or_else(|| second().map(Self::PaleySecond))
            .or_else(|| (2..=order.isqrt()).find(splits).map(|right| Self::Kronecker { right }))
    }
}

/// The field of odd size `p^e`. An element is a polynomial, written as its digits in base `p`.
struct Field {
    prime: usize,
    /// The quadratic character: 0 at zero, +1 at the other squares, and -1 elsewhere.
    character: Vec<i32>,
}

impl Field {
    fn new(size: usize) -> Option<Self> {
        let prime = (2..=size).find(|divisor| size.is_multiple_of(*divisor))?;
        if prime.pow(size.ilog(prime)) != size {
            return None;
        }
        (1..size).find_map(|x_to_the_e| Self::generated_by_x(prime, size, x_to_the_e))
    }

    /// The field in which `x^e` is the given polynomial, if the powers of `x` then fill it.
    fn generated_by_x(prime: usize, size: usize, x_to_the_e: usize) -> Option<Self> {
        let mut field = Self { prime, character: vec![0; size] };
        let mut power = 1;
        for exponent in 0..size - 1 {
            if power == 0 || field.character[power] != 0 {
                return None;
            }
            field.character[power] = if exponent % 2 == 0 { 1 } else { -1 };
            power = field.add_multiple(power * prime % size, power * prime / size, x_to_the_e);
        }
        (power == 1).then_some(field)
    }

    /// `a + factor·b`.
    fn add_multiple(&self, mut a: usize, factor: usize, mut b: usize) -> usize {
        let (mut sum, mut place) = (0, 1);
        while a != 0 || b != 0 {
            sum += (a + factor * b) % self.prime * place;
            (a, b, place) = (a / self.prime, b / self.prime, place * self.prime);
        }
        sum
    }

    /// An entry of the conference matrix: the characters of all differences, with a border.
    fn conference(&self, row: usize, column: usize) -> i32 {
        let minus_one = self.prime - 1;
        match (row, column) {
            (0, 0) => 0,
            (0, _) => 1,
            (_, 0) => self.character[minus_one],
            _ => self.character[self.add_multiple(row - 1, minus_one, column - 1)],
        }
    }
}
