//! Temporary memory: aligned on the stack when it is small, and never an abort when it is not.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use bytemuck::Pod;

use crate::Error;
use crate::tuning::{
    GATHERED_ROW_BYTES, SCRATCH_BYTES, SCRATCH_LEN, SMALL_ROW_LEN, SMALL_SCRATCH_BYTES,
};

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// Lends `len` elements of the stack, in at most [`GATHERED_ROW_BYTES`].
#[inline]
pub fn on_stack<T: Pod>(len: usize, mut work: impl FnMut(&mut [T])) {
    lend(len * size_of::<T>(), &mut |bytes| work(bytemuck::cast_slice_mut(bytes)));
}

/// Safe code must clear what it takes, so each size has a frame of its own.
fn lend(bytes: usize, work: &mut dyn FnMut(&mut [u8])) {
    #[inline(never)]
    fn frame<const BYTES: usize>(bytes: usize, work: &mut dyn FnMut(&mut [u8])) {
        work(&mut Aligned([0; BYTES]).0[..bytes]);
    }
    macro_rules! sizes {
        ($($size:literal)*) => {$(
            if bytes <= $size {
                return frame::<$size>(bytes, work);
            }
        )*};
    }
    sizes!(256 512 1024 2048 4096 8192 16384 32768);
    frame::<GATHERED_ROW_BYTES>(bytes, work);
}

/// The most elements that work on rows of `row_len` keeps on the stack.
pub fn stack_len<T>(row_len: usize) -> usize {
    match row_len <= SMALL_ROW_LEN {
        true => SMALL_SCRATCH_BYTES / size_of::<T>(),
        false => SCRATCH_LEN.min(SCRATCH_BYTES / size_of::<T>()),
    }
}

/// Lends `len` elements for work on rows of `row_len`: of the stack if they fit, else of the heap.
pub fn anywhere<T: Pod + Default>(
    len: usize,
    row_len: usize,
    mut work: impl FnMut(&mut [T]) -> Result<(), Error>,
) -> Result<(), Error> {
    if len <= stack_len::<T>(row_len) {
        let mut result = Ok(());
        on_stack(len, |buffer| result = work(buffer));
        return result;
    }
    on_heap(len, work)
}

/// Lends `len` elements of the heap.
#[cfg(feature = "alloc")]
pub fn on_heap<T: Pod + Default>(
    len: usize,
    mut work: impl FnMut(&mut [T]) -> Result<(), Error>,
) -> Result<(), Error> {
    let words = len.div_ceil(size_of::<Widest>() / size_of::<T>());
    let mut memory =
        collect(words, core::iter::repeat_n(<Widest as bytemuck::Zeroable>::zeroed(), words))?;
    work(&mut bytemuck::cast_slice_mut(&mut memory)[..len])
}

/// The type with the widest alignment that safe code can view as numbers.
#[cfg(all(feature = "alloc", target_arch = "x86_64", target_feature = "sse2"))]
type Widest = core::arch::x86_64::__m256;
#[cfg(all(feature = "alloc", not(all(target_arch = "x86_64", target_feature = "sse2"))))]
type Widest = u128;

#[cfg(not(feature = "alloc"))]
pub fn on_heap<T>(len: usize, _: impl FnMut(&mut [T]) -> Result<(), Error>) -> Result<(), Error> {
    Err(Error::OutOfMemory { bytes: len as u128 * size_of::<T>() as u128 })
}

/// How much of `total` to take at a time: one block, or as many as fit the stack.
pub fn piece_len<T>(block: usize, row_len: usize, total: usize) -> usize {
    (block * (stack_len::<T>(row_len) / block).max(1)).min(total)
}

#[cfg(feature = "alloc")]
pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, Error> {
    collect(len, core::iter::repeat_n(T::default(), len))
}

/// A vector of the items, with room for `len`.
#[cfg(feature = "alloc")]
pub fn collect<T>(len: usize, items: impl Iterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut vector = wht_algebra::internal::with_room(len)?;
    vector.extend(items);
    Ok(vector)
}
