//! Calls along one axis of an `ndarray` view.

use alloc::vec::Vec;

use ndarray::{ArrayViewMut, Axis, Dimension, Slice};
use wht_algebra::internal::Direction;

use super::element::Wide;
use super::sheet::{Region, Sheet};
use super::strips::Strips;
use super::{ColumnWay, Element, Map, OwnLines, Threads, axis, gapped_row, rows};
use crate::engine::Computed;
use crate::engine::cut::{in_parallel, task_count};
use crate::kernel::Line;
use crate::tuning::{SCRATCH_LEN, SHARED_COLUMNS};
use crate::{Error, scratch};

pub fn run<T: Element, M: Map<T> + ?Sized, D: Dimension>(
    map: &M,
    direction: Direction,
    mut view: ArrayViewMut<T, D>,
    axis: Axis,
) -> Result<(), Error> {
    let (setting, len) = (map.setting(), map.setting().row_len);
    axis::check_axis(view.shape(), axis.index(), len)?;
    if view.is_empty() {
        return Ok(());
    }
    let stride = if len == 1 { 1 } else { view.stride_of(axis) };
    if let (1.., Some(data)) = (stride, view.as_slice_memory_order_mut()) {
        return axis::on_blocks(map, direction, stride.unsigned_abs(), data);
    }
    let can_fail = rows::can_fail(map, direction);
    let needs_no_buffer = !can_fail && T::as_computed(&[]).is_some();
    let (parallel, leaves_stack) =
        (setting.threads != Threads::One, matches!(map.column_way(1), ColumnWay::Anywhere(_)));
    let mut call = Call { view, axis, can_fail, parallel, leaves_stack };
    if stride == 1 && needs_no_buffer && len > 1 {
        return call.run(0, &|view, _, _| {
            view.lanes_mut(axis).into_iter().try_for_each(|row| {
                rows::run(map, direction, None, row.into_slice().expect("the stride is 1"))
            })
        });
    }
    if stride != 1
        && let Some(columns) = call.make_sheets()
    {
        let fills_vectors = columns >> <Wide<T>>::geometry(setting.backend).lane_bits > 0;
        if let (ColumnWay::Anywhere(own), true) =
            (map.column_way(columns), needs_no_buffer && fills_vectors)
        {
            return call.by_lines(own, direction);
        }
        let strips = Strips::new(map, direction, [len, columns], false);
        if strips.columns > 1 {
            let work: &ViewWork<T, D> = &|view, buffer, writes| {
                for_each_sheet(view, |sheet| strips.run(sheet, buffer, writes))
            };
            return match call.tasks() {
                1 => strips.with_buffers(1, |buffer| call.on_one_thread(buffer, work)),
                _ => call.run(strips.buffer_len(), work),
            };
        }
    }
    let axis = call.axis;
    call.run(len, &|view, buffer, writes| {
        let mut rows = view.lanes_mut(axis).into_iter();
        rows.try_for_each(|row| gapped_row::run(map, direction, row, buffer, writes))
    })
}

/// A view with gaps, and how it is mapped.
struct Call<'a, T, D> {
    view: ArrayViewMut<'a, T, D>,
    axis: Axis,
    can_fail: bool,
    parallel: bool,
    /// Whether the map leaves room on the stack for a buffer. The others may fill it themselves.
    leaves_stack: bool,
}

/// Maps a part of the view with the help of a buffer. Unless it `writes`, it only looks for an error.
type ViewWork<'a, T, D> =
    dyn Fn(&mut ArrayViewMut<T, D>, &mut [Wide<T>], bool) -> Result<(), Error> + Sync + 'a;

