"""wht.array_api on the standard's strict library and on JAX."""

import array_api_strict as xp
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import torch
import wht
from wht.array_api import fwht, ifwht

ORDERS = ["hadamard", "Walsh", "paley", "kaczmarz", (1, 3, 15, 7)]
X = np.random.default_rng(0).normal(size=(3, 16, 16))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.int16, np.bool_])
def test_the_bits_are_numpys_on_the_arrays_own_device(order, dtype):
    x, device = (X * 9).astype(dtype), xp.Device("device1")
    for ours, numpys in [(fwht, wht.fwht), (ifwht, wht.ifwht)]:
        for axis, norm in [(1, None), (-1, "ortho")]:
            y = ours(xp.asarray(x, device=device), axis, norm, order=order)
            assert y.device == device
            found, expected = (
                np.from_dlpack(y.to_device(xp.Device("CPU_DEVICE"))),
                numpys(x, None, axis, norm, order=order),
            )
            assert found.dtype == expected.dtype
            np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("order", ORDERS)
def test_jax(order):
    x, matrix = jnp.asarray(X[0], jnp.float32), jnp.asarray(wht.matrix(16, order) / 4, jnp.float32)

    def loss(f):
        return lambda x: jnp.sin(f(x)).sum()

    for ours, dense in [(fwht, matrix), (ifwht, matrix.T)]:
        pair = (lambda x, f=ours: f(x, norm="ortho", order=order), lambda x, m=dense: x @ m.T)
        for mode in (
            lambda f: f,
            jax.jit,
            jax.vmap,
            lambda f: jax.grad(loss(f)),
            lambda f: jax.jit(jax.vmap(jax.grad(loss(f)))),
        ):
            found, expected = (mode(f)(x) for f in pair)
            assert isinstance(found, jax.Array)
            np.testing.assert_allclose(found, expected, atol=1e-5)


def test_half_floats_are_rounded_once():
    x = jnp.asarray(X, jnp.bfloat16)
    assert (
        np.asarray(fwht(x, norm="ortho")).tobytes()
        == wht.fwht(np.asarray(x), norm="ortho").tobytes()
    )


def test_integers_that_might_wrap_are_refused():
    assert fwht(jnp.full(256, 255, jnp.uint8))[0] == 65280
    for x in (jnp.ones(4, jnp.int32), xp.ones(4, dtype=xp.int64)):
        with pytest.raises(TypeError, match="may not fit"):
            fwht(x)


def test_other_arrays_and_errors():
    assert isinstance(fwht(X), np.ndarray) and isinstance(ifwht(torch.ones(4)), torch.Tensor)
    with pytest.raises(TypeError, match="array API"):
        fwht([1.0, 2.0])
    with pytest.raises(ValueError, match="power of two"):
        fwht(xp.ones(6))


@pytest.mark.parametrize("library", [xp, jnp])
def test_each_part_of_a_complex_number_keeps_to_itself(library):
    inf, nan = np.inf, np.nan
    for first in [(inf, 0), (1, -inf), (nan, 2), (3, nan), (-0.0, -0.0)]:
        x = np.array([complex(*first), complex(-0.0, -0.0)], np.complex64)
        found = np.from_dlpack(fwht(library.asarray(x), norm="ortho")).view(np.float32)
        expected = wht.fwht(x, norm="ortho").view(np.float32)
        assert str(found.tolist()) == str(expected.tolist())


def test_an_array_that_is_on_no_fixed_device_stays_so():
    free = jnp.ones(16)
    for order in ORDERS:
        assert not fwht(free, norm="ortho", order=order).committed
        assert fwht(jax.device_put(free, jax.devices()[0]), order=order).committed
