"""Each operator in PyTorch's own operations, on the tensor's device."""

import contextlib
import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import torch
from torch import Tensor

from wht import _array_ops, _options
from wht._options import Norm
from wht.torch import _modes

_HALF_FLOATS = (torch.float16, torch.bfloat16)


def _kept(x: Tensor, make: Callable[..., Tensor], *options: Any) -> Tensor:
    """An index takes more operations to make than a transform does. A tracer must see them all."""
    if type(x) in _modes.PLAIN_TYPES and not torch.compiler.is_compiling():
        return _made_once(make, x.device, *options)
    return make(_XP, {"device": x.device}, *options)


def _made_unwatched(make: Callable[..., Tensor], device: torch.device, *options: Any) -> Tensor:
    with _modes.unwatched():
        return make(_XP, {"device": device}, *options)


_made_once: Callable[..., Tensor] = functools.lru_cache(maxsize=32)(_made_unwatched)


def _addcmul(a: Tensor, b: Tensor, signs: Tensor) -> Tensor:
    if not _modes.is_differentiated_otherwise(a):
        return torch.addcmul(a, b, signs)
    # PyTorch 2.16 cannot compile forward mode of forward mode through a product of tensors.
    return a.to(signs.dtype) + torch.where(signs < 0, -b, b)


# The few functions of the array API standard that are needed, and what `_array_ops` can also use.
_XP = SimpleNamespace(
    addcmul=_addcmul,
    arange=torch.arange,
    astype=lambda x, dtype, copy: x.to(dtype, copy=copy),
    concat=lambda arrays, axis=0: torch.cat(arrays, axis),
    kept=_kept,
    reshape=torch.reshape,
    sum_type=lambda dtype: torch.float32 if dtype in _HALF_FLOATS else dtype,
    take=lambda x, index, axis: x.index_select(axis, index),
    where=torch.where,
)


def _as_reals(x: Tensor, work: Callable[[Tensor], Tensor]) -> Tensor:
    """Does `work` on complex numbers as a last dimension of two."""
    if x.is_complex():
        parts = work(torch.view_as_real(x.resolve_conj()))
        return torch.complex(parts[..., 0], parts[..., 1]).contiguous()
    return work(x).contiguous()


def times(x: Tensor, factor: float | Tensor) -> Tensor:
    """Scales each part of a complex number on its own."""
    return _as_reals(
        x, lambda x: x * (factor.to(x.dtype) if isinstance(factor, Tensor) else factor)
    )


def transform(
    x: Tensor, dim: int, order: str, norm: Norm, scale: float | None, inverse: bool
) -> Tensor:
    dim = _options.axis_index(dim, x.dim())
    n = int(x.shape[dim])

    def work(x: Tensor) -> Tensor:
        def finish(sums: Tensor) -> Tensor:
            if scale is None:
                sums = _array_ops.scaled(sums, norm, inverse, n)
            else:
                sums = sums * (1 / (scale * max(n, 1)) if inverse else scale)
            return sums.to(x.dtype)

        # The first stage widens half floats as it goes.
        result: Tensor = _array_ops.transform(_XP, x.contiguous(), dim, order, inverse, finish)
        return result

    return _as_reals(x, work)


def _along(x: Tensor, dim: int, work: Callable[[Tensor], Tensor]) -> Tensor:
    """Does `work` with this dimension last, and on half floats in float32."""
    dim = _options.axis_index(dim, x.dim())

    def moved(x: Tensor) -> Tensor:
        rows = x.movedim(dim, -1).to(_XP.sum_type(x.dtype)).contiguous()
        return work(rows).to(x.dtype).movedim(-1, dim)

    return _as_reals(x, moved)


def rotation(
    x: Tensor, seed: Tensor, inverse: bool, dim: int = -1, signs: Tensor | None = None
) -> Tensor:
    own = rotation_signs(seed, int(x.shape[dim])) if signs is None else signs
    return _along(x, dim, lambda x: _array_ops.rotation(_XP, x, own, inverse))


def kac_rotation(
    x: Tensor,
    packed: Tensor,
    unpadded: int,
    inverse: bool,
    dim: int = -1,
    signs: Tensor | None = None,
) -> Tensor:
    own = kac_signs(packed, int(x.shape[dim])) if signs is None else signs
    return _along(x, dim, lambda x: _array_ops.kac_rotation(_XP, x, own, unpadded, inverse))


def block_rotation(x: Tensor, signs: Tensor, block: int, inverse: bool, dim: int) -> Tensor:
    return _along(x, dim, lambda x: _array_ops.block_rotation(_XP, x, signs, block, inverse))


def kronecker(x: Tensor, matrix: Tensor, norm: Norm, inverse: bool, dim: int = -1) -> Tensor:
    def product(matrix: Tensor, blocks: Tensor) -> Tensor:
        if not _modes.is_differentiated_otherwise(x):
            with _without_autocast(x.device.type):
                return matrix.to(blocks.dtype) @ blocks
        # PyTorch takes such a derivative itself, where autocast cannot be turned off. It leaves
        # float64 alone, and also sums, which serve the one device without that type.
        if x.device.type == "mps":
            return (matrix[:, :, None] * blocks[..., None, :, :]).sum(-2)
        return (matrix.double() @ blocks.double()).to(blocks.dtype)

    def work(x: Tensor) -> Tensor:
        sums = _array_ops.kronecker(_XP, x, matrix.T.contiguous() if inverse else matrix, product)
        result: Tensor = _array_ops.scaled(sums, norm, inverse, int(x.shape[-1]))
        return result

    return _along(x, dim, work)


def _without_autocast(device: str) -> contextlib.AbstractContextManager[object]:
    """Autocast would give a matrix product half of its precision."""
    is_on = torch.amp.is_autocast_available(device) and torch.is_autocast_enabled(device)
    return torch.autocast(device, enabled=False) if is_on else contextlib.nullcontext()


def rotation_signs(seed: Tensor, width: int) -> Tensor:
    """A row of 1 and -1 for each step of a `Rotation`."""
    block = 1 << (width.bit_length() - 1)
    count = 3 if width == block else 4
    return _signs(_split_mix(seed, count * -(-block // 64)).reshape(count, -1), 64)[:, :block]


def kac_signs(packed: Tensor, width: int) -> Tensor:
    """A row of 1 and -1 for each round of a `KacRotation`."""
    return _signs(packed.reshape(4, -1).long(), 8)[:, :width]


def _split_mix(seed: Tensor, count: int) -> Tensor:
    """The first words of the rotations' stream, with their bits in int64, which wraps."""

    def shifted(z: Tensor, by: int) -> Tensor:
        return z.bitwise_xor(z.bitwise_right_shift(by).bitwise_and((1 << (64 - by)) - 1))

    steps = torch.arange(1, count + 1, device=seed.device)
    z = seed + steps * (0x9E3779B97F4A7C15 - 2**64)
    z = shifted(z, 30) * (0xBF58476D1CE4E5B9 - 2**64)
    z = shifted(z, 27) * (0x94D049BB133111EB - 2**64)
    return shifted(z, 31)


def _signs(words: Tensor, bits: int) -> Tensor:
    """For the low bits of each row of words, -1 where one is set and 1 where not."""
    places = torch.arange(bits, device=words.device)
    flips = words[:, :, None].bitwise_right_shift(places).bitwise_and(1).flatten(1)
    return (1 - 2 * flips).to(torch.int8)
