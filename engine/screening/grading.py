"""Grading each target of a list in one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from engine.arrays import Floats
from engine.errors import quoted
from engine.progress import Progress, no_progress
from engine.runs.injection import Injection, Spread
from engine.runs.ladder import Ladder
from engine.runs.manual.steps import Step
from engine.runs.review.decision import Correction
from engine.runs.run import Run
from engine.screening.area_doubts import recording_flags, sharing_flags, standard_flags
from engine.screening.choosing import Choice, choice_among
from engine.screening.correcting import corrected_peak
from engine.screening.coverage import why_cut_off, why_not_detected, why_not_recorded
from engine.screening.criteria import Criteria
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.drift import drifts_of, peak_outside
from engine.screening.flags import Flag
from engine.screening.ranking import Judge, Rank, Verdict
from engine.screening.reference_doubts import molecular_ion_doubt, peak_without_quantifier
from engine.screening.targets import Partner, Target

_TRACE_MINUTES = 0.3
_APART_RI = 2
_APART_SECONDS = 1.2
"""What two index units take at a usual 10 °C a minute; for targets that have only times."""
_UNKNOWN = (
    "The library does not know this target's name, so a look-alike may be the target itself. "
    "If so, add its CAS number to the list"
)


@dataclass(frozen=True, eq=False)
class IonTraces:
    """The signal around a target, kept so that it can be drawn without the run."""

    times: Floats
    by_mz: dict[int, Floats]


@dataclass(frozen=True)
class Automatic:
    """What a result would be without the operator's `changes`, such as "limits moved"."""

    changes: tuple[str, ...]
    peak: Peak | None
    amount: float | None


@dataclass(frozen=True)
class GradedTarget:
    """What screening found of one target in one run.

    `grade` says how well the peak fits, from "I" to "V", the best; it is None without a peak or a
    spectrum.
    `rank` says whether a look-alike could be to blame, from "A" (no) to "E" (likely), and `steps`
    gives the reasoning in sentences. `flags` are reasons not to report the `amount` as it stands.
    """

    file: str
    target: Target
    expected_minutes: float
    peak: Peak | None = None
    grade: str | None = None
    rank: Rank | None = None
    amount: float | None = None
    steps: tuple[str, ...] = ()
    partner_ion: int | None = None
    """P: the ion that would show the look-alike which decides the rank."""
    by_sim: bool = False
    """Whether it was judged in the run's selected ions, and not in its full scans."""
    judged: bool = True
    """False if the run did not record its time or its ions, so it may be there all the same."""
    partners: tuple[Verdict, ...] = ()
    """What was found of each look-alike; the one that decides the rank is first."""
    warning: str | None = None
    flags: tuple[Flag, ...] = ()
    blank: float | None = None
    """The mean amount in the blanks."""
    standard_share: float | None = None
    """The internal standard's area, over its usual one."""
    traces: IonTraces | None = field(default=None, compare=False)
    """Of Q, T and any P."""
    response: float | None = None
    """What its amount is read from."""
    corrections: tuple[Step, ...] = ()
    """The operator's, of its own peak."""
    refusals: dict[str, str] = field(default_factory=dict, compare=False)
    """By when each was made, why other corrections could not be applied."""
    automatic: Automatic | None = None
    """If the operator has changed its peak, its internal standard's, or its curve."""
    injection: Injection | None = field(default=None, compare=False)
    """Its row of the sample sheet, with the sample's `name`, `type` and `dilution`."""
    spread: Spread | None = None
    """Of the concentrations in its group."""
    is_unread: bool = False
    """Whether its run could not be read."""
    sim_gain: float = 1
    """If only its internal standard was judged by SIM: that one's area there, over the scans'."""

    @property
    def comparable_area(self) -> float:
        """On the scale of its internal standard's area. 0 without a peak."""
        return self.peak.area * self.sim_gain if self.peak else 0

    @property
    def similarity(self) -> float | None:
        return self.peak.similarity if self.peak and self.grade else None

    @property
    def qt_ratio(self) -> float | None:
        return self.peak.qt_ratio if self.peak and self.grade else None

    @property
    def absence(self) -> str:
        """What it means if there is no peak."""
        return "not detected" if self.judged else "unread" if self.is_unread else "not recorded"

    @property
    def concentration(self) -> float | None:
        """In the sample: the amount, times the dilution, over the sample amount."""
        factor = self.injection.factor if self.injection else 1
        return None if self.amount is None else self.amount * factor

    @property
    def concentration_unit(self) -> str:
        return self.injection.unit_from(self.target.unit) if self.injection else self.target.unit

    @property
    def recovery_pct(self) -> float | None:
        """Of a QC whose amount is known. It is 0 if the target was not found."""
        row = self.injection
        if not (row and row.type == "qc" and (known := row.known.get(self.target.name))):
            return None
        if self.result == "not detected" and (self.target.curve or self.target.response_factor):
            return 0
        return self.concentration and 100 * self.concentration / known

    @property
    def doubts(self) -> list[str]:
        """The names of those flags that the reported value does not already convey."""
        said = ("above range", "below range", "blank subtracted")
        return [each.name for each in self.flags if each.name not in said]

    @property
    def reported(self) -> str:
        """What one would write, such as "2.2 %", "<0.4 %" or "not detected (<0.4 %)"."""
        from engine.screening.reporting import reported

        return reported(self)

    @property
    def result(self) -> str:
        """One of "detected", "poor match" (grade I), "not detected" or "not recorded"."""
        if not self.peak:
            return self.absence
        return "poor match" if self.grade == "I" else "detected"

    @property
    def confused_with(self) -> Verdict | None:
        """A look-alike that the run or the list gives reason to think is in the peak."""
        return next(
            (
                each
                for each in self.partners
                if each.rank in ("B", "E") or (each.rank == "C" and not each.partner.key)
            ),
            None,
        )

    def __repr__(self) -> str:
        outcome = f"grade {self.grade}, rank {self.rank}" if self.grade else self.result
        return f"<GradedTarget {quoted(self.target.name)}: {outcome}>"


