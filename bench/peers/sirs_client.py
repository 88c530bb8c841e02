"""SIRS for 365 days as a data frame with a row for each day, by the package kermack and by each method of solve_ivp.

Argument: ERROR. Prints a line for each: its name, its tolerance, its error, and the median milliseconds of a call.
"""

import argparse
from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter

import kermack
import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from sirs_scipy import START, rates

DAYS = np.arange(366.0)
TOLERANCES = [10 ** (-4 - step / 2) for step in range(17)]

# Radau and BDF are for stiff models, which this is not.
METHODS = ("LSODA", "DOP853", "RK45")


def by_scipy(method: str, tolerance: float) -> pd.DataFrame:
    run = solve_ivp(rates, (0, 365), START, method=method, t_eval=DAYS, rtol=tolerance, atol=tolerance)
    return pd.DataFrame({"t": run.t, "S": run.y[0], "I": run.y[1], "R": run.y[2]})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("error", type=float)
    bound = parser.parse_args().error
    model = kermack.Model("sirs")
    solvers: dict[str, Callable[[float], pd.DataFrame]] = {
        "Kermack": lambda tolerance: model.run(until=365, every=1, rtol=tolerance).to_pandas(),
        **{method: partial(by_scipy, method) for method in METHODS},
    }
    truth = by_scipy("DOP853", 3e-14).to_numpy()[1:]

    def error(name: str, tolerance: float) -> float:
        return float(np.abs(solvers[name](tolerance).to_numpy()[1:] / truth - 1).max())

    # A lucky loose tolerance does not count: every tighter one must reach the error too.
    chosen = {name: TOLERANCES[max(at + 1 if error(name, each) > bound else 0 for at, each in enumerate(TOLERANCES))] for name in solvers}

    # They take turns, so that a slow spell of the machine falls on all alike. The first half is the warm-up.
    times: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(20):
        for name, solve in solvers.items():
            start = perf_counter()
            while (before := perf_counter()) - start < 0.15:
                solve(chosen[name])
                times[name].append(perf_counter() - before)
    for name, taken in times.items():
        print(name, chosen[name], error(name, chosen[name]), 1000 * median(taken[len(taken) // 2:]))


if __name__ == "__main__":
    main()
