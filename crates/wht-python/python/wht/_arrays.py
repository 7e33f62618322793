"""The types that results have, and the way from any array to one that the core can use."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _core

Array = NDArray[Any]
DType = np.dtype[Any]

# Transforms its second array, whose input is in the first if there is one.
Work = Callable[[Array | None, Array], None]

INT64: DType = np.dtype(np.int64)
_FLOATS = ("float16", "bfloat16", "float32", "float64", "complex64", "complex128")


def as_numbers(x: ArrayLike) -> Array:
    array = np.asarray(x)
    if array.dtype == object and all(isinstance(item, int | np.integer) for item in array.flat):
        return array.astype(INT64)
    # NumPy makes floats of Python integers that neither int64 nor uint64 holds together.
    if array.dtype == np.float64 and array is not x and not np.all(np.abs(array) < 2.0**63):
        items = np.asarray(x, dtype=object)
        if all(isinstance(item, int) for item in items.flat):
            return items.astype(INT64)
    if not is_integer(array.dtype) and array.dtype.name not in _FLOATS:
        raise TypeError(f"{array.dtype} is not supported; use bools, integers or {_FLOATS}")
    return array


def is_integer(dtype: DType) -> bool:
    return dtype.kind in "biu"


def is_half(dtype: DType) -> bool:
    return dtype.itemsize == 2 and not is_integer(dtype)


def result_type(dtype: DType, is_scaled: bool) -> DType:
    if is_integer(dtype):
        return np.dtype(np.float64) if is_scaled else INT64
    return dtype if dtype.isnative else dtype.newbyteorder()


def core_type(dtype: DType) -> DType:
    """The core knows bfloat16 as uint16, which it has no other use for."""
    return np.dtype(np.uint16) if is_half(dtype) and dtype != np.float16 else dtype


def converted(x: Array, dtype: DType, order: Any = "K") -> Array:
    """A copy in another type. An integer never wraps."""
    if is_integer(dtype):
        check_range(x, dtype)
    return np.array(x, dtype=dtype, order=order)


def check_range(x: Array, dtype: DType) -> None:
    if x.size and not np.can_cast(x.dtype, dtype):
        limits = np.iinfo(dtype)
        for value in (int(x.min()), int(x.max())):
            if not limits.min <= value <= limits.max:
                raise OverflowError(f"the value {value} does not fit {dtype.name}")


def multiply(x: Array, factor: float) -> None:
    """Scales in place, each part of a complex number on its own."""
    with np.errstate(all="ignore"):
        for part in (x.real, x.imag) if x.dtype.kind == "c" else (x,):
            part *= part.dtype.type(factor)


def rounded(x: Array, dtype: DType) -> Array:
    with np.errstate(all="ignore"):
        return x.astype(dtype, copy=False)


def check_out(out: Array | None, shape: tuple[int, ...], dtype: DType) -> None:
    if out is None:
        return
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out has the shape {out.shape}, and the result {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if out.dtype.kind in "iu":
        can_hold = is_integer(dtype)
    else:
        can_hold = out.dtype.name in _FLOATS and (out.dtype.kind == "c" or dtype.kind != "c")
    if not can_hold:
        raise TypeError(f"an out of {out.dtype} cannot hold a result of {dtype}")


def working_type(x: Array, out: Array | None, is_scaled: bool) -> DType:
    """The type that the core works in. With an integer ``out`` it divides exactly."""
    if isinstance(out, np.ndarray) and is_integer(out.dtype) and is_integer(x.dtype):
        is_known = out.dtype.kind == "i" and out.itemsize > 1 and out.dtype.isnative
        return out.dtype if is_known and out.dtype == x.dtype else INT64
    return result_type(x.dtype, is_scaled)


def is_same_view(a: Array, b: Array) -> bool:
    def place(x: Array) -> tuple[object, ...]:
        return (x.__array_interface__["data"][0], x.shape, x.strides, x.dtype)

    return a is b or place(a) == place(b)


def stored(result: Array, out: Array | None) -> Array:
    if out is None:
        return result
    if is_integer(out.dtype):
        check_range(result, out.dtype)
    with np.errstate(all="ignore"):
        np.copyto(out, result, casting="unsafe")
    return out


def apply(
    work: Work, x: Array, dtype: DType, out: Array | None, *, on_rows: bool, strided: bool
) -> Array:
    """Does ``work`` in ``dtype`` with the fewest copies, and leaves ``out`` alone if it fails.

    If the work is ``on_rows``, it can read one C-contiguous array and write another. If it is
    ``strided``, it can be done in place on any layout.
    """

    def run(src: Array | None, dst: Array) -> Array:
        bits = core_type(dtype)
        work(None if src is None else src.view(bits), np.asarray(dst).view(bits))
        return dst

    def fits(array: Array) -> bool:
        return array.dtype == dtype and _core.is_usable(array)

    is_source = on_rows and fits(x) and x.flags.c_contiguous
    if out is not None and fits(out):
        if is_same_view(x, out) and (strided or out.flags.c_contiguous):
            return run(None, out)
        if out.flags.c_contiguous and not np.may_share_memory(x, out):
            if is_source:
                return run(x, out)
            # Only integers and half floats can fail once they have started.
            if not is_integer(dtype) and not is_half(dtype):
                np.copyto(out, x, casting="unsafe")
                return run(None, out)
    if is_source and not is_integer(dtype):
        return stored(run(x, np.empty(x.shape, dtype)), out)
    return stored(run(None, converted(x, dtype, "K" if strided else "C")), out)
