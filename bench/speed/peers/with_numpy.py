"""Plain global kriging with NumPy and OpenBLAS, and the rate of that OpenBLAS's dgemm.

peer.py krige DIR REPEATS NUGGET SILL RANGE
    Predicts DIR/strip.csv from DIR/samples.csv into DIR/peer.csv, and writes the cells a second to DIR/peer-rate.csv.
peer.py dgemm DIR
    Writes the operations a second to DIR/dgemm.csv.
"""

import sys
import timeit
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, cholesky, solve_triangular
from scipy.spatial.distance import cdist

Array = NDArray[np.float64]
BATCH = 2000


def drift(rows: Array) -> Array:
    return np.column_stack([np.ones(len(rows)), rows[:, 2:4]])


class Kriging:
    """Kriging with external drift. Rows hold x, y, two covariates and, for samples, the value."""

    def __init__(self, samples: Array, nugget: float, sill: float, scale: float) -> None:
        self.places, self.nugget, self.sill, self.scale = samples[:, :2], nugget, sill, scale
        identity = np.eye(len(samples))
        factor = cholesky(self.covariance(samples) + nugget * identity, lower=True)
        self.whiten = np.asfortranarray(solve_triangular(factor, identity, lower=True))
        self.x, z = self.whiten @ drift(samples), self.whiten @ samples[:, 4]
        self.beta_covariance = np.linalg.inv(self.x.T @ self.x)
        self.beta = self.beta_covariance @ self.x.T @ z
        self.residuals = z - self.x @ self.beta

    def covariance(self, targets: Array) -> Array:
        """Returns a column for each target, in the order that BLAS takes without a copy."""
        c = cdist(targets[:, :2], self.places)
        c *= -1 / self.scale
        np.exp(c, out=c)
        c *= self.sill
        return c.T

    def predict(self, targets: Array) -> Array:
        """Returns a prediction and a variance for each target."""
        c = blas.dtrmm(1.0, self.whiten, self.covariance(targets), lower=True, overwrite_b=True)
        x = drift(targets)
        gap = x - c.T @ self.x
        variance = self.nugget + self.sill - np.einsum("ij,ij->j", c, c) + ((gap @ self.beta_covariance) * gap).sum(1)
        return np.column_stack([x @ self.beta + self.residuals @ c, variance])


def krige(folder: Path, repeats: int, nugget: float, sill: float, scale: float) -> None:
    samples, strip = (np.loadtxt(folder / name, delimiter=",", skiprows=1) for name in ("samples.csv", "strip.csv"))
    kriging = Kriging(samples, nugget, sill, scale)
    answers = np.empty((len(strip), 2))

    def predict_strip() -> None:
        for first in range(0, len(strip), BATCH):
            answers[first:first + BATCH] = kriging.predict(strip[first:first + BATCH])

    seconds = min(timeit.repeat(predict_strip, number=1, repeat=repeats))
    np.savetxt(folder / "peer.csv", answers, delimiter=",", header="pred,var", comments="")
    (folder / "peer-rate.csv").write_text(f"rate\n{len(strip) / seconds}\n")


def dgemm(folder: Path) -> None:
    n = 2000
    a = np.asfortranarray(np.random.default_rng(1).random((n, n)))
    c = np.zeros_like(a)
    seconds = min(timeit.repeat(lambda: blas.dgemm(1.0, a, a, c=c, overwrite_c=True), number=1, repeat=7))
    (folder / "dgemm.csv").write_text(f"rate\n{2 * n**3 / seconds}\n")


def main(task: str, folder: str, *numbers: str) -> None:
    libraries = Path("/proc/self/maps")
    if libraries.exists() and "openblas" not in libraries.read_text():
        sys.exit("this SciPy does not use OpenBLAS")
    if task == "dgemm":
        dgemm(Path(folder))
    else:
        krige(Path(folder), int(numbers[0]), *map(float, numbers[1:]))


if __name__ == "__main__":
    main(*sys.argv[1:])
