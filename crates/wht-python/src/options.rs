//! The arguments that name an ordering or a norm.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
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

pub fn norm(name: Option<&str>) -> PyResult<Norm> {
    match name {
        None | Some("backward") => Ok(Norm::Backward),
        Some("ortho") => Ok(Norm::Ortho),
        Some("forward") => Ok(Norm::Forward),
        Some(other) => Err(PyValueError::new_err(format!(
            "norm must be 'backward', 'ortho', 'forward' or None, not '{other}'"
        ))),
    }
}
