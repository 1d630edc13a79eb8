"""Gaussian processes with GPBoost: exact, or by Vecchia's approximation where the job has neighbourhoods.

It maximises the likelihood, not the restricted one. Its trend is one for the whole site, and is taken as known.
"""

import numpy as np
from gpboost import GPModel

from job import Answers, Array, Job, Predictor, fitted, in_batches, with_intercept


def prepare(job: Job) -> Predictor:
    origin = job.places.mean(axis=0)
    model = GPModel(gp_coords=job.places - origin, cov_function="exponential", num_parallel_threads=job.threads,
                    gp_approx="vecchia" if job.neighbours else "none", num_neighbors=job.neighbours or None)
    params: dict[str, object] = {}
    if not job.everyday:
        params["init_cov_pars"] = np.array([job.nugget, job.sill, job.scale])
    if not job.everyday and job.task != "fit":
        params |= {"estimate_cov_par_index": [0, 0, 0], "maxit": 1}
    model.fit(job.values, with_intercept(job.covariates), params)
    nugget, sill, scale = np.ravel(model.get_cov_pars(format_pandas=False))
    if job.task == "fit":
        return fitted(nugget, sill, scale)
    if job.neighbours:
        model.set_prediction_data(vecchia_pred_type="order_obs_first_cond_obs_only", num_neighbors_pred=job.neighbours)

    def predict(targets: Array) -> Answers:
        drift = with_intercept(targets[:, 2:2 + job.covariates.shape[1]])
        result = model.predict(gp_coords_pred=targets[:, :2] - origin, X_pred=drift, predict_var=True)
        if job.everyday:
            return job.exceedance(result["mu"], result["var"], nugget)
        # The variance lacks the trend's part, so only the predictions are compared.
        return {"pred": result["mu"]}

    return predict if job.neighbours else in_batches(predict, 40_000_000 // len(job.values))
