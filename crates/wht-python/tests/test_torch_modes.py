"""Every function and module of wht.torch in every mode of PyTorch, against dense matrices."""

import copy
import io
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import torch
import wht
import wht.torch as ours
from torch import func
from torch.autograd import forward_ad
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves


class Call(torch.nn.Module):
    def __init__(self, function, module=None):
        super().__init__()
        self.function, self.module = function, module

    def forward(self, x):
        return self.function(x) if self.module is None else self.function(self.module, x)


def on_grid(function):
    """Views each row of 8 as 2 by 4."""
    return lambda x: function(x.reshape(-1, 2, 4), (2, 1), "ortho", order="paley").reshape(x.shape)


def inverse_of_columns(module, x):
    return module.inverse(x.movedim(-1, 0), 0).movedim(0, -1)


def dense(n, order="hadamard"):
    return wht.matrix(n, order).astype(float)


MAPS = {
    "Rotation": (12, {"seed": 2**63 + 5}),
    "KacRotation": (8, {"seed": 1, "unpadded": 5}),
    "KroneckerPlan": (24, {"norm": "ortho"}),
    "BlockRotation": (12, {"block": 4, "seed": 3}),
}
GRID = np.kron(dense(2, "paley"), dense(4, "paley")) / 8**0.5
# What builds each as a module, and its matrix.
SUBJECTS = {
    "fwht": (lambda: Call(lambda x: ours.fwht(x, order="kaczmarz")), dense(8, "kaczmarz")),
    "ifwht": (lambda: Call(lambda x: ours.ifwht(x, order=(1, 3, 7))), dense(8, (1, 3, 7)).T / 8),
    "fwhtn": (lambda: Call(on_grid(ours.fwhtn)), GRID),
    "ifwhtn": (lambda: Call(on_grid(ours.ifwhtn)), GRID.T),
    "hadamard_transform": (
        lambda: Call(lambda x: ours.hadamard_transform(x, 0.3)),
        0.3 * dense(8)[:6, :6],
    ),
}
for name, (dim, options) in MAPS.items():
    matrix = getattr(wht, name)(dim, **options).forward(np.eye(dim)).T

    def new(name=name, dim=dim, options=options):
        return getattr(ours, name)(dim, **options)

    SUBJECTS[name] = (new, matrix)
    # The inverse goes down columns, which takes the other operator.
    SUBJECTS[f"{name}.inverse"] = (lambda new=new: Call(inverse_of_columns, new()), matrix.T)


def loss(f):
    return lambda x: f(x).sin().sum()


def reverse(f, x):
    x = x.clone().requires_grad_()
    (first,) = torch.autograd.grad(loss(f)(x), x, create_graph=True)
    return first, torch.autograd.grad(first.square().sum(), x)


def dual(f, x):
    with forward_ad.dual_level():
        return tuple(forward_ad.unpack_dual(f(forward_ad.make_dual(x, x.cos())).sin()))


def dual_over_reverse(f, x):
    with forward_ad.dual_level():
        x = forward_ad.make_dual(x.clone().requires_grad_(), x.cos())
        return forward_ad.unpack_dual(torch.autograd.grad(loss(f)(x), x)[0]).tangent


def linearize(f, x):
    y, derivative = func.linearize(lambda x: f(x).sin(), x)
    return y, derivative(x.cos())


TRANSFORMS = {
    "grad": lambda f, x: func.grad(loss(f))(x),
    "vjp": lambda f, x: func.vjp(f, x)[1](x.cos()),
    "jvp": lambda f, x: func.jvp(f, (x,), (x.cos(),)),
    "jacrev": lambda f, x: func.jacrev(f)(x[0]),
    "jacfwd": lambda f, x: func.jacfwd(f)(x[0]),
    "hessian": lambda f, x: func.hessian(loss(f))(x[0]),
    "jacfwd twice": lambda f, x: func.jacfwd(func.jacfwd(loss(f)))(x[0]),
    "linearize": linearize,
    "vmap": lambda f, x: func.vmap(f, 1, 1)(x.T),
    "vmap of grad": lambda f, x: func.vmap(func.grad(loss(f)))(x),
}


def compiled(mode):
    def run(f, x):
        torch.compiler.reset()
        # PyTorch itself cannot make `linearize` one graph.
        whole = mode is not linearize
        return torch.compile(lambda x: mode(f, x), fullgraph=whole, backend="aot_eager")(x)

    return run


def on_two_batches(program, x):
    return program(x), program(torch.cat([x, x.cos()]))


def full_graph(dynamic, backend):
    def run(f, x):
        torch.compiler.reset()
        program = torch.compile(f, fullgraph=True, dynamic=dynamic, backend=backend)
        x = x.clone().requires_grad_()
        return on_two_batches(program, x), torch.autograd.grad(loss(program)(x), x)

    return run


