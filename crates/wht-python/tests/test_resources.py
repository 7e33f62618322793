"""Imports, copies, threads and forks."""

import multiprocessing
import os
import subprocess
import sys
import textwrap
import threading

import numpy as np
import pytest
import wht


def test_importing_wht_imports_no_extra():
    script = (
        "import sys, wht; assert not {'torch', 'dask', 'scipy', 'ml_dtypes'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def alone(script, **variables):
    """Runs a script in a process of its own, and gives what it prints."""
    command = [sys.executable, "-c", "import numpy as np, wht\n" + textwrap.dedent(script)]
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


# The kernel counts Rust's memory too, which tracemalloc cannot see.
MEASURE = """
def kibibytes(name):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(name))
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


@linux_only
@pytest.mark.parametrize("dtype", ["float32", "float64", "int32"])
def test_in_place_on_a_memmap_holds_no_second_copy(tmp_path, dtype):
    script = f"""
x = np.memmap({str(tmp_path / "x")!r}, "{dtype}", "w+", shape=(2048, 4096))
x[:] = 0
x[0, 0] = 1 if "{dtype}" == "int32" else np.nan
before = kibibytes("VmHWM")
wht.fwht(x, out=x)
wht.fwht(x, axis=0, out=x, workers=2)
wht.ifwht(x[:, :1024], axis=0, out=x[:, :1024])
wht.fwhtn(x[:256], out=x[:256])
if "{dtype}" != "int32":
    wht.Rotation(4096, 1).forward(x, out=x)
ours = kibibytes("VmHWM") - before
# The measure must see a copy that only Rust makes.
row = x.reshape(-1).view(np.float16)[: x.nbytes // 4]
wht.fwht(row, out=row)
print(ours * 1024 / x.nbytes, (kibibytes("VmHWM") - before) * 1024 / x.nbytes)
"""
    ours, with_a_copy = map(float, alone(MEASURE + script))
    assert ours < 0.15 and with_a_copy > 0.9


@linux_only
def test_an_sbox_without_memory_is_an_error():
    script = """
import resource
box = wht.boolean.Sbox(np.random.default_rng(0).integers(0, 4096, 2**20), 12)
limit = (kibibytes("VmSize") << 10) + (16 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
try:
    box.nonlinearity()
except MemoryError:
    print("refused")
"""
    assert alone(MEASURE + script) == ["refused"]


@linux_only
def test_ctrl_c_stops_an_sbox():
    script = """
    import signal
    box = wht.boolean.Sbox(np.random.default_rng(0).integers(0, 2**16, 2**16), 16)
    # A signal that is handled while the call runs cannot wait for the next line.
    handled = []
    def handler(*_):
        handled.append(1)
        if len(handled) == 2:
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
    signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
    try:
        box.nonlinearity()
    except KeyboardInterrupt:
        print("stopped")
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    """
    assert alone(script) == ["stopped"]


def test_the_caller_works_alone_if_no_thread_can_start():
    script = """
    x, out = np.ones((64, 4096)), np.full((64, 4096), 7.0)
    print(*wht.fwht(x, axis=0, out=out, workers=2)[:2, 0])
    """
    assert alone(script, RUST_MIN_STACK=str(10**18)) == ["64.0", "0.0"]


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


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_threads_take_turns_on_one_out(dtype):
    inputs = np.random.default_rng(0).normal(size=(2, 256, 1024))
    results = [wht.fwht(x, axis=0).astype(dtype) for x in inputs]
    out, gate = np.empty((256, 1024), dtype), threading.Barrier(2)

    def work(x):
        gate.wait()
        wht.fwht(x, axis=0, out=out)

    for _ in range(100):
        threads = [threading.Thread(target=work, args=(x,)) for x in inputs]
        for step in (threading.Thread.start, threading.Thread.join):
            list(map(step, threads))
        assert any(np.array_equal(out, result) for result in results)


def first_output():
    return wht.fwht(np.ones((64, 2**14)), workers=2)[0, 0]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_workers_work_after_a_fork():
    assert first_output() == 2**14
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(first_output).get(timeout=60) == 2**14
