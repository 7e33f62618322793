"""Each operator on the Rust core, which is given the addresses of CPU tensors."""

import ctypes
import functools
from collections.abc import Callable
from typing import Any, final

import torch
from torch import Tensor

from wht import _core
from wht._core import RowMap
from wht._options import Norm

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


def rotation(x: Tensor, seed: Tensor, inverse: bool) -> Tensor:
    return _mapped(x, _built(RowMap.rotation, x.shape[-1], int(seed) % 2**64), inverse)


def kac_rotation(x: Tensor, signs: Tensor, unpadded: int, inverse: bool) -> Tensor:
    return _mapped(x, _built(RowMap.kac, x.shape[-1], _bytes(signs), unpadded), inverse)


def kronecker(x: Tensor, matrix: Tensor, norm: Norm, inverse: bool) -> Tensor:
    row_map = _built(RowMap.kronecker, x.shape[-1], norm, len(matrix), _bytes(matrix))
    return _mapped(x, row_map, inverse)


def _mapped(x: Tensor, row_map: RowMap, inverse: bool) -> Tensor:
    result, addresses, kind = _output(x)
    row_map.run_on_memory(addresses, kind, x.numel(), inverse, torch.get_num_threads())
    return result


def _output(x: Tensor) -> tuple[Tensor, tuple[int, int], tuple[int, int]]:
    """A new contiguous tensor, the addresses of its input and of itself, and their type."""
    kind = KINDS.get(x.dtype)
    if kind is None:
        raise TypeError(f"the operator does not take {x.dtype}")
    address = x.data_ptr()
    if x.is_contiguous() and address and not (address % kind[1] or x.is_neg() or x.is_conj()):
        result = torch.empty_like(x)
        return result, (address, result.data_ptr()), kind
    result = x.new_empty(x.shape).copy_(x)
    return result, (result.data_ptr(), result.data_ptr()), kind


@final
class _Bytes(bytes):
    """A key that is quick to hash, however large its matrix."""

    def __hash__(self) -> int:
        return hash(self[-256:])


def _bytes(x: Tensor) -> bytes:
    if not x.is_cpu or x.dtype not in (torch.int8, torch.uint8):
        raise ValueError(f"the module has {x.dtype} on {x.device}, and needs bytes on the CPU")
    x = x.contiguous()
    return _Bytes(ctypes.string_at(x.data_ptr(), x.numel()))


def _build(new: Callable[..., RowMap], *arguments: Any) -> RowMap:
    return new(*arguments)


# No module keeps its map, as its buffers may change at any time.
_built: Callable[..., RowMap] = functools.lru_cache(maxsize=256)(_build)
