"""What must be known before an amount is reported: its range, its internal standard, the blanks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean, median

from engine.screening.area_doubts import TOO_SMALL, UNCERTAIN
from engine.screening.criteria import Criteria
from engine.screening.curves import RESIDUAL_LIMIT, ROUNDING
from engine.screening.flags import Flag
from engine.screening.grading import GradedTarget
from engine.screening.targets import Target, internal_standards

Areas = Mapping[str, float]
"""The areas of the targets that a run surely holds, by their names in lower case."""

AREA_LIMITS = (0.5, 2.0)
"""An internal standard is flagged if its area over its usual area is outside these."""
_TIMES_THE_BLANK = 10


def areas_of(
    results: Sequence[GradedTarget], targets: Sequence[Target], criteria: Criteria
) -> Areas:
    """Those of grade II or better, and the operator's; not where SIM had to use another Q."""
    return {
        listed.name.casefold(): each.comparable_area
        for each, listed in zip(results, targets, strict=True)
        if each.peak
        and (each.corrections or each.peak.similarity >= criteria.low_similarity)
        and each.target.quantifier == listed.quantifier
    }


def blank_areas(
    results: Sequence[GradedTarget], targets: Sequence[Target], criteria: Criteria
) -> Areas:
    """With 0 for what a blank is free of, and no entry for what it could not have shown."""
    clean = {
        listed.name.casefold(): 0.0
        for each, listed in zip(results, targets, strict=True)
        if each.judged and each.target.quantifier == listed.quantifier
    }
    return {**clean, **areas_of(results, targets, criteria)}


def usual_areas(targets: Sequence[Target], batch: Sequence[Areas]) -> Areas:
    """Each internal standard's usual area: the list's, else its median in the batch, else 0."""
    used = internal_standards(targets)

    def in_batch(name: str) -> float:
        found = [run[name] for run in batch if name in run]
        return median(found) if len(found) > 1 else 0

    return {
        name: each.usual_area or in_batch(name)
        for each in targets
        if (name := each.name.casefold()) in used
    }


def share_words(standard: str, share: float) -> str:
    return f"the internal standard {standard} has {100 * share:.3g} % of its usual area"


def with_flags(
    results: Sequence[GradedTarget],
    areas: Areas,
    usual: Areas,
    blanks: Sequence[Areas],
    subtract_blank: bool,
) -> list[GradedTarget]:
    """One run's results, flagged, and with the blanks taken off if that is wanted.

    `areas` are those of this run, and `usual` those that its internal standards should have.
    """
    listed = {each.target.name.casefold(): each.target for each in results}
    has_curves = any(each.curve for each in listed.values())

    def one(each: GradedTarget) -> GradedTarget:
        target = each.target
        is_standard = target.name.casefold() in usual
        standard = (
            target if is_standard else listed.get((target.internal_standard or "").casefold())
        )
        flags = [*_range_flags(each), *([] if is_standard else _doubts(each, has_curves))]
        if standard and (each.judged or is_standard):
            key = standard.name.casefold()
            share = areas[key] / usual[key] if key in areas and usual.get(key) else None
            flags += _standard_flags(standard.name, key in areas, share)
            each = replace(each, standard_share=share)
        telling = [blank for blank in blanks if target.name.casefold() in blank]
        if telling and each.peak and not is_standard:
            each = _against_blanks(each, standard, areas, telling, subtract_blank)
        is_said = any(flag.name == "look-alike" for flag in flags)
        flags += (flag for flag in each.flags if not (is_said and flag.name == "shared peak"))
        return replace(each, flags=tuple(flags))

    return [one(each) for each in results]


def with_doubts_of_blanks(
    results: Sequence[GradedTarget], blanks: Sequence[Sequence[GradedTarget]]
) -> list[GradedTarget]:
    """A blank whose peak, or whose internal standard's, is in doubt may hold more than it seems."""

    def one(each: GradedTarget) -> GradedTarget:
        names = {each.target.name.casefold(), (each.target.internal_standard or "").casefold()}
        doubts = (
            Flag("blank uncertain", f"in {its.file}, {its.target.name} is flagged {flag}")
            for blank in blanks
            for its in blank
            if its.target.name.casefold() in names
            for flag in its.flags
            if flag.name in (*TOO_SMALL, *UNCERTAIN)
        )
        doubt = next(doubts, None) if each.amount is not None else None
        return replace(each, flags=(*each.flags, doubt)) if doubt else each

    return [one(each) for each in results]


def _range_flags(each: GradedTarget) -> Iterator[Flag]:
    curve, amount = each.target.curve, each.amount
    if not curve or amount is None:
        return
    if amount > curve.high * (1 + ROUNDING):
        yield Flag("above range", f"over the highest standard, {curve.high:g}: an estimate")
    elif amount <= 0:
        yield Flag("below range", f"under the curve's intercept: report as under {curve.low:g}")
    elif amount < curve.low * (1 - ROUNDING):
        yield Flag("below range", f"under the lowest standard, {curve.low:g}: an estimate")
    if curve.fits_poorly:
        yield Flag("poor curve", f"a standard reads more than {RESIDUAL_LIMIT} % off")


def _doubts(each: GradedTarget, has_curves: bool) -> Iterator[Flag]:
    if each.amount is None:
        return
    if has_curves and not each.target.curve:
        yield Flag("no curve", "from a response factor, and perhaps not in the unit of the curves")
    if each.grade == "I":
        yield Flag("poor match", "the peak's spectrum does not fit the target")
    if verdict := each.confused_with:
        yield Flag("look-alike", f"some or all of the area may be that of {verdict.partner.name}")


def _standard_flags(name: str, found: bool, share: float | None) -> Iterator[Flag]:
    if not found:
        yield Flag("no internal standard", f"{name} was not found, so there is no amount")
    elif share and share < AREA_LIMITS[0]:
        yield Flag("internal standard low", share_words(name, share))
    elif share and share > AREA_LIMITS[1]:
        yield Flag("internal standard high", share_words(name, share))


def _against_blanks(
    each: GradedTarget,
    standard: Target | None,
    areas: Areas,
    blanks: Sequence[Areas],
    subtract: bool,
) -> GradedTarget:
    key = standard.name.casefold() if standard else ""
    own = areas.get(key)
    # As areas in this run. A blank without the internal standard is taken as injected alike.
    in_blanks = [
        blank[each.target.name.casefold()] * (own / (blank.get(key) or own) if own else 1)
        for blank in blanks
    ]
    if _TIMES_THE_BLANK * max(in_blanks) > each.comparable_area:
        words = f"a blank has {100 * max(in_blanks) / each.comparable_area:,.0f} % of this response"
        each = replace(each, flags=(*each.flags, Flag("in blank", words)))
    if each.amount is None:
        return each
    unit_area = own / (standard.amount or 1) if standard and own else 1
    # A blank without the peak holds none, whatever the curve's intercept would make of that.
    amounts = (each.target.amount_at(area / unit_area) if area else 0 for area in in_blanks)
    held = fmean(amount or 0 for amount in amounts)
    each = replace(each, blank=held)
    if not (subtract and held and each.amount):
        return each
    flag = Flag("blank subtracted", f"{each.amount:.4g} less the blank's {held:.4g}")
    return replace(each, amount=max(0, each.amount - held), flags=(*each.flags, flag))
