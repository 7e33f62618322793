//! The one way from any array of numbers to the core and on to `out`, with the fewest copies.

use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};

use crate::arrays::{Array, copy, empty_like, is_same_view, is_usable, is_writable, overlap, span};
use crate::turns::Turn;
use crate::types::{DType, check_holds, is_integer, kind_of, working_type};

/// The layouts that some work takes, beside a C-contiguous array in place.
#[derive(Clone, Copy)]
pub struct Takes {
    /// It can read one C-contiguous array and write another.
    pub a_source: bool,
    /// It can work in place on any layout.
    pub strides: bool,
    /// It allocates for any type, and so can fail after it has begun.
    pub needs_a_buffer: bool,
}

/// The argument `out` as an array.
pub fn out_array<'a, 'py>(out: Option<&'a Bound<'py, PyAny>>) -> PyResult<Option<&'a Array<'py>>> {
    let Some(out) = out else { return Ok(None) };
    match out.cast() {
        Ok(array) => Ok(Some(array)),
        Err(_) => Err(PyTypeError::new_err(format!(
            "out must be a NumPy array, not {}",
            out.get_type().name()?
        ))),
    }
}

/// Does `work` in `dtype`, and leaves `out` alone if it fails. `work` transforms its second array,
/// whose input is in the first if there is one.
pub fn apply<'py>(
    x: &Array<'py>,
    out: Option<&Array<'py>>,
    dtype: &DType<'py>,
    takes: Takes,
    work: impl FnOnce(Option<&Array>, &Array) -> PyResult<()>,
) -> PyResult<Array<'py>> {
    let _turn = Turn::wait_for(x, out);
    out.map_or(Ok(()), |out| check_out(out, x, dtype))?;
    let fits = |array: &Array| array.dtype().is_equiv_to(dtype) && is_usable(array);
    let is_source = takes.a_source && fits(x) && x.is_c_contiguous();
    let is_exact = is_integer(kind_of(dtype));
    // Integers may not fit, and half floats may find no memory to be widened in.
    let can_fail_midway = is_exact || dtype.itemsize() == 2 || takes.needs_a_buffer;

    if let Some(out) = out.filter(|out| fits(out)) {
        if is_same_view(x, out) && (takes.strides || out.is_c_contiguous()) {
            return work(None, out).map(|()| out.clone());
        }
        let is_free = out.is_c_contiguous() && !overlap(&span(x), &span(out));
        if is_free && is_source {
            return work(Some(x), out).map(|()| out.clone());
        }
        if is_free && !can_fail_midway {
            return copy(x, out).and_then(|()| work(None, out)).map(|()| out.clone());
        }
    }
    let result = empty_like(x, dtype, takes.strides && !is_source)?;
    // From a source, integers would take a trial run first.
    if is_source && !is_exact {
        work(Some(x), &result)?;
    } else {
        check_range(x, dtype).and_then(|()| copy(x, &result))?;
        work(None, &result)?;
    }
    let Some(out) = out else { return Ok(result) };
    store(&result, out).map(|()| out.clone())
}

/// Calls `work` with an array that holds the values of `x`, to be changed in place.
#[pyfunction]
pub fn in_place<'py>(
    work: &Bound<PyAny>,
    x: &Array<'py>,
    out: Option<&Bound<'py, PyAny>>,
    is_scaled: bool,
) -> PyResult<Array<'py>> {
    let (out, takes) =
        (out_array(out)?, Takes { a_source: false, strides: true, needs_a_buffer: false });
    let dtype = working_type(&x.dtype(), out.map(|out| out.dtype()).as_ref(), is_scaled)?;
    apply(x, out, &dtype, takes, |_, data| work.call1((data,)).map(drop))
}

fn check_out(out: &Array, x: &Array, dtype: &DType) -> PyResult<()> {
    if out.shape() != x.shape() {
        let [found, expected] = [out, x].map(|array| PyTuple::new(x.py(), array.shape()));
        let text = format!("out has the shape {}, and the result {}", found?, expected?);
        return Err(PyValueError::new_err(text));
    }
    if !is_writable(out) {
        return Err(PyValueError::new_err("out is read-only"));
    }
    check_holds(&out.dtype(), dtype)
}

/// Copies values that may change their type. Floats round and overflow quietly.
#[pyfunction]
pub fn store(src: &Array, dst: &Array) -> PyResult<()> {
    check_range(src, &dst.dtype())?;
    let (py, quiet) = (dst.py(), [("all", "ignore")].into_py_dict(dst.py())?);
    let state = py.import("numpy")?.call_method("errstate", (), Some(&quiet))?;
    state.call_method0("__enter__")?;
    let result = copy(src, dst);
    state.call_method1("__exit__", (py.None(), py.None(), py.None())).and(result)
}

/// An integer never wraps.
fn check_range(x: &Array, dtype: &DType) -> PyResult<()> {
    let range = |(letter, size): (u8, usize)| match letter {
        b'i' => -1_i128 << (8 * size - 1)..1 << (8 * size - 1),
        _ => 0..1 << (8 * size),
    };
    let kinds @ [from, to] = [kind_of(&x.dtype()), kind_of(dtype)];
    if !kinds.into_iter().all(is_integer) || x.is_empty() {
        return Ok(());
    }
    let (own, limits) = (range(from), range(to));
    for (end, is_safe) in [("min", own.start >= limits.start), ("max", own.end <= limits.end)] {
        if !is_safe {
            // A subclass's own method might skip some elements.
            let plain = x.py().import("numpy")?.call_method1("asarray", (x,))?;
            let value: i128 = plain.call_method0(end)?.call_method0("item")?.extract()?;
            if !limits.contains(&value) {
                return Err(PyOverflowError::new_err(format!(
                    "the value {value} does not fit {dtype}"
                )));
            }
        }
    }
    Ok(())
}
