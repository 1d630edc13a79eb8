"""Gaussian processes with GPBoost: exact, or by Vecchia's approximation where the job has neighbourhoods.

It maximises the likelihood, not the restricted one. With a trend, its variance lacks the trend's part, and so is
computed but not compared.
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
        # It has no local trend, so this is simple kriging. That needs no fit, and so no neighbours among the samples.
        model.set_prediction_data(vecchia_pred_type="order_obs_first_cond_obs_only", num_neighbors_pred=job.neighbours)

        def predict_locally(targets: Array) -> Answers:
            places = targets[:, :2] - origin
            result = model.predict(y=job.values, cov_pars=given, gp_coords_pred=places, predict_var=True)
            return {"pred": result["mu"], "var": result["var"]}

        return predict_locally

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