def exported(f, x):
    file = io.BytesIO()
    shapes = ({0: torch.export.Dim("batch", min=2, max=99)},)
    torch.export.save(torch.export.export(f, (x,), dynamic_shapes=shapes), file)
    file.seek(0)
    program = torch.export.load(file).module()
    return on_two_batches(program, x), TRANSFORMS["jvp"](program, x), reverse(program, x)


def onnx(f, x):
    onnxruntime, x = pytest.importorskip("onnxruntime"), x.float()
    model = torch.onnx.export(f.eval(), (x,), dynamo=True, verbose=False).model_proto
    runtime = onnxruntime.InferenceSession(model.SerializeToString())
    return torch.from_numpy(runtime.run(None, {runtime.get_inputs()[0].name: x.numpy()})[0])


def inference(f, x):
    with torch.inference_mode():
        return f(x)


MODES = {
    "eager": lambda f, x: f(x),
    "inference": inference,
    "reverse twice": reverse,
    "dual": dual,
    "dual over reverse": dual_over_reverse,
    **TRANSFORMS,
    **{f"compiled {name}": compiled(mode) for name, mode in TRANSFORMS.items()},
    "fullgraph": full_graph(False, "inductor"),
    "fullgraph dynamic": full_graph(True, "aot_eager"),
    "export": exported,
    "symbolic_trace": lambda f, x: on_two_batches(torch.fx.symbolic_trace(f), x),
    "onnx": onnx,
}
# What each mode is compared with, on the dense matrix, unless that is the same mode.
EAGER = {
    **{f"compiled {name}": mode for name, mode in TRANSFORMS.items()},
    "fullgraph": lambda f, x: (on_two_batches(f, x), reverse(f, x)[:1]),
    "fullgraph dynamic": lambda f, x: (on_two_batches(f, x), reverse(f, x)[:1]),
    "export": lambda f, x: (on_two_batches(f, x), TRANSFORMS["jvp"](f, x), reverse(f, x)),
    "symbolic_trace": on_two_batches,
    "onnx": lambda f, x: f(x).float(),
}
subjects = pytest.mark.parametrize("subject", SUBJECTS)
pytestmark = pytest.mark.filterwarnings("ignore")


def rows(width, dtype=torch.float64):
    return torch.randn(3, width, generator=torch.Generator().manual_seed(0)).to(dtype)


FRAGILE_MODE = "compiled jacfwd twice"


def check(mode, subject):
    new, matrix = SUBJECTS[subject]
    x, matrix = rows(len(matrix)), torch.from_numpy(matrix)
    expected = EAGER.get(mode, MODES[mode])(lambda x: x @ matrix.T, x)
    torch.testing.assert_close(MODES[mode](new(), x), expected)


@subjects
@pytest.mark.parametrize("mode", [mode for mode in MODES if mode != FRAGILE_MODE])
def test_the_table(mode, subject):
    check(mode, subject)


def failure_in_the_fragile_mode(subject):
    try:
        if subject is None:
            MODES[FRAGILE_MODE](lambda x: x * 0.3, rows(8))
        else:
            check(FRAGILE_MODE, subject)
    except torch._dynamo.exc.TorchDynamoException as error:
        return str(error)


