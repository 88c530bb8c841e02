"""The boarding-school fit as a SciPy user would write it: one start, no intervals.

Prints beta and gamma. Given a number of repeats, it also prints the median seconds of one search.
"""
import sys
import time

import numpy as np
import numpy.typing as npt
from scipy.integrate import odeint
from scipy.optimize import least_squares

Array = npt.NDArray[np.float64]
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
DAYS = np.arange(15.0)


def rates(state: Array, _: float, beta: float, gamma: float) -> list[float]:
    infection = beta * state[0] * state[1] / 763
    return [-infection, infection - gamma * state[1], gamma * state[1]]


def residuals(values: Array) -> Array:
    gaps: Array = odeint(rates, [762, 1, 0], DAYS, args=tuple(values))[1:, 1] - IN_BED
    return gaps


def search() -> tuple[Array, float]:
    began = time.perf_counter()
    return least_squares(residuals, [1.5, 0.5], bounds=(0.01, 10)).x, time.perf_counter() - began


print(*search()[0])
if len(sys.argv) > 1:
    print(np.median([search()[1] for _ in range(int(sys.argv[1]))]))
