"""Checks of the arguments that are not arrays."""

import math
import operator
import sys
from collections.abc import Iterable
from typing import Literal, SupportsIndex

from numpy.exceptions import AxisError

Norm = Literal["backward", "ortho", "forward"] | None
Order = str | Iterable[SupportsIndex]


def order_text(order: Order) -> str:
    """The order as the core reads it: a name, or ``linear(mask, ...)``."""
    if isinstance(order, str):
        return order
    if isinstance(order, bytes) or not isinstance(order, Iterable):
        raise TypeError(f"order must be a name or a sequence of masks, not {order!r}")
    masks = [str(whole("a mask", mask, 0, 2**32 - 1)) for mask in order]
    return "linear(" + ", ".join(masks) + ")"


def whole(name: str, value: SupportsIndex, least: int, most: int = sys.maxsize) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def axis_index(axis: SupportsIndex, ndim: int) -> int:
    index = operator.index(axis)
    if not -ndim <= index < ndim:
        raise AxisError(index, ndim)
    return index % ndim


def axis_indices(axes: int | Iterable[int] | None, ndim: int) -> list[int]:
    named = range(ndim) if axes is None else axes if isinstance(axes, Iterable) else [axes]
    indices = [axis_index(axis, ndim) for axis in named]
    if len(set(indices)) < len(indices):
        raise ValueError(f"the axes {indices} name one twice")
    return indices


def check_norm(norm: Norm) -> None:
    if not (norm is None or (isinstance(norm, str) and norm in ("backward", "ortho", "forward"))):
        raise ValueError(f"norm must be 'backward', 'ortho', 'forward' or None, not {norm!r}")


def is_scaled(norm: Norm, inverse: bool) -> bool:
    check_norm(norm)
    return norm == "ortho" or (norm == "forward") != inverse


def unscaled(inverse: bool) -> Norm:
    """The norm under which this direction does not scale."""
    return "forward" if inverse else "backward"


def factor(norm: Norm, size: int) -> float:
    """The correctly rounded scale of a direction that has one, for a power of two."""
    return math.sqrt(1 / size) if norm == "ortho" else 1 / size
