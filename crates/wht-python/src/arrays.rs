//! NumPy's memory as slices and views. All of the module's `unsafe` access to it is here.

use std::ops::Range;

use ndarray::{ArrayViewMutD, Axis, IxDyn, ShapeBuilder};
use numpy::npyffi::{NPY_ARRAY_WRITEABLE, PY_ARRAY_API, npy_intp};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Converted;
use crate::threads::{self, Claim};

pub type Array<'py> = Bound<'py, PyUntypedArray>;

/// An element type, as NumPy's letter for its kind and its size. `bfloat16` comes as `uint16`.
pub type Kind = (u8, usize);

/// Evaluates `$body` with `$T` set to the type of this kind, among the floats or `all` types.
macro_rules! with_type {
    ($kind:expr, floats, $T:ident => $body:expr) => {
        with_type!(@ $kind, $T, $body, (b'f', 2): half::f16, (b'u', 2): half::bf16, (b'f', 4): f32, (b'f', 8): f64)
    };
    ($kind:expr, all, $T:ident => $body:expr) => {
        with_type!(@ $kind, $T, $body, (b'f', 2): half::f16, (b'u', 2): half::bf16, (b'f', 4): f32, (b'f', 8): f64,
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

pub fn kind_of(dtype: &Bound<numpy::PyArrayDescr>) -> Kind {
    (dtype.kind(), dtype.itemsize())
}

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
#[pyfunction]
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

/// The addresses that a usable array spans.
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

/// A new C-contiguous array of the same shape and type, with any contents.
pub fn empty_like<'py>(array: &Array<'py>) -> PyResult<Array<'py>> {
    let (py, shape) = (array.py(), array.shape().as_ptr().cast::<npy_intp>().cast_mut());
    // SAFETY: NumPy only reads the shape, takes over the reference to the dtype, and gives a new
    // reference to an array, or null with an exception set.
    unsafe {
        let new = PY_ARRAY_API.PyArray_Empty(
            py,
            array.ndim() as _,
            shape,
            array.dtype().into_dtype_ptr(),
            0,
        );
        Ok(Bound::from_owned_ptr_or_err(py, new)?.cast_into_unchecked())
    }
}

/// Runs `work` on the elements of `dst` and of `src`, if there is one. Both must be C-contiguous.
pub fn on_slices<T: wht::Element>(
    src: Option<&Array>,
    dst: &Array,
    workers: usize,
    work: impl FnOnce(Option<&[T]>, &mut [T]) -> Result<(), wht::Error> + Send,
) -> PyResult<()> {
    let _claim = claim::<T>(src, dst)?;
    if !dst.is_c_contiguous() || src.is_some_and(|src| !src.is_c_contiguous()) {
        return Err(PyValueError::new_err("the arrays must be C-contiguous"));
    }
    if dst.is_empty() {
        return Ok(());
    }
    // SAFETY: `claim` checked the types, the alignment, and that the two are apart, and keeps this
    // module's other threads off them. The caller's references keep the memory alive.
    let (from, to) = unsafe {
        let from = src.map(|src| std::slice::from_raw_parts(start(src).cast::<T>(), src.len()));
        (from, std::slice::from_raw_parts_mut(start(dst).cast::<T>(), dst.len()))
    };
    threads::run(dst.py(), size_of_val(to), workers, || work(from, to))?.converted()
}

/// Runs `work` on the elements of an array with any strides.
pub fn on_view<T: wht::Element>(
    array: &Array,
    workers: usize,
    work: impl FnOnce(ArrayViewMutD<T>) -> Result<(), wht::Error> + Send,
) -> PyResult<()> {
    let _claim = claim::<T>(None, array)?;
    if array.is_empty() {
        return Ok(());
    }
    let (shape, strides) = (array.shape(), array.strides());
    let step = |axis: usize| {
        if shape[axis] > 1 { strides[axis].unsigned_abs() / size_of::<T>() } else { 0 }
    };
    let steps: Vec<usize> = (0..shape.len()).map(step).collect();
    let lowest = start(array).with_addr(span(array).start).cast();
    // SAFETY: as in `on_slices`. The view starts at the lowest address and steps forwards, and
    // `is_usable` found no two elements in one place.
    let mut view =
        unsafe { ArrayViewMutD::from_shape_ptr(IxDyn(shape).strides(IxDyn(&steps)), lowest) };
    (0..shape.len())
        .filter(|&axis| strides[axis] < 0)
        .for_each(|axis| view.invert_axis(Axis(axis)));
    threads::run(array.py(), view.len() * size_of::<T>(), workers, || work(view))?.converted()
}

/// Waits until no other thread of this module works on the arrays, and checks them.
fn claim<T>(src: Option<&Array>, dst: &Array) -> PyResult<Option<Claim>> {
    let fits = |array: &Array| {
        let is_aligned = start(array).cast::<T>().is_aligned();
        array.dtype().itemsize() == size_of::<T>()
            && (is_usable(array) && is_aligned || array.is_empty())
    };
    loop {
        if !fits(dst)
            || !is_writable(dst)
            || !src.is_none_or(|src| fits(src) && src.len() == dst.len())
        {
            return Err(PyValueError::new_err("the arrays cannot be used as they lie"));
        }
        let (read, written) = (src.map_or(0..0, span), span(dst));
        if overlap(&read, &written) {
            return Err(PyValueError::new_err("the arrays overlap"));
        }
        // While this thread waits, another may give an array a new shape or type.
        if threads::is_free(dst.py(), &read, &written) {
            return Ok(Claim::new(dst.py(), read, written));
        }
        dst.py().detach(|| std::thread::sleep(std::time::Duration::from_micros(200)));
    }
}
