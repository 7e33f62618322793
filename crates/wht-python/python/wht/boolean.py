"""Boolean functions and S-boxes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _arrays, _core, _options
from wht._arrays import Array
from wht._pickling import Picklable
from wht._transform import ifwht

__all__ = ["Sbox", "Spectrum"]


def _table(x: ArrayLike, most: int) -> Array:
    table = _arrays.as_numbers(x)
    if table.ndim != 1 or table.size == 0 or table.size & (table.size - 1):
        raise ValueError(f"a table must be a vector of a power of two, not of shape {table.shape}")
    if not _arrays.is_integer(table.dtype):
        raise TypeError(f"a table must be integers or bools, not {table.dtype}")
    if table.min() < 0 or int(table.max()) > most:
        raise ValueError(f"the entries of this table must be from 0 to {most}")
    return table


class Spectrum(Picklable):
    """The Walsh spectrum of a Boolean function f: the transform of ``(-1) ** f(x)``.

    Parameters
    ----------
    truth_table : array_like
        The 2**n values of f, as bools or as 0 and 1.

    Raises
    ------
    ValueError
        If the length is no power of two or is over 2**30, or a value is neither 0 nor 1.

    Examples
    --------
    >>> import wht
    >>> spectrum = wht.boolean.Spectrum([0, 0, 0, 1])
    >>> spectrum.values.tolist(), spectrum.is_bent()
    ([2, 2, 2, -2], True)
    """

    __slots__ = ("_core",)

    def __init__(self, truth_table: ArrayLike) -> None:
        self._core = _core.Spectrum(np.not_equal(_table(truth_table, 1), 0))

    def _define(self, size: int, packed_table: bytes) -> None:
        bits = np.unpackbits(np.frombuffer(packed_table, np.uint8), count=size, bitorder="little")
        self._core = _core.Spectrum(bits.view(np.bool_))

    def _arguments(self) -> dict[str, Any]:
        signs = self.values
        ifwht(signs, out=signs)
        return {
            "size": signs.size,
            "packed_table": np.packbits(signs < 0, bitorder="little").tobytes(),
        }

    @property
    def values(self) -> NDArray[np.int32]:
        """A copy of the coefficients, in Hadamard order."""
        return self._core.values()

    def nonlinearity(self) -> int:
        """The distance to the nearest affine function."""
        return self._core.nonlinearity()

    def is_balanced(self) -> bool:
        """Whether the function is 1 as often as 0."""
        return self._core.is_balanced()

    def is_bent(self) -> bool:
        """Whether all coefficients have the same magnitude."""
        return self._core.is_bent()

    def correlation_immunity(self) -> int:
        """The most inputs that the output is independent of, whichever they are."""
        return self._core.correlation_immunity()


class Sbox(Picklable):
    """A substitution box: several Boolean functions of the same input.

    Parameters
    ----------
    table : array_like
        The output for each of the 2**n inputs, with n up to 20.
    output_bits : int, optional
        The width of an output. The default is that of the largest.

    Raises
    ------
    ValueError
        If the length is no power of two, an entry is too wide, or the input and output bits are
        over 32 together.

    Examples
    --------
    >>> import wht
    >>> present = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
    >>> wht.boolean.Sbox(present, 4).nonlinearity()
    4
    """

    __slots__ = ("_core", "_output_bits", "_table")

    def __init__(self, table: ArrayLike, output_bits: int | None = None) -> None:
        entries = _table(table, 2**32 - 1)
        if output_bits is None:
            output_bits = max(1, int(entries.max()).bit_length())
        bits = _options.whole("output_bits", output_bits, 1, 32)
        self._define(entries.astype("<u4").tobytes(), bits)

    def _define(self, table: bytes, output_bits: int) -> None:
        self._core = _core.Sbox(np.frombuffer(table, "<u4").astype(np.uint32), output_bits)
        self._table, self._output_bits = table, output_bits

    def _arguments(self) -> dict[str, Any]:
        return {"table": self._table, "output_bits": self._output_bits}

    def nonlinearity(self) -> int:
        """The least nonlinearity of any non-zero combination of the output bits.

        It takes a transform for each combination. Ctrl-C stops it, and too little memory is a
        `MemoryError`.
        """
        return self._core.nonlinearity()

    def linear_approximation_table(self) -> NDArray[np.int32]:
        """At ``[a, b]``, how often ``a & x`` and ``b & S(x)`` have one parity, less 2**(n-1)."""
        return self._core.linear_approximation_table().reshape(-1, 1 << self._output_bits)
