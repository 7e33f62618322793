//! A transform that has been checked once and can run many times.

mod axes;
#[cfg(feature = "alloc")]
pub(crate) mod bits;
mod builder;
mod custom;
pub(crate) mod element;
pub(crate) mod pieces;
mod route;
mod slice;
#[cfg(feature = "ndarray")]
mod view;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

#[cfg(feature = "alloc")]
pub(crate) use axes::check_shape;
pub use axes::{forward_axes, inverse_axes};
pub use builder::PlanBuilder;
pub use custom::{transform_by, transform_transposed_by};
pub use element::{Element, Float, Integer};
pub use slice::{forward, inverse};
use wht_algebra::internal::{Direction, RowOrder};

use self::element::Wide;
use self::pieces::Pieces;
use self::route::Route;
use crate::engine::{Arithmetic, Computed, Job};
use crate::error::{check_len, check_rows};
use crate::kernel::Signs;
use crate::simd::Backend;
use crate::{Error, Ordering, SimdLevel};

/// A Walsh-Hadamard transform of one length, ordering and scale, on the best instruction set.
///
/// A plan is cheap to build and holds no shared state. It takes data at any alignment, and gives
/// the same bits everywhere. In place it allocates nothing, except for long rows of half floats.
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
    order: RowOrder,
    /// For the forward transform and for the inverse.
    routes: [Route<Wide<T>>; 2],
    /// The bytes of [`Signs`].
    #[cfg(feature = "alloc")]
    signs: Option<Vec<u8>>,
    parallel: bool,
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
    /// `|x| ≤ T::MAX / N`. Otherwise see [`PlanBuilder::checked`].
    ///
    /// # Errors
    /// If `rows` ends in a partial row, a division of integers is not exact, a checked plan would
    /// wrap, or there is no memory for a long row of half floats.
    #[inline]
    pub fn forward(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run_in_place(Direction::Forward, rows)
    }

    /// Undoes [`Plan::forward`]. For integers, `inverse(forward(x))` is `x` whenever the forward
    /// transform did not wrap.
    ///
    /// # Errors
    /// If `rows` ends in a partial row, a division of integers is not exact, a checked plan would
    /// wrap, or there is no memory for a long row of half floats.
    #[inline]
    pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        self.run_in_place(Direction::Inverse, rows)
    }

    /// Transforms the rows of `src` into `dst`. The copy is a part of the first pass, except in
    /// the inverse of Kaczmarz order.
    ///
    /// A division of integers, or a checked plan, is tried on a buffer first, so that an error
    /// leaves `dst` as it was. For rows of more than 4096 elements that buffer is on the heap, and
    /// without the `alloc` feature the call gives [`Error::OutOfMemory`].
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
    #[inline]
    pub fn forward_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        self.run_into(Direction::Forward, src, dst)
    }

    /// Undoes [`Plan::forward_into`].
    ///
    /// # Errors
    /// If the lengths differ, and as for [`Plan::inverse`].
    #[inline]
    pub fn inverse_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        self.run_into(Direction::Inverse, src, dst)
    }

    #[inline(always)]
    fn run_in_place(&self, direction: Direction, rows: &mut [T]) -> Result<(), Error> {
        if let Some(kernel) = self.routes[direction as usize].plain_kernel(rows.len())
            && let Some(rows) = T::as_computed_mut(rows)
        {
            kernel(self.backend, rows);
            return Ok(());
        }
        self.run(direction, None, rows)
    }

    #[inline(always)]
    fn run_into(&self, direction: Direction, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        check_len("the destination", dst.len(), src.len())?;
        self.run(direction, Some(src), dst)
    }

    /// `src` is the input, unless that is in `data`.
    #[inline(always)]
    fn run(&self, direction: Direction, src: Option<&[T]>, data: &mut [T]) -> Result<(), Error> {
        if let Some(kernel) = self.routes[direction as usize].kernel(data.len())
            && let Some(data) = T::as_computed_mut(data)
        {
            let (source, finish) = self.job(direction).ends(src.and_then(T::as_computed));
            kernel.run(self.backend, &source, data, &finish);
            return Ok(());
        }
        self.run_in_steps(direction, src, data)
    }

    #[inline(never)]
    fn run_in_steps(
        &self,
        direction: Direction,
        src: Option<&[T]>,
        data: &mut [T],
    ) -> Result<(), Error> {
        run(&self.job(direction), src, data)
    }

    /// Transforms whole rows of floats, which cannot fail.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn apply(&self, direction: Direction, src: Option<&[T]>, rows: &mut [T]) {
        self.run(direction, src, rows).expect("the rows are whole");
    }

    /// How rows of `len`, which this plan helps to transform, may be cut up.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn pieces(&self, len: usize, parallel: bool) -> Pieces<'_> {
        Pieces { backend: &self.backend, block: len, row_len: len, parallel }
    }

    #[inline(always)]
    fn signs(&self) -> Option<Signs<'_>> {
        #[cfg(feature = "alloc")]
        return self.signs.as_deref().map(Signs::new);
        #[cfg(not(feature = "alloc"))]
        None
    }

    #[inline(always)]
    fn job(&self, direction: Direction) -> Job<'_, Wide<T>> {
        let Route { recipe, arithmetic, .. } = &self.routes[direction as usize];
        let job = Job::new(&self.backend, &self.order, direction, *arithmetic);
        Job { recipe: Some(recipe), signs: self.signs(), parallel: self.parallel, ..job }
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

