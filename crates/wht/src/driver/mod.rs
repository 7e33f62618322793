//! The one driver of every map.
//!
//! A [`Map`] says what it does to whole rows, in the type that it computes in. The driver makes the
//! calls of [`Transform`] out of that: it checks the arguments, converts, shares the work among
//! threads, and turns columns into rows.

pub(crate) mod axis;
#[cfg(feature = "alloc")]
mod columns;
pub(crate) mod element;
#[cfg(feature = "ndarray")]
mod gapped_row;
mod narrower;
pub(crate) mod pieces;
pub(crate) mod rows;
#[cfg(feature = "alloc")]
mod sheet;
#[cfg(feature = "alloc")]
mod strips;
mod transform;
#[cfg(feature = "ndarray")]
pub(crate) mod view;

pub use element::{Element, Float, Integer};
pub use narrower::FitsIn;
pub use transform::Transform;
#[cfg(feature = "alloc")]
pub(crate) use transform::inherent_calls;
use wht_algebra::internal::Direction;

use self::element::Wide;
use crate::Error;
use crate::kernel::transpose::{Transposition, transpose};
use crate::simd::Backend;

/// A linear map of rows of one length. Only the first two methods are needed.
pub(crate) trait Map<T: Element>: Sync {
    fn setting(&self) -> Setting<'_>;

    /// Maps one or more whole rows. `src` is the input, unless that is in `rows`. If the direction
    /// can fail, there is no `src`, and an error leaves the rows as they were.
    fn map_rows(
        &self,
        direction: Direction,
        src: Option<&[Wide<T>]>,
        rows: &mut [Wide<T>],
    ) -> Result<(), Error>;

    /// Whether some values make this direction fail. Only integers can.
    fn can_fail(&self, _direction: Direction) -> bool {
        false
    }

    /// Maps the data as it is stored, if one kernel does all of that, and says whether it did.
    /// The data may end in a partial row.
    #[inline(always)]
    fn in_one_call(&self, _direction: Direction, _src: Option<&[T]>, _data: &mut [T]) -> bool {
        false
    }

    /// The way for matrices of so many columns.
    fn column_way(&self, _count: usize) -> ColumnWay<'_, Wide<T>> {
        ColumnWay::Transposed(transpose)
    }
}

/// What the driver must know of a map.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub backend: &'a Backend,
    pub row_len: usize,
    pub threads: Threads,
}

/// Who shares large work among threads.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Threads {
    One,
    /// The driver, which gives each thread whole rows.
    Driver,
    /// The map, which can cut even one row. The driver shares only what goes through its buffers.
    Map,
}

impl Threads {
    /// This way if the user has asked for threads, and else none.
    #[inline]
    pub fn if_parallel(self, parallel: bool) -> Self {
        if parallel { self } else { Self::One }
    }
}

/// How a map reaches the columns of a matrix.
#[derive(Clone, Copy)]
pub(crate) enum ColumnWay<'a, C> {
    /// Wherever they lie, with its own threads and with no memory but a little of the stack.
    Anywhere(&'a dyn OwnLines<C>),
    /// Where whole lines lie back to back, in the data or in a buffer.
    #[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "such maps need `alloc`"))]
    Packed(&'a dyn OwnColumns<C>),
    /// They become rows in a buffer. The map names the kernel, so that no other map links it.
    #[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "such maps need `alloc`"))]
    Transposed(Transposition<C>),
}

#[cfg(feature = "alloc")]
impl<'a, C: crate::simd::Lane> ColumnWay<'a, C> {
    pub fn packed_if(is_faster: bool, own: &'a dyn OwnColumns<C>) -> Self {
        if is_faster { Self::Packed(own) } else { Self::Transposed(transpose) }
    }
}

/// A map that works on columns as they are.
pub(crate) trait OwnColumns<C>: Sync {
    /// Maps whole blocks of `count` columns. An error leaves them as they were.
    fn map_columns(&self, direction: Direction, count: usize, data: &mut [C]) -> Result<(), Error>;
}

/// The same, even if the lines have gaps between them.
pub(crate) trait OwnLines<C>: OwnColumns<C> {
    /// Maps the columns of one block, in a direction that cannot fail.
    #[cfg(feature = "ndarray")]
    fn map_lines(&self, direction: Direction, lines: &mut [&mut [C]]);
}
