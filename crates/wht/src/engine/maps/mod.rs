//! The steps of the rotations and of `KroneckerPlan` that are no plan's.

pub mod kac;
pub mod mix;
mod orthonormal;
pub mod signed_blocks;

use super::cut::pieces;
use crate::simd::prefetch;
use crate::tuning::{PREFETCH_FROM_BYTES, ROW_GROUP_BYTES};

/// Calls `work` on groups of rows of `len`. Several short rows take each step of a map together,
/// so that their stores have time to land.
#[inline]
pub fn in_groups<T>(
    len: usize,
    src: Option<&[T]>,
    rows: &mut [T],
    work: impl Fn(Option<&[T]>, &mut [T], Ahead),
) {
    // The loop would add a quarter to the time of one short row.
    if rows.len() == len {
        return work(src, rows, Ahead { next: core::ptr::null(), bytes: 0 });
    }
    let count = ROW_GROUP_BYTES / size_of::<T>() / len;
    // A part of a longer row is more requests than a core keeps under way.
    let is_far =
        size_of_val(rows) >= PREFETCH_FROM_BYTES && len * size_of::<T>() <= 2 * ROW_GROUP_BYTES;
    for (src, rows) in pieces(src, rows, len * count.max(1)) {
        let next = src.unwrap_or(rows).as_ptr_range().end.cast();
        work(src, rows, Ahead { next, bytes: if is_far { size_of_val(rows) } else { 0 } });
    }
}

/// The input of the next group, unless the data is in the caches. A map asks for a part of it before
/// each step, as memory would otherwise stand idle during all but the first.
#[derive(Clone, Copy)]
pub struct Ahead {
    next: *const u8,
    bytes: usize,
}

impl Ahead {
    #[inline]
    pub fn ask(self, step: usize, steps: usize) {
        if self.bytes > 0 {
            prefetch(self.next.wrapping_add(self.bytes / steps * step), self.bytes / steps);
        }
    }
}
