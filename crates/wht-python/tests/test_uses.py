"""The rotations, convolution and Boolean functions."""

import ml_dtypes
import numpy as np
import pytest
import wht

MAPS = [
    wht.BlockRotation(96, 32, 1),
    wht.Rotation(96, 1),
    wht.KacRotation(96, 1),
    wht.KroneckerPlan(96, "ortho"),
]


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
    with pytest.raises(ValueError, match="axis 0 must be 96"):
        row_map.forward(np.ones((3, 96)), axis=0)
    with pytest.raises(np.exceptions.AxisError):
        row_map.forward(np.ones(96), axis=1)


@pytest.mark.parametrize("row_map", MAPS, ids=repr)
@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, np.complex64, np.complex128])
def test_row_maps_give_any_axis_and_each_part_the_bits_of_rows(row_map, dtype):
    parts = np.random.default_rng(1).normal(size=(2, 3, 96, 301))
    x = (parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]).astype(dtype)
    for call in (row_map.forward, row_map.inverse):
        rows = np.ascontiguousarray(x.swapaxes(1, 2))
        expected = call(rows.real.copy()).astype(dtype)
        if np.iscomplexobj(x):
            expected.imag = call(rows.imag.copy())
        np.testing.assert_array_equal(call(rows), expected)
        expected, own = expected.swapaxes(1, 2), x.copy()
        np.testing.assert_array_equal(call(x, axis=1, workers=2), expected)
        np.testing.assert_array_equal(call(x[0], axis=0, out=np.empty_like(x[0])), expected[0])
        crop = own[..., 5:]
        assert call(crop, axis=-2, out=crop) is crop
        np.testing.assert_array_equal(own, np.concatenate([x[..., :5], expected[..., 5:]], -1))


def test_a_block_rotation_takes_signs_as_models_store_them():
    rotation, x = wht.BlockRotation(96, 32, seed=5), np.arange(96.0)
    expected = wht.fwht((x * rotation.signs).reshape(3, 32), norm="ortho").ravel()
    for signs in (rotation.signs, rotation.signs.astype(np.float16), rotation.signs < 0):
        np.testing.assert_array_equal(wht.BlockRotation(96, 32, signs=signs).forward(x), expected)
    for options, cause in [
        ({"block": 64, "seed": 1}, "divides"),
        ({"block": 32}, "either"),
        ({"block": 32, "seed": 1, "signs": np.ones(96)}, "either"),
        ({"block": 32, "signs": np.ones(32)}, "shape"),
        ({"block": 32, "signs": np.arange(96) % 2}, "1 and -1"),
    ]:
        with pytest.raises(ValueError, match=cause):
            wht.BlockRotation(96, **options)


def test_a_map_gives_back_what_defines_it():
    assert wht.Rotation(8, 2**64 - 1).seed == 2**64 - 1 and wht.BlockRotation(8, 4, 1).block == 4
    assert [wht.KacRotation(8, 1, unpadded=width).unpadded for width in (None, 5)] == [8, 5]
    assert [wht.KroneckerPlan(12, norm).norm for norm in (None, "ortho")] == ["backward", "ortho"]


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
