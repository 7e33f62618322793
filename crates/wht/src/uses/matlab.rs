//! `fwht` and `ifwht` as MATLAB and Octave define them. Only this module pads or cuts.
//!
//! Their default ordering is [`Ordering::Sequency`], and their `dyadic` is [`Ordering::Paley`].
//!
//! ```
//! use wht::Ordering::Sequency;
//! use wht::matlab::{fwht, ifwht};
//!
//! let spectrum = fwht(&[37.0, 26.0, 7.0], None, Sequency)?;
//! assert_eq!(spectrum, [17.5, 14.0, 1.0, 4.5]);
//! assert_eq!(ifwht(&spectrum, None, Sequency)?, [37.0, 26.0, 7.0, 0.0]);
//! # Ok::<(), wht::Error>(())
//! ```

use alloc::vec::Vec;

use crate::driver::axis::check_shape;
use crate::{Error, Norm, Ordering, Plan, scratch};

/// Pads `x` with zeros to the next power of two, or pads or cuts it to `n`. Then transforms it
/// and divides by that length.
///
/// # Errors
/// If `n` is no power of two, does not match a linear ordering, or is too large to allocate.
#[inline]
pub fn fwht(x: &[f64], n: Option<usize>, ordering: Ordering) -> Result<Vec<f64>, Error> {
    fwht_columns(x, [x.len(), 1], n, ordering)
}

/// Undoes [`fwht`]. It pads or cuts in the same way, and does not scale.
///
/// # Errors
/// As for [`fwht`].
#[inline]
pub fn ifwht(x: &[f64], n: Option<usize>, ordering: Ordering) -> Result<Vec<f64>, Error> {
    ifwht_columns(x, [x.len(), 1], n, ordering)
}

/// [`fwht`] of each column of a row-major matrix of the shape `[rows, columns]`. The result is
/// row-major too, with the same number of columns.
///
/// ```
/// let spectra = wht::matlab::fwht_columns(&[1.0, 2.0, 3.0, 4.0], [2, 2], None, wht::Ordering::Paley)?;
/// assert_eq!(spectra, [2.0, 3.0, -1.0, -1.0]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// If the shape does not match `x`, and as for [`fwht`].
#[inline]
pub fn fwht_columns(
    x: &[f64],
    shape: [usize; 2],
    n: Option<usize>,
    ordering: Ordering,
) -> Result<Vec<f64>, Error> {
    resized(x, shape, n, ordering, Plan::forward_axis)
}

/// [`ifwht`] of each column, as in [`fwht_columns`].
///
/// # Errors
/// As for [`fwht_columns`].
#[inline]
pub fn ifwht_columns(
    x: &[f64],
    shape: [usize; 2],
    n: Option<usize>,
    ordering: Ordering,
) -> Result<Vec<f64>, Error> {
    resized(x, shape, n, ordering, Plan::inverse_axis)
}

fn resized(
    x: &[f64],
    shape @ [rows, columns]: [usize; 2],
    n: Option<usize>,
    ordering: Ordering,
    transform: impl Fn(&Plan<f64>, &mut [f64], &[usize], usize) -> Result<(), Error>,
) -> Result<Vec<f64>, Error> {
    check_shape(&shape, x.len())?;
    if x.is_empty() && n.is_none() {
        return Ok(Vec::new());
    }
    let n = n.unwrap_or_else(|| rows.next_power_of_two());
    let plan = Plan::builder(n).ordering(ordering).norm(Norm::Forward).build()?;
    let bytes = (n as u128 * columns as u128).saturating_mul(size_of::<f64>() as u128);
    let len = n.checked_mul(columns).ok_or(Error::OutOfMemory { bytes })?;
    let mut y = scratch::collect(len, x.iter().copied().chain(core::iter::repeat(0.0)).take(len))?;
    transform(&plan, &mut y, &[n, columns], 0)?;
    Ok(y)
}
