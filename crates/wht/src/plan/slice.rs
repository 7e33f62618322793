//! The transform of one slice, without a plan.

use wht_algebra::internal::{Direction, RowOrder};

use super::builder::arithmetic;
use super::run;
use crate::engine::{Computed, Job};
use crate::simd::Backend;
use crate::{Element, Error, Norm, Ordering, SimdLevel};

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
    let (backend, order) = (Backend::best(SimdLevel::BEST), RowOrder::new(ordering, data.len()));
    // By reference: to move the ordering costs as much as a short transform.
    let order = order.as_ref().map_err(|&error| Error::from(error))?;
    let arithmetic = arithmetic(direction, Norm::Backward, data.len())?;
    let job = Job::new(&backend, order, direction, arithmetic);
    // A short row needs no recipe but the one that its kernel was compiled from.
    if let Some(data) = T::as_computed_mut(data)
        && let Some(stages) = job.short_order()
        && let Some(kernel) = Computed::short(&backend, stages, order.bits(), data.len())
    {
        let (source, finish) = job.ends(None);
        kernel.run(backend, &source, data, &finish);
        return Ok(());
    }
    run(&job, None, data)
}
