"""Kriging and turning bands with gstlearn."""

from typing import Any

import gstlearn as gl
import numpy as np

from job import REALISATIONS, Answers, Array, Job, Predictor


def add_columns(db: Any, columns: Array, role: Any) -> None:
    for i, column in enumerate(columns.T):
        db[f"{role.getKey()}_{i}"] = np.ascontiguousarray(column)
        db.setLocator(f"{role.getKey()}_{i}", role, i)


def as_grid(targets: Array, cell: float, covariates: int) -> Any:
    """Takes whole rows from the top down, and returns them from the bottom up."""
    corner = targets[:, :2].min(axis=0)
    columns = int((targets[:, 1] == targets[0, 1]).sum())
    grid = gl.DbGrid.create([columns, len(targets) // columns], [cell, cell], list(corner))
    add_columns(grid, flip(targets[:, 2:2 + covariates], grid), gl.ELoc.F)
    return grid


def flip(rows: Array, grid: Any) -> Array:
    return rows.reshape(grid.getNX(1), grid.getNX(0), *rows.shape[1:])[::-1].reshape(rows.shape)


def make_model(job: Job, samples: Any) -> Any:
    model = gl.Model()
    if job.everyday:
        lags = gl.VarioParam.createOmniDirection(15, float(np.ptp(job.places[:, 0])) / 30)
        model.fit(gl.Vario.computeFromDb(lags, samples), [gl.ECov.NUGGET, gl.ECov.EXPONENTIAL])
    else:
        model.addCovFromParam(gl.ECov.NUGGET, sill=job.nugget)
        model.addCovFromParam(gl.ECov.EXPONENTIAL, range=job.scale, sill=job.sill, flagRange=False)
    model.setDriftIRF(0, job.covariates.shape[1])
    return model


def prepare(job: Job) -> Predictor:
    gl.OptCustom.define("ompthreads", job.threads)
    samples = gl.Db.create()
    add_columns(samples, job.places, gl.ELoc.X)
    add_columns(samples, job.covariates, gl.ELoc.F)
    add_columns(samples, job.values[:, None], gl.ELoc.Z)
    model = make_model(job, samples)
    nugget = model.getSill(0, 0, 0) if model.hasNugget() else 0.0
    search = gl.NeighUnique.create()
    if job.neighbours:
        search = gl.NeighMoving.create(nmaxi=job.neighbours)
        search.setBallSearch(True, 30)
    options = gl.KrigOpt()
    if job.block:
        options.setOptionCalcul(gl.EKrigOpt.BLOCK, [4, 4])

    def predict(targets: Array) -> Answers:
        grid = as_grid(targets, job.cell, job.covariates.shape[1])
        if job.task == "simulate":
            gl.simtub(samples, grid, model, search, nbsimu=REALISATIONS, nbtuba=100)
            return job.share_exceeding(flip(grid["Simu*"], grid))
        gl.kriging(samples, grid, model, search, krigopt=options)
        mean, variance = flip(grid["*estim"], grid), flip(grid["*stdev"], grid) ** 2
        return job.exceedance(mean, variance, nugget) if job.everyday else {"pred": mean, "var": variance}

    return predict
