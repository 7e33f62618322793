"""Single-pixel imaging: a photograph from 10% of its Walsh measurements, in three sequences.

A single-pixel camera shows a scene one pattern at a time, and each measurement is one coefficient
of the 2-D transform. It must choose its patterns before it has seen the scene.

    python single_pixel.py [OUTPUT.png]      (needs Pillow)
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import wht
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

PHOTOGRAPH = Path(__file__).parents[2] / "wht/examples/data/camera.png"


def reconstruct(scene: NDArray[Any], order: str, rank: NDArray[Any]) -> NDArray[Any]:
    """The picture from the tenth of the patterns with the lowest rank."""
    coefficients = wht.fwhtn(scene, order=order)
    coefficients.flat[np.argsort(rank, axis=None, kind="stable")[scene.size // 10 :]] = 0
    return wht.ifwhtn(coefficients, order=order)


def main() -> None:
    scene = np.asarray(Image.open(PHOTOGRAPH).convert("L"), float)
    down, across = np.indices(scene.shape)
    pictures = {"The photograph": scene}
    for name, order, rank in [
        ("Natural", "hadamard", down * scene.shape[1] + across),
        ("Zig-zag", "sequency", down + across),
        # A pattern with these numbers of sign changes is this many rectangular blocks.
        ("Cake-cutting", "sequency", (down + 1) * (across + 1)),
    ]:
        picture = reconstruct(scene, order, rank)
        label = f"{name}: {10 * np.log10(255**2 / np.mean((picture - scene) ** 2)):.2f} dB"
        pictures[label] = picture
        print(label)

    side, caption = len(scene), 44
    sheet = Image.new("L", (2 * side, 2 * (side + caption)), 255)
    for index, (label, picture) in enumerate(pictures.items()):
        left, top = index % 2 * side, index // 2 * (side + caption)
        sheet.paste(Image.fromarray(picture.round().clip(0, 255).astype(np.uint8)), (left, top))
        ImageDraw.Draw(sheet).text((left + 8, top + side + 6), label, 0, ImageFont.load_default(26))
    sheet.save(sys.argv[1] if len(sys.argv) > 1 else "single-pixel.png", optimize=True)


if __name__ == "__main__":
    main()
