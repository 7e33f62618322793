"""The rotations and the Kronecker plan as modules."""

from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor
from torch.fx import Proxy

import wht
from wht import _options
from wht._options import Norm
from wht.torch import _modes, _on_core, _operators
from wht.torch._buffers import CarriedMap, new_operands
from wht.torch._definition import NORMS, Definition
from wht.torch._functions import as_numbers, traced

_HAVE_UNPACKED_SIGNS = ("rotation", "kac_rotation")


def _mapped(
    kind: str,
    width: int,
    x: Tensor,
    values: Tensor,
    *options: Any,
    dim: int = -1,
    signs: Tensor | None = None,
) -> Tensor:
    """Calls a map's operator. Graphs of ``torch.fx`` store this function and its arguments."""
    if isinstance(x, Proxy):
        return traced(_mapped, kind, width, x, values, *options, dim=dim)
    x, values = _checked(x, dim, width), values.to(x.device)
    if dim == -1 and signs is None and kind != "block_rotation":
        on_last: Callable[..., Tensor] = getattr(_operators, kind)
        return on_last(x, values, *options)
    along: Callable[..., Tensor] = getattr(_operators, f"{kind}_along")
    return along(x, values, *options, dim, *([signs] if kind in _HAVE_UNPACKED_SIGNS else []))


def _checked(x: Tensor, dim: int, width: int) -> Tensor:
    x = as_numbers(x, is_scaled=True)
    if x.dim() == 0 or x.shape[_options.axis_index(dim, x.dim())] != width:
        name = "the last dimension" if dim == -1 else f"dimension {dim}"
        raise ValueError(f"{name} must be {width} long; the shape is {tuple(x.shape)}")
    return x


class _RowMap(CarriedMap):
    """A linear map of the vectors along one dimension."""

    def forward(self, x: Tensor, dim: int = -1) -> Tensor:
        """Maps each vector along a dimension.

        Floats keep their type, and half floats are rounded once. Integers give float64. Each part
        of a complex number is mapped on its own.
        """
        return self._run(x, dim, False)

    def inverse(self, x: Tensor, dim: int = -1) -> Tensor:
        """Undoes `forward`, up to rounding."""
        return self._run(x, dim, True)

    def extra_repr(self) -> str:
        return str(self.dim)

    def _run(self, x: Tensor, dim: int, inverse: bool) -> Tensor:
        if not isinstance(x, Proxy):
            x = _checked(x, dim, self.dim)
        buffers, signs = self._pair(), None
        if self._own is not None and (
            _modes.is_wrapped(buffers[0]) or _modes.is_wrapped(buffers[1])
        ):
            definition = self._own.definition
            own = [self.dim, *definition.choices]
            values = torch.ops.wht.checked_values(*buffers, self._kind, own)
        elif torch.compiler.is_dynamo_compiling():
            reading = self._traced_reading(buffers[0])
            definition = reading.definition
            values, signs = reading.on_device if x.device == reading.device else reading.on_host
        elif _modes.is_symbolic(buffers[0]):
            definition = self._traced_reading(buffers[0]).definition
            values, signs = new_operands(definition, x.device, False)
        else:
            reading = self._current_reading()
            definition = reading.definition
            if isinstance(x, Proxy):
                values, signs = reading.on_host
            elif _modes.is_unwatched(x):
                return _on_core.mapped(x, definition.core, dim, inverse)
            elif _modes.is_symbolic(x):
                values, signs = new_operands(definition, x.device, False)
            else:
                values, signs = reading.operands(x.device, _modes.needs_array_operations(x))
        options = (*definition.arguments, inverse)
        return _mapped(self._kind, self.dim, x, values, *options, dim=dim, signs=signs)


class Rotation(_RowMap):
    """`wht.Rotation` as a module: a seeded random rotation of any width.

    Examples
    --------
    >>> import torch, wht.torch
    >>> rotation, x = wht.torch.Rotation(1000, seed=42), torch.ones(3, 1000)
    >>> torch.allclose(rotation.inverse(rotation(x)), x, atol=1e-5)
    True
    """

    __module__ = "wht.torch"
    _kind = "rotation"
    seed: Tensor

    def __init__(self, dim: int, seed: int) -> None:
        own = wht.Rotation(dim, seed)
        super().__init__(Definition.of(self._kind, own.dim, [], np.uint64(own.seed).view(np.int64)))


class KacRotation(_RowMap):
    """`wht.KacRotation` as a module: the random rotation of RaBitQ-Library and Lance.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.KacRotation(128, seed=7, unpadded=100)(torch.ones(3, 128)).shape
    torch.Size([3, 128])
    """

    __module__ = "wht.torch"
    _kind = "kac_rotation"
    signs: Tensor

    def __init__(
        self,
        dim: int,
        seed: int | None = None,
        *,
        signs: bytes | ArrayLike | None = None,
        unpadded: int | None = None,
    ) -> None:
        own = wht.KacRotation(dim, seed, signs=_on_host(signs), unpadded=unpadded)
        values = np.frombuffer(own.signs, np.uint8)
        super().__init__(Definition.of(self._kind, own.dim, [own.unpadded], values))


class BlockRotation(_RowMap):
    """`wht.BlockRotation` as a module: signs, and the orthonormal transform of each block.

    Examples
    --------
    >>> import torch, wht.torch
    >>> rotation = wht.torch.BlockRotation(8, 4, signs=torch.tensor([1.0, -1, 1, 1] * 2))
    >>> rotation(torch.tensor([1.0, 2, 3, 4, 8, 0, 0, 0])).tolist()
    [3.0, 1.0, -4.0, 2.0, 4.0, 4.0, 4.0, 4.0]
    """

    __module__ = "wht.torch"
    _kind = "block_rotation"
    signs: Tensor

    def __init__(
        self, dim: int, block: int, seed: int | None = None, *, signs: ArrayLike | None = None
    ) -> None:
        own = wht.BlockRotation(dim, block, seed, signs=_on_host(signs))
        super().__init__(Definition.of(self._kind, own.dim, [own.block], own.signs))


class KroneckerPlan(_RowMap):
    """`wht.KroneckerPlan` as a module: the transform of a width such as 3584 = 28 * 128.

    Examples
    --------
    >>> import torch, wht.torch
    >>> plan = wht.torch.KroneckerPlan(3584, "ortho")
    >>> plan.matrix.shape, round(float(plan(torch.ones(3584)).square().sum()))
    (torch.Size([28, 28]), 3584)
    """

    __module__ = "wht.torch"
    _kind = "kronecker"
    matrix: Tensor

    def __init__(self, n: int, norm: Norm = None, *, matrix: ArrayLike | None = None) -> None:
        own = wht.KroneckerPlan(n, norm, matrix=_on_host(matrix))
        super().__init__(Definition.of(self._kind, own.dim, [NORMS.index(own.norm)], own.matrix))


def _on_host(argument: Any) -> Any:
    return argument.tolist() if isinstance(argument, Tensor) else argument
