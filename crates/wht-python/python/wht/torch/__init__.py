"""The transforms and the rotations on PyTorch's tensors, on any device and in any mode.

On the CPU they run on the Rust core and have NumPy's bits. Anywhere else, and for forward-mode
derivatives, ``torch.func`` and ONNX, they are PyTorch's own operations, with the same sums.
"""

from wht.torch._functions import fwht, fwhtn, hadamard_transform, ifwht, ifwhtn
from wht.torch._modules import BlockRotation, KacRotation, KroneckerPlan, Rotation

__all__ = [
    "BlockRotation",
    "KacRotation",
    "KroneckerPlan",
    "Rotation",
    "fwht",
    "fwhtn",
    "hadamard_transform",
    "ifwht",
    "ifwhtn",
]