/// Runs a job on whole rows.
fn run<T: Element>(job: &Job<Wide<T>>, src: Option<&[T]>, data: &mut [T]) -> Result<(), Error> {
    if data.is_empty() {
        return Ok(());
    }
    let row_len = job.order.size();
    // The test on bits spares a division, which costs as much as a short transform.
    if data.len() & (row_len - 1) != 0 {
        check_rows(data.len(), row_len)?;
    }
    if let Some(data) = T::as_computed_mut(data) {
        return Computed::rows(job, src.and_then(T::as_computed), data);
    }
    if T::run_converting(job, src, data) {
        return Ok(());
    }
    let pieces = Pieces { backend: job.backend, block: row_len, row_len, parallel: job.parallel };
    pieces.run(src, data, |src, data| {
        Computed::rows(job, src, data).expect("floats cannot fail");
    })
}

/// Runs a job on whole blocks of `count` columns.
fn run_on_columns<T: Element>(
    job: &Job<Wide<T>>,
    count: usize,
    data: &mut [T],
) -> Result<(), Error> {
    if count == 1 || data.is_empty() {
        return run(job, None, data);
    }
    if let Some(data) = T::as_computed_mut(data) {
        return Computed::columns(job, count, data);
    }
    let (backend, row_len, parallel) = (job.backend, job.order.size(), job.parallel);
    Pieces { backend, block: count * row_len, row_len, parallel }.run(None, data, |_, data| {
        Computed::columns(job, count, data).expect("floats cannot fail");
    })
}

/// Lists the steps of the forward transform, each with the stages that it does, and names the
/// instruction set. The steps in brackets are one call. The text may change in any release.
impl<T: Element> fmt::Display for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (len, ordering, recipe) =
            (self.row_len(), self.order.ordering(), self.routes[0].recipe);
        let threads = if self.parallel { ", parallel" } else { "" };
        write!(f, "length {len} in {ordering} order: {recipe}, {}{threads}", self.simd())
    }
}

impl<T: Element> fmt::Debug for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("row_len", &self.row_len())
            .field("ordering", self.order.ordering())
            .field("simd", &self.simd())
            .field("arithmetic", &self.routes.each_ref().map(|route| route.arithmetic))
            .finish_non_exhaustive()
    }
}
