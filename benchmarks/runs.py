"""The time that each real run takes."""

from functools import partial

import numpy as np

from benchmarks.common import entries, library_of, real_runs, seconds
from engine.jobs.analysing import RunSettings, analyse_runs


def process(library, file) -> None:
    list(analyse_runs(library, [file], RunSettings()))


if __name__ == "__main__":
    with library_of(entries("massbank/library.msp.gz")) as opened:
        for run in real_runs():
            taken = seconds(partial(process, opened, run.name))
            times = 60 * np.ptp(run.times) / taken
            print(f"{run.name[-30:]:32}{taken:6.2f} s, 1/{times:.0f} of its acquisition")
