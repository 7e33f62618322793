import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
import wht
import wht.torch
from wht.torch import fwht, hadamard_transform, ifwht

ORDERS = ["hadamard", "sequency", "kaczmarz", (1, 3, 7)]


@pytest.mark.parametrize(
    "dtype", [torch.float16, torch.bfloat16, torch.float32, torch.float64, torch.complex64]
)
@pytest.mark.parametrize("dim", [0, -1])
def test_the_bits_are_numpys(dtype, dim):
    x = torch.randn(16, 256).to(dtype)
    wide = x.float() if dtype == torch.bfloat16 else x
    for ours, numpys in [(fwht, wht.fwht), (ifwht, wht.ifwht)]:
        expected = torch.from_numpy(numpys(wide.numpy(), None, dim, "ortho", order="kaczmarz")).to(
            dtype
        )
        assert torch.equal(ours(x, dim, "ortho", order="kaczmarz"), expected)
        assert torch.equal(ours(x.T, 1 + dim, "ortho", order="kaczmarz"), expected.T)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("norm", [None, "ortho", "forward"])
@pytest.mark.parametrize("transform", [fwht, ifwht])
def test_gradients_to_second_order(transform, norm, order):
    x = torch.randn(8, 2, dtype=torch.float64, requires_grad=True)
    for check in (torch.autograd.gradcheck, torch.autograd.gradgradcheck):
        assert check(lambda x: transform(x, 0, norm, order=order) ** 2, x)


def test_hadamard_transform_pads_scales_and_cuts():
    x = torch.randn(3, 12, dtype=torch.float64, requires_grad=True)
    for scale in (0.3, 0.0):
        expected = x.detach().numpy() @ wht.matrix(16)[:12, :12] * scale
        np.testing.assert_allclose(hadamard_transform(x, scale).detach(), expected, atol=1e-12)
    assert torch.autograd.gradcheck(lambda x: hadamard_transform(x, 0.3), x)


def test_vmap():
    x = torch.randn(8, 3, 4)
    assert torch.equal(torch.vmap(lambda x: fwht(x, 0), in_dims=1, out_dims=1)(x), fwht(x, 0))


@pytest.mark.parametrize("dynamic", [False, True])
def test_compile(dynamic):
    def model(x):
        return hadamard_transform(ifwht(x, 0, order=(1, 3, 7)), 0.5) + fwht(
            x, 0, "ortho", order="kaczmarz"
        )

    x = torch.randn(8, 12, requires_grad=True)
    results = [f(x) for f in (model, torch.compile(model, fullgraph=True, dynamic=dynamic))]
    torch.testing.assert_close(*results)
    torch.testing.assert_close(*(torch.autograd.grad(y.square().sum(), x) for y in results))


def test_the_operators():
    x, ops = torch.randn(4, 8, requires_grad=True), torch.ops.wht
    for operator, arguments in [
        (ops.transform, (1, "kaczmarz", "ortho", None, False)),
        (ops.transform, (0, "hadamard", "backward", 0.5, False)),
        (ops.padded_transform, ()),
        (ops.rotation, (torch.tensor(3), True)),
        (ops.kac_rotation, (torch.arange(4, dtype=torch.uint8), 5, False)),
        (ops.kronecker, (torch.tensor([[1, 1], [-1, 1]], dtype=torch.int8), "ortho", False)),
    ]:
        torch.library.opcheck(operator, (x, *arguments))
    options = (0, "kaczmarz", "backward", 0.3, True)
    assert torch.autograd.gradcheck(
        lambda x: ops.transform(x, *options), x.double().T, check_forward_ad=True
    )


def test_a_program_that_the_first_release_exported():
    assert str(torch.ops.wht.transform.default._schema) == (
        "wht::transform(Tensor x, SymInt dim, str order, str norm, float? scale, bool inverse)"
        " -> Tensor"
    )
    program = torch.export.load(Path(__file__).parent / "data/exported.pt2").module()
    x = torch.randn(3, 8)
    assert torch.equal(program(x), fwht(x, order="sequency"))
    assert torch.equal(torch.func.jvp(program, (x,), (x,))[1], program(x))


