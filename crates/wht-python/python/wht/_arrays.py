"""Anything as an array of numbers, and the few steps on one that are not the core's."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _core

Array = NDArray[Any]
DType = np.dtype[Any]

INT64: DType = np.dtype(np.int64)
_FLOATS = ("float16", "bfloat16", "float32", "float64", "complex64", "complex128")
_SUPPORTED_CODES = frozenset("?bhilqBHILQefdFD")


def as_numbers(x: ArrayLike, modulus: int | None = None) -> Array:
    """An array of a type that the core takes. With a `modulus`, Python's integers may be huge."""
    array = np.asarray(x)
    if array is x and array.dtype.char in _SUPPORTED_CODES:
        return array
    integers = _python_integers(x, array)
    if integers is not None:
        return np.asarray(integers if modulus is None else integers % modulus).astype(INT64)
    if array.dtype == object and type(x).__module__.startswith("scipy.sparse"):
        raise TypeError("x is sparse, and its transform would be dense; call x.toarray() first")
    if array.dtype == object and hasattr(x, "dtypes"):
        array = _in_common_type(array, x.dtypes)
    if not is_integer(array.dtype) and array.dtype.name not in _FLOATS:
        raise TypeError(f"{array.dtype} is not supported; use bools, integers or {_FLOATS}")
    return array


def _python_integers(x: object, array: Array) -> Array | None:
    """The items as objects, if all are integers and NumPy has found no integer type for them."""
    # NumPy makes floats of Python integers that neither int64 nor uint64 holds together.
    is_guess = array.dtype == np.float64 and isinstance(x, Sequence) and array.flags.owndata
    if is_guess and np.any(np.abs(array) >= 2.0**63):
        array = np.asarray(x, dtype=object)
    if array.dtype == object and all(isinstance(item, int | np.integer) for item in array.flat):
        return array
    return None


def _in_common_type(items: Array, columns: Any) -> Array:
    """A pandas frame gives objects if its columns are nullable."""
    each = (
        columns if hasattr(columns, "__len__") and not isinstance(columns, np.dtype) else [columns]
    )
    dtypes = [getattr(dtype, "numpy_dtype", dtype) for dtype in each]
    if not all(isinstance(dtype, np.dtype) and dtype.kind in "biufc" for dtype in dtypes):
        return items
    if not all(
        isinstance(item, int | float | complex | np.number | np.bool_) for item in items.flat
    ):
        raise TypeError("the frame has missing values; fill them or drop them first")
    return items.astype(np.result_type(*dtypes))


def is_integer(dtype: DType) -> bool:
    return dtype.kind in "biu"


def is_half(dtype: DType) -> bool:
    return dtype.itemsize == 2 and not is_integer(dtype)


def converted(x: Array, dtype: DType) -> Array:
    """A copy in another type. A float is rounded, and an integer never wraps."""
    copy = np.empty(x.shape, dtype)
    _core.store(x, copy)
    return copy


def multiply(x: Array, factor: float) -> None:
    """Scales in place, each part of a complex number on its own."""
    with np.errstate(all="ignore"):
        for part in (x.real, x.imag) if x.dtype.kind == "c" else (x,):
            part *= part.dtype.type(factor)
