"""The transforms in an array library's own operations, for data that the core cannot reach.

They add in the plain loop's order, create arrays only on the input's device, and read no value.
``xp`` is a namespace of the array API standard, and ``x`` is real. A namespace may also offer
``addcmul``, ``sum_type`` for half floats, and ``kept`` to make an index only once.
"""

import functools
from typing import Any

from wht import _core, _options
from wht._options import Norm

Array = Any
Namespace = Any


def transform(
    xp: Namespace, x: Array, axis: int, order: str, inverse: bool, finish: Any = lambda x: x
) -> Array:
    """The transform or its transpose. `finish` scales and rounds the sums before they move."""
    n = int(x.shape[axis])
    _core.check_length(n, order)
    name = _core.order_name(order)
    if name in ("hadamard", "paley", "sequency") or n <= 1:
        return finish(stages(xp, x, axis, name))
    index = getattr(xp, "kept", _anew)(x, _index, n, name, inverse)
    if name == "kaczmarz" and inverse:
        return finish(stages(xp, xp.take(x, index, axis=axis), axis, "paley"))
    sums = stages(xp, x, axis, "paley" if name == "kaczmarz" else "hadamard")
    return xp.take(finish(sums), index, axis=axis)


def stages(xp: Namespace, x: Array, axis: int, order: str = "hadamard") -> Array:
    """Hadamard, Paley or sequency order, in one operation for each stage.

    A stage is ``a + b * [1, -1]`` for each pair, and its new dimension of two is a bit of the
    output's index. Hadamard order leaves that bit where the pair's was. The others put it below the
    bits that are done, which reverses the index.
    """
    before, n, after = x.shape[:axis], int(x.shape[axis]), x.shape[axis + 1 :]
    dtype = getattr(xp, "sum_type", lambda dtype: dtype)(x.dtype)
    if n <= 1:
        return xp.astype(x, dtype, copy=True)
    multiply_add = getattr(xp, "addcmul", lambda a, b, signs: a + b * signs)
    signs = xp.reshape(
        xp.arange(1, -2, -2, dtype=dtype, **placed_like(x)), (2, 1, *[1] * len(after))
    )
    # In sequency order, the sum and the difference change places where the last bit is set.
    later_signs = signs[:, None, ...] * signs if order == "sequency" else signs
    for done in (1 << stage for stage in range(n.bit_length() - 1)):
        left = n // (2 * done)
        if order == "hadamard":
            pairs = xp.reshape(x, (*before, left, 2, 1, done, *after))
        else:
            pairs = xp.reshape(x, (*before, -(-done // 2), min(done, 2), 1, left, 2, *after))
        outer = [slice(None)] * (axis + (1 if order == "hadamard" else 4))
        x = multiply_add(
            pairs[(*outer, 0, ...)], pairs[(*outer, 1, ...)], later_signs if done > 1 else signs
        )
    return xp.reshape(x, (*before, n, *after))


def _anew(x: Array, make: Any, *options: Any) -> Array:
    return make(x.__array_namespace__(), placed_like(x), *options)


def _index(xp: Namespace, placement: dict[str, Any], n: int, name: str, inverse: bool) -> Array:
    """Kaczmarz's permutation of Paley order, or a linear ordering's of Hadamard order."""
    first = xp.arange(1, **placement)
    if name == "kaczmarz":
        reversals = [[1 << (m - 1 - r) for r in range(m)] for m in range(n.bit_length() - 1)]
        return xp.concat([first, *(_span(xp, first + (1 << len(m)), m) for m in reversals)])
    masks = [int(mask, 0) for mask in name.removeprefix("linear(").removesuffix(")").split(",")]
    return _span(xp, first, _transposed(masks) if inverse else masks)


def scaled(x: Array, norm: Norm, inverse: bool, size: int) -> Array:
    is_scaled = size and _options.is_scaled(norm, inverse)
    return x * _options.factor(norm, size) if is_scaled else x


def check_sums_fit(bits: int, n: int, widest_bits: int) -> None:
    """Whether a sum of integers has wrapped cannot be asked without a copy to the host."""
    if bits + (n - 1).bit_length() > widest_bits:
        raise TypeError(
            f"sums of {n} such integers may not fit {widest_bits} bits, and that cannot be checked "
            "here; convert them to a narrower type of integers, or to floats"
        )


def kronecker(xp: Namespace, x: Array, matrix: Array, product: Any) -> Array:
    """The product of each row with ``kron(matrix, H)``."""
    order = int(matrix.shape[0])
    blocks = xp.reshape(x, (*x.shape[:-1], order, int(x.shape[-1]) // order))
    return xp.reshape(product(matrix, stages(xp, blocks, x.ndim)), x.shape)


def rotation(xp: Namespace, x: Array, signs: Array, inverse: bool) -> Array:
    """`Rotation`, with a row of 1 and -1 for each step."""
    dim, (count, block) = int(x.shape[-1]), map(int, signs.shape)
    for done, step in enumerate(range(count)[:: -1 if inverse else 1]):
        work = functools.partial(_signed_transform, xp, signs[step, :], inverse)
        x = _on_part(xp, x, step % 2 * (dim - block), block, work)
        if done == 1 and dim > block:
            half, place = dim // 2, xp.arange(dim, **placed_like(x))
            is_moved = (place % half % 2 == 1) & (place < 2 * half)
            x = xp.take(x, xp.where(is_moved, (place + half) % (2 * half), place), axis=x.ndim - 1)
    return x


def kac_rotation(xp: Namespace, x: Array, signs: Array, unpadded: int, inverse: bool) -> Array:
    """`KacRotation`, with a row of 1 and -1 for each round."""
    dim, block = int(x.shape[-1]), 1 << (unpadded.bit_length() - 1)

    def mixed(x: Array) -> Array:
        front, back = x[..., : dim // 2], x[..., dim // 2 :]
        return x if dim == block else xp.concat([front + back, front - back], axis=-1)

    for step in range(4)[:: -1 if inverse else 1]:
        x = mixed(x) if inverse else x * signs[step, :]
        x = _on_part(xp, x, step % 2 * (dim - block), block, functools.partial(_orthonormal, xp))
        x = x * signs[step, :] if inverse else mixed(x)
    return x if dim == block else x * 0.25


def block_rotation(xp: Namespace, x: Array, signs: Array, block: int, inverse: bool) -> Array:
    """`BlockRotation`, with a 1 or a -1 for each element of a row."""
    shape = (int(x.shape[-1]) // block, block)
    blocks = xp.reshape(x, (*x.shape[:-1], *shape))
    return xp.reshape(_signed_transform(xp, xp.reshape(signs, shape), inverse, blocks), x.shape)


def _orthonormal(xp: Namespace, x: Array) -> Array:
    return scaled(stages(xp, x, x.ndim - 1), "ortho", False, int(x.shape[-1]))


def _signed_transform(xp: Namespace, signs: Array, inverse: bool, x: Array) -> Array:
    return _orthonormal(xp, x) * signs if inverse else _orthonormal(xp, x * signs)


def _on_part(xp: Namespace, x: Array, start: int, size: int, work: Any) -> Array:
    """Changes the first or the last `size` elements of each row."""
    if size == x.shape[-1]:
        return work(x)
    if start == 0:
        return xp.concat([work(x[..., :size]), x[..., size:]], axis=-1)
    return xp.concat([x[..., :start], work(x[..., start:])], axis=-1)


def placed_like(x: Array) -> dict[str, Any]:
    """An array of JAX's may be traced, on several devices, or free to go to any."""
    device = getattr(x, "device", None)
    is_free = device is None or hasattr(device, "device_set") or not getattr(x, "committed", True)
    return {} if is_free else {"device": device}


def _transposed(masks: list[int]) -> list[int]:
    return [sum((mask >> c & 1) << r for r, mask in enumerate(masks)) for c in range(len(masks))]


def _span(xp: Namespace, index: Array, masks: list[int]) -> Array:
    """One index, XORed with each combination of the masks."""
    for mask in masks:
        index = xp.concat([index, index ^ mask])
    return index