impl<T: Element, D: Dimension> Call<'_, T, D> {
    /// Work that can fail is tried on every row before the first one is changed.
    fn rounds(&self) -> impl Iterator<Item = bool> + use<T, D> {
        [false, true].into_iter().skip(usize::from(!self.can_fail))
    }

    /// The axis that threads share, and the most of them that it has room for.
    fn shared_axis(&self) -> Option<(Axis, usize)> {
        let others = (0..self.view.ndim()).map(Axis).filter(|&other| other != self.axis);
        let least = |other| if self.view.stride_of(other) == 1 { SHARED_COLUMNS } else { 1 };
        others
            .map(|other| (other, self.view.len_of(other) / least(other)))
            .max_by_key(|pair| pair.1)
    }

    fn tasks(&self) -> usize {
        let bytes = self.view.len().saturating_mul(size_of::<Wide<T>>());
        task_count(self.parallel, bytes, || self.shared_axis().map_or(1, |(_, most)| most))
    }

    /// A part of the view for each of several threads.
    fn parts(&mut self) -> Result<Vec<ArrayViewMut<'_, T, D>>, Error> {
        let (tasks, (shared, _)) = (self.tasks(), self.shared_axis().expect("there are tasks"));
        let each = self.view.len_of(shared).div_ceil(tasks);
        scratch::collect(tasks, self.view.axis_chunks_iter_mut(shared, each))
    }

    fn on_one_thread(
        &mut self,
        buffer: &mut [Wide<T>],
        work: &ViewWork<T, D>,
    ) -> Result<(), Error> {
        self.rounds().try_for_each(|writes| work(&mut self.view, buffer, writes))
    }

    /// All buffers are taken first, so that no row has changed if there is too little memory.
    fn run(&mut self, buffer_len: usize, work: &ViewWork<T, D>) -> Result<(), Error> {
        if self.tasks() == 1 {
            let row_len = self.view.len_of(self.axis);
            return match buffer_len {
                0 => self.on_one_thread(&mut [], work),
                _ if self.leaves_stack => {
                    scratch::anywhere(buffer_len, row_len, |own| self.on_one_thread(own, work))
                }
                _ => scratch::on_heap(buffer_len, |own| self.on_one_thread(own, work)),
            };
        }
        let (mut rounds, mut parts, each) = (self.rounds(), self.parts()?, buffer_len.max(1));
        scratch::on_heap(parts.len() * each, |buffers| {
            rounds.try_for_each(|writes| {
                let tasks = parts.iter_mut().zip(buffers.chunks_exact_mut(each));
                in_parallel(tasks, &|(part, buffer)| work(part, buffer, writes))
            })
        })
    }

    /// Makes the last two axes a sheet, if the elements along another axis lie together, and gives
    /// its columns.
    fn make_sheets(&mut self) -> Option<usize> {
        let (view, axis) = (&mut self.view, self.axis.index());
        let (across, last) = (widest_line(view, self.axis)?.index(), view.ndim() - 1);
        view.swap_axes(across, last);
        view.swap_axes(if axis == last { across } else { axis }, last - 1);
        self.axis = Axis(last - 1);
        Some(view.len_of(Axis(last)))
    }

    /// Maps the sheets where they lie, by a list of their lines.
    fn by_lines(mut self, own: &dyn OwnLines<Wide<T>>, direction: Direction) -> Result<(), Error> {
        let len = self.view.len_of(self.axis);
        if self.tasks() == 1 {
            return with_list(len, |list| map_lines(own, direction, &mut self.view, list));
        }
        let mut parts = self.parts()?;
        let mut lists = empty_lines(parts.len() * len)?;
        in_parallel(parts.iter_mut().zip(lists.chunks_exact_mut(len)), &|(part, list)| {
            map_lines(own, direction, part, list);
            Ok(())
        })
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

fn map_lines<'a, T: Element, D: Dimension>(
    own: &dyn OwnLines<Wide<T>>,
    direction: Direction,
    view: &'a mut ArrayViewMut<T, D>,
    list: &mut [Line<'a, Wide<T>>],
) {
    let mut lines = view
        .rows_mut()
        .into_iter()
        .map(|line| line.into_slice().and_then(T::as_computed_mut).expect("the stride is 1"));
    while let Some(first) = lines.next() {
        let lines = core::iter::once(first).chain(&mut lines);
        list.iter_mut().zip(lines).for_each(|(slot, line)| *slot = line);
        own.map_lines(direction, list);
    }
}

/// Lends room for `len` lines: on the stack up to [`SCRATCH_LEN`], and on the heap above.
fn with_list<'a, T: 'a>(len: usize, work: impl FnOnce(&mut [Line<'a, T>])) -> Result<(), Error> {
    #[inline(never)]
    fn frame<'a, T: 'a, const LEN: usize>(len: usize, work: impl FnOnce(&mut [Line<'a, T>])) {
        // A constant fills the array without a second copy on the stack.
        let mut lines = [const { [].as_mut_slice() }; LEN];
        work(&mut lines[..len]);
    }
    match len {
        0..=32 => frame::<T, 32>(len, work),
        33..=256 => frame::<T, 256>(len, work),
        257..=1024 => frame::<T, 1024>(len, work),
        1025..=SCRATCH_LEN => frame::<T, SCRATCH_LEN>(len, work),
        _ => work(&mut empty_lines(len)?),
    }
    Ok(())
}

fn empty_lines<'a, T>(len: usize) -> Result<Vec<Line<'a, T>>, Error> {
    scratch::collect(len, (0..len).map(|_| Line::default()))
}

/// Visits the last two axes at each index of the others.
fn for_each_sheet<T, D: Dimension>(
    view: &mut ArrayViewMut<T, D>,
    mut visit: impl FnMut(&mut dyn Sheet<T>) -> Result<(), Error>,
) -> Result<(), Error> {
    let outer = view.ndim() - 2;
    // A recursion over the outer axes would take stack for each of them.
    for mut index in 0..view.shape()[..outer].iter().product() {
        let mut sheet = view.view_mut();
        for axis in (0..outer).rev().map(Axis) {
            let side = sheet.len_of(axis);
            sheet.collapse_axis(axis, index % side);
            index /= side;
        }
        visit(&mut sheet)?;
    }
    Ok(())
}

/// All axes but the last two have the length 1.
impl<T, D: Dimension> Sheet<T> for ArrayViewMut<'_, T, D> {
    fn sides(&self) -> [usize; 2] {
        [2, 1].map(|back| self.len_of(Axis(self.ndim() - back)))
    }
    fn stride(&self) -> isize {
        self.stride_of(Axis(self.ndim() - 2))
    }
    fn visit(&mut self, Region { lines, columns }: &Region, visit: &mut dyn FnMut(&mut [T])) {
        let down = Axis(self.ndim() - 2);
        let mut part = self.slice_axis_mut(down, Slice::from(lines.clone()));
        for line in part.rows_mut() {
            visit(&mut line.into_slice().expect("the stride is 1")[columns.clone()]);
        }
    }
}
