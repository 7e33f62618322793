//! Temporary memory: aligned on the stack when it is small, and never an abort when it is not.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::Error;
use crate::tuning::SCRATCH_LEN;

#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// Lends `len` elements of the stack, at most [`SCRATCH_LEN`].
#[inline]
pub fn on_stack<T: Copy + Default, R>(len: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
    // Safe code must clear what it takes, so a small job takes a small buffer.
    let (mut small, mut medium, mut large);
    let buffer: &mut [T] = if len <= SCRATCH_LEN / 16 {
        small = Aligned([T::default(); SCRATCH_LEN / 16]);
        &mut small.0
    } else if len <= SCRATCH_LEN / 4 {
        medium = Aligned([T::default(); SCRATCH_LEN / 4]);
        &mut medium.0
    } else {
        large = Aligned([T::default(); SCRATCH_LEN]);
        &mut large.0
    };
    work(&mut buffer[..len])
}

/// Lends `len` elements of the stack or, for more than [`SCRATCH_LEN`], of the heap.
pub fn anywhere<T: Copy + Default>(
    len: usize,
    work: impl FnOnce(&mut [T]) -> Result<(), Error>,
) -> Result<(), Error> {
    if len <= SCRATCH_LEN {
        return on_stack(len, work);
    }
    #[cfg(feature = "alloc")]
    return work(&mut zeros(len)?);
    #[cfg(not(feature = "alloc"))]
    Err(Error::OutOfMemory { bytes: (len * size_of::<T>()) as u128 })
}

/// How much of `total` to take at a time: one block, or as many as fit the stack.
pub fn piece_len(block: usize, total: usize) -> usize {
    (block * (SCRATCH_LEN / block).max(1)).min(total)
}

#[cfg(feature = "alloc")]
pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, Error> {
    collect(len, core::iter::repeat_n(T::default(), len))
}

/// A vector of the items, with room for `len`.
#[cfg(feature = "alloc")]
pub fn collect<T>(len: usize, items: impl Iterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut vector = Vec::new();
    let bytes = len as u128 * size_of::<T>() as u128;
    vector.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    vector.extend(items);
    Ok(vector)
}
