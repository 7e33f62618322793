//! Work without the GIL, on the caller's thread or on a pool of workers.

use std::hint::black_box;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Smaller work takes less time than it would to get the GIL back.
const DETACH_FROM_BYTES: usize = 64 << 10;

/// The lock is held only with the GIL, and so is free when the process forks.
fn pools(_gil: Python) -> MutexGuard<'static, Vec<Arc<ThreadPool>>> {
    static POOLS: Mutex<Vec<Arc<ThreadPool>>> = Mutex::new(Vec::new());
    POOLS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// To drop a pool would try to wake its threads.
pub fn forget_pools(py: Python) {
    std::mem::forget(std::mem::take(&mut *pools(py)));
}

/// The threads of one call. Without a pool, that is the caller's.
#[derive(Default)]
pub struct Workers(Option<Arc<ThreadPool>>);

impl Workers {
    /// For work on `bytes`, with a count as in `scipy.fft`: -1 is all cores, -2 all but one.
    pub fn asked_for(count: Option<&Bound<PyAny>>, bytes: usize) -> PyResult<Self> {
        let Some(given) = count else { return Ok(Self(None)) };
        let (py, count) = (given.py(), given.extract::<isize>());
        let count = count.map_err(|error| match error.is_instance_of::<PyTypeError>(py) {
            true => PyTypeError::new_err(format!("workers must be an integer, not {given:?}")),
            false => PyValueError::new_err(format!("workers must be a count, not {given}")),
        })?;
        let threads = match count {
            0 => return Err(PyValueError::new_err("workers must not be 0; use -1 for all cores")),
            // To count the cores takes longer than such work.
            -1.. if bytes < DETACH_FROM_BYTES => 1,
            1.. => count.min(cores(py)?),
            _ => cores(py)? + 1 + count,
        };
        if threads < 1 {
            let least = count + 1 - threads;
            return Err(PyValueError::new_err(format!(
                "workers must be at least {least}, not {count}"
            )));
        }
        Ok(Self::new(py, threads.unsigned_abs(), bytes))
    }

    /// The caller's thread does the work if no others can start, or if they would round otherwise.
    pub fn new(py: Python, threads: usize, bytes: usize) -> Self {
        if threads <= 1 || bytes < DETACH_FROM_BYTES || !has_default_arithmetic() {
            return Self(None);
        }
        let mut pools = pools(py);
        if let Some(pool) = pools.iter().find(|pool| pool.current_num_threads() == threads) {
            return Self(Some(Arc::clone(pool)));
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().ok().map(Arc::new);
        pools.extend(pool.clone());
        Self(pool)
    }

    /// Whether the work should use a parallel plan.
    pub fn are_several(&self) -> bool {
        self.0.is_some()
    }

    /// Runs work on so many `bytes`, without the GIL unless it is small.
    pub fn run<R: Send>(&self, py: Python, bytes: usize, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            _ if bytes < DETACH_FROM_BYTES => work(),
            None => py.detach(work),
            Some(pool) => py.detach(|| pool.install(work)),
        }
    }
}

fn cores(py: Python) -> PyResult<isize> {
    let os = py.import("os")?;
    match cfg!(target_os = "linux") {
        true => Ok(os.call_method1("sched_getaffinity", (0,))?.len()? as isize),
        false => Ok(os.call_method0("cpu_count")?.extract::<Option<isize>>()?.unwrap_or(1)),
    }
}

/// Whether this thread keeps subnormals and rounds to nearest. A new thread inherits any other mode
/// for good, such as that of `torch.set_flush_denormal`.
fn has_default_arithmetic() -> bool {
    let keeps_subnormals = (black_box(f32::from_bits(1)) + black_box(0.0)).to_bits() == 1;
    let [small, one] = black_box([f32::EPSILON / 8.0, 1.0]);
    keeps_subnormals && one + small == 1.0 && one - small == 1.0
}
