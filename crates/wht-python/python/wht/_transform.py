"""The transform along one axis, and its matrix."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _core, _options
from wht._arrays import Array, as_numbers
from wht._core import transform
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

    In Hadamard order, ``y[k] = sum(x[j] * (-1) ** (j & k).bit_count() for j in range(n))``. The
    other orders hold the same numbers in another sequence.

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
        If an integer input or result does not fit int64, or the result does not fit `out`.
    numpy.exceptions.AxisError
        If there is no such axis.

    See Also
    --------
    ifwht : The inverse.
    fwhtn : The transform along several axes.
    KroneckerPlan : A transform of lengths such as 768, without padding.
    matrix : The dense matrix.

    Examples
    --------
    >>> import wht
    >>> wht.fwht([1, 0, 1, 0, 0, 1, 1, 0])
    array([ 4,  2,  0, -2,  0,  2,  0,  2])
    >>> wht.fwht([1.0, 2.0, 3.0], n=4, norm="ortho")
    array([ 3.,  1.,  0., -2.])
    """
    text = order if isinstance(order, str) else _options.order_text(order)
    if n is not None:
        return _resized(x, n, axis, norm, text, scale, out, workers, False)
    return transform(as_numbers(x), axis, norm, text, scale, out, workers, False)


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
    text = order if isinstance(order, str) else _options.order_text(order)
    if n is not None:
        return _resized(x, n, axis, norm, text, scale, out, workers, True)
    return transform(as_numbers(x), axis, norm, text, scale, out, workers, True)


def matrix(n: int, order: Order = "hadamard") -> NDArray[np.int64]:
    """The dense matrix of `fwht` or, at another size, a Hadamard matrix.

    At such a size it is mostly *not* the matrix of ``KroneckerPlan(n)``. Both are kept as they are,
    as stored results depend on them. The plan's is ``plan.forward(np.eye(n)).T``.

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


def _resized(
    x: ArrayLike,
    n: int,
    axis: int,
    norm: Norm,
    order: str,
    scale: float | None,
    out: Array | None,
    workers: int | None,
    inverse: bool,
) -> Array:
    array, n = as_numbers(x), _options.whole("n", n, 1)
    axis = _options.axis_index(axis, array.ndim)
    _core.check_length(n, order)
    kept = (*[slice(None)] * axis, slice(min(n, array.shape[axis])))
    if n <= array.shape[axis]:
        return transform(array[kept], axis, norm, order, scale, out, workers, inverse)
    padded = np.zeros((*array.shape[:axis], n, *array.shape[axis + 1 :]), array.dtype)
    padded[kept] = array
    if out is None and padded.dtype == _core.result_type(padded.dtype, True):
        out = padded
    return transform(padded, axis, norm, order, scale, out, workers, inverse)
