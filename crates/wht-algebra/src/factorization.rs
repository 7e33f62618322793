//! The fast algorithms, as products of sparse factors.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::iter::once;

use crate::error::with_room;
use crate::factor::Factor::{self, Crossed, H, I, Q, Reorder};
use crate::row_order::RowOrder;
use crate::{AlgebraError, Matrix, Ordering};

/// A way to factor the transform into `n` stages of `N` additions and subtractions.
///
/// All but `GoodDescending` add up the same tree, and so give the same floating-point bits.
/// `Display` gives the name that `wht!` takes after `via =`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Hadamard order, by butterflies at distances 1, 2, 4, ….
    GoodAscending,
    /// Hadamard order, halves first.
    GoodDescending,
    /// Paley order, with no reordering pass.
    Bespalov,
    /// Sequency order, from the input in bit-reversed order.
    DirectSequency,
    /// Any ordering: Good's ascending form, then a permutation.
    Reordered,
    /// Kaczmarz order: itself on the sums of neighbours, and Hadamard order on their differences.
    Kaczmarz,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::GoodAscending,
        Self::GoodDescending,
        Self::Bespalov,
        Self::DirectSequency,
        Self::Reordered,
        Self::Kaczmarz,
    ];

    /// The algorithm that `wht!` uses for an ordering when there is no `via =`.
    pub fn default_for(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Hadamard => Self::GoodAscending,
            Ordering::Sequency => Self::DirectSequency,
            Ordering::Paley => Self::Bespalov,
            Ordering::Kaczmarz => Self::Kaczmarz,
            Ordering::Linear(_) => Self::Reordered,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::GoodAscending => "good_ascending",
            Self::GoodDescending => "good_descending",
            Self::Bespalov => "bespalov",
            Self::DirectSequency => "direct_sequency",
            Self::Reordered => "reordered",
            Self::Kaczmarz => "kaczmarz",
        }
    }

    fn check(self, order: &RowOrder) -> Result<(), AlgebraError> {
        let is = |ordering| order.equals_linear(&ordering);
        let (ordering, fits) = match self {
            Self::Reordered => return Ok(()),
            Self::GoodAscending | Self::GoodDescending => ("hadamard", is(Ordering::Hadamard)),
            Self::Bespalov => ("paley", is(Ordering::Paley)),
            Self::DirectSequency => ("sequency", is(Ordering::Sequency)),
            Self::Kaczmarz => {
                let is_short_paley = order.bits() < 3 && is(Ordering::Paley);
                ("kaczmarz", *order.ordering() == Ordering::Kaczmarz || is_short_paley)
            }
        };
        fits.then_some(())
            .ok_or(AlgebraError::AlgorithmMismatch { algorithm: self.name(), ordering })
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

// Each function lists its factors as they are written: the last one acts first.

/// `H_n = G_(n-1) ⋯ G_1 · G_0`, where `G_t = I_(n-1-t) ⊗ H ⊗ I_t`.
fn good(n: u32) -> Vec<Factor> {
    (0..n).rev().map(|t| I(n - 1 - t).kron(H.kron(I(t)))).collect()
}

/// `W_n = H{I_(n-1)} · (I_1 ⊗ W_(n-1))`.
fn bespalov(n: u32) -> Vec<Factor> {
    let Some(m) = n.checked_sub(1) else { return vec![] };
    once(H.block(I(m))).chain(bespalov(m).into_iter().map(|w| I(1).kron(w))).collect()
}

/// Bit reversal, then Good's descending stages, crossed where the bit above a stage's own is set.
fn direct_sequency(n: u32, bit_reversal: Factor) -> Vec<Factor> {
    let stage = |t| match n - 1 - t {
        0 => H.kron(I(t)),
        above => I(above - 1).kron(H.direct_sum(Crossed).kron(I(t))),
    };
    (0..n).map(stage).chain([bit_reversal]).collect()
}

/// `K_n = (K_(n-1) ⊕ H_(n-1)) · I_(n-1){H}`.
fn kaczmarz(n: u32) -> Vec<Factor> {
    let Some(m) = n.checked_sub(1) else { return vec![] };
    let halves = kaczmarz(m).into_iter().zip(good(m)).map(|(k, h)| k.direct_sum(h));
    halves.chain([I(m).block(H)]).collect()
}

/// A transform matrix as a product of sparse factors. `wht!` reads its code off this.
///
/// It prints as a formula, whose rightmost factor acts first. `I_m` is the identity of order
/// `2^m`, `A{B}` is Bespalov's block product, `H'` is `H` with its rows exchanged, `R` is bit
/// reversal, `Q` is Kaczmarz's permutation, and `P[..]` takes Hadamard order to another.
///
/// ```
/// # use wht_algebra::{Algorithm, Factorization, Ordering};
/// let paley = Factorization::new(8, Ordering::Paley, Algorithm::Bespalov)?;
/// assert_eq!(paley.to_string(), "H{I_2} · (I_1 ⊗ H{I_1}) · (I_2 ⊗ H)");
/// assert_eq!(paley.matrix()?, Ordering::Paley.matrix(8)?);
/// # Ok::<(), wht_algebra::AlgebraError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factorization {
    bits: u32,
    factors: Vec<Factor>,
}

