"""Imports, copies, threads and forks."""

import multiprocessing
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
import wht


def test_importing_wht_imports_no_extra():
    script = (
        "import sys, wht; assert not {'torch', 'dask', 'scipy', 'ml_dtypes'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("dtype", [np.float32, np.int32])
def test_in_place_on_a_memmap_holds_no_second_copy(tmp_path, dtype):
    x = np.memmap(tmp_path / "x", dtype, "w+", shape=(1024, 1024))
    x[0, 0] = 1
    tracemalloc.start()
    wht.fwht(x, out=x)
    wht.fwht(x, axis=0, out=x, workers=2)
    assert x.min() == 1
    wht.fwht(x[:, :256], axis=0, out=x[:, :256])
    wht.fwhtn(x, out=x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 20


def test_long_work_releases_the_gil():
    x, is_done = np.zeros(2**25, np.float32), []
    worker = threading.Thread(target=lambda: is_done.append(wht.fwht(x, out=x) is x))
    interval = sys.getswitchinterval()
    # The worker is then never interrupted, so this thread goes on only if the call lets it.
    sys.setswitchinterval(100)
    try:
        worker.start()
        ran_meanwhile = not is_done
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert ran_meanwhile and is_done == [True]


def test_threads_take_turns_on_one_array():
    x = np.random.default_rng(0).integers(-9, 9, 4**9).astype(float)
    before = x.copy()

    def work():
        for _ in range(20):
            wht.fwht(x, norm="ortho", out=x)

    threads = [threading.Thread(target=work) for _ in range(2)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    np.testing.assert_array_equal(x, before)


def first_output():
    return wht.fwht(np.ones((64, 2**14)), workers=2)[0, 0]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_workers_work_after_a_fork():
    assert first_output() == 2**14
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(first_output).get(timeout=60) == 2**14
