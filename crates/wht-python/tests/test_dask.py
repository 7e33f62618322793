import dask.array as da
import distributed
import ml_dtypes
import numpy as np
import pytest
import wht
import wht.dask
from dask.callbacks import Callback
from hypothesis import given, settings
from hypothesis import strategies as st

ORDERS = ["hadamard", "paley", "sequency"]
DTYPES = [np.float16, ml_dtypes.bfloat16, np.float32, np.float64, np.complex64, np.int16]


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    st.data(),
    st.sampled_from(ORDERS),
    st.sampled_from(DTYPES),
    st.sampled_from([None, "ortho"]),
    st.sampled_from(["fwht", "ifwht"]),
)
def test_any_chunks_give_the_bits_of_one_machine(data, order, dtype, norm, name):
    shape = data.draw(st.lists(st.integers(1, 3), min_size=1, max_size=3))
    axis = data.draw(st.integers(-len(shape), len(shape) - 1))
    shape[axis] = 1 << data.draw(st.integers(0, 6))
    chunks = [data.draw(st.integers(1, side)) for side in shape]
    x = (np.random.default_rng(0).normal(size=shape) * 9).astype(dtype)
    lazy = getattr(wht.dask, name)(da.from_array(x, chunks=chunks), axis, norm, order=order)
    found, expected = (
        lazy.compute(scheduler="sync"),
        getattr(wht, name)(x, None, axis, norm, order=order),
    )
    assert lazy.dtype == found.dtype == expected.dtype
    assert found.tobytes() == expected.tobytes()


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("chunk", [8, 100, 256])
def test_it_is_lazy_and_no_chunk_grows(order, chunk):
    sizes = []
    with Callback(posttask=lambda _, result, *__: sizes.append(np.size(result))):
        lazy = wht.dask.fwht(da.ones(2048, chunks=chunk), order=order)
        assert not sizes
        assert lazy.sum().compute(scheduler="sync", optimize_graph=False) == 2048
    assert max(sizes) <= chunk


def test_on_a_cluster_of_two_processes():
    x = np.random.default_rng(0).normal(size=2**16).astype(np.float32)
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        distributed.LocalCluster(processes=True, **options) as cluster,
        distributed.Client(cluster),
    ):
        for order in ORDERS:
            found = wht.dask.fwht(da.from_array(x, chunks=2**12), order=order).compute()
            assert found.tobytes() == wht.fwht(x, order=order).tobytes()


def test_other_orders_need_a_whole_axis():
    x = da.arange(32.0).reshape(4, 8).rechunk((2, 8))
    np.testing.assert_array_equal(
        wht.dask.ifwht(x, order="kaczmarz"), wht.ifwht(x, order="kaczmarz")
    )
    with pytest.raises(ValueError, match="cut into chunks"):
        wht.dask.fwht(x.rechunk((4, 4)), order="kaczmarz")
    with pytest.raises(ValueError, match="power of two"):
        wht.dask.fwht(da.ones(12, chunks=4))
    with pytest.raises(OverflowError):
        wht.dask.fwht(da.full(4, 2**62, chunks=1)).compute()


@pytest.mark.parametrize("chunk", [2, 4])
def test_objects_are_integers_or_refused_in_any_chunks(chunk):
    def transformed(items):
        return wht.dask.fwht(da.from_array(np.array(items, object), chunks=chunk)).compute()

    assert transformed([1, 2, 3, 4]).tolist() == [10, -2, -4, 0]
    with pytest.raises(TypeError, match="not supported"):
        transformed([1.5, 2.5, 3.5, 4.5])


def test_another_axis_may_have_chunks_of_unknown_size():
    x = np.arange(40.0).reshape(5, 8)

    def chosen(chunks):
        lazy = da.from_array(x, chunks=chunks)
        return lazy[lazy[:, 0] != 16]

    np.testing.assert_array_equal(
        wht.dask.fwht(chosen((2, 8))).compute(), wht.fwht(x[[0, 1, 3, 4]])
    )
    for lazy, axis in [(chosen((2, 8)), 0), (chosen((2, 4)), 1)]:
        with pytest.raises(ValueError, match="compute_chunk_sizes"):
            wht.dask.fwht(lazy, axis)
