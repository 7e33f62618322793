"""The S-matrix transform of Hadamard spectroscopy, for lengths 2^k - 1.

S is the matrix in sequency order without its first row and column, with 1 for each -1, an open
slit, and 0 for each 1. A measurement is the light that comes through one row's open slits.

This S is not cyclic, as an instrument's mask usually is. For such a mask, see docs/switching.md.
"""

import numpy as np
import wht
from numpy.typing import ArrayLike, NDArray


def measure(spectrum: ArrayLike) -> NDArray[np.float64]:
    """``S @ spectrum``. Output 0 of the transform is the sum over all slits."""
    y = wht.fwht(np.r_[0.0, spectrum], order="sequency")
    measurements: NDArray[np.float64] = (y[0] - y[1:]) / 2
    return measurements


def recover(measurements: ArrayLike) -> NDArray[np.float64]:
    """Undoes `measure`. The unknown sum over all slits would change only the dropped element."""
    return -2 * wht.ifwht(np.r_[0.0, measurements], order="sequency")[1:]


def main() -> None:
    assert measure([2, 0, 5]).tolist() == [5, 2, 7]
    spectrum = np.random.default_rng(0).random(255)
    slits = wht.matrix(256, "sequency")[1:, 1:] < 0
    np.testing.assert_allclose(measure(spectrum), slits @ spectrum)
    np.testing.assert_allclose(recover(measure(spectrum)), spectrum)
    print("[2, 0, 5] is measured as", measure([2, 0, 5]), "and recovered as", recover([5, 2, 7]))


if __name__ == "__main__":
    main()
