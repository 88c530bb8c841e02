"""SEIR by age and region, vectorised. Arguments: FOLDER TOLERANCE.

Prints the seconds from reading the tables to the result, then the totals of S, E, I and R on each of 366 days.
"""
import sys
import time
from pathlib import Path

import numpy as np
import numpy.typing as npt
from scipy.integrate import solve_ivp
from scipy.sparse import csr_matrix

Array = npt.NDArray[np.float64]


def main() -> None:
    folder, tolerance = Path(sys.argv[1]), float(sys.argv[2])
    began = time.perf_counter()
    contacts = np.loadtxt(folder / "contacts.csv", delimiter=",", skiprows=1)[:, 1:]
    people = np.loadtxt(folder / "people.csv", delimiter=",", skiprows=1)[:, 1:]
    origin, destination, share = np.loadtxt(folder / "travel.csv", delimiter=",", skiprows=1, unpack=True)
    travel = csr_matrix((share, (origin.astype(int) - 1, destination.astype(int) - 1)))

    def rates(_: float, state: Array) -> Array:
        s, e, i, _r = state.reshape(4, *people.shape)
        infection = 0.04 * s * (travel @ ((i / people) @ contacts.T))
        onset, recovery = e / 3, i / 5
        return np.concatenate([-infection, infection - onset, onset - recovery, recovery], axis=None)

    start = np.zeros((4, *people.shape))
    start[2, 0, :] = 10
    start[0] = people - start[2]
    solution = solve_ivp(rates, (0, 365), start.ravel(), method="DOP853", t_eval=np.arange(366), rtol=tolerance, atol=tolerance)
    totals = solution.y.reshape(4, -1, 366).sum(axis=1)
    print(time.perf_counter() - began, *totals.ravel())


main()