def grade_targets(
    run: Run,
    targets: Sequence[Target],
    criteria: Criteria,
    ladder: Ladder | None = None,
    progress: Progress = no_progress,
    corrections: Sequence[Correction] = (),
) -> list[GradedTarget]:
    progress(0)
    ions = IonChromatograms(run, criteria.aligned_seconds)
    times = {each.name: each.expected_minutes(ladder) for each in targets}
    drifts = drifts_of(ions, targets, times, criteria)
    followed, drifts = (drifts, {}) if criteria.follow_drift else ({}, drifts)
    times |= {name: times[name] + drift.minutes for name, drift in followed.items()}
    choices = {
        each.name: choice_among(peaks, time, criteria)
        for each, time in zip(targets, times.values(), strict=True)
        if (peaks := ions.in_window(each, time, criteria.window(time)))
    }
    taken = {name: each.peak for name, each in choices.items()}
    manual = {e.name: corrected_peak(ions, e, taken.get(e.name), corrections) for e in targets}
    choices |= {n: Choice(e.peak, None, (), ()) for n, e in manual.items() if e.steps and e.peak}
    taken = {name: each.peak for name, each in manual.items() if each.peak}
    matching = {
        name: each
        for name, each in taken.items()
        if manual[name].steps or each.similarity >= criteria.low_similarity
    }
    unit_areas = {
        each.name.casefold(): matching[each.name].area / (each.amount or 1)
        for each in targets
        if each.name in matching
    }

    def one(target: Target) -> GradedTarget:
        time, peak = times[target.name], matching.get(target.name)
        where = run, target.quantifier, time, criteria.window(time)
        _, own, refusals = manual[target.name]
        bare = GradedTarget(run.name, target, time, corrections=own, refusals=refusals)
        if own and not peak:
            return bare
        if not peak and (why := why_not_recorded(*where)):
            return replace(bare, steps=(why,), judged=False)
        why = why_cut_off(*where, peak.height if peak else 0)
        flags = [Flag("cut off", why)] if why and not (peak and peak.cut_at is not None) else []
        if why and not peak:
            return replace(bare, flags=(*flags,), judged=False)
        drifted = drifts.get(target.name)
        if not own and (outside := peak_outside(ions, target, time, drifted, matching, criteria)):
            flags.append(outside)
        steps = (
            [f"Expected at {time:.3f} min: the {it}"] if (it := followed.get(target.name)) else []
        )
        if not (choice := choices.get(target.name)):
            steps.append(why_not_detected(run, target.quantifier))
            return replace(bare, steps=(*steps,), flags=(*flags,))
        flags += [*recording_flags(target, choice.peak), *choice.flags]
        flags += sharing_flags(target, targets, taken, criteria)
        found = replace(bare, peak=choice.peak, steps=(*steps, *choice.steps), flags=(*flags,))
        return graded(found, choice.peak, choice.rival)

    def graded(found: GradedTarget, peak: Peak, rival: Peak | None) -> GradedTarget:
        target = found.target
        response, remarks = _response(target, peak, unit_areas)
        amount = None if response is None else target.amount_at(response)
        found = replace(found, response=response)
        if not target.qualifier:
            flag = Flag("not confirmed", f"any compound with m/z {target.quantifier} may give it")
            return replace(
                found, amount=amount, steps=(*found.steps, *remarks), flags=(flag, *found.flags)
            )
        judge = Judge(ions, target, peak, rival)
        rank = judge.rank(amount, _partners(target, peak, targets, times, criteria))
        grade = criteria.grade(peak.similarity, peak.qt_ratio)
        if rank == "A" and grade == "I":
            judge.steps.append("But at grade I the spectrum does not fit the target either: D")
            rank = "D"
        if rank in ("B", "E") and (doubt := molecular_ion_doubt(target, judge.verdicts[0])):
            judge.steps.append(doubt)
        if target.is_unknown_to_library and any(
            x.rank == "C" and x.partner.key for x in judge.verdicts
        ):
            judge.steps.append(_UNKNOWN)
        if target.qualifier < run.mz[0]:
            remarks.append(
                f"The qualifier, m/z {target.qualifier}, is below the run's lightest ion, so the "
                "QT ratio means nothing. Give another qualifier in the list"
            )
        return replace(
            found,
            grade=grade,
            rank=rank,
            amount=amount,
            steps=(*found.steps, *judge.steps, *remarks),
            partner_ion=judge.partner_ion,
            partners=tuple(judge.verdicts),
            warning=_slow_scans(run, criteria),
        )

    results = [_with_missing_quantifier(one(target), ions, criteria) for target in targets]
    return [with_traces(_with_standards_flags(each, results), run) for each in results]


