//! One row of a view, with any stride.

use ndarray::{ArrayView1, ArrayViewMut1, Axis};
use wht_algebra::internal::Direction;

use super::element::Wide;
use super::{Element, Map};
use crate::Error;
use crate::simd::Backend;
use crate::tuning::GAPPED_RUN;

/// Maps it through a buffer. Unless it `writes`, this only looks for an error.
pub fn run<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    mut row: ArrayViewMut1<T>,
    buffer: &mut [Wide<T>],
    writes: bool,
) -> Result<(), Error> {
    let backend = map.setting().backend;
    let is_reversed = row.stride_of(Axis(0)) < 0;
    if let Some(row) = row.as_slice_memory_order_mut() {
        // To reverse a row twice is faster than to read it backwards.
        let turn = |row: &mut [T]| {
            if is_reversed {
                row.reverse()
            }
        };
        turn(row);
        let mut result = Ok(());
        if !map.in_one_call(direction, None, row) {
            T::to_computed(backend, row, buffer);
            result = map.map_rows(direction, None, buffer);
            if writes && result.is_ok() {
                T::from_computed(backend, buffer, row);
            }
        }
        turn(row);
        return result;
    }
    match T::as_stored_mut(buffer) {
        Some(buffer) => row.assign_to(buffer),
        None => widen_with_gaps(backend, row.view(), buffer),
    }
    map.map_rows(direction, None, buffer)?;
    match T::as_stored_mut(buffer) {
        _ if !writes => {}
        Some(buffer) => ndarray::aview1(buffer).assign_to(row),
        None => narrow_with_gaps(backend, buffer, row),
    }
    Ok(())
}

fn widen_with_gaps<T: Element>(backend: &Backend, row: ArrayView1<T>, buffer: &mut [Wide<T>]) {
    let mut run = [T::default(); GAPPED_RUN];
    for (from, to) in row.axis_chunks_iter(Axis(0), GAPPED_RUN).zip(buffer.chunks_mut(GAPPED_RUN)) {
        from.assign_to(&mut run[..to.len()]);
        T::to_computed(backend, &run[..to.len()], to);
    }
}

fn narrow_with_gaps<T: Element>(backend: &Backend, buffer: &[Wide<T>], mut row: ArrayViewMut1<T>) {
    let mut run = [T::default(); GAPPED_RUN];
    for (from, to) in buffer.chunks(GAPPED_RUN).zip(row.axis_chunks_iter_mut(Axis(0), GAPPED_RUN)) {
        T::from_computed(backend, from, &mut run[..from.len()]);
        ndarray::aview1(&run[..from.len()]).assign_to(to);
    }
}
