//! Sparse square matrices, written as formulas.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use crate::Ordering;
use crate::row_order::{Involution, RowOrder};

/// One factor of a factorization.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Factor {
    /// `[[1, 1], [1, -1]]`.
    H,
    /// `H'`: `H` with the difference above the sum.
    Crossed,
    /// The identity of order `2^m`.
    I(u32),
    /// `A ⊗ B`.
    Kronecker(Box<[Factor; 2]>),
    /// Bespalov's `A{B}`.
    Block(Box<[Factor; 2]>),
    /// `A ⊕ B`: two matrices of one order along the diagonal.
    DirectSum(Box<[Factor; 2]>),
    /// The permutation that takes Hadamard order to this one.
    Reorder(Box<RowOrder>),
    /// Kaczmarz's permutation `q`, of order `2^m`.
    Q(u32),
}

impl Factor {
    pub(crate) fn kron(self, right: Self) -> Self {
        match (self, right) {
            (Self::I(0), other) | (other, Self::I(0)) => other,
            (Self::I(a), Self::Kronecker(pair)) if matches!(pair[0], Self::I(_)) => {
                let [inner, rest] = *pair;
                Self::I(a + inner.bits()).kron(rest)
            }
            pair => Self::Kronecker(Box::new(pair.into())),
        }
    }

    pub(crate) fn block(self, right: Self) -> Self {
        match (self, right) {
            (Self::I(0), other) | (other, Self::I(0)) => other,
            pair => Self::Block(Box::new(pair.into())),
        }
    }

    pub(crate) fn direct_sum(self, lower: Self) -> Self {
        if self == lower {
            return Self::I(1).kron(lower);
        }
        Self::DirectSum(Box::new([self, lower]))
    }

    fn bits(&self) -> u32 {
        match self {
            Self::H | Self::Crossed => 1,
            Self::I(bits) | Self::Q(bits) => *bits,
            Self::Kronecker(pair) | Self::Block(pair) => pair[0].bits() + pair[1].bits(),
            Self::DirectSum(pair) => pair[0].bits() + 1,
            Self::Reorder(order) => order.bits(),
        }
    }

    /// The non-zero entries of a row as `(column, entry)`, by ascending column.
    pub fn row(&self, row: usize) -> Vec<(usize, i32)> {
        let split = |at: &Self| (row >> at.bits(), row % (1 << at.bits()));
        match self {
            Self::H => vec![(0, 1), (1, [1, -1][row])],
            Self::Crossed => Self::H.row(1 - row),
            Self::I(_) => vec![(row, 1)],
            Self::Q(_) => vec![(Involution::Kaczmarz.partner(row), 1)],
            Self::Reorder(order) => vec![(order.hadamard_index(row), 1)],
            Self::Kronecker(pair) => {
                let (high, low) = split(&pair[1]);
                kronecker_of_rows(pair, high, low)
            }
            Self::Block(pair) => {
                let (high, low) = split(&pair[0]);
                kronecker_of_rows(pair, low, high)
            }
            Self::DirectSum(pair) => {
                let (half, low) = split(&pair[0]);
                let offset = half << pair[0].bits();
                pair[half].row(low).into_iter().map(|(at, entry)| (offset + at, entry)).collect()
            }
        }
    }

    /// Writes the factor as an operand of a product.
    pub(crate) fn write_operand(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Kronecker(_) | Self::DirectSum(_) => write!(f, "({self})"),
            _ => write!(f, "{self}"),
        }
    }
}

fn kronecker_of_rows([left, right]: &[Factor; 2], a: usize, b: usize) -> Vec<(usize, i32)> {
    let (inner, bits) = (right.row(b), right.bits());
    let times =
        |(high, x): (usize, i32)| inner.iter().map(move |(low, y)| (high << bits | low, x * y));
    left.row(a).into_iter().flat_map(times).collect()
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::H => f.write_str("H"),
            Self::Crossed => f.write_str("H'"),
            Self::I(bits) => write!(f, "I_{bits}"),
            Self::Q(_) => f.write_str("Q"),
            Self::Reorder(order) if *order.ordering() == Ordering::Paley => f.write_str("R"),
            Self::Reorder(order) => write!(f, "P[{}]", order.ordering()),
            Self::Block(pair) => {
                pair[0].write_operand(f)?;
                write!(f, "{{{}}}", pair[1])
            }
            Self::DirectSum(pair) => {
                pair[0].write_operand(f)?;
                f.write_str(" ⊕ ")?;
                pair[1].write_operand(f)
            }
            Self::Kronecker(pair) => {
                for (operand, after) in pair.iter().zip([" ⊗ ", ""]) {
                    match operand {
                        Self::DirectSum(_) => write!(f, "({operand}){after}")?,
                        _ => write!(f, "{operand}{after}")?,
                    }
                }
                Ok(())
            }
        }
    }
}
