"""``fwht`` and ``ifwht`` as MATLAB and Octave define them."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from wht import _arrays, _core, _transform
from wht._arrays import Array
from wht._options import Order

__all__ = ["fwht", "ifwht"]


def fwht(x: ArrayLike, n: int | None = None, order: Order = "sequency") -> Array:
    """Pads to a power of two, transforms, and divides by that length.

    Parameters
    ----------
    x : array_like
        A vector, or a matrix whose columns are the signals. A matrix of one row is one signal.
    n : int, optional
        The power of two to pad or cut to. The default is the next one.
    order : str
        "sequency", "hadamard" or "dyadic", or any other order of `wht.fwht`.

    Returns
    -------
    ndarray
        Floats keep their type, and integers give float64.

    Raises
    ------
    ValueError
        If `n` is no power of two, or `x` has more than two dimensions.

    Examples
    --------
    >>> import wht
    >>> wht.matlab.fwht([37, 26, 7]).tolist()
    [17.5, 14.0, 1.0, 4.5]
    """
    return _resized(_transform.fwht, x, n, order)


def ifwht(x: ArrayLike, n: int | None = None, order: Order = "sequency") -> Array:
    """Undoes `fwht`. It pads or cuts in the same way, and does not scale.

    Parameters
    ----------
    x, n, order
        As for `fwht`, whose types and errors it also has.

    Examples
    --------
    >>> import wht
    >>> wht.matlab.ifwht([17.5, 14, 1, 4.5]).tolist()
    [37.0, 26.0, 7.0, 0.0]
    """
    return _resized(_transform.ifwht, x, n, order)


def _resized(transform: Callable[..., Array], x: ArrayLike, n: int | None, order: Order) -> Array:
    array = _arrays.as_numbers(x)
    if array.ndim > 2:
        raise ValueError(f"x must be a vector or a matrix, not of shape {array.shape}")
    array = array.astype(_core.result_type(array.dtype, is_scaled=True), copy=False)
    array = array.reshape(1) if array.ndim == 0 else array
    axis = -1 if len(array) == 1 else 0
    if n is None and array.shape[axis]:
        n = 1 << (array.shape[axis] - 1).bit_length()
    return transform(array, n, axis, "forward", order=order)
