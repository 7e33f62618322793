"""Folds a rotation into a linear layer's weights, as quantisers such as QuaRot do.

For an orthogonal R, ``W x = (W Rᵀ)(R x)``. The rows of ``W Rᵀ`` are the rotated rows of ``W``.
So the layer's output stays the same, while its inputs lose the outliers that hurt a quantiser.
"""

import copy

import torch
import wht.torch


def folded(layer: torch.nn.Linear, rotation: torch.nn.Module) -> torch.nn.Module:
    rotated = copy.deepcopy(layer)
    with torch.no_grad():
        rotated.weight.copy_(rotation(layer.weight))
    return torch.nn.Sequential(rotation, rotated)


def main() -> None:
    torch.manual_seed(0)
    layer, x = torch.nn.Linear(3584, 64), torch.randn(8, 3584)
    x[:, 7] = 100
    for rotation in (wht.torch.KroneckerPlan(3584, "ortho"), wht.torch.Rotation(3584, seed=1)):
        torch.testing.assert_close(folded(layer, rotation)(x), layer(x), atol=1e-4, rtol=0)
        print(
            f"{rotation}: the same output, and the largest input is {rotation(x).abs().max():.1f}"
        )


if __name__ == "__main__":
    main()
