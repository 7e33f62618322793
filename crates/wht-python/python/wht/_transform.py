"""The transform along one axis, and its matrix."""

import functools
import numbers
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _arrays, _core, _options
from wht._arrays import Array, DType
from wht._core import quick
from wht._options import Norm, Order


def fwht(
    x: ArrayLike,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    *,
    order: Order = "hadamard",
    scale: float | None = None,
    out: Array | None = None,
    workers: int | None = None,
) -> Array:
    """The Walsh-Hadamard transform along one axis.

    Parameters
    ----------
    x : array_like
        The input, which is not changed unless it is `out`.
    n : int, optional
        A power of two that the axis is cut to, or padded to with zeros. Without it, the axis must
        be a power of two long.
    axis : int
        The axis to transform.
    norm : {"backward", "ortho", "forward"}, optional
        Which direction divides by the length. By default the inverse does; with "ortho", both
        divide by its square root.
    order : str or sequence of int
        "hadamard" (or "natural"), "sequency" (or "walsh"), "paley" (or "dyadic") or "kaczmarz",
        in any letter case; or the row masks of a linear ordering.
    scale : float, optional
        Replaces `norm`: the result is multiplied by it, and that of `ifwht` by ``1 / (scale * n)``.
    out : ndarray, optional
        Where the result goes. ``out=x`` is in place. An error leaves it unchanged.
    workers : int, optional
        The number of threads, one by default. -1 is all cores.

    Returns
    -------
    ndarray
        Floats keep their type. Integers and bools give exact int64 unless the result is scaled,
        and then float64. With an integer `out`, the result is exact in that type.

    Raises
    ------
    ValueError
        If the length is no power of two, an option is wrong, or an integer `out` would need a
        fraction.
    TypeError
        If `x` is not numbers, or `out` cannot hold the result's kind of number.
    OverflowError
        If an integer result does not fit.
    numpy.exceptions.AxisError
        If there is no such axis.

    Examples
    --------
    >>> import wht
    >>> wht.fwht([1, 0, 1, 0, 0, 1, 1, 0])
    array([ 4,  2,  0, -2,  0,  2,  0,  2])
    >>> wht.fwht([1.0, 2.0, 3.0], n=4, norm="ortho")
    array([ 3.,  1.,  0., -2.])
    """
    if n is None and workers is None:
        result = quick(x, axis, norm, order, scale, out, False)
        if result is not None:
            return result
    return _transform(x, n, axis, norm, order, scale, out, workers, inverse=False)


def ifwht(
    x: ArrayLike,
    n: int | None = None,
    axis: int = -1,
    norm: Norm = None,
    *,
    order: Order = "hadamard",
    scale: float | None = None,
    out: Array | None = None,
    workers: int | None = None,
) -> Array:
    """Undoes `fwht` with the same options.

    Parameters
    ----------
    x, n, axis, norm, order, scale, out, workers
        As for `fwht`, whose types and errors it also has.

    Returns
    -------
    ndarray
        The product with the transposed matrix, scaled.

    Examples
    --------
    >>> import wht
    >>> wht.ifwht([10, -4, 0, -2], order="sequency")
    array([1., 2., 3., 4.])
    """
    if n is None and workers is None:
        result = quick(x, axis, norm, order, scale, out, True)
        if result is not None:
            return result
    return _transform(x, n, axis, norm, order, scale, out, workers, inverse=True)


def matrix(n: int, order: Order = "hadamard") -> NDArray[np.int64]:
    """The dense matrix of the transform.

    Parameters
    ----------
    n : int
        A power of two up to 4096. In Hadamard order also any multiple of 4 up to 256, and many
        larger ones.
    order : str or sequence of int
        As for `fwht`.

    Returns
    -------
    ndarray of int64
        An `n` by `n` matrix of 1 and -1.

    Raises
    ------
    ValueError
        If the library has no such matrix.

    Examples
    --------
    >>> import wht
    >>> wht.matrix(4, "sequency")[1]
    array([ 1,  1, -1, -1])
    """
    n = _options.whole("n", n, 1)
    return _core.matrix(n, _options.order_text(order)).reshape(n, n).astype(np.int64)


def _new_plan(
    dtype: DType, n: int, order: str, norm: Norm, scale: float | None, workers: int
) -> _core.Plan:
    """An empty axis has nothing to transform, but its options are checked all the same."""
    if n == 0:
        is_linear = _core.order_name(order).startswith("linear")
        n, order = 1, "hadamard" if is_linear else order
    return _core.Plan(dtype, n, order, norm, scale, workers)


# The cache's own type would accept any arguments.
plan: Callable[[DType, int, str, Norm, float | None, int], _core.Plan]
plan = functools.lru_cache(maxsize=128)(_new_plan)


def _transform(
    x: ArrayLike,
    n: int | None,
    axis: int,
    norm: Norm,
    order: Order,
    scale: float | None,
    out: Array | None,
    workers: int | None,
    inverse: bool,
) -> Array:
    array = _arrays.as_numbers(x)
    axis = _options.axis_index(axis, array.ndim)
    if scale is not None and not isinstance(scale, numbers.Real):
        raise TypeError(f"scale must be a real number, not {scale!r}")
    n = array.shape[axis] if n is None else _options.whole("n", n, 1)
    dtype = _arrays.working_type(array, out, _options.is_scaled(norm, inverse) or scale is not None)
    _arrays.check_out(out, (*array.shape[:axis], n, *array.shape[axis + 1 :]), dtype)
    chosen = plan(
        _arrays.core_type(dtype),
        n,
        _options.order_text(order),
        norm,
        None if scale is None else float(scale),
        _options.worker_count(workers),
    )

    def along(array: Array, out: Array | None) -> Array:
        return _arrays.apply(
            lambda src, dst: chosen.run(src, dst, axis, inverse),
            array,
            dtype,
            out,
            on_rows=axis == array.ndim - 1,
            strided=True,
        )

    kept = (*[slice(None)] * axis, slice(min(n, array.shape[axis])))
    if n <= array.shape[axis]:
        return along(array[kept], out)
    padded = np.zeros((*array.shape[:axis], n, *array.shape[axis + 1 :]), dtype)
    _arrays.stored(array, padded[kept])
    return _arrays.stored(along(padded, padded), out)
