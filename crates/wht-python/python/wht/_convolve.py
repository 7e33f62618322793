"""XOR convolution."""

import numpy as np
from numpy.typing import ArrayLike

from wht import _arrays, _core, _options
from wht._arrays import Array


def xor_convolve(a: ArrayLike, b: ArrayLike, *, modulus: int | None = None) -> Array:
    """The XOR convolution: output ``k`` is the sum of ``a[i] * b[i ^ k]`` over all ``i``.

    Parameters
    ----------
    a, b : array_like
        Two vectors whose length is the same power of two.
    modulus : int, optional
        An odd number below 2**32 that the result is reduced by. The inputs must then be integers,
        which need not be reduced.

    Returns
    -------
    ndarray
        Exact int64 for integers and bools, and otherwise the inputs' common type.

    Raises
    ------
    ValueError
        If the shapes do not suit, or the modulus is even.
    OverflowError
        If an integer result does not fit int64.

    Examples
    --------
    >>> import wht
    >>> wht.xor_convolve([1, 2, 3, 4], [5, 6, 7, 8])
    array([70, 68, 62, 60])
    >>> wht.xor_convolve([1, 2, 3, 4], [5, 6, 7, 8], modulus=11)
    array([4, 2, 7, 5])
    """
    modulus = None if modulus is None else _options.whole("modulus", modulus, 1, 2**32 - 1)
    left, right = _arrays.as_numbers(a, modulus), _arrays.as_numbers(b, modulus)
    if left.ndim != 1 or left.shape != right.shape:
        raise ValueError(f"a and b must be vectors of one length, not {left.shape}, {right.shape}")
    if left.size & (left.size - 1):
        raise ValueError(f"length {left.size} is not a power of two; pad both with zeros")
    is_exact = _arrays.is_integer(left.dtype) and _arrays.is_integer(right.dtype)
    if modulus is not None:
        if not is_exact and left.size:
            raise TypeError("with a modulus, a and b must be integers")
        residues = _residues(left, modulus), _residues(right, modulus)
        return _core.xor_convolve_mod(*residues, modulus).astype(np.int64)
    dtype = _arrays.INT64 if is_exact else _core.result_type(np.result_type(left, right), True)
    left, right = _arrays.converted(left, dtype), _arrays.converted(right, dtype)
    _core.xor_convolve(left, right)
    return right


def _residues(x: Array, modulus: int) -> Array:
    wide = np.uint64 if x.dtype.kind == "u" else np.int64
    residues: Array = x.astype(wide) % wide(modulus)
    return residues.astype(np.uint32)
