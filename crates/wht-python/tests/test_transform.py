"""fwht and fwhtn against SciPy's matrix, and the rules for input, out, types and errors."""

import ml_dtypes
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import wht
from hypothesis import given, settings
from hypothesis import strategies as st

FLOATS = [np.float16, ml_dtypes.bfloat16, np.float32, np.float64, np.complex64, np.complex128]
INTEGERS = [
    np.bool_,
    np.uint8,
    np.int8,
    np.int16,
    np.uint16,
    np.int32,
    np.uint32,
    np.int64,
    np.uint64,
]
NAMES = ["hadamard", "Natural", "SEQUENCY", "walsh", "paley", "dyadic", "kaczmarz", "linear"]
NORMS = [None, "backward", "ortho", "forward"]
examples = settings(max_examples=600, deadline=None, derandomize=True, database=None)


def reverse(index, bits):
    return int(f"{index:0{bits}b}"[::-1], 2) if bits else 0


def dense(n, name):
    """The order as an argument, and its matrix from SciPy's."""
    bits, h = n.bit_length() - 1, scipy.linalg.hadamard(n)
    masks = [(2 << (row + 1) % bits) - 1 for row in range(bits)]

    def index(s):
        top = max(s.bit_length() - 1, 0)
        return {
            "h": s,
            "n": s,
            "p": reverse(s, bits),
            "d": reverse(s, bits),
            "k": reverse(s and 1 << top | reverse(s % (1 << top), top), bits),
            "l": np.bitwise_xor.reduce([0] + [m for r, m in enumerate(masks) if s >> r & 1]),
        }[name[0].lower()]

    if name.lower() in ("sequency", "walsh"):
        return name, h[np.argsort((np.diff(h) != 0).sum(axis=1))]
    return (masks if name == "linear" else name), h[[index(s) for s in range(n)]]


def along(matrix, x, axis):
    return np.moveaxis(np.tensordot(matrix, x, (1, axis)), 0, axis)


@st.composite
def laid_out(draw, values):
    """The same values with other strides, alignment or byte order."""
    order = draw(st.permutations(range(values.ndim)))
    steps = [draw(st.sampled_from([1, 1, 1, -1, 2])) for _ in order]
    shape = [
        values.shape[a] * abs(s) + draw(st.sampled_from([0, 0, 3]))
        for a, s in zip(order, steps, strict=True)
    ]
    dtype = values.dtype
    if dtype != ml_dtypes.bfloat16 and draw(st.integers(0, 5)) == 0:
        dtype = dtype.newbyteorder()
    offset = draw(st.sampled_from([0, 0, 0, 1]))
    memory = np.zeros(int(np.prod(shape)) * dtype.itemsize + offset, np.uint8)
    array = memory[offset:].view(dtype).reshape(shape)[tuple(slice(None, None, s) for s in steps)]
    array = array.transpose(np.argsort(order))[tuple(map(slice, values.shape))]
    array[...] = values
    return array


def draw_values(data, shape):
    dtype = np.dtype(data.draw(st.sampled_from(FLOATS + INTEGERS)))
    random = np.random.default_rng(data.draw(st.integers(0, 99)))
    values = random.integers(0 if dtype.kind in "bu" else -3, 4, shape)
    return (values + 1j * random.integers(-3, 4, shape) if dtype.kind == "c" else values).astype(
        dtype
    )


def expect(sums, dtype, factor):
    if dtype.kind in "biu":
        return sums.astype(np.int64) if factor is None else sums * factor
    real = np.float64 if dtype in (np.float64, np.complex128) else np.float32
    wide = sums.astype(dtype if dtype.kind == "c" else real)
    return (wide * real(1 if factor is None else factor)).astype(dtype)


def factor_of(norm, inverse, n):
    if norm == "ortho":
        return np.sqrt(1 / n)
    return 1 / n if (norm == "forward") != inverse else None


def check(data, call, values, expected):
    x = data.draw(laid_out(values))
    choices = [None, "other"] + ["same"] * (
        values.shape == expected.shape and values.dtype == expected.dtype
    )
    where = data.draw(st.sampled_from(choices))
    out = x if where == "same" else where and data.draw(laid_out(np.zeros_like(expected)))
    x.flags.writeable = where == "same"
    result = call(x, out=out, workers=data.draw(st.sampled_from([None, None, -1])))
    assert result is out if where else result.dtype == expected.dtype
    np.testing.assert_array_equal(result.astype(complex), expected.astype(complex))
    assert where == "same" or np.array_equal(x, values)


def exact(values):
    return values.astype(complex if values.dtype.kind == "c" else float)


