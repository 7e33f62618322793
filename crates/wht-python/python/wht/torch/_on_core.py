"""Each operator on the Rust core, which is given the addresses of CPU tensors."""

import ctypes
import functools
import sys
from collections.abc import Callable
from typing import Any, final

import numpy as np
import torch
from torch import Tensor

from wht import _core
from wht._core import RowMap
from wht._maps import BlockRotation
from wht._options import Norm
from wht.torch import _modes

# NumPy's letter for each type, and its size.
KINDS = {
    torch.float16: (ord("f"), 2),
    torch.bfloat16: (ord("V"), 2),
    torch.float32: (ord("f"), 4),
    torch.float64: (ord("f"), 8),
    torch.complex64: (ord("c"), 8),
    torch.complex128: (ord("c"), 16),
    torch.int64: (ord("i"), 8),
}


def transform(
    x: Tensor, dim: int, order: str, norm: Norm, scale: float | None, inverse: bool
) -> Tensor:
    result, addresses, kind = _output(x)
    threads = torch.get_num_threads()
    _core.transform_memory(addresses, kind, x.shape, dim, order, norm, scale, inverse, threads)
    return result


def rotation(x: Tensor, seed: Tensor, inverse: bool, dim: int = -1, _: object = None) -> Tensor:
    if seed.dim() > 0 or seed.is_floating_point():
        raise ValueError("the seed must be one integer")
    number = int.from_bytes(memory_of(seed.long()), sys.byteorder)
    return mapped(x, _built(RowMap.rotation, x.shape[dim], number), dim, inverse)


def kac_rotation(
    x: Tensor, signs: Tensor, unpadded: int, inverse: bool, dim: int = -1, _: object = None
) -> Tensor:
    return mapped(x, _built(RowMap.kac, x.shape[dim], _bytes(signs), unpadded), dim, inverse)


def block_rotation(x: Tensor, signs: Tensor, block: int, inverse: bool, dim: int) -> Tensor:
    return mapped(x, _built(_blocks, block, _bytes(signs)), dim, inverse)


def _blocks(block: int, signs: bytes) -> RowMap:
    return BlockRotation(len(signs), block, signs=np.frombuffer(signs, np.int8))._map


def kronecker(x: Tensor, matrix: Tensor, norm: Norm, inverse: bool, dim: int = -1) -> Tensor:
    row_map = _built(RowMap.kronecker, x.shape[dim], norm, len(matrix), _bytes(matrix))
    return mapped(x, row_map, dim, inverse)


def mapped(x: Tensor, row_map: RowMap, dim: int, inverse: bool) -> Tensor:
    result, addresses, kind = _output(x)
    row_map.run_on_memory(addresses, kind, x.shape, dim, inverse, torch.get_num_threads())
    return result


def _output(x: Tensor) -> tuple[Tensor, tuple[int, int], tuple[int, int]]:
    """A new contiguous tensor, the addresses of its input and of itself, and their type."""
    kind = KINDS.get(x.dtype)
    if kind is None:
        raise TypeError(f"the operator does not take {x.dtype}")
    address = address_of(x)
    if x.is_contiguous() and address and not (address % kind[1] or x.is_neg() or x.is_conj()):
        result = torch.empty_like(x)
        return result, (address, result.data_ptr()), kind
    result = x.new_empty(x.shape).copy_(x)
    return result, (result.data_ptr(), result.data_ptr()), kind


def address_of(x: Tensor) -> int:
    """Where a tensor starts, if all its elements have memory. Autograd's lazy zeros give 0."""
    if not x.is_cpu or type(x).__torch_dispatch__ is not Tensor.__torch_dispatch__:
        raise TypeError(f"a {type(x).__name__} on {x.device} has no memory of its own on the CPU")
    span = x.numel()
    if span == 0:
        return 0
    if not x.is_contiguous():
        span = 1 + sum((size - 1) * step for size, step in zip(x.shape, x.stride(), strict=True))
    needed, found = (x.storage_offset() + span) * x.element_size(), x.untyped_storage().nbytes()
    if found < needed and not x._is_zerotensor():
        raise ValueError(
            f"the tensor needs {needed} bytes, and its storage has {found}; it has been freed or "
            "resized, as FSDP does to a parameter that is not gathered"
        )
    return x.data_ptr()


def memory_of(x: Tensor) -> bytes:
    """The elements of a tensor, in order."""
    if address_of(x) and x.is_contiguous() and not x.is_neg():
        return ctypes.string_at(x.data_ptr(), x.nbytes)
    with _modes.unwatched():
        copy = x.new_empty(x.shape).copy_(x)
    return ctypes.string_at(copy.data_ptr(), copy.nbytes)


@final
class _Bytes(bytes):
    """A key that is quick to hash, however large its matrix."""

    def __hash__(self) -> int:
        return hash(self[-256:])


def _bytes(x: Tensor) -> bytes:
    if x.dtype not in (torch.int8, torch.uint8):
        raise ValueError(f"the operator needs bytes, not {x.dtype}")
    return _Bytes(memory_of(x))


def _build(new: Callable[..., RowMap], *arguments: Any) -> RowMap:
    return new(*arguments)


# An operator gets the values that define its map anew in each call.
_built: Callable[..., RowMap] = functools.lru_cache(maxsize=256)(_build)
