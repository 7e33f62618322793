//! The columns of a flat array of floats that need a buffer, or threads from the driver.

use wht_algebra::internal::Direction;

use super::element::Wide;
use super::rows::surely;
use super::sheet::{Flat, Listed};
use super::strips::Strips;
use super::{ColumnWay, Element, Map, Setting, Threads};
use crate::engine::cut::{in_parallel, share, task_count};
use crate::tuning::SHARED_COLUMNS;
use crate::{Error, scratch};

/// Maps whole blocks of `count` columns.
pub(super) fn on_blocks<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    count: usize,
    data: &mut [T],
) -> Result<(), Error> {
    let Setting { backend, row_len, threads } = map.setting();
    // To cut a small array into strips would take longer than to map it.
    if let ColumnWay::Anywhere(own) = map.column_way(count)
        && data.len() <= scratch::stack_len::<Wide<T>>(row_len)
    {
        scratch::on_stack(data.len(), |buffer| {
            T::to_computed(backend, data, buffer);
            surely(own.map_columns(direction, count, buffer));
            T::from_computed(backend, buffer, data);
        });
        return Ok(());
    }
    let (block, sides) = (row_len * count, [data.len() / count, count]);
    let (blocks, bytes) = (data.len() / block, data.len() * size_of::<Wide<T>>());
    let tasks = |units| task_count(threads != Threads::One, bytes, || units);
    let (by_blocks, by_columns) = (tasks(blocks), tasks(count.div_ceil(SHARED_COLUMNS)));
    let strips = Strips::new(map, direction, sides, by_blocks >= by_columns);
    if by_blocks >= by_columns {
        if let (ColumnWay::Packed(own), Some(data)) =
            (map.column_way(count), T::as_computed_mut(data))
        {
            share(by_blocks, block, None::<&[T]>, data, &mut [(); 0], |_, data, _| {
                surely(own.map_columns(direction, count, data));
            });
            return Ok(());
        }
        return strips.with_buffers(by_blocks, |buffers| {
            share(by_blocks, block, None::<&[T]>, data, buffers, |_, data, buffer| {
                surely(strips.run(&mut Flat { data, count }, buffer, true));
            });
            Ok(())
        });
    }

    // There are too few blocks, so each thread gets its own columns of every line.
    let width = count.div_ceil(by_columns).next_multiple_of(SHARED_COLUMNS);
    let mut sheets = scratch::collect(by_columns, core::iter::empty())?;
    for _ in 0..count.div_ceil(width) {
        sheets.push(Listed { lines: scratch::collect(row_len, core::iter::empty())?, count });
    }
    let mut blocks = data.chunks_exact_mut(block);
    strips.with_buffers(sheets.len(), |buffers| {
        blocks.try_for_each(|block| {
            sheets.iter_mut().for_each(|sheet| sheet.lines.clear());
            for line in block.chunks_exact_mut(count) {
                let own_parts = sheets.iter_mut().zip(line.chunks_mut(width));
                own_parts.for_each(|(sheet, part)| sheet.lines.push(part));
            }
            let tasks = sheets.iter_mut().zip(buffers.chunks_exact_mut(strips.buffer_len()));
            in_parallel(tasks, &|(sheet, buffer)| strips.run(sheet, buffer, true))
        })
    })
}
