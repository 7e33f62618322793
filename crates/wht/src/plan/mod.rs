//! A transform that has been checked once and can run many times.

mod axes;
#[cfg(feature = "alloc")]
pub(crate) mod bits;
mod builder;
mod custom;
mod map;
mod route;
mod slice;
#[cfg(feature = "ndarray")]
mod view;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

pub use axes::{forward_axes, inverse_axes};
pub use builder::PlanBuilder;
pub use custom::{transform_by, transform_transposed_by};
pub use slice::{forward, forward_scaled, inverse};
use wht_algebra::internal::{Direction, RowOrder};

use self::builder::Scaling;
use self::route::Route;
use crate::engine::{Arithmetic, Computed};
use crate::error::check_rows;
use crate::simd::Backend;
use crate::{Element, Error, Integer, Norm, Ordering, SimdLevel, Transform};

/// A Walsh-Hadamard transform of one length, ordering and scale, on the best instruction set.
///
/// A plan is cheap to build and holds no shared state. It takes data at any alignment, and gives
/// the same bits everywhere. In place it allocates nothing, except for long rows of half floats.
/// [`Transform`] has the calls that it shares with the other maps, such as `forward_from`.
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
    routes: [Route<T>; 2],
    scaling: Scaling,
    /// The flips, eight to a byte, as the kernels read them.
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
        Transform::forward(self, rows)
    }

    /// Undoes [`Plan::forward`]. For integers, `inverse(forward(x))` is `x` whenever the forward
    /// transform did not wrap.
    ///
    /// # Errors
    /// If `rows` ends in a partial row, a division of integers is not exact, a checked plan would
    /// wrap, or there is no memory for a long row of half floats.
    #[inline]
    pub fn inverse(&self, rows: &mut [T]) -> Result<(), Error> {
        Transform::inverse(self, rows)
    }

    /// Transforms the rows of `src` into `dst`. The copy is a part of the first load, except in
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
        Transform::forward_into(self, src, dst)
    }

    /// Undoes [`Plan::forward_into`].
    ///
    /// # Errors
    /// If the lengths differ, and as for [`Plan::inverse`].
    #[inline]
    pub fn inverse_into(&self, src: &[T], dst: &mut [T]) -> Result<(), Error> {
        Transform::inverse_into(self, src, dst)
    }

    /// The order of the outputs. A linear ordering that equals a named one comes back by that name.
    pub fn ordering(&self) -> Ordering {
        *self.order.ordering()
    }

    /// The norm, unless a scale has replaced it.
    pub fn norm(&self) -> Option<Norm> {
        if let Scaling::Norm(norm) = self.scaling { Some(norm) } else { None }
    }

    /// The scale, if the plan was given one.
    pub fn scale(&self) -> Option<f64> {
        if let Scaling::Scale(scale) = self.scaling { Some(scale) } else { None }
    }

    /// Whether each input is negated, if the plan was given signs.
    #[cfg(feature = "alloc")]
    pub fn signs(&self) -> Option<impl ExactSizeIterator<Item = bool>> {
        self.signs.as_deref().map(|bytes| bits::unpacked(bytes, self.row_len()))
    }

    /// Whether this is a plan of integers that refuses to wrap.
    pub fn is_checked(&self) -> bool {
        self.routes.iter().any(|route| route.arithmetic == Arithmetic::Checked)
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
        if job.arithmetic == Arithmetic::Unscaled {
            job.arithmetic = Arithmetic::Checked;
        }
        check_rows(rows.len(), self.row_len())?;
        match T::as_computed_mut(rows) {
            Some(rows) if !rows.is_empty() => Computed::rows(&job, None, rows),
            _ => Ok(()),
        }
    }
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