def test_a_tensor_as_the_scale():
    x, scale = (
        torch.randn(3, 12, dtype=torch.float64),
        torch.tensor(0.3, dtype=torch.float64, requires_grad=True),
    )
    for function in (
        hadamard_transform,
        torch.compile(hadamard_transform, fullgraph=True, backend="aot_eager"),
    ):
        y = function(x, scale)
        assert torch.equal(y, hadamard_transform(x, 0.3))
        torch.testing.assert_close(
            torch.autograd.grad(y.sum(), scale)[0], hadamard_transform(x).sum()
        )


def test_one_compiled_program_serves_every_width():
    torch.compiler.reset()
    graphs = []

    def model(x, scale):
        return hadamard_transform(hadamard_transform(x, x.shape[-1] ** -0.5), scale)

    compiled = torch.compile(
        model, fullgraph=True, dynamic=True, backend=lambda graph, _: graphs.append(graph) or graph
    )
    for width in (3, 8, 12, 20, 33, 64, 200, 300, 1000, 3584):
        x = torch.randn(5, width)
        assert torch.equal(compiled(x, 1 / width), model(x, 1 / width))
    assert len(graphs) == 1


def test_the_storage_can_still_be_resized():
    for needs_gradient in (False, True):
        x = torch.ones(4)
        y = fwht(x.requires_grad_(needs_gradient))
        for tensor in (x.requires_grad_(False), y.data):
            assert tensor.untyped_storage().resizable()
    assert fwht(x).resize_(8).shape == x.resize_(8).shape == (8,)


def test_views_with_a_lazy_sign_or_conjugate():
    z = torch.randn(4, 8, dtype=torch.complex64)
    assert torch.equal(fwht(z.conj()), fwht(z.conj().resolve_conj()))
    assert torch.equal(fwht(z.conj().imag), fwht(-z.imag))
    assert fwht(torch.empty(0, 8)).shape == fwht(torch.empty(0, 8), 0).shape == (0, 8)


def test_integers_are_exact_or_an_error():
    x = torch.full((2, 256), 255, dtype=torch.uint8)
    for y in (fwht(x), torch.vmap(fwht)(x), wht.torch.fwhtn(x, 1)):
        assert y.dtype == torch.int64 and y[1, 0] == 65280
    assert ifwht(x).dtype == wht.torch.Rotation(256, 1)(x).dtype == torch.float64
    for function in (fwht, torch.vmap(fwht)):
        with pytest.raises(OverflowError):
            function(torch.full((2, 2), 2**62))


def test_a_missing_private_name_leads_to_array_operations():
    script = """
import torch
del torch._C._AutoDispatchBelowAutograd
query = torch._C._are_functorch_transforms_active
del torch._C._are_functorch_transforms_active
from wht.torch import fwht
torch._C._are_functorch_transforms_active = query
x = torch.tensor([1.0, 2, 3, 4])
assert torch.func.grad(lambda x: fwht(x).square().sum())(x).tolist() == [8, 16, 24, 32]
assert fwht(x).tolist() == [10, -2, -4, 0]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_workers_do_not_keep_the_flushing_of_subnormals():
    script = """
import subprocess
import sys
from pathlib import Path

import numpy as np, torch, wht
x = np.full((64, 4096), 1e-42, np.float32)
def bits(workers):
    return wht.fwht(x, workers=workers).tobytes()
for flushes in (True, False, True):
    torch.set_flush_denormal(flushes)
    assert bits(2) == bits(1) and any(bits(2)) != flushes
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_errors():
    for x in ([1.0, 2.0], torch.ones(4).to_sparse(), torch.ones(4, dtype=torch.float8_e5m2)):
        with pytest.raises(TypeError, match="tensor"):
            fwht(x)
    for x in (
        torch.ones(3584),
        torch.ones(3584, requires_grad=True),
        torch.ones(3584, device="meta"),
    ):
        with pytest.raises(ValueError, match=r"power of two.*KroneckerPlan"):
            fwht(x)
        with pytest.raises(ValueError, match="norm"):
            fwht(x[:4], norm="none")
        with pytest.raises(IndexError):
            fwht(x, 1)
        with pytest.raises(ValueError, match="last dimension"):
            wht.torch.Rotation(8, 1)(x)
    with pytest.raises(ValueError, match="finite"):
        hadamard_transform(torch.ones(4), float("nan"))
