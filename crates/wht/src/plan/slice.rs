//! The transform of one slice, without a plan.

use wht_algebra::internal::{Direction, RowOrder};

use super::builder::{arithmetic, scaled_by};
use crate::driver::element::RealOf;
use crate::driver::pieces::Pieces;
use crate::driver::rows::surely;
use crate::driver::{Setting, Threads};
use crate::engine::{Arithmetic, Computed, Job};
use crate::simd::{Backend, Real};
use crate::{Element, Error, Float, Norm, Ordering, SimdLevel};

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
    whole_slice(Direction::Forward, data, ordering, |_| Ok(Arithmetic::Unscaled))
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
    let direction = Direction::Inverse;
    whole_slice(direction, data, ordering, |len| arithmetic(direction, Norm::Backward, len))
}

/// Transforms the whole slice in place, and multiplies by `scale`. It has the bits of a plan with
/// that [`scale`](crate::PlanBuilder::scale).
///
/// ```
/// let mut data = [1.0_f32, 2.0, 3.0, 4.0];
/// wht::forward_scaled(&mut data, wht::Ordering::Hadamard, 0.5)?;
/// assert_eq!(data, [5.0, -1.0, -2.0, 0.0]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// As for [`forward`], and if a plan would refuse the scale, as it does zero and NaN.
#[inline]
pub fn forward_scaled<T: Float>(
    data: &mut [T],
    ordering: Ordering,
    scale: f64,
) -> Result<(), Error> {
    /// Every plan takes these, at any length, which spares a short call the check's division.
    const USUAL_SCALES: core::ops::Range<f64> = 1e-15..1e15;
    whole_slice(Direction::Forward, data, ordering, |len| match USUAL_SCALES.contains(&scale) {
        true => Ok(Arithmetic::Scaled(Real::from_f64(scale))),
        false => scaled_by(scale, len).map(|[forward, _]| forward),
    })
}

/// `arithmetic` gets the length, once that has been checked.
#[inline(always)]
fn whole_slice<T: Element>(
    direction: Direction,
    data: &mut [T],
    ordering: Ordering,
    arithmetic: impl FnOnce(usize) -> Result<Arithmetic<RealOf<T>>, Error>,
) -> Result<(), Error> {
    if data.is_empty() {
        return Ok(());
    }
    let (backend, order) = (Backend::best(SimdLevel::BEST), RowOrder::new(ordering, data.len()));
    // By reference: to move the ordering costs as much as a short transform.
    let order = order.as_ref().map_err(|&error| Error::from(error))?;
    let job = Job::new(&backend, order, direction, arithmetic(data.len())?);
    // A short row needs no recipe but the one that its kernel was compiled from.
    if let Some(kernel) = job.short_kernel(data.len()) {
        job.run_short(kernel, None, data);
        return Ok(());
    }
    in_steps(order, direction, job.arithmetic, data)
}

/// It makes its own job, so that a short call need not store one.
#[inline(never)]
fn in_steps<T: Element>(
    order: &RowOrder,
    direction: Direction,
    arithmetic: Arithmetic<RealOf<T>>,
    row: &mut [T],
) -> Result<(), Error> {
    let backend = &Backend::best(SimdLevel::BEST);
    let job = &Job::new(backend, order, direction, arithmetic);
    if let Some(row) = T::as_computed_mut(row) {
        return Computed::rows(job, None, row);
    }
    let setting = Setting { backend, row_len: row.len(), threads: Threads::One };
    Pieces::of_rows(setting).in_place(row, |row| surely(Computed::rows(job, None, row)))
}
