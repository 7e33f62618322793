//! The transform along axes, with plans of any element type.

use std::cell::RefCell;
use std::rc::Rc;

use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use wht::{Element, Norm, Ordering, Transform};

use crate::any_map::{AnyMap, Call, columns_after};
use crate::apply::{Takes, apply, out_array};
use crate::arrays::{Array, Buffers};
use crate::errors::Converted;
use crate::options;
use crate::types::{Kind, kind_of, with_type, working_type};
use crate::workers::Workers;

/// The plans that a thread keeps.
const RECENT_PLANS: usize = 16;

/// What decides a plan, but for its order.
#[derive(Clone, Copy, PartialEq)]
struct Choices {
    kind: Kind,
    len: usize,
    norm: Norm,
    scale: Option<f64>,
    parallel: bool,
}

impl Choices {
    fn plan(self, order: &str) -> PyResult<Rc<AnyMap>> {
        type Recent = Vec<(Choices, String, Rc<AnyMap>)>;
        thread_local!(static RECENT: RefCell<Recent> = const { RefCell::new(Vec::new()) });
        RECENT.with_borrow_mut(|recent| {
            if let Some((.., plan)) = recent.iter().find(|old| old.0 == self && old.1 == order) {
                return Ok(Rc::clone(plan));
            }
            let plan = with_type!(self.kind, all, T => self.build::<T>(order).map(AnyMap::from))?;
            let plan = Rc::new(plan);
            recent.truncate(RECENT_PLANS - 1);
            recent.insert(0, (self, order.into(), Rc::clone(&plan)));
            Ok(plan)
        })
    }

    fn build<T: Element>(self, order: &str) -> PyResult<Box<dyn Transform<T>>> {
        // An empty axis has nothing to transform, but its options are checked all the same.
        let ordering = options::ordering(order)?;
        let (len, ordering) =
            if self.len == 0 { (1, Ordering::Hadamard) } else { (self.len, ordering) };
        let builder = wht::Plan::<T>::builder(len).ordering(ordering).norm(self.norm);
        let builder = self.scale.map_or(builder.clone(), |scale| builder.scale(scale));
        Ok(Box::new(builder.checked(true).parallel(self.parallel).build().converted()?))
    }
}

type Given<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// Transforms an array of numbers along one axis.
#[pyfunction]
#[pyo3(signature = (x, axis, norm, order, scale, out, workers, inverse, /))]
#[expect(clippy::too_many_arguments, reason = "they are those of `fwht`")]
pub fn transform<'py>(
    x: &Array<'py>,
    axis: isize,
    norm: Given,
    order: &str,
    scale: Given,
    out: Given<'_, 'py>,
    workers: Given,
    inverse: bool,
) -> PyResult<Array<'py>> {
    let (axis, out) = (options::axis_index(x.py(), axis, x.ndim())?, out_array(out)?);
    let (len, norm, scale) = (x.shape()[axis], options::norm(norm)?, options::scale(scale)?);
    let takes = Takes { a_source: axis + 1 == x.ndim(), strides: true, needs_a_buffer: false };
    let is_scaled = options::is_scaled(norm, inverse) || scale.is_some();
    let dtype = working_type(&x.dtype(), out.map(|out| out.dtype()).as_ref(), is_scaled)?;
    let workers = Workers::asked_for(workers, x.len().saturating_mul(dtype.itemsize()))?;
    let choices =
        Choices { kind: kind_of(&dtype), len, norm, scale, parallel: workers.are_several() };
    let plan = choices.plan(order)?;
    let call = Call { inverse, workers: &workers };
    apply(x, out, &dtype, takes, |src, dst| plan.along(src, dst, axis, call))
}

/// Raises what a transform of `n` floats in this order would.
#[pyfunction]
pub fn check_length(n: usize, order: &str) -> PyResult<()> {
    Choices { kind: (b'f', 4), len: n, norm: Norm::Backward, scale: None, parallel: false }
        .plan(order)
        .map(drop)
}

/// Transforms the memory of a contiguous tensor into that of another. The two may be the same.
#[pyfunction]
#[pyo3(signature = (addresses, kind, shape, axis, order, norm, scale, inverse, threads, /))]
#[expect(clippy::too_many_arguments, reason = "they are those of the operator")]
pub fn transform_memory(
    py: Python,
    addresses: (usize, usize),
    kind: Kind,
    shape: Vec<usize>,
    axis: isize,
    order: &str,
    norm: Given,
    scale: Option<f64>,
    inverse: bool,
    threads: usize,
) -> PyResult<()> {
    let (axis, total) =
        (options::axis_index(py, axis, shape.len())?, shape.iter().product::<usize>());
    let (workers, norm) = (Workers::new(py, threads, total * kind.1), options::norm(norm)?);
    let choices = Choices { kind, len: shape[axis], norm, scale, parallel: workers.are_several() };
    // SAFETY: `wht.torch`, the only caller, gives the addresses of live tensors of this shape and
    // type, of which the second is new.
    let data = unsafe { Buffers::at(py, addresses.into(), total, kind.1) };
    choices.plan(order)?.on_buffers(
        data,
        columns_after(&shape, axis),
        Call { inverse, workers: &workers },
    )
}

/// Transforms a C-contiguous array in place along several axes, and scales once.
#[pyfunction]
pub fn transform_axes(
    array: &Array,
    axes: Vec<usize>,
    order: &str,
    norm: Given,
    inverse: bool,
) -> PyResult<()> {
    let (ordering, norm, shape) =
        (options::ordering(order)?, options::norm(norm)?, array.shape().to_vec());
    with_type!(kind_of(&array.dtype()), all, T => Buffers::of(None, array)?.run::<T>(&Workers::default(), |_, data| {
        let along = if inverse { wht::inverse_axes } else { wht::forward_axes };
        along(data, &shape, axes.iter().copied(), ordering, norm)
    }))
}
