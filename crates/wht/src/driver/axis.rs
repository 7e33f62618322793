//! Calls along one axis of a row-major array.

use wht_algebra::internal::Direction;

use super::{ColumnWay, Element, Map, rows};
use crate::Error;
use crate::error::check_len;

pub fn run<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    data: &mut [T],
    shape: &[usize],
    axis: usize,
) -> Result<(), Error> {
    check_shape(shape, data.len())?;
    check_axis(shape, axis, map.setting().row_len)?;
    on_blocks(map, direction, columns_after(shape, axis), data)
}

/// Maps whole blocks of `count` columns.
pub(super) fn on_blocks<T: Element, M: Map<T> + ?Sized>(
    map: &M,
    direction: Direction,
    count: usize,
    data: &mut [T],
) -> Result<(), Error> {
    if count == 1 || data.is_empty() {
        return rows::run(map, direction, None, data);
    }
    if let (ColumnWay::Anywhere(own), Some(data)) =
        (map.column_way(count), T::as_computed_mut(data))
    {
        return own.map_columns(direction, count, data);
    }
    #[cfg(feature = "alloc")]
    return super::columns::on_blocks(map, direction, count, data);
    #[cfg(not(feature = "alloc"))]
    unreachable!("half floats and the other maps need `alloc`")
}

pub fn check_shape(shape: &[usize], len: usize) -> Result<(), Error> {
    let mut sides = shape.iter().filter(|&&side| side != 0);
    let elements = sides.try_fold(1_usize, |product, &side| product.checked_mul(side));
    let elements = elements.map(|elements| if shape.contains(&0) { 0 } else { elements });
    (elements == Some(len)).then_some(()).ok_or(Error::ShapeMismatch { elements, len })
}

#[inline]
pub(super) fn check_axis(shape: &[usize], axis: usize, row_len: usize) -> Result<(), Error> {
    check_len("the axis", axis_len(shape, axis)?, row_len)
}

pub fn axis_len(shape: &[usize], axis: usize) -> Result<usize, Error> {
    shape.get(axis).copied().ok_or(Error::NoSuchAxis { axis, dimensions: shape.len() })
}

/// The elements between two neighbours along an axis.
pub fn columns_after(shape: &[usize], axis: usize) -> usize {
    shape[axis + 1..].iter().product()
}
