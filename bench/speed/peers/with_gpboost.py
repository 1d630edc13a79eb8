"""Gaussian processes with GPBoost: exact, or by Vecchia's approximation where the job has neighbourhoods.

It maximises the likelihood, not the restricted one. Its trend is one for the whole site, and its variance lacks the
trend's part, so that is computed but not compared.
"""

import numpy as np
from gpboost import GPModel

from job import Answers, Array, Job, Predictor, fitted, in_batches, with_intercept


def prepare(job: Job) -> Predictor:
    origin, drift = job.places.mean(axis=0), with_intercept(job.covariates)
    given = np.array([job.nugget, job.sill, job.scale])
    model = GPModel(gp_coords=job.places - origin, cov_function="exponential", num_parallel_threads=job.threads,
                    gp_approx="vecchia" if job.neighbours else "none", num_neighbors=1 if job.neighbours else None)

    if job.neighbours:
        # A trend by least squares spares it a fit, and so the samples' own neighbours.
        beta = np.linalg.lstsq(drift, job.values, rcond=None)[0]
        residuals = job.values - drift @ beta
        model.set_prediction_data(vecchia_pred_type="order_obs_first_cond_obs_only", num_neighbors_pred=job.neighbours)
        return lambda targets: {"pred": with_intercept(targets[:, 2:]) @ beta + model.predict(
            y=residuals, cov_pars=given, gp_coords_pred=targets[:, :2] - origin, predict_var=True)["mu"]}

    params: dict[str, object] = {} if job.everyday else {"init_cov_pars": given}
    if not job.everyday and job.task != "fit":
        params |= {"estimate_cov_par_index": [0, 0, 0], "maxit": 1}
    model.fit(job.values, drift, params)
    nugget, sill, scale = np.ravel(model.get_cov_pars(format_pandas=False))
    if job.task == "fit":
        return fitted(nugget, sill, scale)

    def predict(targets: Array) -> Answers:
        trend = with_intercept(targets[:, 2:2 + job.covariates.shape[1]])
        result = model.predict(gp_coords_pred=targets[:, :2] - origin, X_pred=trend, predict_var=True)
        return job.exceedance(result["mu"], result["var"], nugget) if job.everyday else {"pred": result["mu"]}

    return in_batches(predict, 1000)
