"""The rotations, and the transform of lengths that are no power of two."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wht import _arrays, _core, _options
from wht._arrays import Array, as_numbers
from wht._core import RowMap
from wht._options import Norm
from wht._pickling import Picklable


class _RowMap(Picklable):
    """A linear map of the vectors along one axis."""

    __slots__ = ("_dim", "_map")
    _dim: int
    _map: RowMap

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(_from_first_release(state) if "_maps" in state else state)

    @property
    def dim(self) -> int:
        """The length of a vector."""
        return self._dim

    def forward(
        self, x: ArrayLike, *, axis: int = -1, out: Array | None = None, workers: int | None = None
    ) -> Array:
        """Maps each vector along one axis.

        Parameters
        ----------
        x : array_like
            Numbers, with `dim` along the axis. Each part of a complex one is mapped on its own.
        axis, out, workers
            As for `wht.fwht`.

        Returns
        -------
        ndarray
            Floats keep their type, and half floats are rounded once. Integers give float64.

        Raises
        ------
        ValueError
            If the axis has another length.
        numpy.exceptions.AxisError
            If there is no such axis.
        """
        return self._map.run(as_numbers(x), axis, out, workers, False)

    def inverse(
        self, x: ArrayLike, *, axis: int = -1, out: Array | None = None, workers: int | None = None
    ) -> Array:
        """Undoes `forward`, up to rounding. It has the same parameters, types and errors."""
        return self._map.run(as_numbers(x), axis, out, workers, True)


def _from_first_release(state: dict[str, Any]) -> dict[str, Any]:
    """Its pickles hold private attributes."""
    added = {name: value for name, value in state.items() if name != "_maps"}
    names = [name for name in ("dim", "seed", "signs", "norm", "matrix") if f"_{name}" in added]
    arguments = {name: added.pop(f"_{name}") for name in names}
    if "matrix" in arguments:
        matrix = arguments.pop("matrix")
        arguments |= {"order": len(matrix), "entries": matrix.astype(np.int8).tobytes()}
    return arguments | {"attributes": added}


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

    __module__ = "wht"
    __slots__ = ("_seed",)

    def __init__(self, dim: int, seed: int) -> None:
        self._define(_options.whole("dim", dim, 1), _options.whole("seed", seed, 0, 2**64 - 1))

    def _define(self, dim: int, seed: int) -> None:
        self._dim, self._seed, self._map = dim, seed, RowMap.rotation(dim, seed)

    def _arguments(self) -> dict[str, Any]:
        return {"dim": self._dim, "seed": self._seed}

    @property
    def seed(self) -> int:
        """The seed, to store."""
        return self._seed

    def __repr__(self) -> str:
        return f"Rotation({self._dim}, seed={self._seed})"


class KacRotation(_RowMap):
    """The random rotation of RaBitQ-Library and Lance. It has the bits of ``rabitqlib`` 0.9.0.

    Parameters
    ----------
    dim : int
        The width: even or 1, and up to 2**28.
    seed : int, optional
        Draws the signs. From 0 to 2**64 - 1.
    signs : bytes or array of uint8, optional
        Stored signs in place of a seed: four runs of ``ceil(dim / 8)`` bytes.
    unpadded : int, optional
        The width of the vectors before they were padded with zeros to `dim`, from half of `dim` to
        all of it. RaBitQ-Library pads, and sizes its transforms by this width.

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

    __module__ = "wht"
    __slots__ = ("_signs", "_unpadded")

    def __init__(
        self,
        dim: int,
        seed: int | None = None,
        *,
        signs: bytes | ArrayLike | None = None,
        unpadded: int | None = None,
    ) -> None:
        dim = _options.whole("dim", dim, 1)
        if (seed is None) == (signs is None):
            raise ValueError("give either a seed or signs")
        if seed is not None:
            signs = RowMap.kac_signs(dim, _options.whole("seed", seed, 0, 2**64 - 1))
        elif not isinstance(signs, bytes | bytearray):
            array = np.asarray(signs)
            if array.dtype.kind not in "iu":
                raise TypeError(f"signs must be bytes, eight to a byte, not {array.dtype}")
            signs = _arrays.converted(array, np.dtype(np.uint8)).tobytes()
        width = None if unpadded is None else _options.whole("unpadded", unpadded, 1)
        self._define(dim, bytes(signs), width)

    def _define(self, dim: int, signs: bytes, unpadded: int | None = None) -> None:
        self._dim, self._signs, self._unpadded = dim, signs, unpadded or dim
        self._map = RowMap.kac(dim, signs, self._unpadded)

    def _arguments(self) -> dict[str, Any]:
        return {"dim": self._dim, "signs": self._signs, "unpadded": self._unpadded}

    @property
    def signs(self) -> bytes:
        """The signs, to store."""
        return self._signs

    @property
    def unpadded(self) -> int:
        """The width before padding, to store with the signs."""
        return self._unpadded

    def __repr__(self) -> str:
        unpadded = "" if self._unpadded == self._dim else f", unpadded={self._unpadded}"
        return f"KacRotation({self._dim}, signs=<{len(self._signs)} bytes>{unpadded})"


