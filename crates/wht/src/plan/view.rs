//! Transforms along an axis of an `ndarray` view.

use core::slice;

use ndarray::{ArrayViewMut, Axis, Dimension};
use wht_algebra::internal::Direction;

use crate::element::Computed;
use crate::engine::{Arithmetic, Job};
use crate::plan::run;
use crate::{Element, Error, Plan, scratch};

impl<T: Element> Plan<T> {
    /// Transforms a view along one axis, in place. Needs the `ndarray` feature.
    ///
    /// The view may be transposed, stepped or reversed, and nothing outside it is touched. One
    /// that has gaps or runs backwards along the axis goes through a buffer of one row, which is
    /// on the heap above 4096 elements.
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
        self.run_view(Direction::Forward, view, axis)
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
        self.run_view(Direction::Inverse, view, axis)
    }

    fn run_view<D: Dimension>(
        &self,
        direction: Direction,
        mut view: ArrayViewMut<T, D>,
        axis: Axis,
    ) -> Result<(), Error> {
        self.check_axis(view.shape(), axis.index())?;
        if view.is_empty() {
            return Ok(());
        }
        let job = self.job(direction);
        let stride = if self.row_len() == 1 { 1 } else { view.stride_of(axis) };
        if let (1.., Some(data)) = (stride, view.as_slice_memory_order_mut()) {
            return run(&Job { inner: stride.unsigned_abs(), ..job }, None, data);
        }
        // A division is tried on every row before the first one is changed.
        let rounds: &[bool] =
            if job.arithmetic == Arithmetic::Divided { &[false, true] } else { &[true] };
        scratch::anywhere(self.row_len(), |buffer| {
            for &writes in rounds {
                for mut row in view.lanes_mut(axis) {
                    match row.as_slice() {
                        Some(row) => T::to_computed(row, buffer),
                        None => row.iter().zip(&mut *buffer).for_each(|(from, to)| {
                            T::to_computed(slice::from_ref(from), slice::from_mut(to));
                        }),
                    }
                    Computed::transform(&job, None, buffer)?;
                    match row.as_slice_mut() {
                        _ if !writes => {}
                        Some(row) => T::from_computed(buffer, row),
                        None => buffer.iter().zip(row).for_each(|(from, to)| {
                            T::from_computed(slice::from_ref(from), slice::from_mut(to));
                        }),
                    }
                }
            }
            Ok(())
        })
    }
}
