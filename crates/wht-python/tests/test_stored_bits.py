"""The golden bits of the Rust crate, and the recorded outputs of other tools."""

import json
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest
import wht

ROOT = Path(__file__).parents[3]
GOLDEN = (ROOT / "snapshots/golden_bits.snap").read_text()
TYPES = {"f32": np.float32, "f64": np.float64}


def cases(name):
    return [
        json.loads(line) for line in (ROOT / "xtask/tests/data" / name).read_text().splitlines()
    ]


def inputs(count, dtype):
    mixed = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xD1B54A32D192ED03)
    return (mixed.view(np.int64) / 2.0**63).astype(dtype)


def assert_golden(label, outputs):
    digest = 0xCBF29CE484222325
    for byte in b"".join(y.astype("<f8").tobytes() for y in outputs):
        digest = (digest ^ byte) * 0x100000001B3 & 0xFFFFFFFFFFFFFFFF
    assert f"{digest:016x} {label}\n" in GOLDEN


@pytest.mark.parametrize("name", TYPES)
@pytest.mark.parametrize("label", ["hadamard", "sequency", "paley", "kaczmarz", "linear"])
def test_plans(name, label):
    outputs = []
    for bits in [*range(15), 18]:
        order = [(2 << (row + 2) % bits) - 1 for row in range(bits)] if label == "linear" else label
        x = inputs((35 if bits < 10 else 1) << bits, TYPES[name]).reshape(-1, 1 << bits)
        outputs += [f(x, norm="ortho", order=order) for f in (wht.fwht, wht.ifwht)]
    assert_golden(f"{name} {label}", outputs)


@pytest.mark.parametrize("name", TYPES)
def test_row_maps_also_after_pickling(name):
    def both_ways(row_map):
        copy, x = pickle.loads(pickle.dumps(row_map)), inputs(row_map.dim, TYPES[name])
        return [row_map.forward(x), copy.inverse(x, out=x)]

    for dim, seed in [(3, 1), (1000, 2**64 - 1), (1024, 42)]:
        assert_golden(f"{name} rotation {dim} {seed}", both_ways(wht.Rotation(dim, seed)))
    for dim, seed in [(6, 1), (128, 2), (1000, 3)]:
        assert_golden(f"{name} kac {dim} {seed}", both_ways(wht.KacRotation(dim, seed)))
    for dim, width in [(128, 100), (96, 48)]:
        rotation = wht.KacRotation(dim, 5, unpadded=width)
        assert_golden(f"{name} kac {dim} 5 unpadded {width}", both_ways(rotation))
    for dim, block, seed in [(6, 2, 0), (768, 128, 2), (3072, 1024, 2**64 - 1)]:
        rotation = wht.BlockRotation(dim, block, seed)
        assert_golden(f"{name} block rotation {dim} {block} {seed}", both_ways(rotation))
    plans = [wht.KroneckerPlan(n, "ortho") for n in (12, 40, 768, 28 * 512)]
    assert_golden(f"{name} kronecker", [y for plan in plans for y in both_ways(plan)])


@pytest.mark.parametrize("case", cases("pickles.jsonl"), ids=lambda case: case["what"])
def test_stored_pickles_load(case):
    row_map = pickle.loads(bytes.fromhex(case["pickle"]))
    assert repr(row_map) == case["what"]
    assert row_map.forward(np.arange(24.0)).tolist() == case["y"]


STORABLE = [
    wht.Rotation(np.int64(24), np.uint64(1)),
    wht.KacRotation(24, 1, unpadded=np.int32(15)),
    wht.KroneckerPlan(24, np.str_("ortho")),
    wht.boolean.Spectrum([0, 1, 1, 1]),
    wht.boolean.Sbox([3, 0, 2, 2], 3),
    wht.BlockRotation(24, np.int8(8), 1),
]


@pytest.mark.parametrize("item", STORABLE, ids=lambda item: type(item).__name__)
def test_a_pickle_names_one_public_class_and_nothing_private(item):
    steps = list(pickletools.genops(pickle.dumps(item, 3)))
    (name,) = (value for step, value, _ in steps if step.name == "GLOBAL")
    assert name in (f"wht {type(item).__name__}", f"wht.boolean {type(item).__name__}")
    assert not any(isinstance(value, str) and value.startswith("_") for _, value, _ in steps)


def test_boolean_functions_after_pickling():
    spectrum, sbox = (pickle.loads(pickle.dumps(item)) for item in STORABLE[3:5])
    assert spectrum.values.tolist() == [-2, 2, 2, 2]
    table = sbox.linear_approximation_table()
    assert table.shape == (4, 8)
    np.testing.assert_array_equal(table, STORABLE[4].linear_approximation_table())


def test_a_users_own_attributes_are_kept():
    rotation = wht.Rotation(8, 1)
    rotation.layer = 3
    assert pickle.loads(pickle.dumps(rotation)).layer == 3


def test_rabitqs_bits():
    for case in cases("kac-bits.jsonl") + cases("rabitq-indexes.jsonl"):
        x, y = (np.array([int(word, 16) for word in case[key]], np.uint32) for key in "xy")
        signs = np.frombuffer(bytes.fromhex(case["signs"]), np.uint8)
        rotation = wht.KacRotation(len(x), signs=signs, unpadded=case.get("unpadded"))
        np.testing.assert_array_equal(rotation.forward(x.view(np.float32)).view(np.uint32), y)


def test_octaves_answers():
    for case in cases("octave.jsonl"):
        call = getattr(wht.matlab, case["call"])
        assert call(case["x"], case["n"] or None, case["ordering"]).tolist() == case["y"]
