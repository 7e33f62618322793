"""An impulse response from the answer to a maximum-length sequence, with additions alone.

Each shift of such a sequence is a row of the Hadamard matrix, once its samples are put in the order
of the shift register's states. So the correlation with all shifts is one transform.
"""

import importlib
from typing import Any

import numpy as np
import wht
from numpy.typing import NDArray

# It ships no types.
signal: Any = importlib.import_module("scipy.signal")


def impulse_response(bits: NDArray[Any], recorded: NDArray[np.float64]) -> NDArray[np.float64]:
    """`recorded` is one period of the steady answer to the signal ``1 - 2 * bits``."""
    n, powers = len(bits), 1 << np.arange(len(bits).bit_length())
    states = powers @ [np.roll(bits, -shift) for shift in range(len(powers))]
    # A shift's row is read off at the times when the register holds a single 1.
    times = np.argsort(states)[powers - 1]
    rows = powers @ bits[(times[:, None] - np.arange(n)) % n]
    ordered = np.zeros(n + 1)
    ordered[states] = recorded
    correlations = wht.fwht(ordered)
    # A sequence's correlation with its other shifts is -1, not 0. Output 0 makes up for that.
    response: NDArray[np.float64] = (correlations[rows] - correlations[0]) / (n + 1)
    return response


def main() -> None:
    bits, known = signal.max_len_seq(12)[0].astype(np.int64), signal.firwin(31, 0.3)
    two_periods = signal.lfilter(known, 1, np.tile(1.0 - 2 * bits, 2))
    found = impulse_response(bits, two_periods[len(bits) :])
    np.testing.assert_allclose(found, np.pad(known, (0, len(bits) - len(known))), atol=1e-12)
    print("The filter's 31 taps are found to within", np.abs(found[:31] - known).max())


if __name__ == "__main__":
    main()
