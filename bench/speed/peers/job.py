"""What the benchmark asks of a peer, and what the peers' answers have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Array = NDArray[np.float64]
Answers = dict[str, Array]
# Targets are rows of x, y and two covariates.
Predictor = Callable[[Array], Answers]

REALISATIONS = 200


@dataclass(frozen=True)
class Job:
    task: str
    everyday: bool
    threads: int
    neighbours: int  # 0 for all
    block: bool
    cell: float
    threshold: int
    nugget: float
    sill: float
    scale: float
    places: Array
    covariates: Array
    values: Array  # of an everyday job, their logarithms, with half the limit for a non-detect

    def exceedance(self, mean: Array, variance: Array, nugget: float) -> Answers:
        """Takes a small cell for its centre less the nugget, which raises the values' mean by exp(nugget / 2)."""
        spread = np.sqrt(np.maximum(variance - nugget, 1e-12))
        return {f"p_gt_{self.threshold}": ndtr((mean + nugget / 2 - np.log(self.threshold)) / spread)}

    def share_exceeding(self, realisations: Array) -> Answers:
        """Takes a row of logarithms for each target."""
        return {f"p_gt_{self.threshold}": (realisations > np.log(self.threshold)).mean(axis=1)}


def read_job(given: dict[str, str]) -> Job:
    text = np.loadtxt(Path(given["samples"]), delimiter=",", skiprows=1, dtype=str)
    table = np.char.lstrip(text, "<").astype(float)
    everyday, values = given["everyday"] == "true", table[:, -1]
    if everyday:
        values = np.log(np.where(np.char.startswith(text[:, -1], "<"), values / 2, values))
    return Job(
        task=given["task"], everyday=everyday, threads=int(given["threads"]), neighbours=int(given["neighbours"]),
        block=given["block"] == "true", cell=float(given["cell"]), threshold=int(given["threshold"]),
        nugget=float(given["nugget"]), sill=float(given["sill"]), scale=float(given["scale"]),
        # GPBoost misreads a view of a column.
        places=table[:, :2].copy(), covariates=table[:, 2:-1].copy(), values=values.copy())


def with_intercept(covariates: Array) -> Array:
    return np.column_stack([np.ones(len(covariates)), covariates])


def in_batches(predict: Predictor, size: int) -> Predictor:
    def batched(targets: Array) -> Answers:
        parts = [predict(targets[first:first + size]) for first in range(0, len(targets), size)]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    return batched


def fitted(nugget: float, sill: float, scale: float) -> Predictor:
    """The answer to a job that asks for the variogram alone."""
    return lambda _: {"nugget": np.array([nugget]), "sill": np.array([sill]), "scale": np.array([scale])}
