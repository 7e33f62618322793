"""What defines a module's map, as a plain value, and the two tensors that carry it in a state.

The tensor ``options`` has the width and then any choices, and the other has a seed, signs or a
matrix. The width is *stamped*: it shares its integer with a checksum of all the rest, so that no
accident turns one whole state into another. A plain width is taken too, as older states have that.
"""

import dataclasses
import functools
import hashlib
from typing import Any

import numpy as np

import wht
from wht._arrays import Array
from wht._core import RowMap
from wht._options import Norm

NORMS: tuple[Norm, ...] = ("backward", "ortho", "forward")
# Each kind of map, by the name of its operator: the name of its values, and their type.
VALUES = {
    "rotation": ("seed", "<i8"),
    "kac_rotation": ("signs", "u1"),
    "block_rotation": ("signs", "i1"),
    "kronecker": ("matrix", "i1"),
}

# A stamp is this bit, 26 of a checksum, 29 of the width, and a 1. No float holds such a number, so
# an average of equal stamps is an even number near them. It tells an average from any other change.
_TOP_BIT = 1 << 56
_WIDTHS = 1 << 29
# How far a stamp drifts in a running average of many steps, and in one average of a few states.
DRIFT = _TOP_BIT >> 9
ROUNDING = _TOP_BIT >> 19


@dataclasses.dataclass(frozen=True)
class Definition:
    """It raises if its fields define no map."""

    kind: str
    dim: int
    choices: tuple[int, ...]
    shape: tuple[int, ...]
    data: bytes = dataclasses.field(repr=False)

    @staticmethod
    def of(kind: str, dim: int, choices: list[int], values: Any) -> "Definition":
        given = np.asarray(values)
        array = given.astype(VALUES[kind][1])
        if given.dtype.kind not in "iu" or not np.array_equal(array, given):
            raise ValueError(f"its {VALUES[kind][0]} must be {array.dtype}, not {given.dtype}")
        return Definition(kind, dim, tuple(choices), array.shape, array.tobytes())

    @staticmethod
    def from_state(kind: str, dim: int, options: Array, values: Array) -> "Definition":
        """Raises `ValueError` unless the two are a whole and valid state of this width."""
        if options.dtype.kind == "f" or values.dtype.kind == "f":
            raise ValueError("its integers have been converted to floats")
        if options.shape != (1 if kind == "rotation" else 2,):
            raise ValueError(f"its options have the shape {options.shape}")
        first, *choices = options.tolist()
        is_stamp = first // _TOP_BIT == 1 and first % 2 == 1
        width = first // 2 % _WIDTHS if is_stamp else first
        if width != (dim % _WIDTHS if is_stamp else dim):
            raise ValueError(f"it is for the width {width}, not {dim}")
        definition = Definition.of(kind, dim, choices, values)
        if is_stamp and first != definition.stamp:
            raise ValueError(f"its options and its {VALUES[kind][0]} do not belong together")
        return definition

    def __post_init__(self) -> None:
        _ = self.core

    @property
    def values(self) -> Array:
        return np.frombuffer(self.data, VALUES[self.kind][1]).reshape(self.shape).copy()

    @property
    def options(self) -> list[int]:
        return [self.stamp, *self.choices]

    @property
    def arguments(self) -> tuple[Any, ...]:
        """The choices, as the operator takes them."""
        return (NORMS[self.choices[0]],) if self.kind == "kronecker" else self.choices

    @functools.cached_property
    def stamp(self) -> int:
        numbers = " ".join(map(str, [self.kind, self.dim, *self.choices]))
        checksum = int.from_bytes(hashlib.sha256(numbers.encode() + self.data).digest()[:4], "big")
        return _TOP_BIT | checksum >> 6 << 30 | self.dim % _WIDTHS << 1 | 1

    def is_averaged_in(self, options: Array, tolerance: int) -> bool:
        """Whether arithmetic on floats has made these options out of this map's."""
        first = options.flat[0].item() if options.shape == (len(self.options),) else 1
        return bool(first % 2 == 0 and abs(first - self.stamp) <= tolerance)

    @functools.cached_property
    def core(self) -> RowMap:
        dim, values = self.dim, self.values
        if self.kind == "rotation":
            if values.ndim > 0:
                raise ValueError("the seed must be one number")
            return wht.Rotation(dim, int(values) % 2**64)._map
        if self.kind == "kac_rotation":
            return wht.KacRotation(dim, signs=values, unpadded=self.choices[0])._map
        if self.kind == "block_rotation":
            return wht.BlockRotation(dim, self.choices[0], signs=values)._map
        if not 0 <= self.choices[0] < len(NORMS):
            raise ValueError(f"{self.choices[0]} is the number of no norm")
        return wht.KroneckerPlan(dim, *self.arguments, matrix=values)._map
