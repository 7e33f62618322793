//! Transforms along an axis of an `ndarray` view.

use ndarray::{ArrayViewMut, Axis, Dimension};
use wht_algebra::internal::Direction;

use super::element::Wide;
use super::run_on_columns;
use crate::engine::{Computed, Job};
use crate::kernel::Line;
use crate::tuning::{GAPPED_RUN, HALF_STRIP_COLUMNS, SCRATCH_LEN, SMALL_ROW_LEN};
use crate::{Element, Error, Plan, scratch};

impl<T: Element> Plan<T> {
    /// Transforms a view along one axis, in place. Needs the `ndarray` feature.
    ///
    /// The view may be transposed, stepped or reversed, and nothing outside it is touched. It is
    /// fastest if the elements along some axis lie together. A view with gaps needs up to 16 bytes
    /// for each element of one row, which are on the heap for rows of more than 4096 elements, or
    /// more than 128 of `Complex<f64>`. Half floats along columns go 128 columns at a time, and
    /// need up to 512 bytes for each element of one. The stack does not grow with the axes.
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
            return run_on_columns(&job, stride.unsigned_abs(), data);
        }
        // Work that can fail is tried on every row before the first one is changed.
        let rounds: &[bool] = if job.arithmetic.can_fail() { &[false, true] } else { &[true] };
        let is_direct = rounds.len() == 1 && T::as_computed(&[]).is_some();
        if stride == 1 && is_direct && self.row_len() > 1 {
            return view.lanes_mut(axis).into_iter().try_for_each(|row| {
                self.run_in_place(direction, row.into_slice().expect("the stride is 1"))
            });
        }
        let Some(across) = widest_line(&mut view, axis).filter(|_| stride != 1) else {
            return by_rows(&job, view, axis, rounds);
        };
        let fills_vectors = view.len_of(across) >> <Wide<T>>::geometry(job.backend).lane_bits > 0;
        let (last, columns) = (view.ndim() - 1, strip_columns::<T>(self.row_len()));
        view.swap_axes(across.index(), last);
        view.swap_axes(if axis.index() == last { across.index() } else { axis.index() }, last - 1);
        match columns {
            _ if is_direct && fills_vectors => by_lines(&job, view),
            2.. => by_strips(&job, view, columns, rounds),
            _ => by_rows(&job, view, Axis(last - 1), rounds),
        }
    }
}

/// The other axis whose elements lie together, if there is one, with all that continue it merged in.
fn widest_line<T, D: Dimension>(view: &mut ArrayViewMut<T, D>, axis: Axis) -> Option<Axis> {
    let others = (0..view.ndim()).map(Axis).filter(|&other| other != axis);
    for other in others.clone() {
        if view.stride_of(other) < 0 {
            view.invert_axis(other);
        }
    }
    let across =
        others.clone().find(|&other| view.stride_of(other) == 1 && view.len_of(other) > 1)?;
    for _ in others.clone() {
        for other in others.clone().filter(|&other| other != across) {
            view.merge_axes(other, across);
        }
    }
    Some(across)
}

/// Transforms down the last axis but one, where the data lies, with vectors along the last.
fn by_lines<T: Element, D: Dimension>(
    job: &Job<Wide<T>>,
    mut view: ArrayViewMut<T, D>,
) -> Result<(), Error> {
    let mut lines = view
        .rows_mut()
        .into_iter()
        .map(|line| line.into_slice().and_then(T::as_computed_mut).expect("the stride is 1"));
    with_slices(job.order.size(), |block| {
        while let Some(first) = lines.next() {
            let lines = core::iter::once(first).chain(&mut lines);
            block.iter_mut().zip(lines).for_each(|(slot, line)| *slot = line);
            Computed::lines(job, block);
        }
    })
}

/// How many columns of `len` go through the buffer together.
fn strip_columns<T: Element>(len: usize) -> usize {
    let least = if T::as_computed(&[]).is_some() { 1 } else { HALF_STRIP_COLUMNS };
    // The kernel for a few columns has a buffer too, and on short rows both must fit a small stack.
    let room = scratch::stack_len::<Wide<T>>(len) >> u32::from(len <= SMALL_ROW_LEN);
    (room / len).max(least)
}

