"""Fitting curves for a list of targets, from a table of standards."""

from pathlib import Path

from engine.errors import InputError
from engine.io.read_options import ReadOptions
from engine.jobs.each_run import one_run
from engine.jobs.screening import TargetSource, load_targets
from engine.library.store import Library
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.runs.ladder import Ladder
from engine.screening.amounts import areas_of
from engine.screening.calibrating import with_curves, without_neighbours
from engine.screening.curves import parse_weighting
from engine.screening.grading import Criteria
from engine.screening.levels import read_levels
from engine.screening.selected_ions import screen_run
from engine.screening.targets import Target


def calibrate_targets(
    library: Library,
    targets: TargetSource,
    table: Path,
    weighting: str,
    through_origin: bool,
    criteria: Criteria,
    ladder: Ladder | None = None,
    reading: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> tuple[list[Target], list[Problem]]:
    weighting = parse_weighting(weighting)
    listed, problems = load_targets(library, targets, ladder, reading)
    if not listed:
        causes = "".join(f"; {each}" for each in problems[:3])
        raise InputError(f"{targets or 'the list'}: it has no target to calibrate{causes}")
    levels, remarks = read_levels(table, listed, reading)
    areas = []
    for number, level in enumerate(levels.rows):
        progress(number / len(levels.rows))
        try:
            run, notes = one_run(level.run, reading)
        except InputError as error:
            raise Problem.of(level.place, error).as_error() from None
        results = screen_run(run, listed, criteria, ladder)
        sure, doubts = without_neighbours(areas_of(results, listed, criteria), results, level)
        remarks += [*notes, *doubts]
        areas.append(sure)
    fitted, faults = with_curves(listed, levels, areas, weighting, through_origin)
    return fitted, [*problems, *remarks, *faults]
