//! The most common call, whole. On one short vector, Python code would take longer than the sums.

use std::cell::Cell;

use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};

use crate::arrays::{
    Array, Kind, empty_like, is_usable, is_writable, kind_of, overlap, span, with_type,
};
use crate::plans::{AnyPlan, Choices};

struct Recent {
    kind: Kind,
    choices: Choices<String>,
    plan: Box<dyn AnyPlan>,
}

thread_local!(static RECENT: Cell<Option<Box<Recent>>> = const { Cell::new(None) });

/// Transforms C-contiguous floats along their last axis. It gives `None` for any other call.
#[pyfunction]
#[pyo3(signature = (x, axis, norm, order, scale, out, inverse, /))]
pub fn quick<'py>(
    x: &Bound<'py, PyAny>,
    axis: &Bound<'py, PyAny>,
    norm: &Bound<'py, PyAny>,
    order: &Bound<'py, PyAny>,
    scale: &Bound<'py, PyAny>,
    out: &Bound<'py, PyAny>,
    inverse: bool,
) -> PyResult<Option<Array<'py>>> {
    let Some((x, kind, choices)) = recognised(x, axis, norm, order, scale) else { return Ok(None) };
    let (src, dst) = match out.cast::<PyUntypedArray>() {
        _ if out.is_none() => (Some(x), empty_like(x)?),
        Ok(out) if out.is(x) && is_writable(out) => (None, out.clone()),
        Ok(out) if is_second(x, kind, out) => (Some(x), out.clone()),
        _ => return Ok(None),
    };
    let Choices { len, order, norm, scale } = choices;
    let is_same = |Recent { kind: known, choices: old, .. }: &Recent| {
        *known == kind
            && (old.len, &*old.order, old.norm.as_deref(), old.scale) == (len, order, norm, scale)
    };
    let recent = match RECENT.take() {
        Some(recent) if is_same(&recent) => recent,
        _ => Box::new(Recent {
            kind,
            choices: Choices { len, order: order.into(), norm: norm.map(Into::into), scale },
            plan: with_type!(kind, all, T => Ok(Box::new(choices.plan::<T>(false)?) as Box<dyn AnyPlan>))?,
        }),
    };
    let result = recent.plan.run(src, &dst, dst.ndim() - 1, inverse, 1);
    RECENT.set(Some(recent));
    result.map(|()| Some(dst))
}

fn recognised<'a, 'py>(
    x: &'a Bound<'py, PyAny>,
    axis: &Bound<'py, PyAny>,
    norm: &'a Bound<'py, PyAny>,
    order: &'a Bound<'py, PyAny>,
    scale: &Bound<'py, PyAny>,
) -> Option<(&'a Array<'py>, Kind, Choices<&'a str>)> {
    let text = |value: &'a Bound<'py, PyAny>| value.cast::<PyString>().ok()?.to_str().ok();
    let x = x.cast::<PyUntypedArray>().ok()?;
    let (kind, len) = (kind_of(&x.dtype()), *x.shape().last()?);
    let axis: isize = axis.cast_exact::<PyInt>().ok()?.extract().ok()?;
    let choices = Choices {
        len,
        order: text(order)?,
        norm: if norm.is_none() { None } else { Some(text(norm)?) },
        scale: if scale.is_none() { None } else { Some(scale.cast::<PyFloat>().ok()?.value()) },
    };
    let is_last = axis == -1 || axis == x.ndim() as isize - 1;
    let is_float = matches!(kind, (b'f', 2 | 4 | 8) | (b'c', 8 | 16));
    (is_last && is_float && len > 0 && x.is_c_contiguous() && is_usable(x))
        .then_some((x, kind, choices))
}

/// Whether `out` is like `x`, but elsewhere.
fn is_second(x: &Array, kind: Kind, out: &Array) -> bool {
    let is_alike =
        kind_of(&out.dtype()) == kind && out.shape() == x.shape() && out.is_c_contiguous();
    is_alike && is_writable(out) && is_usable(out) && !overlap(&span(x), &span(out))
}
