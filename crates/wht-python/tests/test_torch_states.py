"""A module computes the map that it was built as, or that of a whole and valid state."""

import copy
import io
from pathlib import Path

import pytest
import torch
import torch.distributed.checkpoint as dcp
import transformers
import wht.torch as ours
from torch import func
from torch.optim import swa_utils

DATA = Path(__file__).parent / "data"
X = torch.randn(3, 768, generator=torch.Generator().manual_seed(0))
# Two modules of each kind, whose states have the same shapes.
PAIRS = {
    "seed": lambda other: ours.Rotation(768, 20240607 + other),
    "unpadded": lambda other: ours.KacRotation(768, 7, unpadded=500 if other else None),
    "block": lambda other: ours.BlockRotation(768, 64 if other else 32, 7),
    "norm": lambda other: ours.KroneckerPlan(768, "ortho" if other else None),
}
pairs = pytest.mark.parametrize("new", PAIRS.values(), ids=PAIRS)
pytestmark = pytest.mark.filterwarnings("ignore")


def compiled(module):
    torch.compiler.reset()
    return torch.compile(module, fullgraph=True, backend="aot_eager")


def through_a_file(value):
    file = io.BytesIO()
    torch.save(value, file)
    return torch.load(io.BytesIO(file.getvalue()), weights_only=False)


def assert_same_map(module, expected):
    """In each way that a map can be used or passed on."""
    y, restored = expected(X), copy.deepcopy(expected)
    assert torch.equal(module(X), y) and torch.equal(compiled(module)(X), y)
    restored.load_state_dict(module.state_dict())
    for same in (module, restored, copy.deepcopy(module), through_a_file(module)):
        assert torch.equal(same(X), y)


@pairs
def test_a_module_that_was_built_on_meta(new):
    with torch.device("meta"):
        modules = [new(False) for _ in range(4)]
    assert all(buffer.is_meta for buffer in modules[0].buffers())
    modules[0].to_empty(device="cpu")
    modules[1].to_empty(device="cpu").reset_parameters()
    modules[2].load_state_dict({}, strict=False, assign=True)
    modules[3] = through_a_file(modules[3]).to_empty(device="cpu")
    for module in [*modules, new(False).to_empty(device="cpu"), new(False).type(torch.float16)]:
        assert_same_map(module, new(False))


@pairs
def test_each_way_to_give_a_module_a_state(new, tmp_path):
    state = new(True).state_dict()
    dcp.save(state, checkpoint_id=tmp_path)
    for give in (
        lambda module: module.load_state_dict(state),
        lambda module: module.to("meta").load_state_dict(state, assign=True),
        lambda module: dcp.load(module.state_dict(), checkpoint_id=tmp_path),
        lambda module: [setattr(module, name, value.clone()) for name, value in state.items()],
        lambda module: [getattr(module, name).data.copy_(value) for name, value in state.items()],
    ):
        module = new(False)
        module(X)
        give(module)
        assert_same_map(module, new(True))
    module.reset_parameters()
    assert torch.equal(func.functional_call(module, state, X), new(True)(X))
    assert_same_map(module, new(False))


@pairs
def test_a_traced_program_does_not_run_on_another_state(new):
    module, state = new(False), new(True).state_dict()
    programs = [compiled(module), torch.export.export(new(False), (X,)).module()]
    assert all(torch.equal(program(X), module(X)) for program in programs)
    programs[1].load_state_dict(state)
    for name, value in state.items():
        getattr(module, name).copy_(value)
    for program in programs:
        with pytest.raises(RuntimeError, match="have changed"):
            program(X)
    module.load_state_dict(state)
    assert torch.equal(programs[0](X), new(True)(X))


@pairs
def test_a_part_of_a_state_or_a_spoiled_one_is_refused(new):
    state = new(True).state_dict()
    _, name = state
    for spoiled in (
        {name: -1 - state[name] if name == "seed" else state[name].flip(0)},
        {**state, name: state[name] + 1},
        {**state, name: state[name].float()},
        {key: torch.zeros_like(value) for key, value in state.items()},
    ):
        module = new(False)
        with pytest.raises(RuntimeError, match="refused"):
            module.load_state_dict(spoiled, strict=False)
        with pytest.raises(RuntimeError, match="no valid state"):
            func.functional_call(module, spoiled, X)
        assert torch.equal(module(X), new(False)(X))
    getattr(module, name).add_(1)
    for use in (lambda: module(X), module.state_dict):
        with pytest.raises(RuntimeError, match="no valid state"):
            use()
    module.reset_parameters()
    assert_same_map(module, new(False))


