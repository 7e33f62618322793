"""The rotations, and the transform of lengths that are no power of two."""

import abc
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _arrays, _options
from wht._arrays import Array, DType
from wht._core import RowMap
from wht._options import Norm


class _RowMap(abc.ABC):
    """A linear map of the last axis. The core's map for a type is built at its first use."""

    def __init__(self, dim: int) -> None:
        self._dim = dim
        self._maps: dict[tuple[DType, int], RowMap] = {}
        self._map(np.dtype(np.float32), 1)

    @abc.abstractmethod
    def _build(self, dtype: DType, workers: int) -> RowMap: ...

    def _map(self, dtype: DType, workers: int) -> RowMap:
        if (dtype, workers) not in self._maps:
            self._maps[dtype, workers] = self._build(_arrays.core_type(dtype), workers)
        return self._maps[dtype, workers]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_maps": {}}

    @property
    def dim(self) -> int:
        """The length of the last axis."""
        return self._dim

    def forward(
        self, x: ArrayLike, *, out: Array | None = None, workers: int | None = None
    ) -> Array:
        """Maps each vector along the last axis.

        Parameters
        ----------
        x : array_like
            Real numbers, with `dim` along the last axis.
        out, workers
            As for `wht.fwht`.

        Returns
        -------
        ndarray
            Floats keep their type, and half floats are rounded once. Integers give float64.

        Raises
        ------
        ValueError
            If the last axis has another length.
        TypeError
            If `x` is complex.
        """
        return self._run(x, out, workers, inverse=False)

    def inverse(
        self, x: ArrayLike, *, out: Array | None = None, workers: int | None = None
    ) -> Array:
        """Undoes `forward`, up to rounding. It has the same parameters, types and errors."""
        return self._run(x, out, workers, inverse=True)

    def _run(self, x: ArrayLike, out: Array | None, workers: int | None, inverse: bool) -> Array:
        array = _arrays.as_numbers(x)
        if array.shape[-1:] != (self._dim,):
            raise ValueError(f"the last axis must be {self._dim} long; the shape is {array.shape}")
        if array.dtype.kind == "c":
            raise TypeError(f"{type(self).__name__} takes real numbers, not {array.dtype}")
        dtype = _arrays.result_type(array.dtype, is_scaled=True)
        _arrays.check_out(out, array.shape, dtype)
        chosen = self._map(dtype, _options.worker_count(workers))
        return _arrays.apply(
            lambda src, dst: chosen.run(src, dst, inverse),
            array,
            dtype,
            out,
            on_rows=True,
            strided=False,
        )


class Rotation(_RowMap):
    """A seeded random rotation of any width, with the same bits on every machine.

    Parameters
    ----------
    dim : int
        The width, from 1 to 2**28. It mixes well from 32 on.
    seed : int
        From 0 to 2**64 - 1.

    Raises
    ------
    ValueError
        If either is out of range.

    Examples
    --------
    >>> import numpy as np, wht
    >>> rotation = wht.Rotation(1000, seed=42)
    >>> x = np.arange(1000.0)
    >>> np.allclose(rotation.inverse(rotation.forward(x)), x)
    True
    """

    def __init__(self, dim: int, seed: int) -> None:
        self._seed = _options.whole("seed", seed, 0, 2**64 - 1)
        super().__init__(_options.whole("dim", dim, 1))

    def _build(self, dtype: DType, workers: int) -> RowMap:
        return RowMap.rotation(dtype, workers, self._dim, self._seed)

    def __repr__(self) -> str:
        return f"Rotation({self._dim}, seed={self._seed})"


class KacRotation(_RowMap):
    """The random rotation of RaBitQ-Library and Lance, bit for bit.

    Parameters
    ----------
    dim : int
        The width: even or 1, and up to 2**28.
    seed : int, optional
        Draws the signs. From 0 to 2**64 - 1.
    signs : bytes or array of uint8, optional
        Stored signs in place of a seed: four runs of ``ceil(dim / 8)`` bytes.

    Raises
    ------
    ValueError
        If the width is odd, the signs have another length, or not exactly one of `seed` and
        `signs` is given.

    Examples
    --------
    >>> import numpy as np, wht
    >>> rotation = wht.KacRotation(768, seed=7)
    >>> y = rotation.forward(np.ones(768, np.float32))
    >>> np.allclose(wht.KacRotation(768, signs=rotation.signs).inverse(y), 1, atol=1e-5)
    True
    """

    def __init__(
        self, dim: int, seed: int | None = None, *, signs: bytes | ArrayLike | None = None
    ) -> None:
        dim = _options.whole("dim", dim, 1)
        if (seed is None) == (signs is None):
            raise ValueError("give either a seed or signs")
        if seed is not None:
            self._signs = RowMap.kac_signs(dim, _options.whole("seed", seed, 0, 2**64 - 1))
        elif isinstance(signs, bytes | bytearray):
            self._signs = bytes(signs)
        else:
            array = np.asarray(signs)
            if array.dtype.kind not in "iu":
                raise TypeError(f"signs must be bytes, eight to a byte, not {array.dtype}")
            self._signs = _arrays.converted(array, np.dtype(np.uint8)).tobytes()
        super().__init__(dim)

    @property
    def signs(self) -> bytes:
        """The signs, to store."""
        return self._signs

    def _build(self, dtype: DType, workers: int) -> RowMap:
        return RowMap.kac(dtype, workers, self._dim, self._signs)

    def __repr__(self) -> str:
        return f"KacRotation({self._dim}, signs=<{len(self._signs)} bytes>)"


class KroneckerPlan(_RowMap):
    """The transform of a length ``m * 2**k`` by ``kron(M, H)``, for a Hadamard matrix M of order m.

    Parameters
    ----------
    n : int
        The length, such as 768 = 12 * 64.
    norm : {"backward", "ortho", "forward"}, optional
        As for `fwht`.
    matrix : array_like, optional
        The matrix M, of order up to 1024, if a trained model needs its own.

    Raises
    ------
    ValueError
        If no matrix fits the length, or the given one is no Hadamard matrix.

    Examples
    --------
    >>> import numpy as np, wht
    >>> plan = wht.KroneckerPlan(768, "ortho")
    >>> plan.matrix.shape
    (12, 12)
    >>> round(float(np.linalg.norm(plan.forward(np.ones(768))) ** 2))
    768
    """

    def __init__(self, n: int, norm: Norm = None, *, matrix: ArrayLike | None = None) -> None:
        n = _options.whole("n", n, 1)
        _options.check_norm(norm)
        if matrix is None:
            entries = RowMap.kronecker_matrix(n)
            matrix = entries.reshape(math.isqrt(entries.size), -1)
        given = _arrays.as_numbers(matrix)
        if given.ndim != 2 or not np.all((given == 1) | (given == -1)):
            raise ValueError("matrix must have two dimensions, and only the entries 1 and -1")
        self._matrix = np.ascontiguousarray(np.where(given == 1, 1, -1), np.int32)
        self._norm = norm
        super().__init__(n)

    @property
    def matrix(self) -> NDArray[np.int64]:
        """A copy of the matrix M."""
        return self._matrix.astype(np.int64)

    def _build(self, dtype: DType, workers: int) -> RowMap:
        return RowMap.kronecker(dtype, workers, self._dim, self._norm, self._matrix)

    def __repr__(self) -> str:
        return f"KroneckerPlan({self._dim}, {self._norm!r}, matrix=<order {len(self._matrix)}>)"
