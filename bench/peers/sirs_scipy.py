"""SIRS for 365 days with SciPy.

Arguments: TOLERANCE SECONDS [odeint|DOP853]. Prints the median microseconds a solve, then the final S, I and R.
"""

import argparse
from statistics import median
from time import perf_counter

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint, solve_ivp

START = (999.0, 1.0, 0.0)


def rates(_t: float, y: NDArray[np.float64]) -> tuple[float, float, float]:
    s, i, r = y.tolist()  # Python's floats are quicker one at a time than NumPy's.
    infected, recovered, waned = 0.001 * s * i, 0.5 * i, r / 60
    return waned - infected, infected - recovered, recovered - waned


def solve(method: str, tolerance: float) -> NDArray[np.float64]:
    if method == "odeint":
        return np.asarray(odeint(rates, START, (0, 365), rtol=tolerance, atol=tolerance, mxstep=100_000, tfirst=True)[-1])
    return np.asarray(solve_ivp(rates, (0, 365), START, method=method, rtol=tolerance, atol=tolerance).y[:, -1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tolerance", type=float)
    parser.add_argument("seconds", type=float)
    parser.add_argument("method", nargs="?", choices=("odeint", "DOP853"), default="odeint")
    args = parser.parse_args()

    # The warm-up lasts a twentieth of the time, and the solves that fit in it make a batch.
    batch, start = 0, perf_counter()
    while batch == 0 or perf_counter() - start < args.seconds / 20:
        final = solve(args.method, args.tolerance)
        batch += 1
    times: list[float] = []
    start = perf_counter()
    while not times or perf_counter() - start < args.seconds:
        before = perf_counter()
        for _ in range(batch):
            solve(args.method, args.tolerance)
        times.append((perf_counter() - before) / batch)
    print(f"{1e6 * median(times):.3f}", *(f"{value:.17g}" for value in final))


if __name__ == "__main__":
    main()
