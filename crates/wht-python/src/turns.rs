//! The record of the memory that calls are using, by which those that conflict take turns.
//!
//! Its lock is held only with the GIL, and so is free when the process forks.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

use crate::arrays::{Array, overlap, span};

#[derive(Clone, PartialEq)]
struct Use {
    thread: usize,
    read: Range<usize>,
    written: Range<usize>,
}

fn uses(_gil: Python) -> MutexGuard<'static, Vec<Use>> {
    static USES: Mutex<Vec<Use>> = Mutex::new(Vec::new());
    USES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A child process has none of its parent's threads.
#[pyfunction]
pub fn forget_threads(py: Python) {
    uses(py).clear();
    crate::workers::forget_pools(py);
}

/// While this lives, no other thread's call writes the input or touches the output.
pub struct Turn<'py>(Python<'py>, Use);

impl<'py> Turn<'py> {
    pub fn wait_for(x: &Array<'py>, out: Option<&Array>) -> Self {
        thread_local!(static THREAD: u8 = const { 0 });
        let (py, thread) = (x.py(), THREAD.with(|own| std::ptr::from_ref(own).addr()));
        loop {
            // While this thread waits, another may give an array a new shape.
            let own = Use { thread, read: span(x), written: out.map_or(0..0, span) };
            let conflicts = |other: &Use| {
                let clashes = |a: &Use, b: &Use| {
                    overlap(&a.written, &b.written) || overlap(&a.written, &b.read)
                };
                other.thread != thread && (clashes(&own, other) || clashes(other, &own))
            };
            let mut uses = uses(py);
            if !uses.iter().any(conflicts) {
                uses.push(own.clone());
                return Self(py, own);
            }
            drop(uses);
            py.detach(|| std::thread::sleep(std::time::Duration::from_micros(200)));
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut uses = uses(self.0);
        if let Some(at) = uses.iter().position(|other| *other == self.1) {
            uses.swap_remove(at);
        }
    }
}
