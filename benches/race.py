"""The Python package against its peers, in one process and on one thread. Prints tables."""

import importlib
import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
import torch
import wht
import wht.torch

# These ship no types.
fht_cpu: Any = importlib.import_module("fht_cpu")
hadamard_transform: Any = importlib.import_module("hadamard_transform").hadamard_transform
hadamard: Any = importlib.import_module("scipy.linalg").hadamard

Call = Callable[[], object]

ORDERS = (12, 20, 28, 76, 140, 252, 428, 924)
MODEL_WIDTHS = (896, 8960, 11008, 13824, 18944, 29568)


def seconds(call: Call, runs: int) -> float:
    start = perf_counter()
    for _ in range(runs):
        call()
    return (perf_counter() - start) / runs


def race(ours: Call, theirs: Call) -> str:
    """The peer's best time divided by ours."""
    runs = [max(1, int(1e-4 / seconds(call, 3))) for call in (ours, theirs)]
    best, end = [float("inf")] * 2, perf_counter() + 1.5
    while perf_counter() < end:
        best = [min(b, seconds(c, r)) for b, c, r in zip(best, (ours, theirs), runs, strict=True)]
    return rounded(best[1] / best[0])


def rounded(value: float) -> str:
    return f"{value:.1f}" if value < 10 else f"{value:.0f}"


def column(shape: tuple[int, ...]) -> dict[str, str]:
    x, n = np.random.default_rng(0).normal(size=shape).astype(np.float32), shape[-1]
    matrix = hadamard(n).astype(np.float32)
    np.testing.assert_array_equal(wht.fwht(x), fht_cpu.fht(x, inplace=False, num_threads=1))
    np.testing.assert_allclose(wht.fwht(x), x @ matrix, atol=1e-3)
    # Zeros stay finite however often they are transformed in place.
    zeros = np.zeros_like(x)
    cells = {
        "NumPy | `fht_cpu.fht`, in place": race(
            lambda: wht.fwht(zeros, out=zeros), lambda: fht_cpu.fht(zeros, num_threads=1)
        ),
        "NumPy | `fht_cpu.fht`, to a new array": race(
            lambda: wht.fwht(x), lambda: fht_cpu.fht(x, inplace=False, num_threads=1)
        ),
        "NumPy | A product with the dense matrix": race(lambda: wht.fwht(x), lambda: x @ matrix),
    }
    for dtype in (torch.float32, torch.bfloat16):
        cells |= tensors(torch.from_numpy(x).to(dtype), torch.from_numpy(matrix).to(dtype))
    return cells


def tensors(x: torch.Tensor, matrix: torch.Tensor) -> dict[str, str]:
    def ours() -> torch.Tensor:
        return wht.torch.fwht(x, norm="ortho")

    torch.testing.assert_close(ours(), hadamard_transform(x), atol=0.2, rtol=0)
    return {
        f"`{x.dtype}` | A product with the dense matrix": race(ours, lambda: x @ matrix),
        f"`{x.dtype}` | `hadamard-transform`": race(ours, lambda: hadamard_transform(x)),
    }


def short_calls() -> dict[str, Call]:
    x, integers = np.ones(128, np.float32), np.ones(128, np.int32)
    rotation, plan, tensor = wht.Rotation(128, 1), wht.KroneckerPlan(96), torch.ones(128)
    matrix, short, leaf = x.reshape(16, 8), x[:96], torch.ones(128, requires_grad=True)
    return {
        "`fwht`": lambda: wht.fwht(x),
        "`fwht` with `workers`": lambda: wht.fwht(x, workers=2),
        "`fwht` of int32": lambda: wht.fwht(integers),
        "`fwht` down the columns of 16×8": lambda: wht.fwht(matrix, axis=0),
        "`Rotation.forward`": lambda: rotation.forward(x),
        "`KroneckerPlan.forward`, of 96": lambda: plan.forward(short),
        "`wht.torch.fwht`": lambda: wht.torch.fwht(tensor),
        "The same, recorded for autograd": lambda: wht.torch.fwht(leaf),
    }


def width(n: int) -> tuple[int, str]:
    """The order of a `KroneckerPlan`, and its speed against a product with that matrix."""
    plan = wht.KroneckerPlan(n)
    matrix, order = plan.matrix.astype(np.float32), len(plan.matrix)
    if n in ORDERS:
        matrix, order = wht.matrix(n).astype(np.float32), n
        plan = wht.KroneckerPlan(n, matrix=matrix)
    x = np.random.default_rng(0).normal(size=(max(16, (1 << 18) // n), n)).astype(np.float32)
    blocks, transposed = x.reshape(len(x), order, -1), matrix.T.copy()
    y, sums, out = np.empty_like(x), np.empty_like(blocks), np.empty_like(blocks)

    def theirs() -> Any:
        if order == n:
            return np.matmul(x, transposed, out=y)
        return np.matmul(matrix, wht.fwht(blocks, out=sums), out=out)

    np.testing.assert_allclose(plan.forward(x), theirs().reshape(x.shape), atol=1e-2)
    return order, race(lambda: plan.forward(x, out=y), theirs)


def widths() -> None:
    for lengths in (ORDERS, MODEL_WIDTHS):
        orders, ratios = zip(*map(width, lengths), strict=True)
        print(f"| Length | {' | '.join(map(str, lengths))} |\n|{'---|' * (1 + len(lengths))}")
        if orders != lengths:
            print(f"| Order of its matrix | {' | '.join(map(str, orders))} |")
        print(f"| Times as fast as NumPy | {' | '.join(ratios)} |\n")


def main() -> None:
    if sys.argv[1:] == ["widths"]:
        return widths()
    torch.set_num_threads(1)
    vector, batch = column((128,)), column((256, 1024))
    print("| Data | Peer | One vector of 128 | 256 rows of 1024 |\n|---|---|---|---|")
    for peer in vector:
        print(f"| {peer} | {vector[peer]} | {batch[peer]} |")
    print("\n| A call on 128 numbers | Takes |\n|---|---|")
    for name, call in short_calls().items():
        print(f"| {name} | {rounded(min(seconds(call, 200) for _ in range(200)) * 1e6)} µs |")


if __name__ == "__main__":
    main()
