//! A transform that has been checked once and can run many times.

use core::fmt;

use wht_algebra::internal::{Direction, RowOrder};

#[cfg(feature = "alloc")]
use crate::bits::SignWords;
use crate::builder::{PlanBuilder, RealOf, arithmetic};
use crate::element::Computed;
use crate::engine::{Arithmetic, Job, Path};
use crate::error::{check_len, check_rows};
use crate::simd::Backend;
use crate::{Element, Error, Integer, Norm, Ordering, SimdLevel};

/// A Walsh-Hadamard transform of one length, ordering and scale, on the best instruction set.
///
/// A plan is cheap to build and holds no shared state. It takes data at any alignment, allocates
/// nothing for `f32`, `f64`, integers and complex numbers, and gives the same bits everywhere.
///
/// ```
/// use wht::{Ordering, Plan};
///
/// let plan = Plan::<f32>::new(4, Ordering::Sequency)?;
/// let mut rows = [1.0, 2.0, 3.0, 4.0, 1.0, 1.0, 1.0, 1.0];
/// plan.forward(&mut rows)?;
/// assert_eq!(rows, [10.0, -4.0, 0.0, -2.0, 4.0, 0.0, 0.0, 0.0]);
/// plan.inverse(&mut rows)?;
/// assert_eq!(rows[..4], [1.0, 2.0, 3.0, 4.0]);
/// # Ok::<(), wht::Error>(())
/// ```
#[derive(Clone)]
pub struct Plan<T: Element> {
    pub(crate) backend: Backend,
    pub(crate) order: RowOrder,
    /// For the forward transform and for the inverse.
    pub(crate) arithmetic: [Arithmetic<RealOf<T>>; 2],
    #[cfg(feature = "alloc")]
    pub(crate) signs: Option<SignWords<T::Computed>>,
    pub(crate) parallel: bool,
}

impl<T: Element> Plan<T> {
    /// A plan for rows of `len` elements, whose inverse divides by `len`.
    ///
    /// # Errors
    /// If `len` is no power of two, or does not match a linear ordering's matrix.
    pub fn new(len: usize, ordering: Ordering) -> Result<Self, Error> {
        Self::builder(len).ordering(ordering).build()
    }

    /// Starts a plan with more choices than [`Plan::new`] has.
    pub fn builder<'a>(len: usize) -> PlanBuilder<'a, T> {
        PlanBuilder::new(len)
    }

    /// The length of a row.
    pub fn row_len(&self) -> usize {
        self.order.size()
    }

    /// The instruction set in use.
    pub fn simd(&self) -> SimdLevel {
        self.backend.level()
    }

    /// Transforms any whole number of rows in place.
    ///
    /// Unscaled integers wrap, in debug and release alike. They cannot if every input has
    /// `|x| ≤ T::MAX / N`. Otherwise see [`Plan::forward_checked`].
    ///
    /// # Errors
    /// If `rows` ends in a partial row, or a division of integers is not exact.
    pub fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
        run(&self.job(Direction::Forward), None, rows)
    }

    /// Undoes [`Plan::forward`]. For integers, `inverse(forward(x))` is `x` whenever the forward
    /// transform did not wrap.
    ///
    /// # Errors
    /// If `rows` ends in a partial row, or a division of integers is not exact.
    pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        run(&self.job(Direction::Inverse), None, rows)
    }

    /// Transforms the rows of `src` into `dst`. The copy is a part of the first pass, except in
    /// the inverse of Kaczmarz order.
    ///
    /// A division of integers is tried on a buffer first, so that an error leaves `dst` as it
    /// was. For rows of more than 4096 elements that buffer is on the heap.
    ///
    /// ```
    /// let mut spectrum = [0; 4];
    /// wht::Plan::new(4, wht::Ordering::Paley)?.forward_into(&[1, 2, 3, 4], &mut spectrum)?;
    /// assert_eq!(spectrum, [10, -4, -2, 0]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the lengths differ, and as for [`Plan::forward`].
    pub fn forward_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        self.run_into(Direction::Forward, src, dst)
    }

    /// Undoes [`Plan::forward_into`].
    ///
    /// # Errors
    /// If the lengths differ, and as for [`Plan::inverse`].
    pub fn inverse_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        self.run_into(Direction::Inverse, src, dst)
    }

    fn run_into(&self, direction: Direction, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        check_len("the destination", dst.len(), src.len())?;
        run(&self.job(direction), Some(src), dst)
    }

    #[inline]
    pub(crate) fn job(&self, direction: Direction) -> Job<'_, T::Computed> {
        #[cfg(feature = "alloc")]
        let signs = self.signs.as_ref().map(|signs| signs.words(direction));
        #[cfg(not(feature = "alloc"))]
        let signs = None;
        let arithmetic = self.arithmetic[direction as usize];
        let job = Job::new(&self.backend, &self.order, direction, arithmetic);
        Job { signs, parallel: self.parallel, ..job }
    }
}

