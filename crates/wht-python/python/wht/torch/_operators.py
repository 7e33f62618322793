"""The operators, and the one place that chooses between the core and PyTorch's own operations.

Exported programs store an operator's name and schema, so those never change. Each is linear in its
first argument.
"""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

from wht import _core, _options
from wht.torch import _modes, _on_arrays, _on_core

_LIBRARY = torch.library.Library("wht", "FRAGMENT")
# The transpose of each direction is the other one, with the scale where it was.
_TRANSPOSED_NORM = {"backward": "forward", "ortho": "ortho", "forward": "backward"}

Kernel = Callable[..., Tensor]
# Takes a tensor like the result and the other arguments, and gives those for the transpose.
Transpose = Callable[..., tuple[Any, ...]]


def _below_autograd(operator: Kernel, x: Tensor, *options: Any) -> Tensor:
    with _modes.below_autograd():
        return operator(x, *options)


class _Linear(torch.autograd.Function):
    """Any of the operators. Its gradient is the same operator with other options."""

    @staticmethod
    def forward(
        ctx: Any, x: Tensor, operator: Kernel, transposed: Transpose, *options: Any
    ) -> Tensor:
        ctx.call = operator, transposed, options
        return _below_autograd(operator, x, *options)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        (gradient,), (operator, transposed, options) = gradients, ctx.call
        result = operator(gradient, *transposed(gradient, *options))
        return result, None, None, *[None] * len(options)


def _define(schema: str, on_core: Kernel, on_arrays: Kernel, transposed: Transpose) -> Kernel:
    """Registers an operator, and gives the function that takes the best way to its result."""
    name = _LIBRARY.define(schema)
    operator: Kernel = getattr(torch.ops.wht, name).default

    # The choice is made in here too, so that it holds in compiled and exported programs.
    def with_autograd(x: Tensor, *options: Any) -> Tensor:
        if _modes.needs_array_operations(x):
            return on_arrays(x, *options)
        if x.requires_grad and torch.is_grad_enabled():
            result: Tensor = _Linear.apply(x, operator, transposed, *options)
            return result
        return _below_autograd(operator, x, *options)

    def batched(info: Any, dims: tuple[Any, ...], x: Tensor, *options: Any) -> tuple[Tensor, int]:
        if any(dim is not None for dim in dims[1:]):
            return _one_by_one(operator, info.batch_size, dims, x, *options), 0
        if name == "transform":
            options = (_options.axis_index(options[0], x.dim() - 1) + 1, *options[1:])
        return operator(x.movedim(dims[0], 0), *options), 0

    def shape_only(x: Tensor, *options: Any) -> Tensor:
        if name == "transform" and isinstance(x.shape[options[0]], int):
            _core.check_length(x.shape[options[0]], options[1])
        return x.new_empty(x.shape)

    _LIBRARY.impl(name, on_core, "CPU")
    _LIBRARY.impl(name, with_autograd, "Autograd")
    # Other devices get here in inference mode, which skips the kernel above.
    _LIBRARY.impl(name, on_arrays, "CompositeExplicitAutograd")
    torch.library.register_fake(f"wht::{name}", shape_only, lib=_LIBRARY)
    torch.library.register_vmap(f"wht::{name}", batched, lib=_LIBRARY)

    def call(x: Tensor, *options: Any) -> Tensor:
        if _modes.is_unwatched(x):
            return on_core(x, *options)
        return on_arrays(x, *options) if _modes.is_in_onnx_export() else operator(x, *options)

    return call


def _one_by_one(operator: Kernel, count: int, dims: tuple[Any, ...], *arguments: Any) -> Tensor:
    """For an ensemble of modules, each with a map of its own."""

    def member(index: int) -> list[Any]:
        pairs = zip(arguments, dims, strict=True)
        return [value if dim is None else value.select(dim, index) for value, dim in pairs]

    return torch.stack([operator(*member(index)) for index in range(count)])


def _transposed_transform(
    y: Tensor, dim: int, order: str, norm: str, scale: float | None, inverse: bool
) -> tuple[Any, ...]:
    if scale is None:
        return dim, order, _TRANSPOSED_NORM[norm], None, not inverse
    if order == "hadamard":
        return dim, order, norm, scale, inverse
    return dim, order, norm, 1 / (scale * y.shape[dim]), not inverse


def padded(x: Tensor, transform: Kernel, scale: float | None = None) -> Tensor:
    """Pads the last dimension to a power of two, transforms it, and cuts it back."""
    length = int(x.shape[-1])
    extra = (1 << (length - 1).bit_length()) - length if length else 0
    wide = torch.nn.functional.pad(x, (0, extra)) if extra else x
    y = transform(wide, x.dim() - 1, "hadamard", "backward", scale, False)
    return y[..., :length].clone(memory_format=torch.contiguous_format) if extra else y


transform = _define(
    "transform(Tensor x, SymInt dim, str order, str norm, float? scale, bool inverse) -> Tensor",
    _on_core.transform,
    _on_arrays.transform,
    _transposed_transform,
)
# With the padding inside, one compiled program serves every width.
padded_transform = _define(
    "padded_transform(Tensor x) -> Tensor",
    lambda x: padded(x, _on_core.transform),
    lambda x: padded(x, _on_arrays.transform),
    lambda _: (),
)
rotation = _define(
    "rotation(Tensor x, Tensor seed, bool inverse) -> Tensor",
    _on_core.rotation,
    _on_arrays.rotation,
    lambda _, seed, inverse: (seed, not inverse),
)
kac_rotation = _define(
    "kac_rotation(Tensor x, Tensor signs, int unpadded, bool inverse) -> Tensor",
    _on_core.kac_rotation,
    _on_arrays.kac_rotation,
    lambda _, signs, unpadded, inverse: (signs, unpadded, not inverse),
)
kronecker = _define(
    "kronecker(Tensor x, Tensor matrix, str norm, bool inverse) -> Tensor",
    _on_core.kronecker,
    _on_arrays.kronecker,
    lambda _, matrix, norm, inverse: (matrix, _TRANSPOSED_NORM[norm], not inverse),
)
