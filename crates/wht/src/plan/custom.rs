//! The transform with the caller's own butterfly.

use core::cell::Cell;

use wht_algebra::internal::{Involution, RowOrder};

use crate::kernel::network::unrolled;
use crate::kernel::reversal::reverse_places;
use crate::tuning::L1_BLOCK_BYTES;
use crate::{Error, Ordering};

/// Transforms a slice of any type in place, unscaled, with the caller's butterfly.
///
/// `butterfly(a, b)` should leave `a + b` in `a` and `a - b` in `b`. It is called
/// `N/2 · log2 N` times, at the distances 1, 2, 4, …, so `f32` and `f64` get the bits of a plan.
/// Half floats do not: they are rounded at each stage here, and only once in a plan.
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
    if data.is_empty() {
        return Ok(());
    }
    let order = RowOrder::new(ordering, data.len())?;
    match order.ordering() {
        Ordering::Sequency => stages::<T, true>(data, &mut butterfly),
        _ => stages::<T, false>(data, &mut butterfly),
    }
    match order.ordering() {
        Ordering::Sequency | Ordering::Paley => reverse(data),
        Ordering::Kaczmarz => {
            reverse(data);
            reverse_octaves(data);
        }
        _ => Ordering::Hadamard.reorder(ordering, data)?,
    }
    Ok(())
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
    if before == Some(Involution::Kaczmarz) {
        reverse_octaves(data);
    }
    transform_by(data, *order.ordering(), butterfly)
}

/// All stages, depth first. See the kernels for what `CROSSED` ones are.
fn stages<T, const CROSSED: bool>(data: &mut [T], butterfly: &mut impl FnMut(&mut T, &mut T)) {
    let (len, mut distance) = (data.len(), 1);
    if len > 8 && size_of_val(data) > L1_BLOCK_BYTES {
        data.chunks_exact_mut(len / 2).for_each(|half| stages::<T, CROSSED>(half, butterfly));
        distance = len / 2;
    }
    // With a constant distance, the compiler unrolls and vectorises a short stage.
    unrolled!(BIT in 4 => if distance == 1 << BIT && distance < len {
        stage::<T, CROSSED>(data, 1 << BIT, butterfly);
        distance *= 2;
    });
    while distance < len {
        stage::<T, CROSSED>(data, distance, butterfly);
        distance *= 2;
    }
}

#[inline(always)]
fn stage<T, const CROSSED: bool>(
    data: &mut [T],
    distance: usize,
    butterfly: &mut impl FnMut(&mut T, &mut T),
) {
    let straight = if CROSSED { distance.div_ceil(2) } else { distance };
    for block in data.chunks_exact_mut(2 * distance) {
        let (lefts, rights) = block.split_at_mut(distance);
        let (lefts, rights) = (lefts.split_at_mut(straight), rights.split_at_mut(straight));
        lefts.0.iter_mut().zip(rights.0).for_each(|(a, b)| butterfly(a, b));
        for (a, b) in lefts.1.iter_mut().zip(rights.1) {
            butterfly(a, b);
            core::mem::swap(a, b);
        }
    }
}

fn reverse<T>(data: &mut [T]) {
    reverse_places(data.len().ilog2(), data, Cell::swap);
}

/// Kaczmarz's `q`.
fn reverse_octaves<T>(data: &mut [T]) {
    (2..data.len().ilog2()).for_each(|octave| reverse(&mut data[1 << octave..2 << octave]));
}
