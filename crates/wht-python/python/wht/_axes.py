"""The transform along several axes."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from wht import _arrays, _core, _options
from wht._arrays import Array
from wht._options import Norm, Order
from wht._transform import plan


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


def _indices(axes: int | Iterable[int] | None, ndim: int) -> list[int]:
    named = range(ndim) if axes is None else axes if isinstance(axes, Iterable) else [axes]
    indices = [_options.axis_index(axis, ndim) for axis in named]
    if len(set(indices)) < len(indices):
        raise ValueError(f"the axes {indices} name one twice")
    return indices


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
    indices, threads = _indices(axes, array.ndim), _options.worker_count(workers)
    text, is_scaled = (
        _core.order_name(_options.order_text(order)),
        _options.is_scaled(norm, inverse),
    )
    dtype = _arrays.working_type(array, out, is_scaled)
    _arrays.check_out(out, array.shape, dtype)
    is_exact, is_half = _arrays.is_integer(dtype), _arrays.is_half(dtype)

    # Integers divide along each axis, so that nothing overflows on the way.
    wide, each = np.dtype(np.float32) if is_half else dtype, _options.unscaled(inverse)
    plans = [
        plan(wide, array.shape[axis], text, norm if is_exact else each, None, threads)
        for axis in indices
    ]

    def work(_: Array | None, data: Array) -> None:
        if not is_exact and threads == 1 and data.flags.c_contiguous:
            _core.transform_axes(data, indices, text, norm, inverse)
            return
        values = data.view(dtype).astype(wide, copy=False)
        for done, (axis, chosen) in enumerate(zip(indices, plans, strict=True)):
            try:
                chosen.run(None, values, axis, inverse)
            except (OverflowError, ValueError):
                # An exact transform is undone exactly by the opposite one with the same norm.
                for taken in reversed(range(done)):
                    plans[taken].run(None, values, indices[taken], not inverse)
                raise
        if is_scaled and not is_exact and values.size:
            _arrays.multiply(
                values, _options.factor(norm, math.prod(data.shape[i] for i in indices))
            )
        if is_half:
            _arrays.stored(values, data.view(dtype))

    return _arrays.apply(work, array, dtype, out, on_rows=False, strided=True)
