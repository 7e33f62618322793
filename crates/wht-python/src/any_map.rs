//! A map of any kind and element type, on the memory that a call has for it.

use half::{bf16, f16};
use ndarray::Axis;
use num_complex::Complex;
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use wht::{Element, Transform};

use crate::arrays::{Array, Buffers, on_view};
use crate::workers::Workers;

type Boxed<T> = Box<dyn Transform<T>>;

macro_rules! any_map {
    ($($variant:ident: $type:ty),*) => {
        pub enum AnyMap {
            $($variant(Boxed<$type>),)*
        }

        $(impl From<Boxed<$type>> for AnyMap {
            fn from(map: Boxed<$type>) -> Self {
                Self::$variant(map)
            }
        })*

        impl AnyMap {
            /// Maps blocks of `count` columns. One column is rows.
            pub fn on_buffers(&self, data: Buffers, count: usize, call: Call) -> PyResult<()> {
                match self {
                    $(Self::$variant(map) => on_buffers(&**map, data, count, call),)*
                }
            }

            fn on_view(&self, data: &Array, axis: Axis, call: Call) -> PyResult<()> {
                match self {
                    $(Self::$variant(map) => on_view(data, call.workers, |view| match call.inverse {
                        false => map.forward_view(view, axis),
                        true => map.inverse_view(view, axis),
                    }),)*
                }
            }
        }
    };
}

any_map!(F16: f16, Bf16: bf16, F32: f32, F64: f64, Complex32: Complex<f32>, Complex64: Complex<f64>,
         I16: i16, I32: i32, I64: i64);

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub inverse: bool,
    pub workers: &'a Workers,
}

impl AnyMap {
    /// Maps `dst` along an axis. Its input is in `src`, if there is one; both are then C-contiguous.
    pub fn along(&self, src: Option<&Array>, dst: &Array, axis: usize, call: Call) -> PyResult<()> {
        match dst.is_c_contiguous() {
            true => self.on_buffers(Buffers::of(src, dst)?, columns_after(dst.shape(), axis), call),
            false => self.on_view(dst, Axis(axis), call),
        }
    }
}

/// The elements between two neighbours along an axis.
pub fn columns_after(shape: &[usize], axis: usize) -> usize {
    shape[axis + 1..].iter().product()
}

fn on_buffers<T: Element>(
    map: &dyn Transform<T>,
    data: Buffers,
    count: usize,
    Call { inverse, workers }: Call,
) -> PyResult<()> {
    data.run(workers, |src, dst| match (count, src, inverse) {
        (1, None, false) => map.forward(dst),
        (1, None, true) => map.inverse(dst),
        (1, Some(src), false) => map.forward_into(src, dst),
        (1, Some(src), true) => map.inverse_into(src, dst),
        _ => {
            src.inspect(|src| dst.copy_from_slice(src));
            let shape = [dst.len() / count / map.row_len(), map.row_len(), count];
            let along = if inverse { Transform::inverse_axis } else { Transform::forward_axis };
            along(map, dst, &shape, 1)
        }
    })
}
