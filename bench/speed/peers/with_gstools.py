"""Kriging and simulation with GSTools. It has no neighbourhoods and no blocks.

Its optional Rust core is left out: it is five times slower on 2,000 samples, and little different on 150.
"""

import gstools
import numpy as np

from job import REALISATIONS, Answers, Array, Job, Predictor

CHUNK = 2000


def prepare(job: Job) -> Predictor:
    gstools.config.NUM_THREADS = job.threads
    if not job.everyday:
        model = gstools.Exponential(dim=2, var=job.sill, len_scale=job.scale, nugget=job.nugget)
        drifting = gstools.krige.ExtDrift(model, job.places.T, job.values, job.covariates.T, pseudo_inv=False)
        return lambda targets: dict(zip(["pred", "var"], drifting(
            targets[:, :2].T, ext_drift=targets[:, 2:].T, chunk_size=CHUNK, store=False)))

    model = gstools.Exponential(dim=2)
    model.fit_variogram(*gstools.vario_estimate(job.places.T, job.values))
    ordinary = gstools.krige.Ordinary(model, job.places.T, job.values, pseudo_inv=False)

    def exceedance(targets: Array) -> Answers:
        mean, variance = ordinary(targets[:, :2].T, chunk_size=CHUNK, store=False)
        return job.exceedance(mean, variance, model.nugget)

    def simulate(targets: Array) -> Answers:
        field = gstools.CondSRF(ordinary, mode_no=100)
        field.set_pos(targets[:, :2].T)
        return job.share_exceeding(np.column_stack([field(seed=seed) for seed in range(REALISATIONS)]))

    return simulate if job.task == "simulate" else exceedance