def _with_standards_flags(graded: GradedTarget, results: Sequence[GradedTarget]) -> GradedTarget:
    name = (graded.target.internal_standard or "").casefold()
    standard = next((each for each in results if each.target.name.casefold() == name), None)
    if not standard or standard is graded or graded.amount is None:
        return graded
    return replace(
        graded, flags=(*graded.flags, *standard_flags(standard.target.name, standard.flags))
    )


def with_traces(graded: GradedTarget, run: Run) -> GradedTarget:
    expected = graded.expected_minutes
    apart = abs(graded.peak.minutes - expected) if graded.peak else 0
    near = abs(run.times - expected) <= max(_TRACE_MINUTES, 2.5 * apart)
    if graded.peak:
        near |= (run.times >= graded.peak.start) & (run.times <= graded.peak.end)
    ions = filter(None, (*graded.target.ions, graded.partner_ion))
    traces = {mz: run.ion_chromatogram(mz)[near] for mz in ions}
    return replace(graded, traces=IonTraces(run.times[near], traces))


def _with_missing_quantifier(
    graded: GradedTarget, ions: IonChromatograms, criteria: Criteria
) -> GradedTarget:
    """A reference with a wrong quantifier would otherwise hide its compound without a word."""
    if graded.corrections or not graded.judged or graded.grade in ("III", "V"):
        return graded
    target, time = graded.target, graded.expected_minutes
    if not (peak := peak_without_quantifier(ions, target, time, criteria)):
        return graded
    reason = (
        f"a large peak at {peak.minutes:.3f} min fits the other ions (similarity "
        f"{peak.similarity:.0f}), but has little or no m/z {target.quantifier}. It is another "
        "compound, or the reference spectrum is wrong"
    )
    return replace(graded, flags=(*graded.flags, Flag("quantifier missing", reason)))


def _response(
    target: Target, peak: Peak, unit_areas: dict[str, float]
) -> tuple[float | None, list[str]]:
    """What the amount is read from, or why there is nothing.

    `unit_areas` has each target that was found, by its name in lower case, with its area over its
    stated amount. That of the internal standard is what the peak is measured against.
    """
    if not target.internal_standard:
        return peak.area, []
    if not (against := unit_areas.get(target.internal_standard.casefold())):
        return None, [f"no amount: the internal standard {target.internal_standard} was not found"]
    if not (target.curve or target.response_factor):
        return None, ["no amount: the list gives no response factor"]
    return peak.area / against, []


def _partners(
    target: Target,
    peak: Peak,
    targets: Sequence[Target],
    times: dict[str, float],
    criteria: Criteria,
) -> list[Partner]:
    time, stated = times[target.name], {name.casefold() for name in target.partners}

    def is_near(its_time: float) -> bool:
        """Windows may overlap, so a peak can be claimed from further off than one window."""
        claims_peak = abs(its_time - peak.minutes) <= criteria.window(its_time)
        return claims_peak or abs(its_time - time) <= criteria.window(time)

    listed = [
        _as_partner(other, target, times[other.name] - time)
        for other in targets
        if other is not target
        and (
            other.name.casefold() in stated
            or (is_near(times[other.name]) and target.shares_ion_with(other))
        )
    ]
    return [*listed, *target.look_alikes]


def _as_partner(other: Target, target: Target, minutes_later: float) -> Partner:
    if target.ri and other.ri:
        later, least = other.ri - target.ri, float(_APART_RI)
    else:
        later, least = 60 * minutes_later, _APART_SECONDS
    return Partner(
        other.name, other.peaks, ri=other.ri, is_separable=abs(later) >= least, is_later=later > 0
    )


def _slow_scans(run: Run, criteria: Criteria) -> str | None:
    seconds = round(60 * run.scan_minutes, 2)
    if seconds <= criteria.aligned_seconds:
        return None
    return (
        f"Scans are {seconds:g} s apart, but ions must peak within {criteria.aligned_seconds:g} s "
        "to count as one compound's. Apexes are estimated between scans, so ranks are less sure."
    )
