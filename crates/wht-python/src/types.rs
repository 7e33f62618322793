//! NumPy's types, and those that results have.

use numpy::{PyArrayDescr, PyArrayDescrMethods, dtype};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub type DType<'py> = Bound<'py, PyArrayDescr>;

/// A type of element, as NumPy's letter for its kind and its size in bytes.
pub type Kind = (u8, usize);

pub const BFLOAT16: Kind = (b'V', 2);

/// Evaluates `$body` with `$T` set to the type of this kind, among the floats or `all` types.
macro_rules! with_type {
    ($kind:expr, floats, $T:ident => $body:expr) => {
        with_type!(@ $kind, $T, $body, (b'f', 2): half::f16, (b'V', 2): half::bf16, (b'f', 4): f32, (b'f', 8): f64)
    };
    ($kind:expr, all, $T:ident => $body:expr) => {
        with_type!(@ $kind, $T, $body, (b'f', 2): half::f16, (b'V', 2): half::bf16, (b'f', 4): f32, (b'f', 8): f64,
            (b'c', 8): num_complex::Complex<f32>, (b'c', 16): num_complex::Complex<f64>,
            (b'i', 2): i16, (b'i', 4): i32, (b'i', 8): i64)
    };
    (@ $kind:expr, $T:ident, $body:expr, $($pattern:tt: $type:ty),*) => {
        match $kind {
            $($pattern => {
                type $T = $type;
                $body
            })*
            _ => Err(pyo3::exceptions::PyTypeError::new_err("this dtype is not supported here")),
        }
    };
}
pub(crate) use with_type;

/// Every type that is no number has the letter `?`.
pub fn kind_of(dtype: &DType) -> Kind {
    match (dtype.kind(), dtype.itemsize()) {
        (_, 2) if dtype.num() >= numpy::npyffi::NPY_TYPES::NPY_USERDEF as i32 => {
            let is_bfloat16 = dtype.typeobj().name().is_ok_and(|name| name == "bfloat16");
            if is_bfloat16 { BFLOAT16 } else { (b'?', 2) }
        }
        known @ ((b'b' | b'i' | b'u', _) | (b'f', 2 | 4 | 8) | (b'c', 8 | 16)) => known,
        (_, size) => (b'?', size),
    }
}

pub fn is_integer((letter, _): Kind) -> bool {
    matches!(letter, b'b' | b'i' | b'u')
}

pub fn is_native(dtype: &DType) -> bool {
    dtype.is_native_byteorder() != Some(false)
}

/// Floats keep their type. Integers give exact int64, or float64 if they are scaled.
#[pyfunction]
pub fn result_type<'py>(of: &DType<'py>, is_scaled: bool) -> PyResult<DType<'py>> {
    match kind_of(of) {
        kind if is_integer(kind) && is_scaled => Ok(dtype::<f64>(of.py())),
        kind if is_integer(kind) => Ok(dtype::<i64>(of.py())),
        (b'?', _) => Err(PyTypeError::new_err(format!("{of} is not supported"))),
        _ if is_native(of) => Ok(of.clone()),
        _ => Ok(of.call_method0("newbyteorder")?.cast_into()?),
    }
}

/// The type that a transform works in. With an integer `out`, it divides exactly.
pub fn working_type<'py>(
    of: &DType<'py>,
    out: Option<&DType<'py>>,
    is_scaled: bool,
) -> PyResult<DType<'py>> {
    match out.filter(|out| is_integer(kind_of(of)) && is_integer(kind_of(out))) {
        Some(out)
            if matches!(kind_of(out), (b'i', 2..)) && is_native(out) && out.is_equiv_to(of) =>
        {
            Ok(out.clone())
        }
        Some(_) => result_type(of, false),
        None => float_type(of, out, is_scaled),
    }
}

/// Half floats are computed in float32, and an `out` of another type gets that without their rounding.
pub fn float_type<'py>(
    of: &DType<'py>,
    out: Option<&DType<'py>>,
    is_scaled: bool,
) -> PyResult<DType<'py>> {
    let is_other = |out: &DType| kind_of(out) != kind_of(of) && !is_integer(kind_of(out));
    match of.itemsize() == 2 && matches!(kind_of(of).0, b'f' | b'V') && out.is_some_and(is_other) {
        true => Ok(dtype::<f32>(of.py())),
        false => result_type(of, is_scaled),
    }
}

pub fn check_holds(out: &DType, result: &DType) -> PyResult<()> {
    let can_hold = match (kind_of(out).0, kind_of(result).0) {
        (b'i' | b'u', result) => result == b'i',
        (b'b' | b'?', _) => false,
        (out, result) => out == b'c' || result != b'c',
    };
    let refusal = || format!("an out of {out} cannot hold a result of {result}");
    can_hold.then_some(()).ok_or_else(|| PyTypeError::new_err(refusal()))
}
