"""The transforms in an array library's own operations, for data that the core cannot reach.

They add in the plain loop's order, create arrays only on the input's device, and read no value.
``xp`` is a namespace of the array API standard, and ``x`` has no half floats.
"""

import functools
from typing import Any

from wht import _core, _options
from wht._options import Norm

Array = Any
Namespace = Any


def transform(xp: Namespace, x: Array, axis: int, order: str, inverse: bool) -> Array:
    """The unscaled transform, or its transpose."""
    n = int(x.shape[axis])
    _core.check_length(n, order)
    name, bits = _core.order_name(order), n.bit_length() - 1
    if name == "hadamard" or n <= 1:
        return stages(xp, x, axis)
    first = xp.arange(1, **_placed_like(x))
    if name != "kaczmarz":
        masks = _masks(name, bits)
        index = _span(xp, first, _transposed(masks) if inverse else masks)
    elif inverse:
        octaves = [_span(xp, first + (1 << m), _masks("paley", m)) for m in range(bits)]
        x = xp.take(x, xp.concat([first, *octaves]), axis=axis)
        index = _span(xp, first, _masks("paley", bits))
    else:
        starts = [first + (n >> (m + 1)) for m in range(bits)]
        octaves = [_span(xp, s, [n >> (m - r) for r in range(m)]) for m, s in enumerate(starts)]
        index = xp.concat([first, *octaves])
    return xp.take(stages(xp, x, axis), index, axis=axis)


def stages(xp: Namespace, x: Array, axis: int) -> Array:
    """Hadamard order. Each stage works on the index's lowest bit, and makes that the highest."""
    even, odd = ((*[slice(None)] * axis, slice(start, None, 2), ...) for start in (0, 1))
    n = int(x.shape[axis])
    if n <= 1:
        return xp.concat([x], axis=axis)
    for _ in range(n.bit_length() - 1):
        a, b = x[even], x[odd]
        x = xp.concat([a + b, a - b], axis=axis)
    return x


def times(xp: Namespace, x: Array, factor: Any) -> Array:
    """With a plain number as the factor, `torch.compile` fails on a second forward derivative."""
    return x * (xp.ones((), dtype=x.dtype, **_placed_like(x)) * factor)


def scaled(xp: Namespace, x: Array, norm: Norm, inverse: bool, size: int) -> Array:
    is_scaled = size and _options.is_scaled(norm, inverse)
    return times(xp, x, _options.factor(norm, size)) if is_scaled else x


def check_sums_fit(bits: int, n: int, widest_bits: int) -> None:
    """Whether a sum of integers has wrapped cannot be asked without a copy to the host."""
    if bits + (n - 1).bit_length() > widest_bits:
        raise TypeError(
            f"sums of {n} such integers may not fit {widest_bits} bits, and that cannot be checked "
            "here; convert them to a narrower type of integers, or to floats"
        )


def kronecker(xp: Namespace, x: Array, matrix: Array) -> Array:
    """The product of each row with ``kron(matrix, H)``."""
    order = int(matrix.shape[0])
    blocks = xp.reshape(x, (*x.shape[:-1], order, int(x.shape[-1]) // order))
    return xp.reshape(xp.matmul(matrix, stages(xp, blocks, x.ndim)), x.shape)


def rotation(xp: Namespace, x: Array, flips: Array, inverse: bool) -> Array:
    """`Rotation`, with a row of bools for each step."""
    dim, (count, block) = int(x.shape[-1]), map(int, flips.shape)
    for done, step in enumerate(range(count)[:: -1 if inverse else 1]):
        work = functools.partial(_signed_transform, xp, flips[step, :], inverse)
        x = _on_part(xp, x, step % 2 * (dim - block), block, work)
        if done == 1 and dim > block:
            half, place = dim // 2, xp.arange(dim, **_placed_like(x))
            is_moved = (place % half % 2 == 1) & (place < 2 * half)
            x = xp.take(x, xp.where(is_moved, (place + half) % (2 * half), place), axis=x.ndim - 1)
    return x


def kac_rotation(xp: Namespace, x: Array, flips: Array, unpadded: int, inverse: bool) -> Array:
    """`KacRotation`, with a row of bools for each round."""
    dim, block = int(x.shape[-1]), 1 << (unpadded.bit_length() - 1)

    def mixed(x: Array) -> Array:
        front, back = x[..., : dim // 2], x[..., dim // 2 :]
        return x if dim == block else xp.concat([front + back, front - back], axis=-1)

    for step in range(4)[:: -1 if inverse else 1]:
        x = mixed(x) if inverse else _flipped(xp, x, flips[step, :])
        x = _on_part(xp, x, step % 2 * (dim - block), block, functools.partial(_orthonormal, xp))
        x = _flipped(xp, x, flips[step, :]) if inverse else mixed(x)
    return x if dim == block else times(xp, x, 0.25)


def _flipped(xp: Namespace, x: Array, flips: Array) -> Array:
    return xp.where(flips, -x, x)


def _orthonormal(xp: Namespace, x: Array) -> Array:
    return scaled(xp, stages(xp, x, x.ndim - 1), "ortho", False, int(x.shape[-1]))


def _signed_transform(xp: Namespace, flips: Array, inverse: bool, x: Array) -> Array:
    return (
        _flipped(xp, _orthonormal(xp, x), flips)
        if inverse
        else _orthonormal(xp, _flipped(xp, x, flips))
    )


def _on_part(xp: Namespace, x: Array, start: int, size: int, work: Any) -> Array:
    """Changes the first or the last `size` elements of each row."""
    if size == x.shape[-1]:
        return work(x)
    if start == 0:
        return xp.concat([work(x[..., :size]), x[..., size:]], axis=-1)
    return xp.concat([x[..., :start], work(x[..., start:])], axis=-1)


def _placed_like(x: Array) -> dict[str, Any]:
    """An array that JAX is tracing has no device, and one that it has sharded has several."""
    device = getattr(x, "device", None)
    return {} if device is None or hasattr(device, "device_set") else {"device": device}


def _masks(name: str, bits: int) -> list[int]:
    """The Hadamard index of each output whose own index is a power of two."""
    paley = [1 << (bits - 1 - r) for r in range(bits)]
    if name == "paley":
        return paley
    if name == "sequency":
        return [3 * mask % (1 << bits) for mask in paley]
    return [int(mask, 0) for mask in name.removeprefix("linear(").removesuffix(")").split(",")]


def _transposed(masks: list[int]) -> list[int]:
    return [sum((mask >> c & 1) << r for r, mask in enumerate(masks)) for c in range(len(masks))]


def _span(xp: Namespace, index: Array, masks: list[int]) -> Array:
    """One index, XORed with each combination of the masks."""
    for mask in masks:
        index = xp.concat([index, index ^ mask])
    return index
