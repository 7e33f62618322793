//! Transforms along the axes of a row-major array.

use wht_algebra::internal::{Direction, RowOrder};

use super::builder::arithmetic;
use super::element::Wide;
use super::pieces::Pieces;
use super::run_on_columns;
use crate::engine::{Arithmetic, Computed, Job};
use crate::error::check_len;
use crate::simd::Backend;
use crate::tuning::L1_BLOCK_BYTES;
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
    /// the plan, and as for [`Plan::forward`].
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
        run_on_columns(&self.job(direction), inner(shape, axis), data)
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
                    along(sweep, direction.opposite(), Arithmetic::Plain, data)?;
                }
                return Err(Error::Inexact { divisor: total });
            }
        }
        return Ok(());
    }
    // Axes of 1 change nothing, and the others are no more than the bits of a length.
    const MOST: usize = usize::BITS as usize;
    let (mut bits, mut inners, mut count) = ([0_u8; MOST], [0; MOST], 0);
    for (len, inner) in sweeps.filter(|&(len, _)| len > 1) {
        (bits[count], inners[count], count) = (len.ilog2() as u8, inner, count + 1);
    }
    let block: usize = shape[outermost..].iter().product();
    let piece = block * (L1_BLOCK_BYTES / size_of::<Wide<T>>() / block).max(1);
    Pieces { backend, block, row_len: longest, parallel: false }.run(None, data, |_, data| {
        for blocks in data.chunks_mut(piece) {
            for done in 0..count {
                let arithmetic = if done + 1 == count { last } else { Arithmetic::Plain };
                along((1 << bits[done], inners[done]), direction, arithmetic, blocks)
                    .expect("the axes were checked");
            }
        }
    })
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
        Some((self.shape[outermost..=innermost].iter().product(), inner(self.shape, innermost)))
    }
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
