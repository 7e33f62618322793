//! Lengths `m·2^k`: the transform by `M ⊗ H_k`.
//!
//! A plan does `H_k` on each block and the first additions of `M`, and a mix does the rest.

use wht_algebra::internal::Direction::{self, Forward, Inverse};
use wht_algebra::internal::{Constructions, has_hadamard_matrix};
use wht_algebra::{AlgebraError, Matrix};

use crate::driver::element::Wide;
use crate::driver::rows::surely;
use crate::driver::{ColumnWay, Map, OwnColumns, Setting, Threads, inherent_calls};
use crate::engine::maps::mix::{Mix, PendingRows};
use crate::error::check_range;
use crate::tuning::PACKED_BLOCK_LEN;
use crate::{Error, Float, Norm, Plan, SimdLevel, Transform};

/// The work for each element grows with the order.
const MAX_ORDER: usize = 1024;

/// The transform by `M ⊗ H_k`, for a Hadamard matrix `M` of order `m`: a length `m·2^k`.
///
/// A row is `m` blocks of `2^k`. Each block is transformed in Hadamard order, and `M` mixes the
/// blocks. The inverse uses `Mᵀ`. Like a [`Plan`], it gives the same bits everywhere, and
/// allocates nothing while it runs but for long rows of half floats. Its matrix is mostly *not*
/// [`Matrix::hadamard`] of the whole length, which is another Hadamard matrix.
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
    norm: Norm,
    /// The transform of two blocks, whose last stage makes their sum and their difference.
    of_pairs: Plan<Wide<T>>,
    /// For the forward transform and for the inverse.
    mixes: [Mix<Wide<T>>; 2],
    parallel: bool,
}

impl<T: Float> KroneckerPlan<T> {
    /// A plan for rows of `len`, with a [`Matrix::hadamard`] that fits it. A length has the same
    /// matrix in every release.
    ///
    /// That is the smallest that Sylvester's and Paley's constructions and their products reach
    /// or, if they reach none, the smallest of all. Each element costs about half the order in
    /// additions, so check [`KroneckerPlan::matrix`]: 11008 gets order 344, and is faster
    /// [`with_matrix`](Self::with_matrix) of order 172.
    ///
    /// # Errors
    /// If `len` is not a power of two times an order up to 1024 that `Matrix::hadamard` reaches,
    /// or memory runs out.
    pub fn new(len: usize, norm: Norm) -> Result<Self, Error> {
        let twos = if len == 0 { 0 } else { len.trailing_zeros() };
        let smallest = len >> twos.saturating_sub(2);
        if smallest.is_multiple_of(4) && !len.is_power_of_two() {
            check_order(smallest)?;
        }
        let orders = (0..=twos).rev().map(|k| len >> k).take_while(|&order| order <= MAX_ORDER);
        let reached = |by| orders.clone().find(|&order| has_hadamard_matrix(order, by));
        let order = reached(Constructions::Classical).or_else(|| reached(Constructions::All));
        let order = order.ok_or(AlgebraError::NoHadamardMatrix { order: smallest })?;
        Self::with_matrix(len, Matrix::hadamard(order)?, norm)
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
    /// times a power of two, or memory runs out.
    pub fn with_matrix(len: usize, matrix: Matrix, norm: Norm) -> Result<Self, Error> {
        Self::on_level(len, matrix, norm, SimdLevel::BEST)
    }

    fn on_level(len: usize, matrix: Matrix, norm: Norm, cap: SimdLevel) -> Result<Self, Error> {
        let shape @ [order, _] = matrix.shape();
        check_order(order)?;
        if !matrix.is_hadamard() {
            return Err(Error::NotHadamard { shape });
        }
        if !len.is_multiple_of(order) || !(len / order).is_power_of_two() {
            return Err(Error::NotOrderTimesPowerOfTwo { len, order });
        }
        let mix = |direction: Direction| {
            let scale = direction.scale(norm, len).unwrap_or(1.0);
            Mix::new(cap, &matrix, direction, len, scale)
        };
        let mixes = [mix(Forward)?, mix(Inverse)?];
        let pair = len / order * order.min(2);
        let of_pairs = Plan::builder(pair).norm(Norm::None).max_simd(cap).build()?;
        Ok(Self { matrix, len, norm, of_pairs, mixes, parallel: false })
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.len
    }

    /// The matrix `M`.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    inherent_calls!();

    /// Which direction scales.
    pub fn norm(&self) -> Norm {
        self.norm
    }

    /// The same map on no more than this level, for the tests.
    #[doc(hidden)]
    pub fn __capped(self, cap: SimdLevel) -> Result<Self, Error> {
        let Self { len, matrix, norm, parallel, .. } = self;
        Ok(Self { parallel, ..Self::on_level(len, matrix, norm, cap)? })
    }
}

/// Plans are equal if their lengths, matrices and norms are.
impl<T: Float> PartialEq for KroneckerPlan<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.len, self.norm, &self.matrix) == (other.len, other.norm, &other.matrix)
    }
}

impl<T: Float> Transform<T> for KroneckerPlan<T> {}

impl<T: Float> Map<T> for KroneckerPlan<T> {
    #[inline]
    fn setting(&self) -> Setting<'_> {
        let threads = Threads::Driver.if_parallel(self.parallel);
        Setting { backend: &self.of_pairs.backend, row_len: self.len, threads }
    }

    #[inline]
    fn map_rows(
        &self,
        direction: Direction,
        src: Option<&[Wide<T>]>,
        rows: &mut [Wide<T>],
    ) -> Result<(), Error> {
        let transform_pairs =
            &|src: Option<&[_]>, rows: &mut [_]| self.of_pairs.apply(Forward, src, rows);
        self.mixes[direction as usize].on_rows(PendingRows { transform_pairs, src, rows });
        Ok(())
    }

    fn column_way(&self, count: usize) -> ColumnWay<'_, Wide<T>> {
        let block = self.len / self.matrix.shape()[0];
        ColumnWay::packed_if(
            self.mixes[0].of_columns.is_some() && block * count >= PACKED_BLOCK_LEN,
            self,
        )
    }
}

impl<T: Float> OwnColumns<Wide<T>> for KroneckerPlan<T> {
    fn map_columns(
        &self,
        direction: Direction,
        count: usize,
        data: &mut [Wide<T>],
    ) -> Result<(), Error> {
        let mix =
            self.mixes[direction as usize].of_columns.as_ref().expect("`column_way` has looked");
        mix.on_columns(
            &|data| surely(self.of_pairs.map_columns(Forward, count, data)),
            count,
            data,
        );
        Ok(())
    }
}

fn check_order(order: usize) -> Result<(), Error> {
    check_range("the order of the Hadamard matrix", order as u64, 1, MAX_ORDER as u64)
}
