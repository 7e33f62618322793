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


def test_opcheck():
    x = torch.randn(4, 8, requires_grad=True)
    for arguments in [
        (x, 1, "kaczmarz", "ortho", None, False),
        (x.T, 0, "hadamard", "backward", 0.5, False),
    ]:
        torch.library.opcheck(torch.ops.wht.transform, arguments)


def test_errors():
    with pytest.raises(ValueError, match="CPU"):
        fwht(torch.empty(4, device="meta"))
    with pytest.raises(TypeError, match="floats"):
        fwht(torch.ones(4, dtype=torch.int32))
    with pytest.raises(ValueError, match="power of two"):
        fwht(torch.ones(6))
