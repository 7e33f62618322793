"""Runs the Python peers for the `peers` benchmark, as a program of its own.

Requests come on standard input:

    load JOB DTYPE ROWS COLUMNS   and the input's bytes; answers a length and the output's bytes
    time RUNS TRIALS              answers the fewest nanoseconds that a run has taken so far
    unpin                         gives the caller all cores back, until the next load; answers 0
"""

import importlib
import os
import sys
from collections.abc import Callable
from time import perf_counter_ns
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Call = Callable[[], object]

CORES = sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else []

# Neither package ships types.
fht_cpu: Any = importlib.import_module("fht_cpu")
pyfwht: Any = importlib.import_module("pyfwht")


def aligned(source: Array) -> Array:
    """A copy that starts on a 64-byte boundary."""
    memory = np.zeros(source.nbytes + 64, np.uint8)
    start = -memory.ctypes.data % 64
    copy = memory[start : start + source.nbytes].view(source.dtype).reshape(source.shape)
    copy[...] = source
    return copy


def prepare(job: str, x: Array) -> Call:
    """The call that does `job` on `x`, in place unless it returns an answer."""
    cpu = pyfwht.Backend.CPU
    if job in ("fht-rows", "fht-columns"):
        axis = 1 if job == "fht-rows" else 0
        return lambda: fht_cpu.fht(x, axis=axis, num_threads=1)
    row = x[0]
    if job == "pyfwht":
        return lambda: pyfwht.transform(row, cpu)
    if job == "spectrum":
        return lambda: pyfwht.from_bool(row)
    if job == "sbox":
        # Without the table of approximations, it looks at single output bits only.
        return lambda: np.uint32(
            (row.size - pyfwht.analyze_sbox(row, backend=cpu).lat.lat_max) // 2
        )
    raise ValueError(f"unknown job {job}")


def nanoseconds(call: Call, runs: int) -> float:
    start = perf_counter_ns()
    for _ in range(runs):
        call()
    return (perf_counter_ns() - start) / runs


class Job:
    """One peer on one input."""

    def __init__(self, job: str, source: Array) -> None:
        self.source = source
        self.data = aligned(source)
        self.call = prepare(job, self.data)
        # What Python adds to a call is not the peer's own time.
        self.empty = prepare(job, aligned(np.zeros((1, 2), source.dtype)))
        self.best = self.overhead = float("inf")

    def answer(self) -> bytes:
        result = self.call()
        return np.asarray(self.data if result is None else result).tobytes()

    def time(self, runs: int, trials: int) -> float:
        for _ in range(trials):
            self.data[...] = self.source
            if runs > 1:
                self.call()
            self.best = min(self.best, nanoseconds(self.call, runs))
        self.overhead = min(self.overhead, *(nanoseconds(self.empty, 16) for _ in range(2)))
        return self.best - self.overhead


def share_cores(count: int | None) -> None:
    """Keeps this process and its parent on the first `count` cores, where the system can.

    On one core, both contestants get the same caches, and the core never goes to sleep.
    """
    if sys.platform == "linux":
        for process in (0, os.getppid()):
            os.sched_setaffinity(process, CORES[:count])


def main() -> None:
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    job: Job | None = None
    while line := requests.readline():
        match line.decode().split():
            case ["load", name, dtype, rows, columns]:
                share_cores(1)
                raw = requests.read(int(rows) * int(columns) * np.dtype(dtype).itemsize)
                job = Job(name, np.frombuffer(raw, dtype).reshape(int(rows), int(columns)))
                answer = job.answer()
                replies.write(b"%d\n" % len(answer) + answer)
            case ["time", runs, trials] if job:
                replies.write(b"%f\n" % job.time(int(runs), int(trials)))
            case ["unpin"]:
                share_cores(None)
                replies.write(b"0\n")
            case request:
                raise ValueError(f"unexpected request {request}")
        replies.flush()


if __name__ == "__main__":
    main()
