"""Each operator in PyTorch's own operations, on the tensor's device."""

import contextlib
from collections.abc import Callable
from types import SimpleNamespace

import torch
from torch import Tensor

from wht import _array_ops, _options
from wht._options import Norm

# The few functions of the array API standard that are needed.
_XP = SimpleNamespace(
    arange=torch.arange,
    concat=lambda arrays, axis=0: torch.cat(arrays, axis),
    matmul=torch.matmul,
    ones=torch.ones,
    reshape=torch.reshape,
    take=lambda x, index, axis: x.index_select(axis, index),
    where=torch.where,
)


def as_reals(x: Tensor, work: Callable[[Tensor], Tensor]) -> Tensor:
    """Does `work` on half floats in float32, and on complex numbers as a last dimension of two."""
    if x.is_complex():
        parts = work(torch.view_as_real(x.resolve_conj()))
        return torch.complex(parts[..., 0], parts[..., 1]).contiguous()
    is_half = x.dtype in (torch.float16, torch.bfloat16)
    return (work(x.float()).to(x.dtype) if is_half else work(x)).contiguous()


def times(x: Tensor, factor: float | Tensor) -> Tensor:
    """Scales each part of a complex number on its own."""
    return as_reals(x, lambda x: _array_ops.times(_XP, x, factor))


def transform(
    x: Tensor, dim: int, order: str, norm: Norm, scale: float | None, inverse: bool
) -> Tensor:
    dim = _options.axis_index(dim, x.dim())
    n = int(x.shape[dim])

    def work(x: Tensor) -> Tensor:
        sums: Tensor = _array_ops.transform(_XP, x, dim, order, inverse)
        if scale is None:
            sums = _array_ops.scaled(_XP, sums, norm, inverse, n)
            return sums
        return times(sums, 1 / (scale * max(n, 1)) if inverse else scale)

    return as_reals(x, work)


def rotation(x: Tensor, seed: Tensor, inverse: bool) -> Tensor:
    dim = int(x.shape[-1])
    block = 1 << (dim.bit_length() - 1)
    count = 3 if dim == block else 4
    words = _split_mix(seed, count * -(-block // 64)).reshape(count, -1)
    flips = _bits(words, 64)[:, :block]
    return as_reals(x, lambda x: _array_ops.rotation(_XP, x, flips, inverse))


def kac_rotation(x: Tensor, signs: Tensor, unpadded: int, inverse: bool) -> Tensor:
    flips = _bits(signs.reshape(4, -1).long(), 8)[:, : int(x.shape[-1])]
    return as_reals(x, lambda x: _array_ops.kac_rotation(_XP, x, flips, unpadded, inverse))


def kronecker(x: Tensor, matrix: Tensor, norm: Norm, inverse: bool) -> Tensor:
    def work(x: Tensor) -> Tensor:
        with without_autocast(x.device.type):
            sums = _array_ops.kronecker(
                _XP, x, (matrix.T.contiguous() if inverse else matrix).to(x.dtype)
            )
        result: Tensor = _array_ops.scaled(_XP, sums.to(x.dtype), norm, inverse, int(x.shape[-1]))
        return result

    return as_reals(x, work)


def without_autocast(device: str) -> contextlib.AbstractContextManager[object]:
    """Autocast would give a matrix product half of its precision."""
    is_on = torch.amp.is_autocast_available(device) and torch.is_autocast_enabled(device)
    return torch.autocast(device, enabled=False) if is_on else contextlib.nullcontext()


def _split_mix(seed: Tensor, count: int) -> Tensor:
    """The first words of the rotations' stream, with their bits in int64, which wraps."""

    def shifted(z: Tensor, by: int) -> Tensor:
        return z.bitwise_xor(z.bitwise_right_shift(by).bitwise_and((1 << (64 - by)) - 1))

    steps = torch.arange(1, count + 1, device=seed.device)
    z = seed + steps * (0x9E3779B97F4A7C15 - 2**64)
    z = shifted(z, 30) * (0xBF58476D1CE4E5B9 - 2**64)
    z = shifted(z, 27) * (0x94D049BB133111EB - 2**64)
    return shifted(z, 31)


def _bits(words: Tensor, bits: int) -> Tensor:
    """The low bits of each row of words, as a row of bools."""
    places = torch.arange(bits, device=words.device)
    return words[:, :, None].bitwise_right_shift(places).bitwise_and(1).flatten(1) == 1
