"""The rotations, convolution and Boolean functions."""

import ml_dtypes
import numpy as np
import pytest
import wht

MAPS = [wht.Rotation(96, 1), wht.KacRotation(96, 1), wht.KroneckerPlan(96, "ortho")]


@pytest.mark.parametrize("row_map", MAPS, ids=repr)
def test_row_maps_take_any_layout_and_float_type(row_map):
    x = np.random.default_rng(0).normal(size=(96, 3, 1000)).astype(np.float32).T
    y = row_map.forward(np.ascontiguousarray(x))
    np.testing.assert_array_equal(row_map.forward(x, workers=-1), y)
    np.testing.assert_allclose(row_map.inverse(y), x, atol=1e-5)
    for half in (np.float16, ml_dtypes.bfloat16):
        narrow = x.astype(half)
        expected = row_map.forward(narrow.astype(np.float32)).astype(half)
        assert row_map.forward(narrow, out=narrow) is narrow
        assert narrow.tobytes() == expected.tobytes()
    assert row_map.forward(np.ones(96, int)).dtype == np.float64
    with pytest.raises(ValueError, match="last axis"):
        row_map.forward(np.ones(192))
    with pytest.raises(TypeError, match="real"):
        row_map.forward(np.ones(96, complex))


@pytest.mark.parametrize("n", [24, 96, 768])
def test_a_plans_matrix_is_not_the_dense_one_and_the_docs_say_so(n):
    plan = wht.KroneckerPlan(n)
    own = plan.forward(np.eye(n)).T
    np.testing.assert_array_equal(own, np.kron(plan.matrix, wht.matrix(n // len(plan.matrix))))
    assert not np.array_equal(own, wht.matrix(n))
    assert all(
        "plan.forward(np.eye(n)).T" in item.__doc__ for item in (wht.matrix, wht.KroneckerPlan)
    )


def test_a_kronecker_plan_takes_the_callers_matrix():
    own = wht.matrix(20).T
    plan = wht.KroneckerPlan(80, matrix=own)
    np.testing.assert_array_equal(plan.forward(np.eye(80)).T, np.kron(own, wht.matrix(4)))


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("odd", lambda: wht.KacRotation(99, 1)),
        ("signs", lambda: wht.KacRotation(64, signs=b"abc")),
        ("before padding", lambda: wht.KacRotation(128, 1, unpadded=63)),
        ("either", lambda: wht.KacRotation(64)),
        ("seed", lambda: wht.Rotation(64, -1)),
        ("width", lambda: wht.Rotation(2**29, 1)),
        ("order 668", lambda: wht.KroneckerPlan(668)),
        ("Hadamard", lambda: wht.KroneckerPlan(4, matrix=np.ones((2, 2)))),
        ("at most", lambda: wht.matrix(2**20)),
        ("odd", lambda: wht.xor_convolve([1, 2], [3, 4], modulus=10)),
        ("pad", lambda: wht.xor_convolve([1, 2, 3], [3, 4, 5])),
        ("from 0 to 1", lambda: wht.boolean.Spectrum([0, 2])),
        ("does not fit", lambda: wht.boolean.Sbox([0, 4], 2)),
    ],
)
def test_wrong_arguments(words, call):
    with pytest.raises(ValueError, match=words):
        call()


def test_convolution():
    a, b = np.random.default_rng(0).integers(-(2**20), 2**20, (2, 32))
    expected = np.array([sum(a[i] * b[i ^ k] for i in range(32)) for k in range(32)])
    np.testing.assert_array_equal(wht.xor_convolve(a, b), expected)
    np.testing.assert_array_equal(wht.xor_convolve(a, b, modulus=2**32 - 1), expected % (2**32 - 1))
    np.testing.assert_allclose(wht.xor_convolve(a, 1j * b), 1j * expected)
    for huge in (2**70, -(2**70) + 4, 2**63 + 1):
        assert wht.xor_convolve([huge, 1], [1, 1], modulus=7).tolist() == [3, 3]
    with pytest.raises(OverflowError):
        wht.xor_convolve([2**40, 0], [2**40, 0])


def test_boolean_functions():
    spectrum = wht.boolean.Spectrum([False, True])
    assert spectrum.values.tolist() == [0, 2]
    assert (spectrum.is_balanced(), spectrum.nonlinearity(), spectrum.correlation_immunity()) == (
        True,
        0,
        0,
    )
    table = wht.boolean.Sbox([0, 1, 1, 0]).linear_approximation_table()
    assert table.tolist() == [[2, 0], [0, 0], [0, 0], [0, 2]]