impl<T: Integer> Plan<T> {
    /// [`Plan::forward`] that refuses to wrap.
    ///
    /// ```
    /// let plan = wht::Plan::<i16>::new(16, wht::Ordering::Hadamard)?;
    /// let mut loud = [4095; 16];
    /// assert!(plan.forward_checked(&mut loud).is_err());
    /// assert_eq!(loud, [4095; 16]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// Exactly when a true output does not fit `T`, and as for [`Plan::forward`].
    pub fn forward_checked(&self, rows: &mut [T]) -> Result<(), Error> {
        let mut job = self.job(Direction::Forward);
        if job.arithmetic == Arithmetic::Plain {
            job.arithmetic = Arithmetic::Checked;
        }
        run(&job, None, rows)
    }
}

/// Runs a job on whole blocks.
#[inline]
pub(crate) fn run<T: Element>(
    job: &Job<T::Computed>,
    other: Option<&[T]>,
    data: &mut [T],
) -> Result<(), Error> {
    if data.is_empty() {
        return Ok(());
    }
    // The test on bits spares a division, which costs as much as a short transform.
    if data.len().trailing_zeros() < job.order.bits() {
        check_rows(data.len(), job.order.size())?;
    }
    let block = job.inner << job.order.bits();
    T::with_computed(other, data, block, |other, data| Computed::transform(job, other, data))
}

/// Transforms the whole slice in place, unscaled.
///
/// ```
/// let mut data = [19, -1, 11, -9, -7, 13, -15, 5];
/// wht::forward(&mut data, wht::Ordering::Sequency)?;
/// assert_eq!(data, [16, 24, 0, 32, 0, 0, 80, 0]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// If the slice is not empty and its length is no power of two, or does not match a linear
/// ordering's matrix.
#[inline]
pub fn forward<T: Element>(data: &mut [T], ordering: Ordering) -> Result<(), Error> {
    whole_slice(Direction::Forward, data, ordering)
}

/// Undoes [`forward`]: the transposed transform, divided by the length.
///
/// ```
/// let mut data = [16, 24, 0, 32, 0, 0, 80, 0];
/// wht::inverse(&mut data, wht::Ordering::Sequency)?;
/// assert_eq!(data, [19, -1, 11, -9, -7, 13, -15, 5]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// As for [`forward`], and if a division of integers is not exact.
#[inline]
pub fn inverse<T: Element>(data: &mut [T], ordering: Ordering) -> Result<(), Error> {
    whole_slice(Direction::Inverse, data, ordering)
}

#[inline(always)]
fn whole_slice<T: Element>(
    direction: Direction,
    data: &mut [T],
    ordering: Ordering,
) -> Result<(), Error> {
    if data.is_empty() {
        return Ok(());
    }
    let (backend, order) = (Backend::best(SimdLevel::Avx512), RowOrder::new(ordering, data.len()));
    // By reference: to move the ordering costs as much as a short transform.
    let order = order.as_ref().map_err(|&error| Error::from(error))?;
    let arithmetic = arithmetic(direction, Norm::Backward, data.len())?;
    run(&Job::new(&backend, order, direction, arithmetic), None, data)
}

/// Says which path and instruction set the plan runs.
impl<T: Element> fmt::Display for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (ordering, geometry) = (self.order.ordering(), T::Computed::kernels(&self.backend).1);
        let path = Path::of(ordering, self.order.bits(), geometry);
        write!(f, "length {} in {ordering} order: {path}", self.row_len())?;
        if matches!(ordering, Ordering::Kaczmarz | Ordering::Linear(_)) {
            f.write_str(", with a permutation pass")?;
        }
        write!(f, ", {}{}", self.simd(), if self.parallel { ", parallel" } else { "" })
    }
}

impl<T: Element> fmt::Debug for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("row_len", &self.row_len())
            .field("ordering", self.order.ordering())
            .field("simd", &self.simd())
            .field("arithmetic", &self.arithmetic)
            .finish_non_exhaustive()
    }
}
