"""The transform along several axes."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from wht import _arrays, _core, _options
from wht._arrays import Array
from wht._options import Norm, Order


def fwhtn(
    x: ArrayLike,
    axes: int | Iterable[int] | None = None,
    norm: Norm = None,
    *,
    order: Order = "hadamard",
    out: Array | None = None,
    workers: int | None = None,
) -> Array:
    """The Walsh-Hadamard transform along several axes in turn, scaled once.

    Parameters
    ----------
    x : array_like
        The input. Each of `axes` must be a power of two long.
    axes : int or sequence of int, optional
        The axes, in the sequence in which they are transformed. The default is all of them.
    norm, order, out, workers
        As for `fwht`. The scale is that of the product of the axes' lengths.

    Returns
    -------
    ndarray
        Its type is as for `fwht`.

    Raises
    ------
    ValueError
        If an axis is named twice, and as for `fwht`.

    Examples
    --------
    >>> import wht
    >>> wht.fwhtn([[1, 2], [3, 4]])
    array([[10, -2],
           [-4,  0]])
    """
    return _transform(x, axes, norm, order, out, workers, inverse=False)


def ifwhtn(
    x: ArrayLike,
    axes: int | Iterable[int] | None = None,
    norm: Norm = None,
    *,
    order: Order = "hadamard",
    out: Array | None = None,
    workers: int | None = None,
) -> Array:
    """Undoes `fwhtn` with the same options.

    Parameters
    ----------
    x, axes, norm, order, out, workers
        As for `fwhtn`, whose types and errors it also has.

    Returns
    -------
    ndarray
        The product with the transposed matrix along each axis, scaled.

    Examples
    --------
    >>> import wht
    >>> wht.ifwhtn([[10, -2], [-4, 0]])
    array([[1., 2.],
           [3., 4.]])
    """
    return _transform(x, axes, norm, order, out, workers, inverse=True)


def _transform(
    x: ArrayLike,
    axes: int | Iterable[int] | None,
    norm: Norm,
    order: Order,
    out: Array | None,
    workers: int | None,
    inverse: bool,
) -> Array:
    array = _arrays.as_numbers(x)
    indices = _options.axis_indices(axes, array.ndim)
    text = _core.order_name(_options.order_text(order))
    is_scaled = _options.is_scaled(norm, inverse)
    for axis in indices:
        _core.check_length(array.shape[axis], text)
    # This checks the count of workers while nothing has been written.
    _core.transform(np.empty(0), 0, None, text, None, None, workers, inverse)

    def along(axis: int, data: Array, norm: Norm, inverse: bool) -> None:
        _core.transform(data, axis, norm, text, None, data, workers, inverse)

    def exactly(data: Array) -> None:
        """Integers divide along each axis, so that nothing overflows on the way."""
        for done, axis in enumerate(indices):
            try:
                along(axis, data, norm, inverse)
            except (OverflowError, ValueError):
                # An exact transform is undone exactly by the opposite one with the same norm.
                for taken in reversed(indices[:done]):
                    along(taken, data, norm, not inverse)
                raise

    def scaled_once(data: Array) -> None:
        values = data.astype(np.float32) if _arrays.is_half(data.dtype) else data
        for axis in indices:
            along(axis, values, _options.unscaled(inverse), inverse)
        if is_scaled and values.size:
            size = math.prod(data.shape[axis] for axis in indices)
            _arrays.multiply(values, _options.factor(norm, size))
        if values is not data:
            _core.store(values, data)

    def work(data: Array) -> None:
        if _arrays.is_integer(data.dtype):
            exactly(data)
        elif workers in (None, 1) and data.flags.c_contiguous:
            _core.transform_axes(data, indices, text, norm, inverse)
        else:
            scaled_once(np.asarray(data))

    return _core.in_place(work, array, out, is_scaled)