/// [`by_lines`] through a buffer, for so many columns at a time.
fn by_strips<T: Element, D: Dimension>(
    job: &Job<Wide<T>>,
    mut view: ArrayViewMut<T, D>,
    columns: usize,
    rounds: &[bool],
) -> Result<(), Error> {
    let (len, last) = (job.order.size(), view.ndim() - 1);
    let columns = columns.min(view.len_of(Axis(last)));
    scratch::anywhere(len * columns, len, |buffer| {
        for &writes in rounds {
            for mut strips in view.axis_chunks_iter_mut(Axis(last), columns) {
                let buffer = &mut buffer[..len * strips.len_of(Axis(last))];
                // A recursion over the outer axes would take stack for each of them.
                for mut index in 0..strips.len() / buffer.len() {
                    let mut strip = strips.view_mut();
                    for outer in (0..last - 1).rev().map(Axis) {
                        let side = strip.len_of(outer);
                        strip.collapse_axis(outer, index % side);
                        index /= side;
                    }
                    through_buffer(job, &mut strip, buffer, writes)?;
                }
            }
        }
        Ok(())
    })
}

/// The strip fills the buffer.
fn through_buffer<T: Element, D: Dimension>(
    job: &Job<Wide<T>>,
    strip: &mut ArrayViewMut<T, D>,
    buffer: &mut [Wide<T>],
    writes: bool,
) -> Result<(), Error> {
    let count = buffer.len() >> job.order.bits();
    for (line, to) in strip.rows().into_iter().zip(buffer.chunks_exact_mut(count)) {
        T::to_computed(job.backend, line.to_slice().expect("the stride is 1"), to);
    }
    Computed::columns(job, count, buffer)?;
    let lines = strip.rows_mut().into_iter().take_while(|_| writes);
    for (line, from) in lines.zip(buffer.chunks_exact(count)) {
        T::from_computed(job.backend, from, line.into_slice().expect("the stride is 1"));
    }
    Ok(())
}

/// Lends room for `len` slices: on the stack up to [`SCRATCH_LEN`], and on the heap above.
fn with_slices<'a, T: 'a>(len: usize, work: impl FnOnce(&mut [Line<'a, T>])) -> Result<(), Error> {
    #[inline(never)]
    fn frame<'a, T: 'a, const LEN: usize>(len: usize, work: impl FnOnce(&mut [Line<'a, T>])) {
        // A constant fills the array without a second copy on the stack.
        let mut slices = [const { [].as_mut_slice() }; LEN];
        work(&mut slices[..len]);
    }
    match len {
        0..=32 => frame::<T, 32>(len, work),
        33..=256 => frame::<T, 256>(len, work),
        257..=1024 => frame::<T, 1024>(len, work),
        1025..=SCRATCH_LEN => frame::<T, SCRATCH_LEN>(len, work),
        _ => work(&mut scratch::collect(len, (0..len).map(|_| Line::default()))?),
    }
    Ok(())
}

/// Transforms one row after another in a buffer.
fn by_rows<T: Element, D: Dimension>(
    job: &Job<Wide<T>>,
    mut view: ArrayViewMut<T, D>,
    axis: Axis,
    rounds: &[bool],
) -> Result<(), Error> {
    let (len, backend) = (job.order.size(), job.backend);
    scratch::anywhere(len, len, |buffer| {
        let mut run = [T::default(); GAPPED_RUN];
        for &writes in rounds {
            for mut row in view.lanes_mut(axis) {
                if let Some(row) = row.as_slice() {
                    T::to_computed(backend, row, buffer);
                } else {
                    for (from, to) in
                        row.axis_chunks_iter(Axis(0), GAPPED_RUN).zip(buffer.chunks_mut(GAPPED_RUN))
                    {
                        from.assign_to(&mut run[..to.len()]);
                        T::to_computed(backend, &run[..to.len()], to);
                    }
                }
                Computed::rows(job, None, buffer)?;
                match row.as_slice_mut() {
                    _ if !writes => {}
                    Some(row) => T::from_computed(backend, buffer, row),
                    None => {
                        for (from, to) in buffer
                            .chunks(GAPPED_RUN)
                            .zip(row.axis_chunks_iter_mut(Axis(0), GAPPED_RUN))
                        {
                            T::from_computed(backend, from, &mut run[..from.len()]);
                            ndarray::aview1(&run[..from.len()]).assign_to(to);
                        }
                    }
                }
            }
        }
        Ok(())
    })
}