@examples
@given(st.data(), st.sampled_from(NAMES), st.sampled_from(NORMS), st.booleans())
def test_one_axis(data, name, norm, inverse):
    shape = data.draw(st.lists(st.sampled_from([0, 1, 2, 3, 9, 17]), min_size=1, max_size=3))
    axis, n = data.draw(st.integers(-len(shape), len(shape) - 1)), 1 << data.draw(st.integers(0, 8))
    resizes = data.draw(st.booleans())
    shape[axis] = shape[axis] if resizes else n
    values, (order, matrix) = draw_values(data, shape), dense(n, name)
    kept = min(n, shape[axis])
    sums = along(
        (matrix.T if inverse else matrix)[:, :kept], exact(values).take(range(kept), axis), axis
    )

    def call(x, **options):
        transform = wht.ifwht if inverse else wht.fwht
        return transform(x, n if resizes else None, axis, norm, order=order, **options)

    check(data, call, values, expect(sums, values.dtype, factor_of(norm, inverse, n)))


@examples
@given(st.data(), st.sampled_from(NAMES[:-1]), st.sampled_from(NORMS), st.booleans())
def test_several_axes(data, name, norm, inverse):
    shape = data.draw(st.lists(st.sampled_from([1, 2, 4, 8, 16]), max_size=3))
    named = data.draw(st.permutations(range(len(shape))))[: data.draw(st.integers(0, 3))]
    axes = data.draw(st.sampled_from([named, None])) if shape else None
    values = np.asarray(draw_values(data, shape or [1]))
    sums, size = exact(values), 1
    for axis in range(values.ndim) if axes is None else axes:
        matrix = dense(values.shape[axis], name)[1]
        sums, size = along(matrix.T if inverse else matrix, sums, axis), size * len(matrix)

    def call(x, **options):
        return (wht.ifwhtn if inverse else wht.fwhtn)(x, axes, norm, order=name, **options)

    check(data, call, values, expect(sums, values.dtype, factor_of(norm, inverse, size)))


@pytest.mark.parametrize("dtype", FLOATS)
def test_several_axes_have_the_same_bits_on_any_path(dtype):
    x = np.random.default_rng(0).normal(size=(256, 512)).astype(dtype)
    once = wht.fwhtn(x, norm="ortho", order="sequency")
    for other in (
        wht.fwhtn(x, None, "ortho", order="sequency", workers=2),
        wht.fwhtn(np.asfortranarray(x), None, "ortho", order="sequency"),
    ):
        assert once.tobytes() == other.tobytes()


def test_scale_and_matrix():
    assert wht.fwht([1, 2, 3, 4], scale=0.5).tolist() == [5, -1, -2, 0]
    assert wht.ifwht(np.array([5.0, -1, -2, 0]), scale=0.5).tolist() == [1, 2, 3, 4]
    for name in NAMES:
        order, matrix = dense(16, name)
        np.testing.assert_array_equal(wht.matrix(16, order), matrix)
    np.testing.assert_array_equal(wht.matrix(92) @ wht.matrix(92).T, 92 * np.eye(92))


def test_any_overlap_gives_the_right_answer():
    for x_of, out_of in [
        (lambda a: a[:8], lambda a: a[3:11]),
        (lambda a: a[:8], lambda a: a[7::-1]),
        (lambda a: a.reshape(4, 4), lambda a: a.reshape(4, 4).T),
    ]:
        memory = np.arange(16.0) ** 2
        expected = wht.fwht(x_of(memory).copy())
        np.testing.assert_array_equal(wht.fwht(x_of(memory), out=out_of(memory)), expected)
    repeated = np.lib.stride_tricks.as_strided(np.arange(4.0), (3, 4), (0, 8))
    assert wht.fwht(repeated, out=repeated).tolist() == [[6, -2, -4, 0]] * 3


def test_integers_never_wrap():
    assert wht.fwht(np.full(256, 255, np.uint8))[0] == 65280
    assert wht.ifwht(np.full(256, 200, np.int16), out=np.empty(256, np.int16))[0] == 200
    assert wht.fwht([3, 1], out=np.empty(2, np.uint8)).tolist() == [4, 2]
    for x in ([2**62, 2**62], [2**63, 0], [2**63, -1], [2**70, 1]):
        with pytest.raises(OverflowError):
            wht.fwht(x)


