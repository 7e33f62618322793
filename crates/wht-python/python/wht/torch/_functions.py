"""The functions, and the checks of their arguments."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import torch
from torch import Tensor
from torch.fx import Proxy

from wht import _array_ops, _options
from wht._options import Norm, Order
from wht.torch import _modes, _on_arrays, _on_core, _operators

_FLOATS = frozenset(dtype for dtype in _on_core.KINDS if dtype != torch.int64)
# The bits that each takes as a signed number.
_INTEGERS = {
    torch.bool: 2,
    torch.int8: 8,
    torch.uint8: 9,
    torch.int16: 16,
    torch.uint16: 17,
    torch.int32: 32,
    torch.uint32: 33,
    torch.int64: 64,
}


def fwht(x: Tensor, dim: int = -1, norm: Norm = None, *, order: Order = "hadamard") -> Tensor:
    """The Walsh-Hadamard transform along one dimension.

    The second argument is the dimension, where that of `wht.fwht` is a length.

    Parameters
    ----------
    x : Tensor
        Numbers on any device. On the CPU it uses ``torch.get_num_threads()`` threads.
    dim : int
        The dimension to transform, whose length is a power of two.
    norm, order
        As for `wht.fwht`.

    Returns
    -------
    Tensor
        A new contiguous tensor. Floats keep their type, and half floats are computed in float32.
        Integers give exact int64, or float64 if they are scaled.

    Raises
    ------
    ValueError
        If the length is no power of two, for which see `KroneckerPlan`, or an option is wrong.
    OverflowError
        If an integer result does not fit int64.
    TypeError
        If `x` is no dense tensor of numbers; or int64 off the CPU, where sums cannot be checked.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.fwht(torch.tensor([1.0, 2.0, 3.0, 4.0]), order="sequency")
    tensor([10., -4.,  0., -2.])
    """
    return _along(
        x, dim, norm, order if isinstance(order, str) else _options.order_text(order), False
    )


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
    return _along(
        x, dim, norm, order if isinstance(order, str) else _options.order_text(order), True
    )


def fwhtn(
    x: Tensor,
    dim: int | Iterable[int] | None = None,
    norm: Norm = None,
    *,
    order: Order = "hadamard",
) -> Tensor:
    """The Walsh-Hadamard transform along several dimensions in turn, scaled once.

    Parameters
    ----------
    x, norm, order
        As for `fwht`, whose types and errors it also has.
    dim : int or sequence of int, optional
        The dimensions, in the sequence in which they are transformed. The default is all of them.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.fwhtn(torch.tensor([[1, 2], [3, 4]])).tolist()
    [[10, -2], [-4, 0]]
    """
    return _along_several(x, dim, norm, _options.order_text(order), False)


def ifwhtn(
    x: Tensor,
    dim: int | Iterable[int] | None = None,
    norm: Norm = None,
    *,
    order: Order = "hadamard",
) -> Tensor:
    """Undoes `fwhtn` with the same options.

    Parameters
    ----------
    x, dim, norm, order
        As for `fwhtn`, whose types and errors it also has.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.ifwhtn(torch.tensor([[10.0, -2.0], [-4.0, 0.0]])).tolist()
    [[1.0, 2.0], [3.0, 4.0]]
    """
    return _along_several(x, dim, norm, _options.order_text(order), True)


def hadamard_transform(x: Tensor, scale: float | Tensor = 1.0) -> Tensor:
    """The function of the CUDA package ``fast_hadamard_transform``, for any device.

    It pads the last dimension to a power of two, transforms it in Hadamard order, multiplies by
    `scale`, and cuts back. What is cut is lost, which it is not with `KroneckerPlan`.

    Parameters
    ----------
    x : Tensor
        As for `fwht`, with a last dimension of any length. Integers give float64.
    scale : float or Tensor
        The factor: a finite number, or a tensor of one element, which gets a gradient.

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
    if isinstance(x, Proxy) or isinstance(scale, Proxy):
        return traced(hadamard_transform, x, scale)
    x = as_numbers(x, is_scaled=True)
    _options.axis_index(-1, x.dim())
    if isinstance(scale, Tensor):
        scale = scale.reshape(())
    elif not torch.compiler.is_compiling() and scale != 0:
        if not math.isfinite(scale):
            raise ValueError(f"scale must be finite, not {scale}")
        return _operators.padded(x, _operators.transform, float(scale))
    # Outside the operator, the scale can have a gradient, and can change without a recompilation.
    return _in_wide_type(x, _operators.padded_transform, scale)


