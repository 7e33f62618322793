//! Work without the GIL: the pools of workers, and the record of the memory in use.
//!
//! Each lock here is held only with the GIL, and so is free when the process forks. A child has
//! none of its parent's threads, so it starts with empty records.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::arrays::overlap;

/// Smaller work takes less time than it would to get the GIL back.
const DETACH_FROM_BYTES: usize = 64 << 10;

/// The addresses that a call reads, and those that it writes.
type Spans = [Range<usize>; 2];

struct Records {
    process: u32,
    pools: Vec<Arc<ThreadPool>>,
    claims: Vec<Spans>,
}

/// An upper bound on the number of claims, which spares a small call the lock.
static CLAIMS: AtomicUsize = AtomicUsize::new(0);

fn with_records<R>(_gil: Python, work: impl FnOnce(&mut Records) -> R) -> R {
    static RECORDS: Mutex<Records> =
        Mutex::new(Records { process: 0, pools: Vec::new(), claims: Vec::new() });
    let mut records = RECORDS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if records.process != process {
        // To drop a pool would try to wake its threads.
        std::mem::forget(std::mem::take(&mut records.pools));
        (records.process, records.claims) = (process, Vec::new());
    }
    work(&mut records)
}

/// Whether no call that is under way conflicts with one that reads and writes these addresses.
pub fn is_free(py: Python, read: &Range<usize>, written: &Range<usize>) -> bool {
    let conflicts = |[reads, writes]: &Spans| {
        overlap(writes, written) || overlap(writes, read) || overlap(reads, written)
    };
    CLAIMS.load(Relaxed) == 0 || !with_records(py, |records| records.claims.iter().any(conflicts))
}

/// The record of a call that may release the GIL.
pub struct Claim(Spans);

impl Claim {
    pub fn new(py: Python, read: Range<usize>, written: Range<usize>) -> Option<Self> {
        (written.len() >= DETACH_FROM_BYTES).then(|| {
            CLAIMS.fetch_add(1, Relaxed);
            with_records(py, |records| records.claims.push([read.clone(), written.clone()]));
            Self([read, written])
        })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        Python::attach(|py| {
            with_records(py, |records| records.claims.retain(|spans| *spans != self.0))
        });
        CLAIMS.fetch_sub(1, Relaxed);
    }
}

/// Runs work on so many `bytes`, without the GIL unless it is small. `workers` threads are ready
/// for any plan in it that is parallel.
pub fn run<R: Send>(
    py: Python,
    bytes: usize,
    workers: usize,
    work: impl FnOnce() -> R + Send,
) -> PyResult<R> {
    if bytes < DETACH_FROM_BYTES {
        return Ok(work());
    }
    if workers <= 1 {
        return Ok(py.detach(work));
    }
    let pool = with_records(py, |Records { pools, .. }| {
        if let Some(pool) = pools.iter().find(|pool| pool.current_num_threads() == workers) {
            return Ok(Arc::clone(pool));
        }
        let pool = ThreadPoolBuilder::new().num_threads(workers).build().map(Arc::new);
        pool.inspect(|pool| pools.push(Arc::clone(pool)))
    });
    let pool = pool.map_err(|error| {
        PyRuntimeError::new_err(format!("cannot start {workers} workers: {error}"))
    })?;
    Ok(py.detach(|| pool.install(work)))
}
