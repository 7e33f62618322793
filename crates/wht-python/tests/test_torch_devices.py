"""What a transform costs off the CPU, and tensors that are not plain memory."""

import pytest
import torch
import torch.distributed as dist
import wht.torch as ours
from torch import func
from torch.distributed.device_mesh import init_device_mesh
from torch.distributed.tensor import Partial, Replicate, Shard, distribute_module, distribute_tensor
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves

pytestmark = pytest.mark.filterwarnings("ignore")


class Counter(TorchDispatchMode):
    """Counts the operations that are no views, and the bytes that they read and write."""

    def __init__(self):
        super().__init__()
        self.operations, self.bytes = [], 0

    def __torch_dispatch__(self, operator, types, args=(), kwargs=None):
        result = operator(*args, **kwargs or {})
        if not operator.is_view and operator is not torch.ops.aten._unsafe_view.default:
            self.operations.append(operator)
            self.bytes += sum(x.nbytes for x in tree_leaves([args, result]) if torch.is_tensor(x))
        return result


@pytest.mark.parametrize("dtype", [torch.bfloat16, torch.float32])
@pytest.mark.parametrize("order", ["hadamard", "sequency", "paley", "kaczmarz", "linear"])
@pytest.mark.parametrize("bits", [7, 12])
@pytest.mark.parametrize("dim", [0, 1])
def test_each_direction_is_about_one_operation_for_each_stage(dim, bits, order, dtype):
    order = [(2 << (row + 1) % bits) - 1 for row in range(bits)] if order == "linear" else order
    shape = (1 << bits, 1 << 16)[:: 1 - 2 * dim]
    x = torch.empty(shape, dtype=dtype, device="meta", requires_grad=True)
    gradient = torch.empty_like(x)
    with Counter() as forward:
        y = ours.fwht(x, dim, "ortho", order=order)
    with Counter() as backward:
        torch.autograd.grad(y, x, gradient)
    for count in (forward, backward):
        assert bits < len(count.operations) <= bits + 5
        assert round(count.bytes / (2 * x.nbytes), 2) <= 2 * bits + 4


@pytest.mark.parametrize("place", [lambda m: m, lambda m: m.to("meta")])
@pytest.mark.parametrize("name", ["Rotation", "KacRotation"])
def test_a_rotation_does_not_work_out_its_signs_in_a_call(name, place):
    module, x = place(getattr(ours, name)(1000, 1)), torch.empty(4, 1000, device="meta")
    with Counter() as count:
        module.inverse(module(x))
    assert count.operations and not [op for op in count.operations if "right_shift" in str(op)]


def test_a_kronecker_length_keeps_its_precision_under_autocast():
    plan, x = ours.KroneckerPlan(768, "ortho"), torch.randn(3, 768)

    def gradient(x):
        return func.grad(lambda x: plan(x).square().sum())(x)

    def derivative(x):
        return func.jvp(plan, (x,), (x,))[1]

    torch.compiler.reset()
    with torch.autocast("cpu", torch.float16):
        for run in (lambda f: f, lambda f: torch.compile(f, fullgraph=True, backend="aot_eager")):
            torch.testing.assert_close(run(gradient)(x), 2 * x)
            assert round(float(run(derivative)(torch.full((768,), 200.0))[0]), 1) == 5542.6


def test_a_compiled_backward_off_the_cpu_keeps_its_precision_under_autocast(monkeypatch):
    """Autocast has no `meta`, so the CPU stands in for another device."""
    monkeypatch.setattr(ours._modes, "needs_array_operations", lambda x: True)
    plan, x = ours.KroneckerPlan(768, "ortho"), torch.randn(3, 768, requires_grad=True)
    torch.compiler.reset()
    with torch.autocast("cpu", torch.bfloat16):
        torch.compile(plan, fullgraph=True, backend="aot_eager")(x).square().sum().backward()
    torch.testing.assert_close(x.grad, 2 * x)


def test_a_tensor_without_its_memory_never_reaches_the_core():
    for call in (ours.fwht, ours.Rotation(8, 1)):
        for view in (lambda x: x, lambda x: x[1:], lambda x: x.T, lambda x: x[2]):
            for size in (0, 40):
                whole = torch.ones(8, 8)
                x = view(whole)
                whole.untyped_storage().resize_(size)
                with pytest.raises(ValueError, match="freed or resized"):
                    call(x)
        for layout in (torch.strided, torch.jagged):
            with pytest.raises(TypeError, match="nested"):
                call(
                    torch.nested.nested_tensor([torch.ones(2, 8), torch.ones(3, 8)], layout=layout)
                )
    signs = torch.ones(4, dtype=torch.uint8)
    signs.untyped_storage().resize_(0)
    with pytest.raises(ValueError, match="freed or resized"):
        torch.ops.wht.kac_rotation(torch.ones(8), signs, 8, False)


def distributed_tensors(mesh):
    x, y = torch.arange(1.0, 9).reshape(2, 4), torch.tensor([[10.0, -2, -4, 0], [26, -2, -4, 0]])
    for placement in (Replicate(), Shard(0), Shard(1), Partial()):
        spread = distribute_tensor(x, mesh, [placement]).requires_grad_()
        found = ours.fwht(spread)
        assert torch.equal(found.full_tensor(), y)
        assert found.placements == (placement if placement == Shard(0) else Replicate(),)
        found.full_tensor().square().sum().backward()
        assert torch.equal(spread.grad.full_tensor(), 8 * x)
    x, rotation = torch.arange(60.0).reshape(12, 5), ours.Rotation(12, 1)
    found = rotation(distribute_tensor(x, mesh, [Shard(1)]), 0)
    assert torch.equal(found.full_tensor(), rotation(x, 0))


def distributed_modules(mesh):
    x = torch.arange(768.0)
    for seed in (7, 8):
        module = distribute_module(ours.KacRotation(768, seed), mesh)
        assert torch.equal(module(x), ours.KacRotation(768, seed)(x))


def wrapped_models(mesh):
    from torch.distributed.fsdp import fully_shard

    def new(seed):
        return torch.nn.Sequential(torch.nn.Linear(8, 8), ours.Rotation(8, seed))

    x, expected = torch.arange(8.0), ours.Rotation(8, 5)(torch.arange(8.0))
    # This one gives every process the buffers of the first.
    model = torch.nn.parallel.DistributedDataParallel(new(5 + dist.get_rank()))
    model(x).sum().backward()
    assert torch.equal(model.module[1](x), expected)
    with torch.device("meta"):
        model = fully_shard(new(5), mesh=mesh)
    model.to_empty(device="cpu")
    for layer in model:
        layer.reset_parameters()
    model(x).sum().backward()
    assert torch.equal(model[1](x), expected)


def process(rank, file):
    dist.init_process_group("gloo", f"file://{file}", rank=rank, world_size=2)
    for check in (distributed_tensors, distributed_modules, wrapped_models):
        check(init_device_mesh("cpu", (2,)))
    dist.barrier()
    dist.destroy_process_group()


def test_on_two_processes(tmp_path, monkeypatch):
    monkeypatch.setenv("GLOO_SOCKET_IFNAME", "lo")
    torch.multiprocessing.spawn(process, (tmp_path / "meeting",), 2)
