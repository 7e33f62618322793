//! A caller's pointers as slices.

use wht::{Element, Error};

use crate::status::{Failure, invalid};

/// Runs `work` on `len` elements at `output`, and at `input` unless that is the same place.
///
/// # Safety
/// Both point to `len` elements that nothing else uses meanwhile, and are equal or do not overlap.
#[inline(always)]
pub unsafe fn on_slices<T: Element>(
    input: *const T,
    output: *mut T,
    len: usize,
    work: impl FnOnce(Option<&[T]>, &mut [T]) -> Result<(), Error>,
) -> Result<(), Error> {
    if !input.is_aligned() || !output.is_aligned() {
        // SAFETY: the caller's promise is passed on.
        return unsafe { on_a_copy(input, output, len, work) };
    }
    // SAFETY: they are aligned, and the caller has promised the rest.
    unsafe {
        let src = (input != output).then(|| std::slice::from_raw_parts(input, len));
        work(src, std::slice::from_raw_parts_mut(output, len))
    }
}

/// For pointers that are no multiple of an element's size, which a slice must be.
#[cold]
#[inline(never)]
unsafe fn on_a_copy<T: Element>(
    input: *const T,
    output: *mut T,
    len: usize,
    work: impl FnOnce(Option<&[T]>, &mut [T]) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut copy, bytes) = (Vec::new(), len * size_of::<T>());
    copy.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes: bytes as u128 })?;
    // SAFETY: each of the `len` elements can be read.
    copy.extend((0..len).map(|at| unsafe { input.add(at).read_unaligned() }));
    work(None, &mut copy)?;
    // SAFETY: the output has room for as many bytes as the copy has.
    unsafe { output.cast::<u8>().copy_from_nonoverlapping(copy.as_ptr().cast(), bytes) };
    Ok(())
}

/// Whether two buffers of so many `bytes` overlap without being the same.
#[inline(always)]
pub fn partly_overlap<T>(input: *const T, output: *mut T, bytes: usize) -> bool {
    (1..bytes).contains(&input.addr().abs_diff(output.addr()))
}

/// The size of so many rows, if a buffer can have it.
pub fn byte_count<T>(rows: usize, len: usize) -> Result<usize, Failure> {
    let bytes = rows.checked_mul(len).and_then(|count| count.checked_mul(size_of::<T>()));
    let too_large = || invalid(format!("the size of {rows} rows of {len} elements overflows"));
    bytes.filter(|&bytes| bytes <= isize::MAX as usize).ok_or_else(too_large)
}