def traced(function: Callable[..., Tensor], *arguments: Any, **options: Any) -> Any:
    """The call as one node of a graph of ``torch.fx``, which knows no shapes."""
    tracer = next(value.tracer for value in arguments if isinstance(value, Proxy))
    return tracer.create_proxy("call_function", function, arguments, options)


def as_numbers(x: Tensor, is_scaled: bool) -> Tensor:
    """The tensor in the type of its result."""
    if not isinstance(x, Tensor):
        raise TypeError(f"x must be a tensor, not {type(x).__name__}")
    if x.is_nested:
        raise TypeError("x is a nested tensor; transform its parts, or pad it to a dense tensor")
    if x.layout == torch.strided:
        if x.dtype in _FLOATS:
            return x
        if x.dtype in _INTEGERS:
            return x.double() if is_scaled else x.long()
    raise TypeError(f"x must be a dense tensor of floats or integers, not {x.dtype} in {x.layout}")


def _checked(x: Tensor, dims: list[int], norm: Norm, inverse: bool) -> Tensor:
    """`as_numbers` for a transform along `dims`. Only the core can find an overflow."""
    numbers = as_numbers(x, _options.is_scaled(norm, inverse))
    if numbers.dtype == torch.int64 and not x.is_meta and not _modes.reaches_core(x):
        _array_ops.check_sums_fit(_INTEGERS[x.dtype], math.prod([x.shape[dim] for dim in dims]), 64)
    return numbers


def _along(x: Tensor, dim: int, norm: Norm, order: str, inverse: bool) -> Tensor:
    # The core checks the other arguments itself.
    if (
        _modes.is_unwatched(x)
        and x.dtype in _FLOATS
        and x.layout is torch.strided
        and not x.is_nested
    ):
        return _on_core.transform(x, dim, order, norm, None, inverse)
    if isinstance(x, Proxy):
        return traced(_along, x, dim, norm, order, inverse)
    dim = _options.axis_index(dim, as_numbers(x, False).dim())
    x = _checked(x, [dim], norm, inverse)
    return _operators.transform(x, dim, order, norm or "backward", None, inverse)


def _along_several(
    x: Tensor, dim: int | Iterable[int] | None, norm: Norm, order: str, inverse: bool
) -> Tensor:
    if isinstance(x, Proxy):
        return traced(_along_several, x, dim, norm, order, inverse)
    dims = _options.axis_indices(dim, as_numbers(x, False).dim())
    x = _checked(x, dims, norm, inverse)

    def sums(x: Tensor) -> Tensor:
        for each in dims:
            x = _operators.transform(x, each, order, _options.unscaled(inverse), None, inverse)
        return x if dims else x.clone(memory_format=torch.contiguous_format)

    if not _options.is_scaled(norm, inverse) or x.numel() == 0:
        return _in_wide_type(x, sums, None)
    reciprocal = 1 / math.prod([x.shape[each] for each in dims])
    return _in_wide_type(x, sums, reciprocal**0.5 if norm == "ortho" else reciprocal)


def _in_wide_type(
    x: Tensor, sums: Callable[[Tensor], Tensor], factor: float | Tensor | None
) -> Tensor:
    """Adds and then scales, with half floats rounded once."""
    y = sums(x.float() if x.dtype in (torch.float16, torch.bfloat16) else x)
    return (y if factor is None else _on_arrays.times(y, factor)).to(x.dtype)
