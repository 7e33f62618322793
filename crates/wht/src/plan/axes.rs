//! Transforms along the axes of a row-major array.

use wht_algebra::internal::{Direction, RowOrder};

use crate::builder::arithmetic;
use crate::element::Computed;
use crate::engine::{Arithmetic, Job};
use crate::error::check_len;
use crate::plan::run;
use crate::simd::Backend;
use crate::{Element, Error, Norm, Ordering, Plan, SimdLevel};

impl<T: Element> Plan<T> {
    /// Transforms a row-major array along one axis, in place. The other axes may have any length.
    ///
    /// ```
    /// let mut matrix = [1, 2, 3, 4];
    /// wht::Plan::new(2, wht::Ordering::Hadamard)?.forward_axis(&mut matrix, &[2, 2], 0)?;
    /// assert_eq!(matrix, [4, 6, -2, -2]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the shape does not match the data, the axis does not exist or has another length than
    /// the plan, or a division of integers is not exact.
    pub fn forward_axis(&self, data: &mut [T], shape: &[usize], axis: usize) -> Result<(), Error> {
        self.run_axis(Direction::Forward, data, shape, axis)
    }

    /// Undoes [`Plan::forward_axis`].
    ///
    /// # Errors
    /// As for [`Plan::forward_axis`].
    pub fn inverse_axis(&self, data: &mut [T], shape: &[usize], axis: usize) -> Result<(), Error> {
        self.run_axis(Direction::Inverse, data, shape, axis)
    }

    fn run_axis(
        &self,
        direction: Direction,
        data: &mut [T],
        shape: &[usize],
        axis: usize,
    ) -> Result<(), Error> {
        check_shape(shape, data.len())?;
        self.check_axis(shape, axis)?;
        run(&Job { inner: inner(shape, axis), ..self.job(direction) }, None, data)
    }

    pub(crate) fn check_axis(&self, shape: &[usize], axis: usize) -> Result<(), Error> {
        check_len("the axis", axis_len(shape, axis)?, self.row_len())
    }
}

/// Transforms a row-major array along several axes in turn, and then scales once.
///
/// `0..shape.len()` names all axes. The sequence of the axes decides how floats round: `[1, 0]`
/// gives the bits of the 2-D `wht!`.
///
/// ```
/// use wht::{Norm, Ordering};
///
/// let mut matrix = [1, 2, 3, 4];
/// wht::forward_axes(&mut matrix, &[2, 2], 0..2, Ordering::Hadamard, Norm::Backward)?;
/// assert_eq!(matrix, [10, -2, -4, 0]);
/// wht::inverse_axes(&mut matrix, &[2, 2], [1, 0], Ordering::Hadamard, Norm::Backward)?;
/// assert_eq!(matrix, [1, 2, 3, 4]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// If the shape does not match the data; if an axis does not exist, is named twice, or does not
/// suit the ordering; or if integers cannot be scaled exactly.
pub fn forward_axes<T: Element>(
    data: &mut [T],
    shape: &[usize],
    axes: impl IntoIterator<Item = usize, IntoIter: Clone>,
    ordering: Ordering,
    norm: Norm,
) -> Result<(), Error> {
    run_axes(Direction::Forward, data, shape, axes.into_iter(), ordering, norm)
}

/// Undoes [`forward_axes`].
///
/// # Errors
/// As for [`forward_axes`].
pub fn inverse_axes<T: Element>(
    data: &mut [T],
    shape: &[usize],
    axes: impl IntoIterator<Item = usize, IntoIter: Clone>,
    ordering: Ordering,
    norm: Norm,
) -> Result<(), Error> {
    run_axes(Direction::Inverse, data, shape, axes.into_iter(), ordering, norm)
}

fn run_axes<T: Element>(
    direction: Direction,
    data: &mut [T],
    shape: &[usize],
    axes: impl Iterator<Item = usize> + Clone,
    ordering: Ordering,
    norm: Norm,
) -> Result<(), Error> {
    check_shape(shape, data.len())?;
    let (mut count, mut total) = (0, 1_usize);
    for axis in axes.clone() {
        total = total.saturating_mul(RowOrder::new(ordering, axis_len(shape, axis)?)?.size());
        if axes.clone().take(count).any(|earlier| earlier == axis) {
            return Err(Error::RepeatedAxis { axis });
        }
        count += 1;
    }
    let last = arithmetic(direction, norm, total)?;
    if data.is_empty() {
        return Ok(());
    }
    let backend = Backend::best(SimdLevel::Avx512);
    T::with_computed(None, data, data.len(), |_, data| {
        let mut along = |axis, direction, arithmetic| {
            let order = RowOrder::new(ordering, shape[axis])?;
            let job = Job::new(&backend, &order, direction, arithmetic);
            Computed::transform(&Job { inner: inner(shape, axis), ..job }, None, data)
        };
        for (done, axis) in axes.clone().enumerate() {
            // Integers divide along each axis, so that nothing overflows on the way.
            let is_scaled = done + 1 == count || last == Arithmetic::Divided;
            if along(axis, direction, if is_scaled { last } else { Arithmetic::Plain }).is_err() {
                for axis in axes.clone().take(done) {
                    along(axis, direction.opposite(), Arithmetic::Plain)?;
                }
                return Err(Error::Inexact { divisor: total });
            }
        }
        Ok(())
    })
}

pub(crate) fn check_shape(shape: &[usize], len: usize) -> Result<(), Error> {
    let mut sides = shape.iter().filter(|&&side| side != 0);
    let elements = sides.try_fold(1_usize, |product, &side| product.checked_mul(side));
    let elements = elements.map(|elements| if shape.contains(&0) { 0 } else { elements });
    (elements == Some(len)).then_some(()).ok_or(Error::ShapeMismatch { elements, len })
}

fn axis_len(shape: &[usize], axis: usize) -> Result<usize, Error> {
    shape.get(axis).copied().ok_or(Error::NoSuchAxis { axis, dimensions: shape.len() })
}

fn inner(shape: &[usize], axis: usize) -> usize {
    shape[axis + 1..].iter().product()
}
