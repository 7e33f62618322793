from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

__all__ = [
    "RowMap",
    "Sbox",
    "Spectrum",
    "__version__",
    "check_length",
    "forget_threads",
    "in_place",
    "matrix",
    "order_name",
    "result_type",
    "store",
    "transform",
    "transform_axes",
    "transform_memory",
    "xor_convolve",
    "xor_convolve_mod",
]
__version__: str

def order_name(order: str) -> str: ...
def check_length(n: int, order: str) -> None: ...
def forget_threads() -> None: ...
def result_type(of: np.dtype[Any], is_scaled: bool) -> np.dtype[Any]: ...
def store(src: NDArray[Any], dst: NDArray[Any]) -> None: ...
def in_place(
    work: Callable[[NDArray[Any]], None], x: NDArray[Any], out: object, is_scaled: bool
) -> NDArray[Any]: ...
def transform(
    x: NDArray[Any],
    axis: int,
    norm: object,
    order: str,
    scale: object,
    out: object,
    workers: object,
    inverse: bool,
    /,
) -> NDArray[Any]: ...
def transform_memory(
    addresses: tuple[int, int],
    kind: tuple[int, int],
    shape: Sequence[int],
    axis: int,
    order: str,
    norm: object,
    scale: float | None,
    inverse: bool,
    threads: int,
    /,
) -> None: ...
def transform_axes(
    array: NDArray[Any], axes: Sequence[int], order: str, norm: str | None, inverse: bool
) -> None: ...
def matrix(n: int, order: str) -> NDArray[np.int32]: ...
def xor_convolve(a: NDArray[Any], b: NDArray[Any]) -> None: ...
def xor_convolve_mod(
    a: NDArray[np.uint32], b: NDArray[np.uint32], modulus: int
) -> NDArray[np.uint32]: ...

@final
class RowMap:
    @staticmethod
    def rotation(dim: int, seed: int) -> RowMap: ...
    @staticmethod
    def kac(dim: int, signs: bytes, unpadded: int) -> RowMap: ...
    @staticmethod
    def kac_signs(dim: int, seed: int) -> bytes: ...
    @staticmethod
    def blocks(block: int, flips: bytes) -> RowMap: ...
    @staticmethod
    def block_flips(dim: int, seed: int) -> bytes: ...
    @staticmethod
    def kronecker(n: int, norm: object, order: int, entries: bytes) -> RowMap: ...
    @staticmethod
    def kronecker_order(n: int) -> int: ...
    def run(
        self, x: NDArray[Any], axis: int, out: object, workers: object, inverse: bool, /
    ) -> NDArray[Any]: ...
    def run_on_memory(
        self,
        addresses: tuple[int, int],
        kind: tuple[int, int],
        shape: Sequence[int],
        axis: int,
        inverse: bool,
        threads: int,
        /,
    ) -> None: ...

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
