//! The rotations and the Kronecker plan, for any float type.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use wht::algebra::Matrix;
use wht::{BlockRotation, Error, Float, KacRotation, KroneckerPlan, Norm, Rotation, Transform};

use crate::any_map::{AnyMap, Call, columns_after};
use crate::apply::{Takes, apply, out_array};
use crate::arrays::{Array, Buffers};
use crate::errors::Converted;
use crate::helpers::collected;
use crate::options;
use crate::types::{Kind, float_type, kind_of, with_type};
use crate::workers::Workers;

/// What decides a map, beside its width.
enum Definition {
    Rotation { seed: u64 },
    Kac { signs: Vec<u8>, unpadded: usize },
    Blocks { block: usize, flips: Vec<bool> },
    Kronecker { order: usize, entries: Vec<u8>, norm: Norm },
}

impl Definition {
    fn build<T: Float>(&self, dim: usize, parallel: bool) -> Result<Box<dyn Transform<T>>, Error> {
        Ok(match *self {
            Self::Rotation { seed } => Box::new(Rotation::<T>::new(dim, seed)?.parallel(parallel)),
            Self::Kac { ref signs, unpadded } => Box::new(
                KacRotation::<T>::with_signs(dim, signs)?.unpadded(unpadded)?.parallel(parallel),
            ),
            Self::Blocks { block, ref flips } => {
                Box::new(BlockRotation::<T>::with_signs(block, flips)?.parallel(parallel))
            }
            Self::Kronecker { order, ref entries, norm } => {
                let entries = collected(entries.iter().map(|&entry| entry.cast_signed().into()))?;
                let matrix = Matrix::new([order, entries.len() / order.max(1)], entries)?;
                Box::new(KroneckerPlan::<T>::with_matrix(dim, matrix, norm)?.parallel(parallel))
            }
        })
    }
}

/// A type, whether the map is parallel, and that map.
type Built = (Kind, bool, Arc<AnyMap>);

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

    fn of(&self, kind: Kind, workers: &Workers) -> PyResult<Arc<AnyMap>> {
        let (mut built, parallel) =
            (self.built.lock().unwrap_or_else(PoisonError::into_inner), workers.are_several());
        if let Some((.., map)) = built.iter().find(|old| (old.0, old.1) == (kind, parallel)) {
            return Ok(Arc::clone(map));
        }
        let map = with_type!(kind, floats, T => self.definition.build::<T>(self.dim, parallel).converted().map(AnyMap::from))?;
        let map = Arc::new(map);
        built.push((kind, parallel, Arc::clone(&map)));
        Ok(map)
    }

    /// The axis, which must be as long as a row.
    fn axis_of(&self, py: Python, shape: &[usize], axis: isize) -> PyResult<usize> {
        let index = options::axis_index(py, axis, shape.len())?;
        if shape[index] == self.dim {
            return Ok(index);
        }
        let name = if axis == -1 { "the last axis".into() } else { format!("axis {axis}") };
        let shape = PyTuple::new(py, shape)?;
        Err(PyValueError::new_err(format!(
            "{name} must be {} long; the shape is {shape}",
            self.dim
        )))
    }

    /// Maps blocks of `count` columns. The two parts of a complex number are two columns.
    fn on_buffers(&self, data: Buffers, kind: Kind, count: usize, call: Call) -> PyResult<()> {
        match kind {
            (b'c', size) => self.of((b'f', size / 2), call.workers)?.on_buffers(
                data.in_parts(),
                2 * count,
                call,
            ),
            _ => self.of(kind, call.workers)?.on_buffers(data, count, call),
        }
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

    /// There is a byte for each element of a row. Any but 0 negates it.
    #[staticmethod]
    fn blocks(block: usize, flips: &[u8]) -> PyResult<Self> {
        let flips = collected(flips.iter().map(|&flip| flip != 0)).converted()?;
        Self::checked(flips.len(), Definition::Blocks { block, flips })
    }

    #[staticmethod]
    fn block_flips(py: Python<'_>, dim: usize, seed: u64) -> PyResult<Bound<'_, PyBytes>> {
        let rotation = BlockRotation::<f32>::new(dim, 1, seed).converted()?;
        PyBytes::new_with(py, dim, |bytes| {
            bytes.iter_mut().zip(rotation.signs()).for_each(|(byte, flip)| *byte = flip.into());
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

    /// Maps an array of numbers along one axis.
    #[pyo3(signature = (x, axis, out, workers, inverse, /))]
    fn run<'py>(
        &self,
        x: &Array<'py>,
        axis: isize,
        out: Option<&Bound<'py, PyAny>>,
        workers: Option<&Bound<PyAny>>,
        inverse: bool,
    ) -> PyResult<Array<'py>> {
        let (axis, out) = (self.axis_of(x.py(), x.shape(), axis)?, out_array(out)?);
        let dtype = float_type(&x.dtype(), out.map(|out| out.dtype()).as_ref(), true)?;
        let workers = Workers::asked_for(workers, x.len().saturating_mul(dtype.itemsize()))?;
        let (kind, call) = (kind_of(&dtype), Call { inverse, workers: &workers });
        if kind.0 == b'c' {
            let takes = Takes { a_source: false, strides: false, needs_a_buffer: true };
            return apply(x, out, &dtype, takes, |_, dst| {
                let count = columns_after(dst.shape(), axis);
                self.on_buffers(Buffers::of(None, dst)?, kind, count, call)
            });
        }
        let (map, is_last) = (self.of(kind, &workers)?, axis + 1 == x.ndim());
        let takes = Takes { a_source: is_last, strides: true, needs_a_buffer: !is_last };
        apply(x, out, &dtype, takes, |src, dst| map.along(src, dst, axis, call))
    }

    /// Maps the memory of a contiguous tensor into that of another. The two may be the same.
    #[pyo3(signature = (addresses, kind, shape, axis, inverse, threads, /))]
    #[expect(clippy::too_many_arguments, reason = "they are those of the operator")]
    fn run_on_memory(
        &self,
        py: Python,
        addresses: (usize, usize),
        kind: Kind,
        shape: Vec<usize>,
        axis: isize,
        inverse: bool,
        threads: usize,
    ) -> PyResult<()> {
        let (axis, len) = (self.axis_of(py, &shape, axis)?, shape.iter().product::<usize>());
        let workers = &Workers::new(py, threads, len * kind.1);
        // SAFETY: `wht.torch`, the only caller, gives the addresses of live tensors of this shape
        // and type, of which the second is new.
        let data = unsafe { Buffers::at(py, addresses.into(), len, kind.1) };
        self.on_buffers(data, kind, columns_after(&shape, axis), Call { inverse, workers })
    }
}
