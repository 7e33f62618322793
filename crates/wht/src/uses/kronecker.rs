//! Lengths `m·2^k`: the transform by `M ⊗ H_k`.
//!
//! Each two neighbouring entries of a row of `M` are `±(1, 1)` or `±(1, -1)`. So a plan of length
//! `2^(k+1)` does `H_k` and half of the additions of `M`, and signed sums of `m/2` rows do the rest.

use alloc::vec::Vec;

use wht_algebra::internal::Direction;
use wht_algebra::{AlgebraError, Matrix};

use crate::builder::RealOf;
use crate::element::Computed;
use crate::error::{check_range, check_rows};
use crate::kernel::{Sums, Term};
use crate::simd::{Backend, Real};
use crate::tuning::SCRATCH_LEN;
use crate::{Error, Float, Norm, Plan, scratch};

/// The work for each element grows with the order.
const MAX_ORDER: usize = 1024;

/// The transform by `M ⊗ H_k`, for a Hadamard matrix `M` of order `m`: a length `m·2^k`.
///
/// A row is `m` blocks of `2^k`. Each block is transformed in Hadamard order, and `M` mixes the
/// blocks. The inverse uses `Mᵀ`. Like a [`Plan`], it allocates nothing while it runs and gives
/// the same bits everywhere.
///
/// ```
/// use wht::{KroneckerPlan, Norm};
///
/// let plan = KroneckerPlan::<f32>::new(768, Norm::Backward)?;
/// assert_eq!(plan.matrix().shape(), [12, 12]);
/// let mut row: Vec<f32> = (0..768).map(|i| i as f32).collect();
/// plan.forward(&mut row)?;
/// plan.inverse(&mut row)?;
/// assert!((row[500] - 500.0).abs() < 1e-3);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KroneckerPlan<T: Float> {
    matrix: Matrix,
    len: usize,
    pairs: Plan<T>,
    /// For the forward transform and for the inverse.
    mixes: [Mix<RealOf<T>>; 2],
}

#[derive(Clone, Debug)]
struct Mix<R> {
    terms: Vec<Term<R>>,
    scale: R,
}

impl<T: Float> KroneckerPlan<T> {
    /// A plan for rows of `len`, with the smallest [`Matrix::hadamard`] that fits it.
    ///
    /// # Errors
    /// If `len` is not a power of two times an order up to 1024 that `Matrix::hadamard` reaches.
    pub fn new(len: usize, norm: Norm) -> Result<Self, Error> {
        let twos = if len == 0 { 0 } else { len.trailing_zeros() };
        let smallest = len >> twos.saturating_sub(2);
        if smallest.is_multiple_of(4) && !len.is_power_of_two() {
            check_order(smallest)?;
        }
        let orders = (0..=twos).rev().map(|k| len >> k).take_while(|&order| order <= MAX_ORDER);
        let tried = orders.clone().last().unwrap_or(len).max(smallest);
        let matrix = orders.into_iter().find_map(|order| Matrix::hadamard(order).ok());
        Self::with_matrix(len, matrix.ok_or(AlgebraError::NoHadamardMatrix { order: tried })?, norm)
    }

    /// A plan for rows of `len`, with the caller's own Hadamard matrix.
    ///
    /// ```
    /// use wht::algebra::Matrix;
    ///
    /// let own = Matrix::hadamard(20)?.transpose();
    /// let plan = wht::KroneckerPlan::<f64>::with_matrix(20 * 64, own, wht::Norm::Ortho)?;
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is no Hadamard matrix, its order is over 1024, or `len` is not that order
    /// times a power of two.
    pub fn with_matrix(len: usize, matrix: Matrix, norm: Norm) -> Result<Self, Error> {
        let shape @ [order, _] = matrix.shape();
        check_order(order)?;
        if !matrix.is_hadamard() {
            return Err(Error::NotHadamard { shape });
        }
        if !len.is_multiple_of(order) || !(len / order).is_power_of_two() {
            return Err(Error::NotOrderTimesPowerOfTwo { len, order });
        }
        let pairs = Plan::builder(len / order * order.min(2)).norm(Norm::None).build()?;
        let mix = |matrix: &Matrix, direction: Direction| Mix {
            terms: terms(matrix),
            scale: Real::from_f64(direction.scale(norm, len).unwrap_or(1.0)),
        };
        let mixes =
            [mix(&matrix, Direction::Forward), mix(&matrix.transpose(), Direction::Inverse)];
        Ok(Self { matrix, len, pairs, mixes })
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.len
    }

    /// The matrix `M`.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// Transforms any whole number of rows in place.
    ///
    /// # Errors
    /// If `rows` ends in a partial row.
    pub fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run(Direction::Forward, rows)
    }

    /// Undoes [`KroneckerPlan::forward`].
    ///
    /// # Errors
    /// If `rows` ends in a partial row.
    pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run(Direction::Inverse, rows)
    }

    fn run(&self, direction: Direction, rows: &mut [T]) -> Result<(), Error> {
        check_rows(rows.len(), self.len)?;
        let (order, Mix { terms, scale }) =
            (self.matrix.shape()[0], &self.mixes[direction as usize]);
        let stride = self.len / order;
        let width = stride.min(1 << (SCRATCH_LEN / order).ilog2());
        let sums = Sums { terms, count: order.div_ceil(2), scale: *scale, width, stride };
        let fills_a_vector = width >> T::Computed::kernels(&self.pairs.backend).1.lane_bits > 0;
        let (kernels, _) = T::Computed::kernels(if fills_a_vector {
            &self.pairs.backend
        } else {
            &Backend::Scalar
        });
        let pairs = self.pairs.job(Direction::Forward);
        T::with_computed(None, rows, self.len, |_, rows| {
            scratch::on_stack(order * width, |strip| {
                for row in rows.chunks_exact_mut(self.len) {
                    if width == stride {
                        Computed::transform(&pairs, Some(row), strip)?;
                        kernels.combine(&sums, strip, row);
                        continue;
                    }
                    Computed::transform(&pairs, None, row)?;
                    for at in (0..stride).step_by(width) {
                        for (run, block) in strip.chunks_exact_mut(width).zip(row.chunks(stride)) {
                            run.copy_from_slice(&block[at..][..width]);
                        }
                        kernels.combine(&sums, strip, &mut row[at..]);
                    }
                }
                Ok(())
            })
        })
    }
}

fn check_order(order: usize) -> Result<(), Error> {
    check_range("the order of the Hadamard matrix", order as u64, 1, MAX_ORDER as u64)
}

/// After the plan, block `2j` holds the sum of a pair of blocks, and block `2j + 1` the difference.
fn terms<R: Real>(matrix: &Matrix) -> Vec<Term<R>> {
    let term = |(index, pair): (usize, &[i32])| Term {
        row: 2 * index % matrix.shape()[0] + usize::from(pair.first() != pair.last()),
        sign: R::from_f64(pair[0].into()),
    };
    matrix.entries().chunks(2).enumerate().map(term).collect()
}