@pytest.mark.parametrize(
    ("error", "words", "x", "options"),
    [
        (ValueError, "power of two", np.ones(4), {"n": 6}),
        (ValueError, "n must be", np.ones(4), {"n": 0}),
        (ValueError, "shape", np.ones(8), {}),
        (ValueError, "norm", np.ones(4), {"norm": "none"}),
        (ValueError, "order", np.ones(4), {"order": "gray"}),
        (ValueError, "singular", np.ones(4), {"order": [1, 1]}),
        (ValueError, "masks", np.ones(4), {"order": [1, 2, 4]}),
        (ValueError, "mask", np.ones(4), {"order": [1, -2]}),
        (ValueError, "scale", np.ones(4), {"scale": np.nan}),
        (ValueError, "workers", np.ones(4), {"workers": 0}),
        (TypeError, "order", np.ones(4), {"order": 3}),
        (TypeError, "scale", np.ones(4), {"scale": "2"}),
        (TypeError, "not supported", np.array(list("abcd")), {}),
        (TypeError, "not supported", np.ones(4, np.longdouble), {}),
        (TypeError, "cannot hold", np.ones(4, complex), {}),
        (np.exceptions.AxisError, "axis", np.ones(4), {"axis": 1}),
        (np.exceptions.AxisError, "axis", np.float64(1), {}),
    ],
)
def test_an_error_names_its_cause_and_leaves_out_alone(error, words, x, options):
    out = np.full(options.get("n") or 4, 7.0)
    with pytest.raises(error, match=words):
        wht.fwht(x, out=out, **options)
    assert np.all(out == 7)


@pytest.mark.parametrize("dtype", [np.int8, np.int16, np.uint16, np.int64])
def test_an_integer_out_is_exact_or_unchanged(dtype):
    big = np.iinfo(dtype).max // 12
    for call, error in [(wht.fwhtn, OverflowError), (wht.ifwhtn, ValueError)]:
        x = np.full((4, 4), big, dtype)
        x[0] -= 1
        x = x.T.copy()
        before = x.copy()
        with pytest.raises(error):
            call(x, out=x)
        np.testing.assert_array_equal(x, before)
    with pytest.raises(TypeError):
        wht.fwht(np.ones(4), out=np.ones(4, dtype))


def test_memory_that_is_too_much_is_an_error():
    with pytest.raises(MemoryError):
        wht.fwht(np.ones(4), n=2**50)


def test_integers_are_computed_in_int64_whatever_out_is():
    out = np.zeros(2, np.uint64)
    with pytest.raises(OverflowError, match="does not fit int64"):
        wht.fwht(np.array([2**63, 0], np.uint64), out=out)
    assert wht.fwht(np.array([2**63 - 1, 0], np.uint64), out=out).tolist() == [2**63 - 1] * 2


def test_an_array_like_is_read_once():
    class Lazy:
        reads = 0

        def __array__(self, dtype=None, copy=None):
            self.reads += 1
            return np.array([np.nan, 2.0**70], dtype)

    x = Lazy()
    wht.fwht(x)
    assert x.reads == 1


@pytest.mark.parametrize(
    ("nullable", "dtype"), [("Float64", float), ("Int32", np.int64), ("boolean", np.int64)]
)
def test_a_nullable_frame_needs_all_its_values(nullable, dtype):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"a": [1, 0], "b": [1, 1]}).astype(nullable)
    assert wht.fwht(frame).tolist() == [[2, 0], [1, -1]]
    assert wht.fwht(frame).dtype == dtype
    frame.iloc[0, 0] = None
    with pytest.raises(TypeError, match="missing"):
        wht.fwht(frame)


@pytest.mark.parametrize("call", [wht.fwht, wht.fwhtn, lambda x: wht.matrix(len(x), "paley")])
def test_the_advice_on_another_length_works(call):
    with pytest.raises(ValueError, match=r"4096.*wht\.KroneckerPlan") as error:
        call(np.ones(3584))
    assert "argument n" not in str(error.value)


def test_the_results_of_other_tools_that_the_manual_lists():
    x, expected = [19, -1, 11, -9, -7, 13, -15, 5], [16, 0, 32, 0, 24, 80, 0, 0]
    assert (scipy.linalg.hadamard(8) @ x).tolist() == wht.fwht(x).tolist() == expected
    sympy = pytest.importorskip("sympy")
    assert sympy.fwht(x) == expected
    assert sympy.fwht(x[:5]) == wht.fwht(x[:5], n=8).tolist()


@pytest.mark.parametrize("call", [wht.fwht, wht.fwhtn, wht.KroneckerPlan(2).forward])
def test_half_floats_are_not_rounded_on_the_way_to_a_wider_out(call):
    for x, y in [([40000, 40000], [80000, 0]), ([2048, 1], [2049, 2047])]:
        for dtype in (np.float32, np.float64, np.complex64):
            assert call(np.array(x, np.float16), out=np.empty(2, dtype)).tolist() == y


@pytest.mark.parametrize(("bits", "workers"), [(24, None), (18, 2)])
def test_one_long_row_of_integers_out_of_place(bits, workers):
    x, out = np.zeros(1 << bits, np.int16), np.ones(1 << bits, np.int16)
    assert not wht.fwht(x, out=out, workers=workers).any()


@pytest.mark.parametrize("sparse", [scipy.sparse.csr_matrix, scipy.sparse.coo_array])
def test_a_sparse_matrix_is_named(sparse):
    with pytest.raises(TypeError, match=r"sparse.*toarray"):
        wht.fwht(sparse(np.eye(4)))
