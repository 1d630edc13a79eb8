"""Geographically weighted regression with mgwr, which predicts no variance."""

import numpy as np
from mgwr.gwr import GWR

from job import Answers, Array, Job, Predictor, in_batches, with_intercept


def prepare(job: Job) -> Predictor:
    model = GWR(job.places, job.values[:, None], job.covariates, bw=100, kernel="bisquare", fixed=False, n_jobs=1)

    def predict(targets: Array) -> Answers:
        # A given scale spares it the fit at every sample, and lite its diagnostics.
        local = model.predict(targets[:, :2], targets[:, 2:], 1.0, np.zeros(len(job.values)), {"lite": True})
        return {"pred": (with_intercept(targets[:, 2:]) * local.params).sum(axis=1)}

    # It fails on more targets than samples.
    return in_batches(predict, len(job.values))
