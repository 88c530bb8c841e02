"""What a SciPy user would write in place of `kermack run sirs --json`."""

import json

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint


def sirs(y: NDArray[np.float64], _t: float, b: float, k: float, r: float) -> list[float]:
    S, I, R = y
    return [-b * S * I + r * R, b * S * I - k * I, k * I - r * R]


t = np.linspace(0, 365, 366)
S, I, R = odeint(sirs, [999, 1, 0], t, args=(0.001, 0.5, 1 / 60), rtol=1e-8, atol=1e-8).T
print(json.dumps({"t": t.tolist(), "S": S.tolist(), "I": I.tolist(), "R": R.tolist()}))
