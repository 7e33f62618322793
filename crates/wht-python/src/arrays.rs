//! The memory of arrays and tensors as slices and views. All `unsafe` access to it is here.

use std::ops::Range;

use ndarray::{ArrayViewMutD, Axis, IxDyn, ShapeBuilder};
use numpy::npyffi::{NPY_ARRAY_WRITEABLE, NPY_ORDER, PY_ARRAY_API};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Converted;
use crate::types::DType;
use crate::workers::Workers;

pub type Array<'py> = Bound<'py, PyUntypedArray>;

fn start(array: &Array) -> *mut u8 {
    // SAFETY: the pointer is that of a live array, and the GIL is held.
    unsafe { (*array.as_array_ptr()).fields.data.cast() }
}

pub fn is_writable(array: &Array) -> bool {
    // SAFETY: as in `start`.
    unsafe { (*array.as_array_ptr()).fields.flags & NPY_ARRAY_WRITEABLE != 0 }
}

/// Whether Rust can view the array as it lies: in native byte order, aligned, and with its elements
/// whole and apart.
pub fn is_usable(array: &Array) -> bool {
    let dtype = array.dtype();
    let size = dtype.itemsize();
    if dtype.is_native_byteorder() == Some(false)
        || !start(array).addr().is_multiple_of(dtype.alignment())
    {
        return false;
    }
    if array.is_c_contiguous() {
        return true;
    }
    let axes = array.strides().iter().map(|stride| stride.unsigned_abs()).zip(array.shape());
    let mut axes: Vec<_> = axes.filter(|&(_, &len)| len > 1).collect();
    axes.sort_unstable();
    let reach = |covered: usize, (stride, &len): (usize, &usize)| {
        let is_apart = stride >= covered && stride.is_multiple_of(size);
        stride.checked_mul(len - 1)?.checked_add(covered).filter(|_| is_apart)
    };
    axes.into_iter().try_fold(size, reach).is_some()
}

/// The addresses that an array spans.
pub fn span(array: &Array) -> Range<usize> {
    let first = start(array).addr();
    let mut span = first..first + array.dtype().itemsize();
    for (&stride, &len) in array.strides().iter().zip(array.shape()) {
        let end = if stride < 0 { &mut span.start } else { &mut span.end };
        match len.checked_sub(1) {
            Some(last) => *end = end.wrapping_add_signed(stride.wrapping_mul(last as isize)),
            None => return 0..0,
        }
    }
    span
}

pub fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

pub fn is_same_view(a: &Array, b: &Array) -> bool {
    let is_alike = || a.shape() == b.shape() && a.strides() == b.strides();
    a.is(b) || start(a) == start(b) && is_alike() && a.dtype().is_equiv_to(&b.dtype())
}

/// A new plain array of the same shape, with any contents. It is C-contiguous, or `keeps_order`.
pub fn empty_like<'py>(
    array: &Array<'py>,
    dtype: &DType<'py>,
    keeps_order: bool,
) -> PyResult<Array<'py>> {
    let order = if keeps_order { NPY_ORDER::NPY_KEEPORDER } else { NPY_ORDER::NPY_CORDER };
    let (py, dtype) = (array.py(), dtype.clone().into_dtype_ptr());
    // SAFETY: NumPy only reads the array, takes over the reference to the dtype, and gives a new
    // reference to an array, or null with an exception set.
    unsafe {
        let new = PY_ARRAY_API.PyArray_NewLikeArray(py, array.as_array_ptr(), order, dtype, 0);
        Ok(Bound::from_owned_ptr_or_err(py, new)?.cast_into_unchecked())
    }
}

/// Copies with any cast, layout or overlap.
pub fn copy(from: &Array, to: &Array) -> PyResult<()> {
    // SAFETY: both are live arrays, and NumPy checks the rest.
    match unsafe { PY_ARRAY_API.PyArray_CopyInto(to.py(), to.as_array_ptr(), from.as_array_ptr()) }
    {
        0 => Ok(()),
        _ => Err(PyErr::fetch(to.py())),
    }
}

/// Elements that lie back to back: an output, and its input unless that is in the output.
pub struct Buffers<'py> {
    py: Python<'py>,
    src: Option<*const u8>,
    dst: *mut u8,
    len: usize,
    size: usize,
}

