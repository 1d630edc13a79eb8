"""Global kriging as one would write it: one Cholesky factor, inverted, then a triangular product for each batch."""

import numpy as np
from scipy.linalg import blas, cholesky, solve_triangular
from scipy.spatial.distance import cdist

from job import Answers, Array, Job, Predictor, in_batches, with_intercept


def prepare(job: Job) -> Predictor:
    def covariance(places: Array) -> Array:
        """Returns a column for each place, in the order that BLAS takes without a copy."""
        c: Array = cdist(places, job.places)
        c *= -1 / job.scale
        np.exp(c, out=c)
        c *= job.sill
        return c.T

    identity = np.eye(len(job.places))
    factor = cholesky(covariance(job.places) + job.nugget * identity, lower=True)
    whiten = np.asfortranarray(solve_triangular(factor, identity, lower=True))
    drift, values = whiten @ with_intercept(job.covariates), whiten @ job.values
    beta_covariance = np.linalg.inv(drift.T @ drift)
    beta = beta_covariance @ drift.T @ values
    residuals = values - drift @ beta

    def predict(targets: Array) -> Answers:
        c = blas.dtrmm(1.0, whiten, covariance(targets[:, :2]), lower=True, overwrite_b=True)
        x = with_intercept(targets[:, 2:])
        gap = x - c.T @ drift
        variance = job.nugget + job.sill - np.einsum("ij,ij->j", c, c) + ((gap @ beta_covariance) * gap).sum(1)
        return {"pred": x @ beta + residuals @ c, "var": variance}

    return in_batches(predict, 1000)
