//! Plans of any element type.

use ndarray::Axis;
use numpy::{PyArrayDescr, PyUntypedArrayMethods};
use pyo3::prelude::*;
use wht::Element;

use crate::arrays::{Array, kind_of, on_slices, on_view, with_type};
use crate::errors::Converted;
use crate::options;

/// What decides a plan, but for its type.
#[derive(Clone, Copy, PartialEq)]
pub struct Choices<S> {
    pub len: usize,
    pub order: S,
    pub norm: Option<S>,
    pub scale: Option<f64>,
}

impl Choices<&str> {
    pub fn plan<T: Element>(self, parallel: bool) -> PyResult<wht::Plan<T>> {
        let (ordering, norm) = (options::ordering(self.order)?, options::norm(self.norm)?);
        let builder = wht::Plan::builder(self.len).ordering(ordering).norm(norm);
        let builder = self.scale.map_or(builder.clone(), |scale| builder.scale(scale));
        builder.checked(true).parallel(parallel).build().converted()
    }
}

/// A plan whose element type is that of the arrays that it is given.
pub trait AnyPlan: Send + Sync {
    /// Transforms `dst` along `axis`. With a `src`, both are C-contiguous and the axis is the last.
    fn run(
        &self,
        src: Option<&Array>,
        dst: &Array,
        axis: usize,
        inverse: bool,
        workers: usize,
    ) -> PyResult<()>;
}

impl<T: Element> AnyPlan for wht::Plan<T> {
    fn run(
        &self,
        src: Option<&Array>,
        dst: &Array,
        axis: usize,
        inverse: bool,
        workers: usize,
    ) -> PyResult<()> {
        if src.is_none() && !(dst.is_c_contiguous() && axis.wrapping_add(1) == dst.ndim()) {
            let along = if inverse { Self::inverse_view } else { Self::forward_view };
            return on_view(dst, workers, |view| along(self, view, Axis(axis)));
        }
        on_slices(src, dst, workers, |src, dst| match (src, inverse) {
            (None, false) => self.forward(dst),
            (None, true) => self.inverse(dst),
            (Some(src), false) => self.forward_into(src, dst),
            (Some(src), true) => self.inverse_into(src, dst),
        })
    }
}

#[pyclass(frozen, module = "wht._core")]
pub struct Plan {
    plan: Box<dyn AnyPlan>,
    workers: usize,
}

#[pymethods]
impl Plan {
    #[new]
    fn new(
        dtype: &Bound<PyArrayDescr>,
        n: usize,
        order: &str,
        norm: Option<&str>,
        scale: Option<f64>,
        workers: usize,
    ) -> PyResult<Self> {
        let choices = Choices { len: n, order, norm, scale };
        with_type!(kind_of(dtype), all, T => Ok(Self { plan: Box::new(choices.plan::<T>(workers > 1)?), workers }))
    }

    fn run(&self, src: Option<&Array>, dst: &Array, axis: usize, inverse: bool) -> PyResult<()> {
        self.plan.run(src, dst, axis, inverse, self.workers)
    }
}

/// Transforms a C-contiguous array in place along several axes, and scales once.
#[pyfunction]
pub fn transform_axes(
    array: &Array,
    axes: Vec<usize>,
    order: &str,
    norm: Option<&str>,
    inverse: bool,
) -> PyResult<()> {
    let (ordering, norm, shape) =
        (options::ordering(order)?, options::norm(norm)?, array.shape().to_vec());
    with_type!(kind_of(&array.dtype()), all, T => on_slices::<T>(None, array, 1, |_, data| {
        let along = if inverse { wht::inverse_axes } else { wht::forward_axes };
        along(data, &shape, axes.iter().copied(), ordering, norm)
    }))
}
