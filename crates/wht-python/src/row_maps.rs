//! The rotations and the Kronecker plan, for any float type.

use numpy::{PyArray1, PyArrayDescr, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wht::algebra::Matrix;
use wht::{Float, KacRotation, KroneckerPlan, Rotation};

use crate::arrays::{Array, kind_of, on_slices, with_type};
use crate::errors::Converted;
use crate::helpers::copied;
use crate::options;

trait AnyMap: Send + Sync {
    fn run(&self, src: Option<&Array>, dst: &Array, inverse: bool, workers: usize) -> PyResult<()>;
}

macro_rules! any_map {
    ($($map:ident)*) => {$(
        impl<T: Float> AnyMap for $map<T> {
            fn run(&self, src: Option<&Array>, dst: &Array, inverse: bool, workers: usize) -> PyResult<()> {
                on_slices(src, dst, workers, |src, dst| match (src, inverse) {
                    (None, false) => self.forward(dst),
                    (None, true) => self.inverse(dst),
                    (Some(src), false) => self.forward_into(src, dst),
                    (Some(src), true) => self.inverse_into(src, dst),
                })
            }
        }
    )*};
}

any_map!(Rotation KacRotation KroneckerPlan);

#[pyclass(frozen, module = "wht._core")]
pub struct RowMap {
    map: Box<dyn AnyMap>,
    workers: usize,
}

/// The map that `$new` builds for the type `$T` of this dtype.
macro_rules! row_map {
    ($dtype:expr, $workers:expr, $T:ident => $new:expr) => {
        with_type!(kind_of($dtype), floats, $T => {
            Ok(RowMap { map: Box::new($new.converted()?.parallel($workers > 1)), workers: $workers })
        })
    };
}

#[pymethods]
impl RowMap {
    #[staticmethod]
    fn rotation(
        dtype: &Bound<PyArrayDescr>,
        workers: usize,
        dim: usize,
        seed: u64,
    ) -> PyResult<Self> {
        row_map!(dtype, workers, T => Rotation::<T>::new(dim, seed))
    }

    #[staticmethod]
    fn kac(
        dtype: &Bound<PyArrayDescr>,
        workers: usize,
        dim: usize,
        signs: &[u8],
    ) -> PyResult<Self> {
        row_map!(dtype, workers, T => KacRotation::<T>::with_signs(dim, signs))
    }

    #[staticmethod]
    fn kac_signs(py: Python<'_>, dim: usize, seed: u64) -> PyResult<Bound<'_, PyBytes>> {
        let rotation = KacRotation::<f32>::new(dim, seed).converted()?;
        PyBytes::new_with(py, rotation.signs().len(), |bytes| {
            bytes.copy_from_slice(rotation.signs());
            Ok(())
        })
    }

    #[staticmethod]
    fn kronecker(
        dtype: &Bound<PyArrayDescr>,
        workers: usize,
        n: usize,
        norm: Option<&str>,
        matrix: PyReadonlyArray2<i32>,
    ) -> PyResult<Self> {
        let shape = [matrix.shape()[0], matrix.shape()[1]];
        let (matrix, norm) =
            (Matrix::new(shape, copied(matrix.as_slice()?)?).converted()?, options::norm(norm)?);
        row_map!(dtype, workers, T => KroneckerPlan::<T>::with_matrix(n, matrix, norm))
    }

    /// The entries of the matrix that a length gets.
    #[staticmethod]
    fn kronecker_matrix(py: Python<'_>, n: usize) -> PyResult<Bound<'_, PyArray1<i32>>> {
        let plan = KroneckerPlan::<f32>::new(n, wht::Norm::None).converted()?;
        Ok(PyArray1::from_vec(py, copied(plan.matrix().entries())?))
    }

    fn run(&self, src: Option<&Array>, dst: &Array, inverse: bool) -> PyResult<()> {
        self.map.run(src, dst, inverse, self.workers)
    }
}
