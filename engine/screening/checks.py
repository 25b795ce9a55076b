"""The quality checks of a day's samples, and the flags that a failed one puts on what it covers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from engine.runs.injection import Injection, Spread
from engine.screening.amounts import AREA_LIMITS
from engine.screening.curves import RESIDUAL_LIMIT
from engine.screening.flags import Flag
from engine.screening.grading import GradedTarget
from engine.screening.reporting import is_quantified, reporting_limit, rounded_to
from engine.screening.targets import Target, internal_standards

Kind = Literal["runs", "calibration", "QC", "blank", "internal standard"]
InOrder = Sequence[GradedTarget]
"""One target's results, in the order of injection."""

_BLANK_SHARE = 0.5
"""A blank may hold so much of the reporting limit."""


@dataclass(frozen=True)
class Check:
    kind: Kind
    sample: str
    target: str
    found: str
    allowed: str
    passed: bool
    covers: tuple[str, ...] = ()
    """If it failed, the names of the samples that it casts doubt on."""


def checked(
    runs: Sequence[Sequence[GradedTarget]], qc_limits: tuple[float, float]
) -> tuple[list[list[GradedTarget]], list[Check]]:
    """The runs come in the order of injection, and go with their QC flags and groups' spreads."""
    standards = internal_standards(each.target for each in runs[0]) if runs else set()
    checks = [
        Check("runs", _row(first).name, "", "unread", "read", False, _samples([first]))
        for first, *_ in runs
        if first.is_unread
    ]
    by_target = []
    for results in zip(*runs, strict=True):
        if results[0].target.name.casefold() in standards:
            checks += _internal_standard(results)
            by_target.append(list(results))
            continue
        flagged, of_qcs = _with_qcs(results, qc_limits)
        checks += [*_calibration(results), *of_qcs, *_blanks(results)]
        by_target.append(_with_spreads(flagged))
    return [list(each) for each in zip(*by_target, strict=True)], checks


def _row(graded: GradedTarget) -> Injection:
    return graded.injection or Injection(graded.file, graded.file)


def _samples(results: InOrder, flag: str = "") -> tuple[str, ...]:
    """The names of those that are samples, or of those samples that have this flag."""
    flagged = (x for x in results if not flag or any(each.name == flag for each in x.flags))
    return tuple(_row(each).name for each in flagged if _row(each).type == "sample")


def _calibration(results: InOrder) -> Iterator[Check]:
    target, allowed = results[0].target, f"within {RESIDUAL_LIMIT} %"
    rows = map(_row, results)
    if curve := next((each.target.curve for each in results if each.target.curve), None):
        worst = max(map(curve.residual, curve.points), key=abs)
        found = f"worst standard {worst:+z.1f} %"
        covers = _samples(results, "poor curve")
        yield Check("calibration", "", target.name, found, allowed, not curve.fits_poorly, covers)
    elif any(x.type == "standard" and (x.known.get(target.name) or not x.known) for x in rows):
        yield Check("calibration", "", target.name, "no curve", allowed, False, _samples(results))


def _with_qcs(results: InOrder, limits: tuple[float, float]) -> tuple[InOrder, list[Check]]:
    """A QC that fails covers the samples back to the last that passed, and on to the next."""
    name, (low, high) = results[0].target.name, limits
    qcs = [at for at, x in enumerate(results) if _row(x).type == "qc" and _row(x).known.get(name)]
    passes = {at: low <= round(results[at].recovery_pct or -1, 1) <= high for at in qcs}
    flagged, checks = list(results), []
    for at in qcs:
        qc, covered = results[at], range(0)
        found = qc.reported if qc.recovery_pct is None else f"recovery {qc.recovery_pct:.1f} %"
        if not passes[at]:
            covered = range(_bracket(results, passes, at, -1) + 1, _bracket(results, passes, at, 1))
            flag = Flag("QC failed", f"{_row(qc).name} has {found}, outside {low:g} to {high:g} %")
            for each in (x for x in covered if x == at or _row(results[x]).type == "sample"):
                if not (
                    flagged[each].is_unread or any(x.name == flag.name for x in flagged[each].flags)
                ):
                    flagged[each] = replace(flagged[each], flags=(*flagged[each].flags, flag))
        covers = _samples([results[each] for each in covered])
        allowed = f"{low:g} to {high:g} %"
        checks.append(Check("QC", _row(qc).name, name, found, allowed, passes[at], covers))
    return flagged, checks


def _bracket(results: InOrder, passes: dict[int, bool], failed: int, step: int) -> int:
    """The place of the nearest QC that way which passed, with a sample between it and this one.

    A QC of another level, injected beside the one that failed, does not make up for it.
    """
    at, has_sample = failed, False
    while 0 <= at < len(results) and not (has_sample and passes.get(at)):
        is_rerun = passes.get(at) and _row(results[at]).known == _row(results[failed]).known
        if is_rerun:
            break
        has_sample |= _row(results[at]).type == "sample"
        at += step
    return at


def _blanks(results: InOrder) -> Iterator[Check]:
    """It covers the samples that have under ten times as much. A QC of amount 0 is one too."""
    for blank in results:
        row = _row(blank)
        is_control = row.type == "qc" and row.known.get(blank.target.name) == 0
        if not (blank.judged and (is_control or row.type == "blank")):
            continue
        most = _most_in_a_blank(blank.target)
        has_it = bool(blank.peak and blank.grade != "I")
        found = "not detected" if not has_it else "detected"
        if has_it and blank.amount is not None:
            found = f"{rounded_to(blank.amount, 2)} {blank.target.unit}".strip()
            found += "" if row.factor == 1 else " as injected"
        passed = not has_it or bool(most and blank.amount is not None and blank.amount <= most)
        allowed = f"up to {most:.3g} {blank.target.unit}".strip() if most else "not detected"
        covers = () if passed else _samples(results, "in blank")
        yield Check("blank", _row(blank).name, blank.target.name, found, allowed, passed, covers)


def _most_in_a_blank(target: Target) -> float | None:
    return (limit := reporting_limit(target)) and _BLANK_SHARE * limit


def _internal_standard(results: InOrder) -> Iterator[Check]:
    """A blank need not have any."""
    low, high = AREA_LIMITS
    for each in results:
        share = each.standard_share
        is_missing = any(flag.name == "no internal standard" for flag in each.flags)
        if share or (is_missing and _row(each).type != "blank"):
            passed = low <= (share or 0) <= high
            yield Check(
                "internal standard",
                _row(each).name,
                each.target.name,
                f"{100 * share:.0f} % of usual" if share else "not found",
                f"{100 * low:g} to {100 * high:g} %",
                passed,
                () if passed else _samples([each]),
            )


def _with_spreads(results: InOrder) -> list[GradedTarget]:
    """A result outside the range is no number, and has no part in the mean."""
    members: dict[tuple[str, str], list[float | None]] = defaultdict(list)
    keys = [(_row(each).replicates, each.concentration_unit) for each in results]
    for key, each in zip(keys, results, strict=True):
        members[key].append(each.concentration if is_quantified(each) else None)
    spreads = {key: Spread.of(values) for key, values in members.items() if key[0]}
    return [replace(each, spread=spreads.get(key)) for key, each in zip(keys, results, strict=True)]
