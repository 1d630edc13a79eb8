"""Usage: run.py NAME=VALUE...

Does a job of the speed benchmark with the module with_PEER, on FOLDER/strip.csv, timing the computation alone.
Writes FOLDER/answers.csv and FOLDER/times.csv.
"""

import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from job import Array, read_job

# So many samples are enough to load and compile a peer's code, which is not timed.
WARM_UP = 120


def clocks() -> Array:
    return np.array([time.perf_counter(), time.process_time()])


def write(path: Path, columns: dict[str, Array]) -> None:
    np.savetxt(path, np.column_stack(list(columns.values())), delimiter=",", header=",".join(columns), comments="")


def main(given: dict[str, str]) -> None:
    prepare = import_module("with_" + given["peer"].lower()).prepare
    job, folder = read_job(given), Path(given["folder"])
    targets = np.zeros((2, 4)) if job.task == "fit" else np.loadtxt(folder / "strip.csv", delimiter=",", skiprows=1)
    few = slice(WARM_UP)
    prepare(replace(job, places=job.places[few], covariates=job.covariates[few], values=job.values[few]))(targets[:2])

    start = clocks()
    predict = prepare(job)
    predict(targets[:2])
    set_up = clocks()
    # Some peers factor or index on the first call only, and some on every call.
    predict(targets[:2])
    again = clocks()
    answers = predict(targets)
    strip = clocks() - again - (again - set_up)

    write(folder / "answers.csv", answers)
    times = np.concatenate([set_up - start, strip])
    write(folder / "times.csv", dict(zip(["set_up", "set_up_cpu", "strip", "strip_cpu"], times[:, None])))


if __name__ == "__main__":
    main(dict(argument.split("=", 1) for argument in sys.argv[1:]))
