//! The library's errors as exceptions, reworded where they speak of Rust's names.

use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyValueError};
use pyo3::prelude::*;
use wht::Error;
use wht::algebra::AlgebraError;

pub trait Converted<T> {
    fn converted(self) -> PyResult<T>;
}

impl<T, E: Into<Error>> Converted<T> for Result<T, E> {
    fn converted(self) -> PyResult<T> {
        self.map_err(|error| exception(error.into()))
    }
}

fn exception(error: Error) -> PyErr {
    PyValueError::new_err(match error {
        Error::OutOfMemory { .. } => return PyMemoryError::new_err(error.to_string()),
        Error::Overflow { bits } => {
            let text = format!("a result does not fit int{bits}; use smaller inputs, or floats");
            return PyOverflowError::new_err(text);
        }
        Error::NotPowerOfTwo { len } => {
            let advice = match len % 4 {
                0 => {
                    ". Pad with zeros to that length or, for a transform without padding, see wht.KroneckerPlan"
                }
                _ => ". Pad with zeros to that length",
            };
            format!("{}{advice}", AlgebraError::NotPowerOfTwo { len })
        }
        Error::IntegerScale { scale } => {
            format!("an integer out cannot hold results that are scaled by {scale}; use floats")
        }
        Error::Inexact { divisor } => {
            format!(
                "a result is no multiple of {divisor}, so an integer out cannot hold the quotient"
            )
        }
        Error::EvenModulus { modulus } => format!("the modulus must be odd, not {modulus}"),
        Error::Algebra(AlgebraError::UnknownOrdering) => {
            "order must be 'hadamard' (or 'natural'), 'sequency' (or 'walsh'), 'paley' (or \
             'dyadic'), 'kaczmarz', or the masks of a linear ordering"
                .into()
        }
        Error::Algebra(AlgebraError::NoHadamardMatrix { order }) if order > 0 && order % 4 == 0 => {
            format!(
                "this library has no Hadamard matrix of order {order}; give KroneckerPlan your own \
             as matrix, or use Rotation"
            )
        }
        Error::Algebra(AlgebraError::MatrixTooLarge { limit, .. }) => {
            format!("a dense matrix may have at most {limit} entries; use fwht to apply it")
        }
        other => other.to_string(),
    })
}
