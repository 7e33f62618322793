//! Transforms along the axes of a row-major array.

use wht_algebra::internal::{Direction, RowOrder};

use super::builder::arithmetic;
use crate::driver::axis::{axis_len, check_shape, columns_after};
use crate::driver::element::Wide;
use crate::driver::pieces::Pieces;
use crate::driver::{Setting, Threads};
use crate::engine::{Arithmetic, Computed, Job};
use crate::simd::Backend;
use crate::tuning::{L1_BLOCK_BYTES, SCRATCH_LEN};
use crate::{Element, Error, Norm, Ordering, Plan, SimdLevel, Transform};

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
    /// the plan, and as for [`Plan::forward`].
    pub fn forward_axis(&self, data: &mut [T], shape: &[usize], axis: usize) -> Result<(), Error> {
        Transform::forward_axis(self, data, shape, axis)
    }

    /// Undoes [`Plan::forward_axis`].
    ///
    /// # Errors
    /// As for [`Plan::forward_axis`].
    pub fn inverse_axis(&self, data: &mut [T], shape: &[usize], axis: usize) -> Result<(), Error> {
        Transform::inverse_axis(self, data, shape, axis)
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
    let (total, longest) = measure_axes(shape, axes.clone(), &ordering)?;
    let last = arithmetic(direction, norm, total)?;
    let Some(outermost) = axes.clone().min().filter(|_| !data.is_empty()) else { return Ok(()) };
    let (backend, ordering) = (&Backend::best(SimdLevel::BEST), &ordering);
    let sweeps = Sweeps { shape, axes, merges: matches!(ordering, Ordering::Hadamard) };
    let along = |(len, inner), direction, arithmetic, data: &mut [Wide<T>]| {
        let order = order_of(ordering, len);
        let job = Job::new(backend, &order, direction, arithmetic);
        Computed::columns(&job, inner, data)
    };
    if let (Arithmetic::Divided, Some(data)) = (last, T::as_computed_mut(data)) {
        // Integers divide along each axis, so that nothing overflows on the way.
        for (done, sweep) in sweeps.clone().enumerate() {
            if along(sweep, direction, last, data).is_err() {
                for sweep in sweeps.take(done) {
                    along(sweep, direction.opposite(), Arithmetic::Unscaled, data)?;
                }
                return Err(Error::Inexact { divisor: total });
            }
        }
        return Ok(());
    }
    // Axes of 1 change nothing. Each other one doubles the elements, so there are at most 64.
    const MOST: usize = usize::BITS as usize;
    let (mut bits, mut inners, mut count) = ([0_u8; MOST], [0; MOST], 0);
    for (len, inner) in sweeps.filter(|&(len, _)| len > 1) {
        (bits[count], inners[count], count) = (len.ilog2() as u8, inner, count + 1);
    }
    let block: usize = shape[outermost..].iter().product();
    let piece = block * (L1_BLOCK_BYTES / size_of::<Wide<T>>() / block).max(1);
    if T::as_computed(&[]).is_none() && count == 1 && block > SCRATCH_LEN {
        // One axis needs no more than a strip of the half floats to be widened at a time.
        let shape = [data.len() / (total * inners[0]), total, inners[0]];
        return by_a_plan(direction, data, &shape, ordering, norm);
    }
    let setting = Setting { backend, row_len: longest, threads: Threads::One };
    Pieces { setting, block }.in_place(data, |data| {
        for blocks in data.chunks_mut(piece) {
            for done in 0..count {
                let arithmetic = if done + 1 == count { last } else { Arithmetic::Unscaled };
                along((1 << bits[done], inners[done]), direction, arithmetic, blocks)
                    .expect("the axes were checked");
            }
        }
    })
}

/// Transforms the middle one of three axes.
#[inline(never)]
fn by_a_plan<T: Element>(
    direction: Direction,
    data: &mut [T],
    shape: &[usize; 3],
    ordering: &Ordering,
    norm: Norm,
) -> Result<(), Error> {
    let plan = Plan::builder(shape[1]).ordering(*ordering).norm(norm).build()?;
    crate::driver::axis::run(&plan, direction, data, shape, 1)
}

/// Checks the axes, and gives the product of their lengths and the longest.
///
/// This and the next are outlined so that their copies of the ordering leave the stack again.
#[inline(never)]
fn measure_axes(
    shape: &[usize],
    axes: impl Iterator<Item = usize> + Clone,
    ordering: &Ordering,
) -> Result<(usize, usize), Error> {
    let (mut total, mut longest) = (1_usize, 1);
    for (count, axis) in axes.clone().enumerate() {
        let len = axis_len(shape, axis)?;
        if len > 0 {
            total = total.saturating_mul(RowOrder::new(*ordering, len)?.size());
            longest = longest.max(len);
        }
        if axes.clone().take(count).any(|earlier| earlier == axis) {
            return Err(Error::RepeatedAxis { axis });
        }
    }
    Ok((total, longest))
}

#[inline(never)]
fn order_of(ordering: &Ordering, len: usize) -> RowOrder {
    RowOrder::new(*ordering, len).expect("the axes were checked")
}

/// The length of each transform in turn, and the elements between two of its neighbours.
#[derive(Clone)]
struct Sweeps<'a, I> {
    shape: &'a [usize],
    axes: I,
    /// In Hadamard order, adjacent axes with the inner one first are one transform of their
    /// product, with the same additions.
    merges: bool,
}

impl<I: Iterator<Item = usize> + Clone> Iterator for Sweeps<'_, I> {
    type Item = (usize, usize);

    fn next(&mut self) -> Option<Self::Item> {
        let innermost = self.axes.next()?;
        let mut outermost = innermost;
        while self.merges && outermost > 0 && self.axes.clone().next() == Some(outermost - 1) {
            outermost = self.axes.next()?;
        }
        Some((
            self.shape[outermost..=innermost].iter().product(),
            columns_after(self.shape, innermost),
        ))
    }
}
