//! The rotations and the Kronecker plan, for any float type.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use wht::algebra::Matrix;
use wht::{Error, Float, KacRotation, KroneckerPlan, Norm, Rotation};

use crate::apply::{Takes, apply, out_array};
use crate::arrays::{Array, Buffers};
use crate::errors::Converted;
use crate::helpers::collected;
use crate::options;
use crate::types::{Kind, kind_of, result_type, with_type};
use crate::workers::Workers;

trait AnyMap: Send + Sync {
    fn run(&self, data: Buffers, inverse: bool, workers: &Workers) -> PyResult<()>;
}

macro_rules! any_map {
    ($($map:ident)*) => {$(
        impl<T: Float> AnyMap for $map<T> {
            fn run(&self, data: Buffers, inverse: bool, workers: &Workers) -> PyResult<()> {
                data.run(workers, |src, dst| match (src, inverse) {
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

/// What decides a map, beside its width.
enum Definition {
    Rotation { seed: u64 },
    Kac { signs: Vec<u8>, unpadded: usize },
    Kronecker { order: usize, entries: Vec<u8>, norm: Norm },
}

impl Definition {
    fn build<T: Float>(&self, dim: usize, parallel: bool) -> Result<Arc<dyn AnyMap>, Error> {
        Ok(match *self {
            Self::Rotation { seed } => Arc::new(Rotation::<T>::new(dim, seed)?.parallel(parallel)),
            Self::Kac { ref signs, unpadded } => Arc::new(
                KacRotation::<T>::with_signs(dim, signs)?.unpadded(unpadded)?.parallel(parallel),
            ),
            Self::Kronecker { order, ref entries, norm } => {
                let entries = collected(entries.iter().map(|&entry| entry.cast_signed().into()))?;
                let matrix = Matrix::new([order, entries.len() / order.max(1)], entries)?;
                Arc::new(KroneckerPlan::<T>::with_matrix(dim, matrix, norm)?.parallel(parallel))
            }
        })
    }
}

/// A type, whether the map is parallel, and that map.
type Built = (Kind, bool, Arc<dyn AnyMap>);

/// A linear map of rows. That for each type is built at its first use.
#[pyclass(frozen, module = "wht._core")]
pub struct RowMap {
    dim: usize,
    definition: Definition,
    /// Its lock is held only with the GIL.
    built: Mutex<Vec<Built>>,
}

impl RowMap {
    fn checked(dim: usize, definition: Definition) -> PyResult<Self> {
        let map = Self { dim, definition, built: Mutex::default() };
        map.of((b'f', 4), &Workers::default())?;
        Ok(map)
    }

    fn of(&self, kind: Kind, workers: &Workers) -> PyResult<Arc<dyn AnyMap>> {
        let (mut built, parallel) =
            (self.built.lock().unwrap_or_else(PoisonError::into_inner), workers.are_several());
        if let Some((.., map)) = built.iter().find(|old| (old.0, old.1) == (kind, parallel)) {
            return Ok(Arc::clone(map));
        }
        let map = with_type!(kind, floats, T => self.definition.build::<T>(self.dim, parallel).converted())?;
        built.push((kind, parallel, Arc::clone(&map)));
        Ok(map)
    }
}

#[pymethods]
impl RowMap {
    #[staticmethod]
    fn rotation(dim: usize, seed: u64) -> PyResult<Self> {
        Self::checked(dim, Definition::Rotation { seed })
    }

    #[staticmethod]
    fn kac(dim: usize, signs: &[u8], unpadded: usize) -> PyResult<Self> {
        let signs = collected(signs.iter().copied()).converted()?;
        Self::checked(dim, Definition::Kac { signs, unpadded })
    }

    #[staticmethod]
    fn kac_signs(py: Python<'_>, dim: usize, seed: u64) -> PyResult<Bound<'_, PyBytes>> {
        let rotation = KacRotation::<f32>::new(dim, seed).converted()?;
        PyBytes::new_with(py, rotation.signs().len(), |bytes| {
            bytes.copy_from_slice(rotation.signs());
            Ok(())
        })
    }

    /// The matrix has `order` rows, and a signed byte for each entry.
    #[staticmethod]
    fn kronecker(
        n: usize,
        norm: Option<&Bound<PyAny>>,
        order: usize,
        entries: &[u8],
    ) -> PyResult<Self> {
        let (entries, norm) =
            (collected(entries.iter().copied()).converted()?, options::norm(norm)?);
        Self::checked(n, Definition::Kronecker { order, entries, norm })
    }

    /// The order of the matrix that a length gets.
    #[staticmethod]
    fn kronecker_order(n: usize) -> PyResult<usize> {
        Ok(KroneckerPlan::<f32>::new(n, Norm::None).converted()?.matrix().shape()[0])
    }

    /// Maps an array of numbers along its last axis.
    #[pyo3(signature = (x, out, workers, inverse, /))]
    fn run<'py>(
        &self,
        x: &Array<'py>,
        out: Option<&Bound<'py, PyAny>>,
        workers: Option<&Bound<PyAny>>,
        inverse: bool,
    ) -> PyResult<Array<'py>> {
        if x.shape().last() != Some(&self.dim) {
            let shape = PyTuple::new(x.py(), x.shape())?;
            let text = format!("the last axis must be {} long; the shape is {shape}", self.dim);
            return Err(PyValueError::new_err(text));
        }
        let dtype = result_type(&x.dtype(), true)?;
        if dtype.kind() == b'c' {
            return Err(PyTypeError::new_err(format!("this map takes real numbers, not {dtype}")));
        }
        let workers = Workers::asked_for(workers, x.len().saturating_mul(dtype.itemsize()))?;
        let (map, takes) =
            (self.of(kind_of(&dtype), &workers)?, Takes { a_source: true, strides: false });
        apply(x, out_array(out)?, &dtype, takes, |src, dst| {
            map.run(Buffers::of(src, dst)?, inverse, &workers)
        })
    }

    /// Maps the memory of a contiguous tensor of `len` elements into that of another.
    #[pyo3(signature = (addresses, kind, len, inverse, threads, /))]
    fn run_on_memory(
        &self,
        py: Python,
        addresses: (usize, usize),
        kind: Kind,
        len: usize,
        inverse: bool,
        threads: usize,
    ) -> PyResult<()> {
        let workers = Workers::new(py, threads, len * kind.1);
        // SAFETY: `wht.torch`, the only caller, gives the addresses of live tensors of this length
        // and type, of which the second is new.
        let data = unsafe { Buffers::at(py, addresses.into(), len, kind.1) };
        self.of(kind, &workers)?.run(data, inverse, &workers)
    }
}