impl Factorization {
    /// Factors the matrix of `ordering`.
    ///
    /// # Errors
    /// If `len` does not suit the ordering, or the algorithm computes another ordering.
    pub fn new(len: usize, ordering: Ordering, algorithm: Algorithm) -> Result<Self, AlgebraError> {
        let order = RowOrder::new(ordering, len)?;
        algorithm.check(&order)?;
        let n = order.bits();
        let factors = match algorithm {
            Algorithm::GoodAscending => good(n),
            Algorithm::GoodDescending => good(n).into_iter().rev().collect(),
            Algorithm::Bespalov => bespalov(n),
            Algorithm::DirectSequency => {
                direct_sequency(n, Reorder(Box::new(RowOrder::new(Ordering::Paley, len)?)))
            }
            Algorithm::Reordered => once(Reorder(Box::new(order))).chain(good(n)).collect(),
            Algorithm::Kaczmarz => kaczmarz(n),
        };
        Ok(Self { bits: n, factors })
    }

    /// Factors the transposed matrix, which is `len` times the inverse.
    ///
    /// For a linear ordering that is the ordering of `Aᵀ`. For Kaczmarz order it is the
    /// permutation `q`, then Paley order.
    ///
    /// # Errors
    /// As for [`Factorization::new`].
    pub fn transposed(
        len: usize,
        ordering: Ordering,
        algorithm: Algorithm,
    ) -> Result<Self, AlgebraError> {
        let order = RowOrder::new(ordering, len)?;
        algorithm.check(&order)?;
        let (before, transposed) = order.transposed();
        let algorithm = match algorithm {
            Algorithm::Kaczmarz => Algorithm::Bespalov,
            other => other,
        };
        let mut factorization = Self::new(len, *transposed.ordering(), algorithm)?;
        factorization.factors.extend(before.map(|_| Q(order.bits())));
        Ok(factorization)
    }

    /// Multiplies the factors out.
    ///
    /// # Errors
    /// If the length is over 4096.
    pub fn matrix(&self) -> Result<Matrix, AlgebraError> {
        let len = 1 << self.bits;
        self.factors.iter().try_rfold(Matrix::identity(len)?, |right, factor| {
            let mut entries = with_room(len * len)?;
            entries.resize(len * len, 0);
            for (row, sums) in entries.chunks_exact_mut(len).enumerate() {
                for (column, weight) in factor.row(row) {
                    sums.iter_mut().zip(right.row(column)).for_each(|(sum, x)| *sum += weight * x);
                }
            }
            Matrix::new([len; 2], entries)
        })
    }
}

/// The order of the matrix, and the factors in the sequence in which they act.
pub fn factors(factorization: &Factorization) -> (usize, impl Iterator<Item = &Factor>) {
    (1 << factorization.bits, factorization.factors.iter().rev())
}

impl fmt::Display for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.factors.split_first() else { return write!(f, "{}", I(0)) };
        first.write_operand(f)?;
        for factor in rest {
            f.write_str(" · ")?;
            factor.write_operand(f)?;
        }
        Ok(())
    }
}
