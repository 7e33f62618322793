"""The names in the first release's pickles. Only those import this module, and it must stay."""

import importlib
import sys

import numpy as np

from wht._maps import KacRotation, KroneckerPlan, Rotation

__all__ = ["KacRotation", "KroneckerPlan", "Rotation"]

# Such a `KroneckerPlan` holds an array. If NumPy 2 wrote it, it names modules that NumPy 1.25 has
# under older names.
if np.lib.NumpyVersion(np.__version__) < "1.26.1":
    for _name in ("", ".multiarray", ".numeric"):
        sys.modules.setdefault(f"numpy._core{_name}", importlib.import_module(f"numpy.core{_name}"))
