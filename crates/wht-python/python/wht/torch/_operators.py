"""The operators, and the one place that chooses between the core and PyTorch's own operations.

Exported programs store an operator's name and schema, so those never change. Each is linear in its
first argument.
"""

import functools
import math
import sys
from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

from wht import _core, _options
from wht.torch import _modes, _on_arrays, _on_core

LIBRARY = torch.library.Library("wht", "FRAGMENT")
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
        ctx: Any, x: Tensor, kernel: Kernel, operator: Kernel, transposed: Transpose, *options: Any
    ) -> Tensor:
        ctx.call = operator, transposed, options
        # Autograd then refuses a backward pass after one of them has been changed in place.
        tensors = (option for option in options if isinstance(option, Tensor))
        ctx.save_for_backward(*(tensor for tensor in tensors if not tensor.is_inference()))
        return kernel(x, *options)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        (gradient,), (operator, transposed, options), _ = gradients, ctx.call, ctx.saved_tensors
        result = operator(gradient, *transposed(gradient, *options))
        return result, None, None, None, *[None] * len(options)


def _recorded(
    x: Tensor, kernel: Kernel, operator: Kernel, transposed: Transpose, *options: Any
) -> Tensor:
    if x.requires_grad and torch.is_grad_enabled():
        result: Tensor = _Linear.apply(x, kernel, operator, transposed, *options)
        return result
    return kernel(x, *options)


def _define(schema: str, on_core: Kernel, on_arrays: Kernel, transposed: Transpose) -> Kernel:
    """Registers an operator, and gives the function that takes the best way to its result."""
    name = LIBRARY.define(schema)
    operator: Kernel = getattr(torch.ops.wht, name).default
    arguments = [argument.name for argument in getattr(operator, "_schema").arguments[1:]]  # noqa: B009
    place_of_dim = arguments.index("dim") if "dim" in arguments else None

    # The choice is made in here too, so that it holds in compiled and exported programs.
    def with_autograd(x: Tensor, *options: Any) -> Tensor:
        kernel = functools.partial(_below_autograd, operator)
        if _modes.needs_array_operations(x):
            if _modes.is_differentiated_otherwise(x):
                return on_arrays(x, *options)
            return _recorded(x, on_arrays, operator, transposed, *options)
        return _recorded(x, kernel, operator, transposed, *options)

    def batched(info: Any, dims: tuple[Any, ...], x: Tensor, *options: Any) -> tuple[Tensor, int]:
        if any(dim is not None for dim in dims[1:]):
            return one_by_one(operator, info.batch_size, dims, x, *options), 0
        moved = list(options)
        if place_of_dim is not None:
            moved[place_of_dim] = _options.axis_index(options[place_of_dim], x.dim() - 1) + 1
        return operator(x.movedim(dims[0], 0), *moved), 0

    def shape_only(x: Tensor, *options: Any) -> Tensor:
        if name == "transform" and isinstance(x.shape[options[0]], int):
            _core.check_length(x.shape[options[0]], options[1])
        return x.new_empty(x.shape)

    LIBRARY.impl(name, on_core, "CPU")
    LIBRARY.impl(name, with_autograd, "Autograd")
    # Other devices get here in inference mode, which skips the kernel above.
    LIBRARY.impl(name, on_arrays, "CompositeExplicitAutograd")
    torch.library.register_fake(f"wht::{name}", shape_only, lib=LIBRARY)
    torch.library.register_vmap(f"wht::{name}", batched, lib=LIBRARY)

    def call(x: Tensor, *options: Any) -> Tensor:
        if _modes.is_unwatched(x):
            return on_core(x, *options)
        if _modes.is_distributed(x):
            dim = -1 if place_of_dim is None else options[place_of_dim]
            return on_shards(x, dim, lambda shard: call(shard, *options))
        return on_arrays(x, *options) if _modes.is_in_onnx_export() else operator(x, *options)

    return call


def on_shards(x: Any, dim: int, work: Kernel) -> Tensor:
    """Does `work` on each process's part of a DTensor, with all of this dimension in each part."""
    module, dim = sys.modules["torch.distributed.tensor"], dim % x.dim()
    placements = [
        own if type(own) is module.Shard and own.dim % x.dim() != dim else module.Replicate()
        for own in x.placements
    ]
    shard = work(x.redistribute(placements=placements).to_local())
    strides = tuple(math.prod(x.shape[after:]) for after in range(1, x.dim() + 1))
    result: Tensor = module.DTensor.from_local(
        shard, x.device_mesh, placements, shape=x.shape, stride=strides
    )
    return result


def one_by_one(operator: Kernel, count: int, dims: tuple[Any, ...], *arguments: Any) -> Tensor:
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


def _transposed_map(inverse_at: int) -> Transpose:
    """The maps are orthogonal, but for a norm: the transpose is the other direction."""

    def transposed(_: Tensor, *options: Any) -> tuple[Any, ...]:
        turned = [_TRANSPOSED_NORM[each] if isinstance(each, str) else each for each in options]
        turned[inverse_at] = not options[inverse_at]
        return tuple(turned)

    return transposed


def _define_map(name: str, schema: str) -> Kernel:
    """The kernels are those of this name, whose arguments after ``inverse`` have defaults."""
    inverse_at = schema.split("bool inverse")[0].count(",") - 1
    kernels = getattr(_on_core, name), getattr(_on_arrays, name)
    return _define(f"{schema} -> Tensor", *kernels, _transposed_map(inverse_at))


# These map the last dimension.
rotation = _define_map("rotation", "rotation(Tensor x, Tensor seed, bool inverse)")
kac_rotation = _define_map(
    "kac_rotation", "kac_rotation(Tensor x, Tensor signs, int unpadded, bool inverse)"
)
kronecker = _define_map("kronecker", "kronecker(Tensor x, Tensor matrix, str norm, bool inverse)")
# These map any. `unpacked` is the signs as 1 and -1, which spares PyTorch's operations that work.
rotation_along = _define_map(
    "rotation", "rotation_along(Tensor x, Tensor seed, bool inverse, int dim, Tensor? unpacked)"
)
kac_rotation_along = _define_map(
    "kac_rotation",
    "kac_rotation_along(Tensor x, Tensor signs, int unpadded, bool inverse, int dim, "
    "Tensor? unpacked)",
)
kronecker_along = _define_map(
    "kronecker", "kronecker_along(Tensor x, Tensor matrix, str norm, bool inverse, int dim)"
)
block_rotation_along = _define_map(
    "block_rotation",
    "block_rotation_along(Tensor x, Tensor signs, int block, bool inverse, int dim)",
)
