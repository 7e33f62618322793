"""The transform on any array of the array API standard, such as JAX's.

It is written in the array's own operations, so it runs on that array's device, and under JAX's
``jit``, ``grad`` and ``vmap``. NumPy's arrays go to `wht.fwht`, and tensors to `wht.torch.fwht`.
"""

import importlib
import math
import sys
from typing import Any, TypeVar

import numpy as np

from wht import _array_ops, _options, _transform
from wht._options import Norm, Order

__all__ = ["fwht", "ifwht"]

_Array = TypeVar("_Array")


def fwht(x: _Array, axis: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> _Array:
    """The Walsh-Hadamard transform along one axis.

    Parameters
    ----------
    x : array
        Any array that has ``__array_namespace__``, or a PyTorch tensor.
    axis, norm, order
        As for `wht.fwht`.

    Returns
    -------
    array
        It is of the same library and on the same device. Floats keep their type, and half floats
        are computed in float32. Integers give the library's widest integers, or floats if scaled.

    Raises
    ------
    ValueError
        If the length is no power of two, or an option is wrong.
    TypeError
        If `x` is no such array, or has integers so wide that their sums might not fit.

    Examples
    --------
    >>> import array_api_strict as xp, wht
    >>> float(wht.array_api.fwht(xp.asarray([1.0, 2.0, 3.0, 4.0]), order="sequency")[1])
    -4.0
    """
    result: _Array = _along(x, axis, norm, order, inverse=False)
    return result


def ifwht(x: _Array, axis: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> _Array:
    """Undoes `fwht` with the same options.

    Parameters
    ----------
    x, axis, norm, order
        As for `fwht`, whose types and errors it also has.

    Examples
    --------
    >>> import array_api_strict as xp, wht
    >>> float(wht.array_api.ifwht(xp.asarray([10.0, -2.0, -4.0, 0.0]))[3])
    4.0
    """
    result: _Array = _along(x, axis, norm, order, inverse=True)
    return result


def _along(x: Any, axis: int, norm: Norm, order: Order, inverse: bool) -> Any:
    if isinstance(x, np.ndarray):
        return (_transform.ifwht if inverse else _transform.fwht)(x, None, axis, norm, order=order)
    if "torch" in sys.modules and isinstance(x, sys.modules["torch"].Tensor):
        own = importlib.import_module("wht.torch")
        return (own.ifwht if inverse else own.fwht)(x, axis, norm, order=order)
    if not hasattr(x, "__array_namespace__"):
        raise TypeError(f"x must be an array of the array API standard, not {type(x).__name__}")
    xp, axis = x.__array_namespace__(), _options.axis_index(axis, x.ndim)
    n, is_scaled = x.shape[axis], _options.is_scaled(norm, inverse)
    if xp.isdtype(x.dtype, ("bool", "integral")):
        working = result = _widest(xp, x, "real floating" if is_scaled else "signed integer")
        if not is_scaled:
            most = 1 if x.dtype == xp.bool else xp.iinfo(x.dtype).max
            _array_ops.check_sums_fit(most.bit_length() + 1, n, xp.iinfo(result).bits)
    else:
        working, result = xp.float32 if xp.finfo(x.dtype).bits < 32 else x.dtype, x.dtype
    text = _options.order_text(order)

    def real_transform(x: Any) -> Any:
        return _array_ops.scaled(_array_ops.transform(xp, x, axis, text, inverse), norm, inverse, n)

    if xp.isdtype(x.dtype, "complex floating"):
        return _complex(xp, real_transform(xp.real(x)), real_transform(xp.imag(x)), result)
    return xp.astype(real_transform(xp.astype(x, working, copy=False)), result, copy=False)


def _complex(xp: Any, real: Any, imaginary: Any, dtype: Any) -> Any:
    """The standard has no such function, and a product with 1j would make NaN of an infinity."""

    def constant(part: float) -> Any:
        return xp.asarray(complex(-0.0, part), dtype=dtype, **_array_ops.placed_like(real))

    is_negative = xp.signbit(imaginary)
    size = xp.where(is_negative, -imaginary, imaginary)
    finite = xp.astype(xp.where(xp.isfinite(size), size, xp.zeros_like(size)), dtype) * constant(1)
    other = xp.where(xp.isnan(size), constant(math.nan), constant(math.inf))
    upper = xp.where(xp.isfinite(size), finite, other)
    # Each of the two terms has -0 in the other's part, which changes no number.
    return xp.conj(xp.astype(real, dtype)) + xp.where(is_negative, xp.conj(upper), upper)


def _widest(xp: Any, x: Any, kind: str) -> Any:
    dtypes = xp.__array_namespace_info__().dtypes(kind=kind, device=getattr(x, "device", None))
    return dtypes[max(dtypes, key=lambda name: int(name.lstrip("floatin")))]
