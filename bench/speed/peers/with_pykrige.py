"""Kriging with PyKrige. It has no neighbourhoods with a drift, no blocks and no simulation."""

import numpy as np
from pykrige import OrdinaryKriging, UniversalKriging, uk

from job import Answers, Array, Job, Predictor, in_batches

# UniversalKriging always cross-validates, for two minutes on 2,000 samples. The job does not ask for that.
uk._find_statistics = lambda *_: (np.ones(3), np.ones(3), np.ones(3))


def prepare(job: Job) -> Predictor:
    # Every call inverts the matrix again, so batches are as large as about 300 MB of it allows.
    batch = 40_000_000 // len(job.values)
    if job.everyday:
        ordinary = OrdinaryKriging(*job.places.T, job.values, "exponential", nlags=30, weight=True)

        def exceedance(targets: Array) -> Answers:
            mean, variance = ordinary.execute("points", *targets[:, :2].T, backend="vectorized")
            return job.exceedance(mean.data, variance.data, ordinary.variogram_model_parameters[2])

        return in_batches(exceedance, batch)

    # Its range is where the correlation is exp(-3).
    model = {"psill": job.sill, "range": 3 * job.scale, "nugget": job.nugget}
    universal = UniversalKriging(*job.places.T, job.values, "exponential", model,
                                 drift_terms=["specified"], specified_drift=list(job.covariates.T))

    def predict(targets: Array) -> Answers:
        mean, variance = universal.execute("points", *targets[:, :2].T, specified_drift_arrays=list(targets[:, 2:].T))
        return {"pred": mean.data, "var": variance.data}

    return in_batches(predict, batch)
