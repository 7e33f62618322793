"""One transform from Zarr to Zarr, on two workers of 2 GiB each, checked against the definition.

    python benches/large_dask.py DIRECTORY [LOG2_LENGTH]

The default of 2^31 float32 needs about 35 GiB of disk.
"""

import sys
import time
from pathlib import Path
from typing import Any

import dask.array as da
import distributed
import numpy as np
import wht.dask
import zarr
from numpy.typing import NDArray

CHUNK = 2**24
SAMPLES = 8


def peak_bytes() -> int:
    """From Linux's own count: that of `getrusage` would include the parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024


def signs(output: int, count: int) -> NDArray[np.float64]:
    """The start of a row of the matrix in Hadamard order."""
    return np.where(np.bitwise_count(np.arange(count) & output) % 2, -1.0, 1.0)


def main() -> None:
    directory, n = Path(sys.argv[1]), 1 << int(sys.argv[2] if len(sys.argv) > 2 else 31)
    x: Any
    y: Any
    x, y = (
        zarr.create_array(
            directory / name, shape=(n,), chunks=(CHUNK,), dtype="f4", compressors=None
        )
        for name in ("x.zarr", "y.zarr")
    )
    random = np.random.default_rng(1)
    outputs = [0, n - 1, *map(int, random.integers(0, n, SAMPLES - 2))]
    within = np.array([signs(output % CHUNK, CHUNK) for output in outputs])
    across = np.array([signs(output // CHUNK, n // CHUNK) for output in outputs])
    expected = np.zeros(SAMPLES)
    for index in range(n // CHUNK):
        x.blocks[index] = chunk = random.random(CHUNK, np.float32) - np.float32(0.5)
        expected += within @ chunk * across[:, index]

    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        memory_limit="2GiB",
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=directory,
    )
    with cluster, distributed.Client(cluster) as client:
        start = time.perf_counter()
        da.store(wht.dask.fwht(da.from_zarr(x)), y, lock=False)
        seconds, peak = time.perf_counter() - start, max(client.run(peak_bytes).values())

    # An output is about as large as the root of the sum of the inputs' squares.
    error = np.abs([y[output] for output in outputs] - expected).max() / np.sqrt(n / 12)
    if not error < 1e-5:
        raise SystemExit(f"the outputs are wrong by {error:.1e} of their size")
    print(f"2^{n.bit_length() - 1} float32: {seconds:.0f} s, {peak / 2**30:.2f} GiB in a worker")
    print(f"{SAMPLES} outputs agree with the definition to {error:.1e} of their size")


if __name__ == "__main__":
    main()