def test_compiled_forward_mode_twice_fails_only_where_pytorch_cannot_scale():
    """That fault leaves PyTorch in a bad state, so this has a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        unscaled, own, *scaled = pool.map(
            failure_in_the_fragile_mode, ["fwht", None, *list(SUBJECTS)[1:]]
        )
    assert unscaled is None
    assert own is not None or not any(scaled)


@subjects
@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_autocast_changes_nothing(subject, dtype):
    f, x = SUBJECTS[subject][0](), rows(len(SUBJECTS[subject][1]), dtype)
    for mode in (MODES["eager"], TRANSFORMS["jvp"]):
        with torch.autocast("cpu", torch.bfloat16):
            found = mode(f, x)
        torch.testing.assert_close(found, mode(f, x), rtol=0, atol=0)


class OnlyOnMeta(TorchDispatchMode):
    """A tensor on `meta` has no value to copy to the host, so that raises by itself."""

    count = 0

    def __torch_dispatch__(self, operator, types, args=(), kwargs=None):
        result = operator(*args, **kwargs or {})
        tensors = [x for x in tree_leaves([args, result]) if isinstance(x, torch.Tensor)]
        assert all(x.is_meta for x in tensors) and operator.namespace != "wht", operator
        self.count += 1
        return result


@subjects
def test_on_another_device_nothing_touches_the_host(subject):
    f = SUBJECTS[subject][0]().to("meta")
    x = rows(len(SUBJECTS[subject][1]), torch.float16).to("meta").requires_grad_()
    with OnlyOnMeta() as watcher:
        y = f(x)
        y.sum().backward()
    assert watcher.count > 5
    for result in (y, x.grad, inference(f, x)):
        assert (result.device.type, result.shape, result.dtype) == ("meta", x.shape, x.dtype)


def by_array_operations(f, x):
    return func.jvp(f, (x,), (x,))[0]


def assert_same_bits(a, b):
    assert a.dtype == b.dtype and torch.equal(*(x.contiguous().view(torch.uint8) for x in (a, b)))


FLOATS = [torch.float16, torch.bfloat16, torch.float32, torch.float64]


@pytest.mark.parametrize("dtype", [*FLOATS, torch.complex64])
@pytest.mark.parametrize("order", ["hadamard", "sequency", "paley", "kaczmarz", "linear"])
def test_array_operations_have_the_cores_bits(order, dtype):
    for bits in (0, 1, 2, 3, 7):
        masks = [(2 << (row + 1) % bits) - 1 for row in range(bits)]
        x = torch.randn(
            1 << bits, 3, 1 << bits, dtype=torch.promote_types(dtype, torch.float32)
        ).to(dtype)
        x[:, 1], x[0, 2, 0] = -0.0, 0.0
        for function, dim in [
            (ours.fwht, 0),
            (ours.ifwht, -1),
            (ours.fwhtn, (2, 0)),
            (ours.ifwhtn, (0, 2)),
        ]:

            def f(x, function=function, dim=dim, masks=masks):
                return function(x, dim, "ortho", order=masks if order == "linear" else order)

            assert_same_bits(by_array_operations(f, x), f(x))
    if dtype != torch.bfloat16:
        assert_same_bits(
            ours.fwhtn(x, (2, 0), "ortho"), torch.from_numpy(wht.fwhtn(x.numpy(), (2, 0), "ortho"))
        )


@pytest.mark.parametrize("dtype", FLOATS)
def test_the_rotations_have_numpys_bits_either_way(dtype):
    cases = [("Rotation", dim, {}) for dim in (1, 3, 64, 100, 257, 3584)]
    cases += [("KacRotation", dim, {}) for dim in (1, 6, 64, 100, 3584)]
    cases += [("BlockRotation", 96, {"block": block}) for block in (1, 32)]
    for name, dim, options in [*cases, ("KacRotation", 128, {"unpadded": 100})]:
        module, own = (
            getattr(library, name)(dim, seed=2**64 - dim, **options) for library in (ours, wht)
        )
        x = rows(dim, dtype)
        wide = x.to(torch.promote_types(dtype, torch.float32)).numpy()
        for f, expected in [(module, own.forward(wide)), (module.inverse, own.inverse(wide))]:
            for found in (f(x), by_array_operations(f, x)):
                assert_same_bits(found, torch.from_numpy(expected).to(dtype))


OTHERS = {
    "Rotation": {"seed": 9},
    "KacRotation": {"seed": 9},
    "KroneckerPlan": {"matrix": wht.matrix(24)},
    "BlockRotation": {"block": 2, "seed": 9},
}


@pytest.mark.parametrize("name", MAPS)
def test_a_modules_state_defines_it(name):
    module, x = SUBJECTS[name][0](), rows(MAPS[name][0])
    other, y, file = getattr(ours, name)(module.dim, **OTHERS[name]), module(x), io.BytesIO()
    assert not torch.allclose(other(x), y)
    torch.save(module.half().state_dict(), file)
    state = torch.load(io.BytesIO(file.getvalue()), weights_only=True)
    assert not any(value.is_floating_point() for value in state.values())
    untouched, before = copy.deepcopy(other), other(x)
    other.load_state_dict(state)
    with torch.device("meta"):
        lazy = getattr(ours, name)(module.dim, **OTHERS[name])
    lazy.to_empty(device="cpu").load_state_dict(state)
    for same in (other, lazy, copy.deepcopy(module), module.to(torch.bfloat16), module.to("cpu")):
        assert torch.equal(same(x), y)
        torch.testing.assert_close(by_array_operations(same, x), y)
    assert torch.equal(untouched(x), before)
    with pytest.raises(RuntimeError, match="width"):
        getattr(ours, name)(
            2 * module.dim, **MAPS[name][1] | ({"unpadded": None} if name == "KacRotation" else {})
        ).load_state_dict(state)


def test_an_ensemble_of_modules():
    members, x = [ours.Rotation(12, seed) for seed in range(3)], rows(12)
    buffers = func.stack_module_state(members)[1]
    found = func.vmap(lambda state, x: func.functional_call(members[0], state, x))(buffers, x)
    assert torch.equal(found, torch.stack([m(row) for m, row in zip(members, x, strict=True)]))
