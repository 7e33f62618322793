"""What is watching a call. PyTorch tells some of that only through private names.

If one that the functions need is missing, the answer is the one that leads to PyTorch's own
operations, which are right in every mode.
"""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

import torch
from torch import Tensor
from torch._subclasses.fake_tensor import FakeTensor
from torch._subclasses.functional_tensor import FunctionalTensor
from torch.autograd import forward_ad
from torch.overrides import has_torch_function_unary
from torch.utils import _python_dispatch

PLAIN_TYPES = (Tensor, torch.nn.Parameter)


def _private(name: str) -> Callable[[], Any]:
    query: Callable[[], Any] = getattr(torch._C, name, lambda: True)
    return query


_is_in_torch_func = _private("_are_functorch_transforms_active")
_dispatch_modes = _private("_len_torch_dispatch_stack")
_tracing_state = _private("_get_tracing_state")
below_autograd: Any = getattr(torch._C, "_AutoDispatchBelowAutograd", None)


def is_unwatched(x: Tensor) -> bool:
    """Whether `x` is plain memory on the CPU, and nothing records or transforms its uses."""
    return (
        not torch.compiler.is_compiling()
        and type(x) in PLAIN_TYPES
        and x.is_cpu
        and not (x.requires_grad and torch.is_grad_enabled())
        and getattr(forward_ad, "_current_level", 0) < 0
        and not (has_torch_function_unary(x) or _is_in_torch_func())
        and not (_dispatch_modes() or _tracing_state())
    )


def needs_array_operations(x: Tensor) -> bool:
    """Whether an operator's kernel cannot reach `x`, or would lose a derivative."""
    return (
        not x.is_cpu
        or below_autograd is None
        # Integers have no derivative, and only the core finds an overflow.
        or ((x.is_floating_point() or x.is_complex()) and is_differentiated_otherwise(x))
    )


def is_differentiated_otherwise(x: Tensor) -> bool:
    """Whether forward mode or ``torch.func`` may want a derivative, which no operator has."""
    return bool(_is_in_torch_func()) or forward_ad.unpack_dual(x).tangent is not None


def is_in_onnx_export() -> bool:
    if torch.compiler.is_dynamo_compiling():
        return False
    # To import it takes long, and an export has done so.
    return "torch.onnx" in sys.modules and bool(torch.onnx.is_in_onnx_export())


def reaches_core(x: Tensor) -> bool:
    """Whether a tensor of integers is transformed by the core."""
    return x.is_cpu and below_autograd is not None and not is_in_onnx_export()


def is_distributed(x: Tensor) -> bool:
    """Whether `x` is a DTensor. Its module takes long to import, and its maker has done so."""
    if type(x) in PLAIN_TYPES:
        return False
    module = sys.modules.get("torch.distributed.tensor")
    return module is not None and isinstance(x, module.DTensor)


def is_wrapped(x: Tensor) -> bool:
    """Whether ``torch.func`` has made `x` one of its own, such as a batch."""
    if torch.compiler.is_dynamo_compiling():
        return bool(torch._C._functorch.is_batchedtensor(x))
    return bool(torch._C._functorch.is_functorch_wrapped_tensor(x))


def is_symbolic(x: Tensor) -> bool:
    """Whether `x` stands for a tensor that a traced program will get later."""
    return isinstance(x, FakeTensor | FunctionalTensor)


@contextlib.contextmanager
def unwatched() -> Iterator[None]:
    """For work on tensors that outlive a call, which no mode of that call may wrap or record."""
    with (
        torch.inference_mode(False),
        torch._C._DisableFuncTorch(),
        _python_dispatch._disable_current_modes(),
    ):
        yield
