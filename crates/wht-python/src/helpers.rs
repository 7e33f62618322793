//! Dense matrices, convolution and Boolean functions.

use std::time::{Duration, Instant};

use numpy::{PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;
use wht::algebra::Matrix;
use wht::{Error, Ordering};

use crate::arrays::{Array, Buffers};
use crate::errors::Converted;
use crate::options;
use crate::types::{kind_of, with_type};
use crate::workers::Workers;

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

/// How often a long search looks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The items in a vector, or an error where `collect` would abort.
pub fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let (mut all, bytes) = (Vec::new(), (items.len() * size_of::<T>()) as u128);
    all.try_reserve_exact(items.len()).map_err(|_| Error::OutOfMemory { bytes })?;
    all.extend(items);
    Ok(all)
}

fn copied<'py>(py: Python<'py>, items: &[i32]) -> PyResult<Vector<'py, i32>> {
    Ok(PyArray1::from_vec(py, collected(items.iter().copied()).converted()?))
}

/// The entries of the matrix, row after row.
#[pyfunction]
pub fn matrix<'py>(py: Python<'py>, n: usize, order: &str) -> PyResult<Vector<'py, i32>> {
    let ordering = options::ordering(order)?;
    let matrix = py.detach(|| match ordering {
        Ordering::Hadamard => Matrix::hadamard(n),
        other => other.matrix(n),
    });
    copied(py, matrix.converted()?.entries())
}

/// Replaces `b` by its convolution with `a`. Both are the caller's own copies.
#[pyfunction]
pub fn xor_convolve(a: &Array, b: &Array) -> PyResult<()> {
    with_type!(kind_of(&b.dtype()), all, T => Buffers::of(Some(a), b)?.run::<T>(&Workers::default(), |a, b| {
        wht::xor_convolve(a.unwrap_or_default(), b).map(|result| b.copy_from_slice(&result))
    }))
}

#[pyfunction]
pub fn xor_convolve_mod<'py>(
    a: PyReadonlyArray1<'py, u32>,
    b: PyReadonlyArray1<'py, u32>,
    modulus: u32,
) -> PyResult<Vector<'py, u32>> {
    let (py, a, b) = (a.py(), a.as_slice()?, b.as_slice()?);
    Ok(PyArray1::from_vec(py, py.detach(|| wht::xor_convolve_mod(a, b, modulus)).converted()?))
}

#[pyclass(frozen, module = "wht._core")]
pub struct Spectrum(wht::boolean::Spectrum);

#[pymethods]
impl Spectrum {
    #[new]
    fn new(py: Python, table: PyReadonlyArray1<bool>) -> PyResult<Self> {
        let table = table.as_slice()?;
        py.detach(|| wht::boolean::Spectrum::new(table)).converted().map(Self)
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, i32>> {
        copied(py, self.0.values())
    }

    fn nonlinearity(&self) -> u32 {
        self.0.nonlinearity()
    }

    fn is_balanced(&self) -> bool {
        self.0.is_balanced()
    }

    fn is_bent(&self) -> bool {
        self.0.is_bent()
    }

    fn correlation_immunity(&self) -> u32 {
        self.0.correlation_immunity()
    }
}

#[pyclass(frozen, module = "wht._core")]
pub struct Sbox(wht::boolean::Sbox);

#[pymethods]
impl Sbox {
    #[new]
    fn new(table: PyReadonlyArray1<u32>, output_bits: u32) -> PyResult<Self> {
        wht::boolean::Sbox::new(table.as_slice()?, output_bits).converted().map(Self)
    }

    fn nonlinearity(&self, py: Python) -> PyResult<u32> {
        let (mut looked, mut signals) = (Instant::now(), Ok(()));
        let mut goes_on = || {
            if looked.elapsed() > SIGNAL_INTERVAL {
                (looked, signals) = (Instant::now(), Python::attach(|py| py.check_signals()));
            }
            signals.is_ok()
        };
        let result = py.detach(|| self.0.nonlinearity_while(&mut goes_on)).converted()?;
        signals.map(|()| result.expect("only a signal stops it"))
    }

    fn linear_approximation_table<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, i32>> {
        Ok(PyArray1::from_vec(py, py.detach(|| self.0.linear_approximation_table()).converted()?))
    }
}
