//! A plan's own calls on an `ndarray` view, which need no import of the trait.

use ndarray::{ArrayViewMut, Axis, Dimension};

use crate::{Element, Error, Plan, Transform};

impl<T: Element> Plan<T> {
    /// Transforms a view along one axis, in place. Needs the `ndarray` feature.
    ///
    /// The view may be transposed, stepped or reversed, and nothing outside it is touched. It is
    /// fastest if the elements along some axis lie together. A view with gaps needs up to 16 bytes
    /// for each element of one row, which are on the heap for rows of more than 4096 elements, or
    /// more than 128 of `Complex<f64>`. Half floats need a strip's buffer, as in
    /// [`Transform::forward_axis`]. The stack does not grow with the axes.
    ///
    /// ```
    /// use ndarray::{Axis, array, s};
    ///
    /// let mut data = array![1, 9, 2, 9, 3, 9, 4, 9];
    /// let plan = wht::Plan::new(4, wht::Ordering::Hadamard)?;
    /// plan.forward_view(data.slice_mut(s![..;2]), Axis(0))?;
    /// assert_eq!(data, array![10, 9, -2, 9, -4, 9, 0, 9]);
    /// # Ok::<(), wht::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the axis does not exist or has another length than the plan, a division of integers is
    /// not exact, or the buffer cannot be allocated.
    pub fn forward_view<D: Dimension>(
        &self,
        view: ArrayViewMut<T, D>,
        axis: Axis,
    ) -> Result<(), Error> {
        Transform::forward_view(self, view, axis)
    }

    /// Undoes [`Plan::forward_view`].
    ///
    /// # Errors
    /// As for [`Plan::forward_view`].
    pub fn inverse_view<D: Dimension>(
        &self,
        view: ArrayViewMut<T, D>,
        axis: Axis,
    ) -> Result<(), Error> {
        Transform::inverse_view(self, view, axis)
    }
}
