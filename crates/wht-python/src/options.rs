//! The arguments that are no arrays.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};
use wht::{Norm, Ordering};

use crate::errors::Converted;

pub fn ordering(order: &str) -> PyResult<Ordering> {
    order.parse::<Ordering>().converted()
}

/// The first name of an ordering.
#[pyfunction]
pub fn order_name(order: &str) -> PyResult<String> {
    Ok(ordering(order)?.to_string())
}

pub fn norm(norm: Option<&Bound<PyAny>>) -> PyResult<Norm> {
    let Some(norm) = norm else { return Ok(Norm::Backward) };
    match norm.cast::<PyString>().ok().and_then(|name| name.to_str().ok()) {
        Some("backward") => Ok(Norm::Backward),
        Some("ortho") => Ok(Norm::Ortho),
        Some("forward") => Ok(Norm::Forward),
        _ => Err(PyValueError::new_err(format!(
            "norm must be 'backward', 'ortho', 'forward' or None, not {norm:?}"
        ))),
    }
}

pub fn is_scaled(norm: Norm, inverse: bool) -> bool {
    norm == Norm::Ortho || (norm == Norm::Forward) != inverse
}

pub fn scale(scale: Option<&Bound<PyAny>>) -> PyResult<Option<f64>> {
    let Some(scale) = scale else { return Ok(None) };
    let is_real = scale.is_instance_of::<PyFloat>()
        || scale.is_instance(&scale.py().import("numbers")?.getattr("Real")?)?;
    match is_real {
        true => scale.extract().map(Some),
        false => Err(PyTypeError::new_err(format!("scale must be a real number, not {scale:?}"))),
    }
}

pub fn axis_index(py: Python, axis: isize, ndim: usize) -> PyResult<usize> {
    match ndim.checked_add_signed(axis) {
        Some(index) if axis < 0 => Ok(index),
        _ if (0..ndim as isize).contains(&axis) => Ok(axis.unsigned_abs()),
        _ => Err(PyErr::from_value(
            py.import("numpy.exceptions")?.call_method1("AxisError", (axis, ndim))?,
        )),
    }
}
