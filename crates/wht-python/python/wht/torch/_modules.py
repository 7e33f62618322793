"""The rotations and the Kronecker plan as modules, which buffers of integers define."""

import abc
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
from wht.torch import _on_arrays, _operators
from wht.torch._functions import as_numbers, traced

_NORMS: tuple[Norm, ...] = ("backward", "ortho", "forward")


def _mapped(name: str, dim: int, x: Tensor, state: Tensor, *options: Any) -> Tensor:
    if isinstance(x, Proxy):
        return traced(_mapped, name, dim, x, state, *options)
    x = as_numbers(x, is_scaled=True)
    if x.dim() == 0 or x.shape[-1] != dim:
        raise ValueError(f"the last dimension must be {dim} long; the shape is {tuple(x.shape)}")
    if x.is_complex():
        raise TypeError(f"this module takes real numbers, not {x.dtype}")
    if state.is_floating_point():
        raise TypeError(f"the module's buffers have become {state.dtype}; convert it with .to()")
    run: Callable[..., Tensor] = getattr(_operators, name)
    if name != "kronecker" or torch.compiler.is_compiling():
        return run(x, state.to(x.device), *options)
    # Under `torch.func`, it is too late to turn autocast off inside the operator.
    with _on_arrays.without_autocast(x.device.type):
        return run(x, state.to(x.device), *options)


class _RowMap(torch.nn.Module, abc.ABC):
    """A linear map of the last dimension.

    One buffer holds its values. The buffer ``options`` holds its width and any choice that decides
    which operations run. Those are also attributes, as no call may read a buffer on the host.
    """

    dim: int
    options: Tensor

    def __init__(self, options: list[int], name: str, values: Any, dtype: torch.dtype) -> None:
        super().__init__()
        self.dim, self._choices, self._values_name = options[0], options[1:], name
        self.register_buffer("options", torch.tensor(options))
        self.register_buffer(name, torch.tensor(values, dtype=dtype))

    @abc.abstractmethod
    def _run(self, x: Tensor, inverse: bool) -> Tensor: ...

    @abc.abstractmethod
    def _check(self, values: Tensor, *choices: int) -> None:
        """Raises if these define no map of this width."""

    def forward(self, x: Tensor) -> Tensor:
        """Maps each vector along the last dimension.

        Floats keep their type, and half floats are rounded once. Integers give float64.
        """
        return self._run(x, False)

    def inverse(self, x: Tensor) -> Tensor:
        """Undoes `forward`, up to rounding."""
        return self._run(x, True)

    def extra_repr(self) -> str:
        return str(self.dim)

    def _load_from_state_dict(self, state: dict[str, Any], prefix: str, *rest: Any) -> None:
        names, errors = ("options", self._values_name), rest[-1]
        options, values = (state.get(prefix + name, getattr(self, name)) for name in names)
        if not (options.is_meta or values.is_meta):
            try:
                dim, *choices = options.tolist()
                if dim != self.dim:
                    raise ValueError(f"it is for the width {dim}, not {self.dim}")
                if options.is_floating_point() or values.is_floating_point():
                    raise ValueError("its integers have been converted to floats")
                self._check(values.cpu(), *choices)
            except (ValueError, TypeError, IndexError, OverflowError) as error:
                errors.append(f"the state of {prefix}{type(self).__name__} is refused: {error}")
                return
            self._choices = choices
            own = getattr(self, self._values_name)
            if own.shape != values.shape:
                setattr(self, self._values_name, own.new_empty(values.shape))
        super()._load_from_state_dict(state, prefix, *rest)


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
    seed: Tensor

    def __init__(self, dim: int, seed: int) -> None:
        dim, seed = wht.Rotation(dim, seed).dim, _options.whole("seed", seed, 0, 2**64 - 1)
        super().__init__([dim], "seed", seed - (seed >> 63 << 64), torch.int64)

    def _run(self, x: Tensor, inverse: bool) -> Tensor:
        return _mapped("rotation", self.dim, x, self.seed, inverse)

    def _check(self, values: Tensor, *choices: int) -> None:
        if values.dim() > 0:
            raise ValueError("the seed must be one number")


class KacRotation(_RowMap):
    """`wht.KacRotation` as a module: the random rotation of RaBitQ-Library and Lance.

    Examples
    --------
    >>> import torch, wht.torch
    >>> wht.torch.KacRotation(128, seed=7, unpadded=100)(torch.ones(3, 128)).shape
    torch.Size([3, 128])
    """

    __module__ = "wht.torch"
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
        super().__init__([own.dim, int(unpadded or own.dim)], "signs", values, torch.uint8)

    def _run(self, x: Tensor, inverse: bool) -> Tensor:
        return _mapped("kac_rotation", self.dim, x, self.signs, self._choices[0], inverse)

    def _check(self, values: Tensor, *choices: int) -> None:
        wht.KacRotation(self.dim, signs=values.tolist(), unpadded=choices[0])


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
    matrix: Tensor

    def __init__(self, n: int, norm: Norm = None, *, matrix: ArrayLike | None = None) -> None:
        own = wht.KroneckerPlan(n, norm, matrix=_on_host(matrix))
        super().__init__(
            [own.dim, _NORMS.index(norm or "backward")], "matrix", own.matrix, torch.int8
        )

    def _run(self, x: Tensor, inverse: bool) -> Tensor:
        return _mapped("kronecker", self.dim, x, self.matrix, _NORMS[self._choices[0]], inverse)

    def _check(self, values: Tensor, *choices: int) -> None:
        wht.KroneckerPlan(self.dim, _NORMS[choices[0]], matrix=values.tolist())


def _on_host(argument: Any) -> Any:
    return argument.tolist() if isinstance(argument, Tensor) else argument
