from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

__all__ = [
    "Plan",
    "RowMap",
    "Sbox",
    "Spectrum",
    "__version__",
    "is_usable",
    "matrix",
    "order_name",
    "quick",
    "transform_axes",
    "xor_convolve",
    "xor_convolve_mod",
]
__version__: str

def is_usable(array: NDArray[Any]) -> bool: ...
def order_name(order: str) -> str: ...
def quick(
    x: object,
    axis: object,
    norm: object,
    order: object,
    scale: object,
    out: object,
    inverse: bool,
    /,
) -> NDArray[Any] | None: ...
def transform_axes(
    array: NDArray[Any], axes: Sequence[int], order: str, norm: str | None, inverse: bool
) -> None: ...
def matrix(n: int, order: str) -> NDArray[np.int32]: ...
def xor_convolve(a: NDArray[Any], b: NDArray[Any]) -> None: ...
def xor_convolve_mod(
    a: NDArray[np.uint32], b: NDArray[np.uint32], modulus: int
) -> NDArray[np.uint32]: ...

@final
class Plan:
    def __new__(
        cls,
        dtype: np.dtype[Any],
        n: int,
        order: str,
        norm: str | None,
        scale: float | None,
        workers: int,
    ) -> Self: ...
    def run(
        self, src: NDArray[Any] | None, dst: NDArray[Any], axis: int, inverse: bool
    ) -> None: ...

@final
class RowMap:
    @staticmethod
    def rotation(dtype: np.dtype[Any], workers: int, dim: int, seed: int) -> RowMap: ...
    @staticmethod
    def kac(dtype: np.dtype[Any], workers: int, dim: int, signs: bytes) -> RowMap: ...
    @staticmethod
    def kac_signs(dim: int, seed: int) -> bytes: ...
    @staticmethod
    def kronecker(
        dtype: np.dtype[Any], workers: int, n: int, norm: str | None, matrix: NDArray[np.int32]
    ) -> RowMap: ...
    @staticmethod
    def kronecker_matrix(n: int) -> NDArray[np.int32]: ...
    def run(self, src: NDArray[Any] | None, dst: NDArray[Any], inverse: bool) -> None: ...

@final
class Spectrum:
    def __new__(cls, table: NDArray[np.bool_]) -> Self: ...
    def values(self) -> NDArray[np.int32]: ...
    def nonlinearity(self) -> int: ...
    def is_balanced(self) -> bool: ...
    def is_bent(self) -> bool: ...
    def correlation_immunity(self) -> int: ...

@final
class Sbox:
    def __new__(cls, table: NDArray[np.uint32], output_bits: int) -> Self: ...
    def nonlinearity(self) -> int: ...
    def linear_approximation_table(self) -> NDArray[np.int32]: ...
