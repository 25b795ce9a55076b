"""Grading each target of a list in one run."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.errors import quoted
from engine.progress import Progress, no_progress
from engine.runs.ladder import Ladder
from engine.runs.run import Run
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.ranking import Judge, Partner, Rank
from engine.screening.targets import Target


@dataclass(frozen=True)
class Criteria:
    high_similarity: float = 80
    low_similarity: float = 65
    qt_tolerance: float = 0.2
    window_seconds: float = 6

    def window(self, minutes: float) -> float:
        """Either way, in minutes. From 20 min on it grows with the time."""
        return self.window_seconds / 60 * max(1, minutes / 20)

    def grade(self, peak: Peak) -> str:
        ratio_holds = abs(peak.qt_ratio - 1) <= self.qt_tolerance
        if peak.similarity >= self.high_similarity:
            return "V" if ratio_holds else "IV"
        if peak.similarity >= self.low_similarity:
            return "III" if ratio_holds else "II"
        return "I"


@dataclass(frozen=True)
class GradedTarget:
    file: str
    target: Target
    expected_minutes: float
    peak: Peak | None = None
    grade: str | None = None
    rank: Rank | None = None
    amount: float | None = None
    steps: tuple[str, ...] = ()
    partner_ion: int | None = None
    by_sim: bool = False
    judged: bool = True
    """False if a SIM run did not record its ions, so that it may be there all the same."""

    @property
    def absence(self) -> str:
        """What it means if there is no peak."""
        return "not detected" if self.judged else "not recorded"

    def __repr__(self) -> str:
        outcome = f"grade {self.grade}, rank {self.rank}" if self.peak else self.absence
        return f"<GradedTarget {quoted(self.target.name)}: {outcome}>"


def grade_targets(
    run: Run,
    targets: Sequence[Target],
    criteria: Criteria,
    ladder: Ladder | None = None,
    progress: Progress = no_progress,
) -> list[GradedTarget]:
    progress(0)
    ions = IonChromatograms(run)
    times = {each.name: each.expected_minutes(ladder) for each in targets}
    found = {
        each.name: ions.in_window(each, time - criteria.window(time), time + criteria.window(time))
        for each, time in zip(targets, times.values(), strict=True)
    }
    standards = {
        each.name.casefold(): found[each.name][0].area / (each.amount or 1)
        for each in targets
        if found[each.name] and found[each.name][0].similarity >= criteria.low_similarity
    }

    def one(target: Target) -> GradedTarget:
        time, peaks = times[target.name], found[target.name]
        if not peaks:
            covered = run.times[0] <= time <= run.times[-1]
            why = (
                f"m/z {target.quantifier} has no peak in the window"
                if covered
                else "the run does not cover its time"
            )
            return GradedTarget(run.name, target, time, steps=(why,))
        peak, rivals = (
            peaks[0],
            [each for each in peaks[1:] if each.similarity >= criteria.low_similarity],
        )
        amount, remarks = _amount(target, peak, standards)
        judge = Judge(ions, target, peak, rivals[0] if rivals else None)
        rank = judge.rank(amount, _partners(target, targets, times, criteria))
        steps = (*judge.steps, *remarks)
        return GradedTarget(
            run.name,
            target,
            time,
            peak,
            criteria.grade(peak),
            rank,
            amount,
            steps,
            judge.partner_ion,
        )

    return [one(target) for target in targets]


def _amount(
    target: Target, peak: Peak, standards: dict[str, float]
) -> tuple[float | None, list[str]]:
    """`standards` holds each one's area for a unit amount."""
    if not target.internal_standard:
        return (peak.area / target.response_factor if target.response_factor else None), []
    if not standards.get(target.internal_standard.casefold()):
        return None, [f"no amount: the internal standard {target.internal_standard} was not found"]
    if not target.response_factor:
        return None, ["no amount: the list gives no response factor"]
    return peak.area / standards[target.internal_standard.casefold()] / target.response_factor, []


def _partners(
    target: Target, targets: Sequence[Target], times: dict[str, float], criteria: Criteria
) -> list[Partner]:
    time, stated = times[target.name], {name.casefold() for name in target.partners}
    return [
        Partner(other, times[other.name] - time)
        for other in targets
        if other is not target
        and (
            other.name.casefold() in stated
            or (
                abs(times[other.name] - time) <= criteria.window(time)
                and target.shares_ion_with(other)
            )
        )
    ]
