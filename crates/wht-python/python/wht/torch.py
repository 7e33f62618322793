"""The transform on PyTorch's CPU tensors, with autograd, ``vmap`` and ``torch.compile``."""

from typing import Any

import torch
from torch import Tensor

from wht import _core, _options
from wht._options import Norm, Order

__all__ = ["fwht", "hadamard_transform", "ifwht"]

_DTYPES = (
    torch.float16,
    torch.bfloat16,
    torch.float32,
    torch.float64,
    torch.complex64,
    torch.complex128,
)
# The transpose of each direction is the other one, with the scale where it was.
_TRANSPOSED_NORM = {"backward": "forward", "ortho": "ortho", "forward": "backward"}


def fwht(x: Tensor, dim: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> Tensor:
    """The Walsh-Hadamard transform along one dimension, on ``torch.get_num_threads()`` threads.

    Parameters
    ----------
    x : Tensor
        Floats or complex numbers on the CPU. Half floats are computed in float32.
    dim : int
        The dimension to transform, whose length is a power of two.
    norm, order
        As for `wht.fwht`.

    Returns
    -------
    Tensor
        A new contiguous tensor of the same type, with the bits of `wht.fwht`.

    Raises
    ------
    ValueError
        If the tensor is on another device, the length is no power of two, or an option is wrong.
    TypeError
        If it is not floats.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.fwht(torch.tensor([1.0, 2.0, 3.0, 4.0]), order="sequency")
    tensor([10., -4.,  0., -2.])
    """
    return _checked(x, dim, norm, order, None, inverse=False)


def ifwht(x: Tensor, dim: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> Tensor:
    """Undoes `fwht` with the same options.

    Parameters
    ----------
    x, dim, norm, order
        As for `fwht`, whose types and errors it also has.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.ifwht(torch.tensor([10.0, -2.0, -4.0, 0.0]))
    tensor([1., 2., 3., 4.])
    """
    return _checked(x, dim, norm, order, None, inverse=True)


def hadamard_transform(x: Tensor, scale: float = 1.0) -> Tensor:
    """The function of the CUDA package ``fast_hadamard_transform``, for the CPU.

    It pads the last dimension to a power of two, transforms it in Hadamard order, multiplies by
    `scale`, and cuts back. What is cut is lost, which it is not with `wht.KroneckerPlan`.

    Parameters
    ----------
    x : Tensor
        As for `fwht`, with a last dimension of any length.
    scale : float
        The factor, which must be finite.

    Returns
    -------
    Tensor
        It has the shape and the type of `x`.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.hadamard_transform(torch.tensor([1.0, 2.0, 3.0]), scale=0.5)
    tensor([3., 1., 0.])
    """
    _check_tensor(x)
    dim = _options.axis_index(-1, x.dim())
    length, padded = x.shape[dim], 1
    while padded < length:
        padded *= 2
    if padded != length:
        x = torch.nn.functional.pad(x, (0, padded - length))
    if scale == 0:
        y = _checked(x, dim, None, "hadamard", None, inverse=False) * 0
    else:
        y = _checked(x, dim, None, "hadamard", float(scale), inverse=False)
    return y if padded == length else y[..., :length].contiguous()


def _check_tensor(x: Tensor) -> None:
    if not isinstance(x, Tensor):
        raise TypeError(f"x must be a tensor, not {type(x).__name__}")
    if x.device.type != "cpu":
        raise ValueError(f"wht runs on the CPU, and this tensor is on the device {x.device}")
    if x.dtype not in _DTYPES or x.layout != torch.strided:
        raise TypeError(f"x must be a dense tensor of floats, not {x.dtype} in {x.layout}")


def _checked(
    x: Tensor, dim: int, norm: Norm, order: Order, scale: float | None, inverse: bool
) -> Tensor:
    _check_tensor(x)
    _options.check_norm(norm)
    dim, text = _options.axis_index(dim, x.dim()), _options.order_text(order)
    result: Tensor = _transform(x, dim, text, norm or "backward", scale, inverse)
    return result


@torch.library.custom_op("wht::transform", mutates_args=(), device_types="cpu")
def _transform(
    x: Tensor, dim: int, order: str, norm: str, scale: float | None, inverse: bool
) -> Tensor:
    x = x.detach().resolve_conj().resolve_neg()
    result = torch.empty(x.shape, dtype=x.dtype).copy_(x)
    letter = "c" if x.is_complex() else "V" if x.dtype == torch.bfloat16 else "f"
    at, kind = (result.data_ptr(),) * 2, (ord(letter), x.element_size())
    threads = torch.get_num_threads()
    _core.transform_memory(at, kind, x.shape, dim, order, norm, scale, inverse, threads)
    return result


@_transform.register_fake
def _shape_only(x: Tensor, *_: object) -> Tensor:
    return x.new_empty(x.shape)


def _remember(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
    ctx.options = inputs[1:]


def _gradient(ctx: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
    dim, order, norm, scale, inverse = ctx.options
    # Only Hadamard order has a scale of its own, and that matrix is symmetric.
    if scale is None:
        norm, inverse = _TRANSPOSED_NORM[norm], not inverse
    return _transform(gradient, dim, order, norm, scale, inverse), *[None] * len(ctx.options)


def _batched(
    _: object, dims: tuple[Any, ...], x: Tensor, dim: int, *options: Any
) -> tuple[Tensor, int]:
    return _transform(x.movedim(dims[0], 0), dim + 1, *options), 0


_transform.register_autograd(_gradient, setup_context=_remember)
_transform.register_vmap(_batched)
