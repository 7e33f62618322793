"""Quantises the activations of a language model to 4 bits, with and without a rotation.

A few inputs of each linear layer are far larger than the rest, and 4 bits then leave nothing for
the others. A rotation spreads them out. It is folded into the weights, so that the layer computes
what it did: for an orthogonal R, ``x W = (x Rᵀ)(R W)``.

It needs ``transformers``, and downloads distilgpt2 from huggingface.co.
"""

from typing import Any

import torch
import wht.torch
from torch import Tensor
from transformers import AutoModelForCausalLM, AutoTokenizer

MODEL = "distilbert/distilgpt2"
TEXT = (
    "The town lies at the mouth of a river, about two hours by train from the capital. For most of "
    "its history, the people who lived there made their living from the sea. The men went out in "
    "the morning and came back in the evening, and the women sold the fish in the market. When the "
    "railway was built, at the end of the nineteenth century, the first visitors began to arrive. "
    "They came for the fresh air and the long beach, and many of them decided to stay. Today there "
    "are only a few boats left in the harbour, and most of the old houses have been turned into "
    "hotels and restaurants. In the summer the streets are full of people, but in the winter the "
    "town is as quiet as it was a hundred years ago."
)


def in_four_bits(x: Tensor) -> Tensor:
    """Rounds each vector to the levels from -7 to 7 of a step of its own."""
    step = x.abs().amax(-1, keepdim=True) / 7
    return (x / step).round() * step


def perplexity(*, rotates: bool, quantises: bool) -> float:
    model: Any = AutoModelForCausalLM.from_pretrained(MODEL)
    for seed, layer in enumerate(model.transformer.h.modules()):
        # GPT-2's linear layers have this name, and an input in each row of their weights.
        if type(layer).__name__ != "Conv1D":
            continue
        if rotates:
            rotation = wht.torch.Rotation(len(layer.weight), seed)
            layer.weight.copy_(rotation(layer.weight, dim=0))
            layer.register_forward_pre_hook(lambda _, inputs, rotation=rotation: rotation(*inputs))
        if quantises:
            layer.register_forward_pre_hook(lambda _, inputs: in_four_bits(*inputs))
    tokenizer: Any = AutoTokenizer.from_pretrained(MODEL)
    tokens = tokenizer(TEXT, return_tensors="pt").input_ids
    return float(model(tokens, labels=tokens).loss.exp())


@torch.no_grad()
def main() -> None:
    exact, folded = (perplexity(rotates=rotates, quantises=False) for rotates in (False, True))
    plain, rotated = (perplexity(rotates=rotates, quantises=True) for rotates in (False, True))
    print(f"Perplexity in float32: {exact:.1f}, and {folded:.1f} with the rotations folded in")
    print(f"With 4-bit activations: {plain:.1f} without the rotations, and {rotated:.1f} with them")
    assert abs(folded - exact) < 0.01 and rotated < plain / 5


if __name__ == "__main__":
    main()