@pairs
@pytest.mark.parametrize(
    "options",
    [
        {"multi_avg_fn": swa_utils.get_ema_multi_avg_fn(0.999)},
        {"avg_fn": swa_utils.get_ema_avg_fn(0.9)},
        {},
    ],
)
def test_an_average_of_weights_keeps_the_map(new, options):
    model = new(False)
    average = swa_utils.AveragedModel(model, use_buffers=True, **options)
    for _ in range(300):
        average.update_parameters(model)
    assert torch.equal(compiled(average)(X), model(X))
    assert_same_map(average.module, model)
    model.load_state_dict({key: (2 * each + each) / 3 for key, each in model.state_dict().items()})
    assert_same_map(model, new(False))


@pairs
def test_a_gradient_is_that_of_the_call(new):
    module, x = new(False), X.clone().requires_grad_()
    y, (expected,) = module(x), torch.autograd.grad(new(False)(x), x, X)
    for name, value in new(True).state_dict().items():
        getattr(module, name).copy_(value)
    module(x)
    assert torch.equal(torch.autograd.grad(y, x, X)[0], expected)


def test_an_operator_refuses_a_gradient_after_its_seed_has_changed():
    seed = torch.tensor(1)
    y = torch.ops.wht.rotation(X.clone().requires_grad_(), seed, False)
    seed.add_(1)
    with pytest.raises(RuntimeError, match="inplace"):
        y.sum().backward()


def test_the_members_of_an_ensemble_must_have_the_modules_options():
    members = [PAIRS["norm"](other) for other in (False, True)]
    states = func.stack_module_state(members)[1]
    with pytest.raises(RuntimeError, match="ensemble"):
        func.vmap(lambda state: func.functional_call(members[0], state, X))(states)


def test_what_was_stored_before_states_had_a_checksum(tmp_path):
    stored = torch.load(DATA / "modules-state.pt")
    dcp.save(stored["state"], checkpoint_id=tmp_path)

    def new():
        layers = ours.Rotation(24, 0), ours.KacRotation(24, 0), ours.KroneckerPlan(24)
        return torch.nn.Sequential(*layers)

    loaded, filled = new(), new()
    loaded.load_state_dict(stored["state"])
    dcp.load(filled.state_dict(), checkpoint_id=tmp_path)
    average = swa_utils.AveragedModel(filled, None, swa_utils.get_ema_avg_fn(), use_buffers=True)
    for _ in range(3):
        average.update_parameters(filled)
    pickled = torch.load(DATA / "modules-pickled.pt", weights_only=False)
    for model in (
        loaded,
        filled,
        average,
        compiled(pickled),
        pickled,
        torch.load(DATA / "modules-traced.pt", weights_only=False),
        torch.export.load(DATA / "modules-exported.pt2").module(),
    ):
        assert torch.equal(model(stored["x"]), stored["y"])


class Rotated(transformers.GPT2LMHeadModel):
    """distilgpt2, with one map that all its blocks share, and that they do not use."""

    def __init__(self, config, new):
        super().__init__(config)
        shared = new()
        for block in self.transformer.h:
            block.rotation = shared
        self.post_init()


@pairs
def test_a_pretrained_model(new, tmp_path):
    def assert_each_block_has(model, other):
        assert all(torch.equal(block.rotation(X), new(other)(X)) for block in model.transformer.h)

    # This checkpoint lacks the module's keys.
    model = Rotated.from_pretrained("distilbert/distilgpt2", lambda: new(True), n_layer=2)
    assert torch.equal(compiled(model.transformer.h[0].rotation)(X), new(True)(X))
    assert_each_block_has(model, True)
    model.save_pretrained(tmp_path)
    assert_each_block_has(Rotated.from_pretrained(tmp_path, lambda: new(False)), True)
