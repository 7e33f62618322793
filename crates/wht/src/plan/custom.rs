//! The transform with the caller's own butterfly.

use wht_algebra::internal::RowOrder;

use crate::{Error, Ordering};

/// Transforms a slice of any type in place, unscaled, with the caller's butterfly.
///
/// `butterfly(a, b)` should leave `a + b` in `a` and `a - b` in `b`. It is called
/// `N/2 · log2 N` times, at the distances 1, 2, 4, …, so floats get the bits of a plan.
///
/// ```
/// const PRIME: u32 = 17;
/// let mut residues = [1, 2, 3, 4];
/// wht::transform_by(&mut residues, wht::Ordering::Sequency, |a, b| {
///     (*a, *b) = ((*a + *b) % PRIME, (*a + PRIME - *b) % PRIME);
/// })?;
/// assert_eq!(residues, [10, 13, 0, 15]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// If the slice is not empty and its length is no power of two, or does not match a linear
/// ordering's matrix.
pub fn transform_by<T>(
    data: &mut [T],
    ordering: Ordering,
    mut butterfly: impl FnMut(&mut T, &mut T),
) -> Result<(), Error> {
    if !data.is_empty() {
        RowOrder::new(ordering, data.len())?;
        halves_then_across(data, &mut butterfly);
    }
    Ok(Ordering::Hadamard.reorder(ordering, data)?)
}

/// [`transform_by`] with the transposed matrix, which undoes it up to a factor of `N`.
///
/// ```
/// use wht::Ordering::Kaczmarz;
///
/// let butterfly = |a: &mut i128, b: &mut i128| (*a, *b) = (*a + *b, *a - *b);
/// let mut data = [1, 2, 3, 4, 5, 6, 7, 9];
/// wht::transform_by(&mut data, Kaczmarz, butterfly)?;
/// wht::transform_transposed_by(&mut data, Kaczmarz, butterfly)?;
/// assert_eq!(data, [8, 16, 24, 32, 40, 48, 56, 72]);
/// # Ok::<(), wht::Error>(())
/// ```
///
/// # Errors
/// As for [`transform_by`].
pub fn transform_transposed_by<T>(
    data: &mut [T],
    ordering: Ordering,
    butterfly: impl FnMut(&mut T, &mut T),
) -> Result<(), Error> {
    if data.is_empty() {
        return Ok(());
    }
    let (before, order) = RowOrder::new(ordering, data.len())?.transposed();
    if let Some(involution) = before {
        involution.exchanges(data.len()).for_each(|(low, high)| data.swap(low, high));
    }
    transform_by(data, *order.ordering(), butterfly)
}

fn halves_then_across<T>(data: &mut [T], butterfly: &mut impl FnMut(&mut T, &mut T)) {
    let (lower, upper) = data.split_at_mut(data.len() / 2);
    if lower.len() > 1 {
        halves_then_across(lower, butterfly);
        halves_then_across(upper, butterfly);
    }
    lower.iter_mut().zip(upper).for_each(|(a, b)| butterfly(a, b));
}
