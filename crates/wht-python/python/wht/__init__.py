"""The Walsh-Hadamard transform, in every ordering and with the same bits on every machine.

``fwht`` and ``ifwht`` follow ``scipy.fft``. ``wht.torch`` and ``wht.dask`` need those packages,
and are imported when they are first used.

Examples
--------
>>> import wht
>>> wht.fwht([1, 2, 3, 4], order="sequency")
array([10, -4,  0, -2])
"""

import importlib
import os
from types import ModuleType
from typing import TYPE_CHECKING

from wht import _core, array_api, boolean, matlab
from wht._axes import fwhtn, ifwhtn
from wht._convolve import xor_convolve
from wht._core import __version__
from wht._maps import BlockRotation, KacRotation, KroneckerPlan, Rotation
from wht._transform import fwht, ifwht, matrix

__all__ = [
    "BlockRotation",
    "KacRotation",
    "KroneckerPlan",
    "Rotation",
    "__version__",
    "array_api",
    "boolean",
    "fwht",
    "fwhtn",
    "ifwht",
    "ifwhtn",
    "matlab",
    "matrix",
    "xor_convolve",
]

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_core.forget_threads)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> ModuleType:
        if name in ("torch", "dask"):
            return importlib.import_module(f"wht.{name}")
        raise AttributeError(f"module 'wht' has no attribute {name!r}")
