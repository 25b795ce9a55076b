"""Screening a run of selected ions (SIM), where a target is judged only by what was recorded."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.progress import Progress, no_progress
from engine.runs.ladder import Ladder
from engine.runs.review.decision import Correction
from engine.runs.run import Run
from engine.screening.criteria import Criteria
from engine.screening.grading import GradedTarget, grade_targets, with_traces
from engine.screening.targets import Target, chosen_ions
from engine.spectrum import Spectrum

_WEAKEST_ION = 10


def screen_run(
    run: Run,
    targets: Sequence[Target],
    criteria: Criteria,
    ladder: Ladder | None = None,
    progress: Progress = no_progress,
    corrections: Sequence[Correction] = (),
) -> list[GradedTarget]:
    """Of full scans, selected ions, or both. With both, SIM serves where it has Q and T."""
    grade = partial(
        grade_targets, criteria=criteria, ladder=ladder, progress=progress, corrections=corrections
    )
    sim = run if run.is_sim else run.sim
    if sim is None:
        return grade(run, targets)
    times = {each.name: each.expected_minutes(ladder) for each in targets}
    ions = {each.name: _recorded(sim, each, times[each.name], criteria) for each in targets}
    pairs = [(each, _narrowed(each, ions[each.name])) for each in targets]
    narrowed = [new for old, new in pairs if new and (run.is_sim or new.ions == old.ions)]
    narrowed = _with_comparable_areas(narrowed, targets, run.is_sim)
    graded = grade(sim, narrowed) if narrowed else []
    by_sim = {each.target.name: each for each in graded}
    if run.is_sim:
        others = [_not_judged(run, each, times[each.name], ions[each.name]) for each in targets]
    else:
        others = grade(run, targets)
    gains = {
        other.target.name.casefold(): its.peak.area / other.peak.area
        for other in others
        if (its := by_sim.get(other.target.name)) and its.peak and other.peak
    }

    def one(other: GradedTarget) -> GradedTarget:
        if its := by_sim.get(other.target.name):
            return _explained(its, other, run)
        standard = (other.target.internal_standard or "").casefold()
        return replace(other, sim_gain=gains.get(standard, 1))

    return [one(each) for each in others]


def _recorded(run: Run, target: Target, minutes: float, criteria: Criteria) -> list[int]:
    """Where its ions are strongest in its window, since the selection may change within that."""
    near = np.flatnonzero(np.abs(run.times - minutes) <= criteria.window(minutes))
    if len(near):
        weights = np.array([target.peaks.get(mz, 0) for mz in run.mz.tolist()])
        minutes = run.times[near[(run.intensity[near] @ weights).argmax()]]
    elif not run.times[0] <= minutes <= run.times[-1]:
        return []
    recorded: list[int] = run.recorded_at(minutes).tolist()
    return [mz for mz in recorded if mz in target.ions or target.peaks.get(mz, 0) >= _WEAKEST_ION]


def _narrowed(target: Target, ions: list[int]) -> Target | None:
    if not target.qualifier:
        return target if ions else None
    if len(ions) < 2:
        return None
    spectrum = Spectrum(ions, [target.peaks[mz] for mz in ions])
    kept = (mz if mz in ions else None for mz in target.ions)
    quantifier, qualifier = chosen_ions(spectrum, *kept)
    return replace(target, spectrum=spectrum, quantifier=quantifier, qualifier=qualifier)


def _with_comparable_areas(
    narrowed: list[Target], targets: Sequence[Target], only_sim: bool
) -> list[Target]:
    """A response factor holds only for the list's quantifiers, measured in the same way."""
    listed = {each.name: each.quantifier for each in targets}
    same = {each.name.casefold() for each in narrowed if each.quantifier == listed[each.name]}
    kept = []
    for each in narrowed:
        if {each.name.casefold(), (each.internal_standard or each.name).casefold()} <= same:
            kept.append(each)
        elif only_sim:
            kept.append(replace(each, response_factor=None, curve=None))
    return kept


def _not_judged(run: Run, target: Target, minutes: float, ions: list[int]) -> GradedTarget:
    had = f"of its ions only m/z {ions[0]} was" if ions else "none of its ions was"
    step = f"SIM: {had} recorded at its time, so it cannot be judged"
    return with_traces(GradedTarget(run.name, target, minutes, steps=(step,), judged=False), run)


def _explained(graded: GradedTarget, other: GradedTarget, run: Run) -> GradedTarget:
    used, listed = graded.target, other.target
    steps = [f"SIM: judged only by m/z {', '.join(map(str, used.peaks))}"]
    if used.quantifier != listed.quantifier:
        steps.append(f"m/z {listed.quantifier} was not recorded, so Q is {used.quantifier}")
    if listed.response_factor and not used.response_factor:
        steps.append("no amount: the response factor is for a quantifier that was not recorded")
    if listed.curve and not used.curve:
        steps.append("no amount: the curve is for a quantifier that was not recorded")
    if not run.is_sim:
        steps.append(f"the full scans give {f'grade {other.grade}' if other.peak else 'no peak'}")
    return replace(graded, file=run.name, by_sim=True, steps=(*steps, *graded.steps))