class BlockRotation(_RowMap):
    """Signs across a vector, and then the orthonormal transform of each block of it.

    This is the randomised Hadamard transform of quantisers. It mixes only within a block.

    Parameters
    ----------
    dim : int
        The width, from 1 to 2**28.
    block : int
        A power of two that divides `dim`.
    seed : int, optional
        Draws the signs. From 0 to 2**64 - 1.
    signs : array_like, optional
        Stored signs in place of a seed, one for each element: 1 and -1, or bools, of which
        ``True`` negates.

    Raises
    ------
    ValueError
        If the block does not fit, the signs are not those, or not exactly one of `seed` and
        `signs` is given.

    Examples
    --------
    >>> import wht
    >>> wht.BlockRotation(8, 4, signs=[1, -1, 1, 1] * 2).forward([1, 2, 3, 4, 8, 0, 0, 0])
    array([ 3.,  1., -4.,  2.,  4.,  4.,  4.,  4.])
    """

    __module__ = "wht"
    __slots__ = ("_block", "_flips")

    def __init__(
        self, dim: int, block: int, seed: int | None = None, *, signs: ArrayLike | None = None
    ) -> None:
        dim, block = _options.whole("dim", dim, 1), _options.whole("block", block, 1)
        if seed is not None and signs is None:
            self._define(block, RowMap.block_flips(dim, _options.whole("seed", seed, 0, 2**64 - 1)))
            return
        if seed is not None or signs is None:
            raise ValueError("give either a seed or signs")
        given = as_numbers(signs)
        if given.shape != (dim,):
            raise ValueError(f"signs must have the shape ({dim},), not {given.shape}")
        if given.dtype != bool and not np.all((given == 1) | (given == -1)):
            raise ValueError("signs must be 1 and -1, or bools")
        self._define(block, (given if given.dtype == bool else given == -1).tobytes())

    def _define(self, block: int, flips: bytes) -> None:
        self._dim, self._block, self._flips = len(flips), block, flips
        self._map = RowMap.blocks(block, flips)

    def _arguments(self) -> dict[str, Any]:
        return {"block": self._block, "flips": self._flips}

    @property
    def block(self) -> int:
        """The length of a block."""
        return self._block

    @property
    def signs(self) -> NDArray[np.int8]:
        """A copy of the signs, as 1 and -1."""
        return np.where(np.frombuffer(self._flips, np.uint8), -1, 1).astype(np.int8)

    def __repr__(self) -> str:
        return f"BlockRotation({self._dim}, {self._block}, signs=<{self._dim} signs>)"


class KroneckerPlan(_RowMap):
    """The transform of a length ``m * 2**k`` by ``kron(M, H)``, for a Hadamard matrix M of order m.

    That is mostly *not* ``wht.matrix(n)``, which is another Hadamard matrix of the same size. The
    plan's own is ``plan.forward(np.eye(n)).T``.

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

    __module__ = "wht"
    __slots__ = ("_entries", "_norm", "_order")

    def __init__(self, n: int, norm: Norm = None, *, matrix: ArrayLike | None = None) -> None:
        n = _options.whole("n", n, 1)
        _options.check_norm(norm)
        if matrix is None:
            order = RowMap.kronecker_order(n)
            matrix = _core.matrix(order, "hadamard").reshape(order, order)
        given = as_numbers(matrix)
        if given.ndim != 2 or not np.all((given == 1) | (given == -1)):
            raise ValueError("matrix must have two dimensions, and only the entries 1 and -1")
        entries = np.where(given == 1, 1, -1).astype(np.int8).tobytes()
        self._define(n, norm, len(given), entries)

    def _define(self, dim: int, norm: Norm, order: int, entries: bytes) -> None:
        self._dim, self._norm, self._order, self._entries = dim, norm, order, entries
        self._map = RowMap.kronecker(dim, norm, order, entries)

    def _arguments(self) -> dict[str, Any]:
        norm = self._norm and str(self._norm)
        return {"dim": self._dim, "norm": norm, "order": self._order, "entries": self._entries}

    @property
    def norm(self) -> Norm:
        """Which direction scales."""
        return self._norm or "backward"

    @property
    def matrix(self) -> NDArray[np.int64]:
        """A copy of the matrix M."""
        return np.frombuffer(self._entries, np.int8).reshape(self._order, -1).astype(np.int64)

    def __repr__(self) -> str:
        return f"KroneckerPlan({self._dim}, {self._norm!r}, matrix=<order {self._order}>)"