impl<'py> Buffers<'py> {
    /// The caller's turn keeps this module's other threads off the arrays.
    pub fn of(src: Option<&'py Array>, dst: &'py Array) -> PyResult<Self> {
        let (len, size) = (dst.len(), dst.dtype().itemsize());
        let fits = |array: &Array| {
            array.is_c_contiguous() && (array.len(), array.dtype().itemsize()) == (len, size)
        };
        if !is_writable(dst) || !fits(dst) || !src.is_none_or(fits) {
            return Err(unusable());
        }
        let src = src.map(|src| start(src).cast_const());
        Ok(Self { py: dst.py(), src, dst: start(dst), len, size })
    }

    /// # Safety
    /// Each address is that of `len` elements of `size` bytes, which stay alive, and which no other
    /// thread writes. Nor may one read those at `dst`.
    pub unsafe fn at(py: Python<'py>, [src, dst]: [usize; 2], len: usize, size: usize) -> Self {
        let src = (src != dst).then(|| std::ptr::with_exposed_provenance(src));
        Self { py, src, dst: std::ptr::with_exposed_provenance_mut(dst), len, size }
    }

    /// Complex numbers as twice as many real ones.
    pub fn in_parts(self) -> Self {
        Self { len: 2 * self.len, size: self.size / 2, ..self }
    }

    /// Runs `work` on the elements of the input, if there is one, and of the output.
    pub fn run<T: wht::Element>(
        self,
        workers: &Workers,
        work: impl FnOnce(Option<&[T]>, &mut [T]) -> Result<(), wht::Error> + Send,
    ) -> PyResult<()> {
        let (src, dst, len) =
            (self.src.map(<*const u8>::cast::<T>), self.dst.cast::<T>(), self.len);
        if len == 0 {
            return Ok(());
        }
        let fits = |start: *const T| start.is_aligned() && !start.is_null();
        let is_apart = |src: *const T| src.addr().abs_diff(dst.addr()) >= len * self.size;
        if self.size != size_of::<T>()
            || !fits(dst)
            || !src.is_none_or(|src| fits(src) && is_apart(src))
        {
            return Err(unusable());
        }
        // SAFETY: they are aligned and apart, and each constructor has seen to the rest.
        let (from, to) = unsafe {
            (
                src.map(|src| std::slice::from_raw_parts(src, len)),
                std::slice::from_raw_parts_mut(dst, len),
            )
        };
        workers.run(self.py, size_of_val(to), || work(from, to)).converted()
    }
}

fn unusable() -> PyErr {
    PyValueError::new_err("the arrays cannot be used as they lie")
}

/// Runs `work` on the elements of an array with any strides, in the caller's turn.
pub fn on_view<T: wht::Element>(
    array: &Array,
    workers: &Workers,
    work: impl FnOnce(ArrayViewMutD<T>) -> Result<(), wht::Error> + Send,
) -> PyResult<()> {
    if array.is_empty() {
        return Ok(());
    }
    let has_type =
        array.dtype().itemsize() == size_of::<T>() && start(array).cast::<T>().is_aligned();
    if !has_type || !is_usable(array) || !is_writable(array) {
        return Err(unusable());
    }
    let (shape, strides) = (array.shape(), array.strides());
    let step = |axis: usize| {
        if shape[axis] > 1 { strides[axis].unsigned_abs() / size_of::<T>() } else { 0 }
    };
    let steps: Vec<usize> = (0..shape.len()).map(step).collect();
    let lowest = start(array).with_addr(span(array).start).cast();
    // SAFETY: the reference keeps the memory alive. The view starts at the lowest address and steps
    // forwards, and `is_usable` found no two elements in one place.
    let mut view =
        unsafe { ArrayViewMutD::from_shape_ptr(IxDyn(shape).strides(IxDyn(&steps)), lowest) };
    (0..shape.len())
        .filter(|&axis| strides[axis] < 0)
        .for_each(|axis| view.invert_axis(Axis(axis)));
    workers.run(array.py(), view.len() * size_of::<T>(), || work(view)).converted()
}
