"""The transform on Dask arrays, also along an axis that is cut into chunks."""

import functools
import math
from typing import Any

import dask.array as da
import numpy as np
from dask.array.core import Array as DaskArray

from wht import _arrays, _core, _options, _transform
from wht._arrays import Array, DType
from wht._options import Norm, Order

__all__ = ["fwht", "ifwht"]


def fwht(x: Any, axis: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> DaskArray:
    """The Walsh-Hadamard transform along one axis, lazily and for any chunks.

    Parameters
    ----------
    x : dask.array.Array or array_like
        The input. The chunk sizes of `axis` must be known, and of all axes if it is cut.
    axis, norm, order
        As for `wht.fwht`. If the axis is cut into chunks, the order must be Hadamard, Paley or
        sequency.

    Returns
    -------
    dask.array.Array
        It has the chunks of `x`, and the type and the bits that `wht.fwht` gives.

    Raises
    ------
    ValueError
        If the axis is no power of two long, or is cut and has another order.

    Examples
    --------
    >>> import dask.array as da, wht.dask
    >>> wht.dask.fwht(da.arange(1, 5, chunks=2), order="sequency").compute()
    array([10, -4,  0, -2])
    """
    return _lazily(x, axis, norm, order, inverse=False)


def ifwht(x: Any, axis: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> DaskArray:
    """Undoes `fwht` with the same options.

    Parameters
    ----------
    x, axis, norm, order
        As for `fwht`, whose types and errors it also has.

    Examples
    --------
    >>> import dask.array as da, wht.dask
    >>> wht.dask.ifwht(da.from_array([10, -2, -4, 0], chunks=2)).compute()
    array([1., 2., 3., 4.])
    """
    return _lazily(x, axis, norm, order, inverse=True)


def _lazily(x: Any, axis: int, norm: Norm, order: Order, inverse: bool) -> DaskArray:
    array: DaskArray = da.asarray(x)
    axis = _options.axis_index(axis, array.ndim)
    if math.isnan(array.shape[axis]):
        raise ValueError(
            "the chunk sizes of the axis are unknown; call compute_chunk_sizes() first"
        )
    n, is_scaled = int(array.shape[axis]), _options.is_scaled(norm, inverse)
    name = _core.order_name(_options.order_text(order))
    dtype = _core.result_type(_arrays.as_numbers(np.empty(0, array.dtype)).dtype, is_scaled)
    # A wrong option is an error now, and not when the result is computed.
    _core.check_length(n, name)
    if max(array.chunks[axis]) == n or array.size == 0:
        whole = _transform.ifwht if inverse else _transform.fwht
        along = functools.partial(whole, axis=axis, norm=norm, order=name)
        return _each(along, array.rechunk({axis: -1}), dtype)
    if math.isnan(array.size):
        raise ValueError(
            "an axis that is cut into chunks needs the chunk sizes of the other axes; call "
            f"compute_chunk_sizes() first, or make it one chunk with x.rechunk({{{axis}: -1}})"
        )
    if name not in ("hadamard", "paley", "sequency"):
        raise ValueError(
            f"an axis that is cut into chunks cannot be transformed in {name} order; use Hadamard, "
            f"Paley or sequency order, or make it one chunk with x.rechunk({{{axis}: -1}})"
        )
    # These three matrices are symmetric, so the inverse differs only in its scale.
    wide = np.dtype(np.float32) if _arrays.is_half(dtype) else dtype
    sums = _across_chunks(_each(functools.partial(_widened, dtype=wide), array, wide), axis, name)
    factor = _options.factor(norm, n) if is_scaled else None
    finished = _each(functools.partial(_finish, factor=factor, dtype=dtype), sums, dtype)
    return _rechunked(finished, array.chunks)


def _across_chunks(x: DaskArray, axis: int, order: str) -> DaskArray:
    """The unscaled transform of an axis viewed as ``[a, b]``, with ``b`` about a chunk."""
    n = int(x.shape[axis])
    b = max(2, 1 << (int(max(x.chunks[axis])).bit_length() - 1))
    x = _rechunked(x, {axis: b})
    if b == n:
        return _each(functools.partial(_transform.fwht, axis=axis, order=order), x, x.dtype)
    a, before, after = n // b, x.shape[:axis], x.shape[axis + 1 :]
    grid = x.reshape((*before, a, b, *after), merge_chunks=False)
    grid = grid.map_blocks(_along_b, axis, order, dtype=x.dtype, meta=grid._meta)
    # If `a` is longer than a chunk, it is cut again.
    grid = _across_chunks(
        _rechunked(grid, {axis: min(a, b), axis + 1: max(1, b // a)}), axis, order
    )
    if order == "hadamard":
        grid = _rechunked(grid, {axis: 1, axis + 1: b})
    else:
        grid = da.swapaxes(grid, axis, axis + 1)
    result: DaskArray = grid.reshape(x.shape, merge_chunks=a <= b and order != "hadamard")
    return result


def _along_b(block: Array, axis: int, order: str, block_id: tuple[int, ...] = ()) -> Array:
    sums = _transform.fwht(block, axis=axis + 1, order=order)
    if order == "sequency" and block_id[axis] % 2:
        # At an odd place along `b` the outputs along `a` must be reversed. To negate the odd
        # inputs does that with the same bits, even if `a` is cut.
        odd = sums[(*[slice(None)] * (axis + 1), slice(1, None, 2))]
        np.negative(odd, out=odd)
    return sums


def _widened(block: Array, dtype: DType) -> Array:
    return _arrays.converted(_arrays.as_numbers(block), dtype)


def _finish(block: Array, factor: float | None, dtype: DType) -> Array:
    if factor is not None:
        block = block.copy()
        _arrays.multiply(block, factor)
    return block if block.dtype == dtype else _arrays.converted(block, dtype)


def _each(function: Any, x: DaskArray, dtype: DType) -> DaskArray:
    result: DaskArray = da.map_blocks(function, x, dtype=dtype, meta=np.empty((0,) * x.ndim, dtype))
    return result


def _rechunked(x: DaskArray, chunks: Any) -> DaskArray:
    """Dask's rechunk, with no step on the way whose chunks are larger than those at its ends."""
    result: DaskArray = x.rechunk(chunks, block_size_limit=math.prod(x.chunksize) * x.itemsize)
    return result
