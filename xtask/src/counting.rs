//! An allocator that counts what each thread asks for, and refuses on request.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static BYTES: Cell<usize> = const { Cell::new(0) });
thread_local!(static LIMIT: Cell<usize> = const { Cell::new(usize::MAX) });
thread_local!(static GRANTS: Cell<usize> = const { Cell::new(0) });

/// The system's allocator, counted. [`allocated`] needs it as the global one.
pub struct Counting;

// SAFETY: every call goes to the system's allocator unchanged, or is refused with null.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LIMIT.get() && GRANTS.replace(GRANTS.get().saturating_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        BYTES.set(BYTES.get().wrapping_add(layout.size()));
        // SAFETY: the caller's promises about `layout` are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: `pointer` came from `alloc` above with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Runs `work`, and gives the bytes that this thread allocated meanwhile.
pub fn allocated<R>(work: impl FnOnce() -> R) -> (R, usize) {
    let before = BYTES.get();
    (work(), BYTES.get().wrapping_sub(before))
}

/// Runs `work` with this thread's requests for more than `limit` bytes refused, after the first
/// `grants` of them.
pub fn refusing<R>(limit: usize, grants: usize, work: impl FnOnce() -> R) -> R {
    LIMIT.set(limit);
    GRANTS.set(grants);
    let result = work();
    LIMIT.set(usize::MAX);
    result
}
