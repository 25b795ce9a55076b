"""The doubts about a row of a run's table, and the signs that printouts and reports use."""

from collections.abc import Sequence

from engine.rows.columns import Mark, key_to, marks_of, sentence
from engine.rows.labels import (
    BY_SUGGESTION,
    LIKELY,
    OF_A_SERIES,
    OR_ISOMER,
    doubt_of,
    formula_shown,
    is_air,
    other_name_of,
)
from engine.runs.alignment.table import SampleTable
from engine.runs.manual.steps import Manual, kinds_of
from engine.runs.naming.finding import Finding
from engine.runs.naming.table import RunTable

DOUBTFUL_AREA, MANUAL, DECIDED, DECIDED_IN_REPORTS = "!", "M", "=", "◆"
FLATTERED = "*"
BY_SERIES = OF_A_SERIES.strip()

ON_THE_SCORES: tuple[Mark[Finding], ...] = (
    Mark(
        lambda f: f.component.shaping == "divided" or f.component.by_library,
        "the library's references cut this spectrum out of its peak, so its scores are too good",
        FLATTERED,
    ),
    Mark(
        lambda f: f.component.shaping == "chosen" and not f.component.by_library,
        "the library chose among the peak's possible spectra, which favours the scores",
        FLATTERED,
    ),
)
REMARKS: tuple[Mark[Finding], ...] = (
    Mark(
        lambda f: f.component.is_saturated,
        "the detector was saturated, so the area is an estimate",
        DOUBTFUL_AREA,
    ),
    Mark(
        lambda f: f.component.overloaded and not f.component.is_saturated,
        "it is overloaded, so it is named from its flanks, and its area may understate its amount",
        DOUBTFUL_AREA,
    ),
    Mark(
        lambda f: f.component.is_cut_off,
        "the run did not record all of the peak, so the area is too small",
        DOUBTFUL_AREA,
    ),
    Mark(
        lambda f: f.component.by_library,
        "it shares its peak, and the area is divided by the references",
        DOUBTFUL_AREA,
    ),
    Mark(
        lambda f: f.component.is_covered,
        "its neighbours have many of the same ions, so the area is less sure",
        DOUBTFUL_AREA,
    ),
    *ON_THE_SCORES,
    Mark(
        lambda f: f.component.scans and f.component.scans.by_operator,
        "the operator chose its scans",
    ),
    Mark(
        lambda f: f.homologue and f.homologue.has_its_ion and f.identity == f.proposed,
        "no reference spectrum names it, but its molecular ion and its place in a series do",
        BY_SERIES,
    ),
    Mark(
        lambda f: f.homologue and not f.homologue.has_its_ion and f.identity == f.proposed,
        "no reference spectrum names it, but only its place in a series",
        BY_SERIES,
    ),
    Mark(
        lambda f: f.index_is_doubtful, "the ladder does not fit this run, so the index may be wrong"
    ),
    Mark(lambda f: f.outside_ladder and f.entry.ri, "the index is extrapolated"),
    Mark(lambda f: f.blank_area and f.origin == "sample", "the blank holds a little of it too"),
    Mark(
        lambda f: f.identity and f.identity.key and not f.record,
        "the record that the operator chose is not in this library",
    ),
    Mark(
        lambda f: f.identity and f.identity.basis,
        "the operator took it from the suggestions, and no reference spectrum supports it",
        BY_SUGGESTION.strip(),
    ),
    Mark(
        lambda f: f.decided == "named" and (it := f.identity) and it.formula and not it.basis,
        "the formula and the identifiers were looked up by the name that the operator typed",
    ),
)
ON_THE_VERDICT: tuple[Mark[Finding], ...] = (
    Mark(lambda f: f.decision, "the verdict is the search's, from before the operator's decision"),
    Mark(
        lambda f: is_air(f) and not f.decision,
        "air is known by its ions, whatever the search's verdict",
    ),
    Mark(
        lambda f: doubt_of(f) == LIKELY and not f.decision,
        "the name is only the likeliest, and the verdict says why it needs checking",
    ),
)
"""The verdict is the search's alone, and may seem to contradict the row's name."""
_SIGNS: tuple[Mark[Finding], ...] = (
    Mark(lambda f: doubt_of(f) == LIKELY, "marks the likeliest name, which needs checking", "?"),
    Mark(
        lambda f: doubt_of(f) == OR_ISOMER,
        "other compounds of the same formula fit nearly as well",
        "or isomer:",
    ),
    Mark(formula_shown, "a formula in place of a name is only the likeliest, by spectrum and time"),
    Mark(lambda f: f.origin == "blank", "the blank holds at least a third as much of it", "blank:"),
    Mark(
        lambda f: f.outside_ladder,
        "under RI: extrapolated. < and >: too far before or after the ladder",
        "~",
    ),
)
UNSCORED: Mark[Finding] = Mark(
    lambda f: f.good_hit and f.good_hit is f.hits[0] and None in f.scores.values(),
    "a 1986 score is left out where too few of the peaks that it compares are in the spectrum",
)
OTHER_NAME: Mark[Finding] = Mark(other_name_of, "holds the record's own name", "[ ]")
SHARE_SIGNS: tuple[Mark[Finding], ...] = (
    Mark(
        lambda f: f.origin != "sample",
        "under area%: not from the sample, and so left out of the total",
        "-",
    ),
    Mark(lambda f: f.component.manual, "under area%: integrated by the operator", MANUAL),
    Mark(lambda f: f.is_rejected, "a rejected row has no part in area%"),
)


def area_sign(finding: Finding) -> str:
    signs = (each.sign for each in marks_of(finding, REMARKS))
    return DOUBTFUL_AREA if DOUBTFUL_AREA in signs else ""


def score_sign(finding: Finding) -> str:
    return FLATTERED if marks_of(finding, ON_THE_SCORES) else ""


def manual_words(manual: Manual) -> str:
    """Such as "manual (limits moved); automatically 20,100 from 3.010 to 3.090 min"."""
    area, limits = manual.automatic_area, manual.automatic_limits
    before = f"{area:,.0f} from {limits.first:.3f} to {limits.last:.3f} min" if limits else "no row"
    return f"manual ({', '.join(kinds_of(manual.steps))}); automatically {before}"


def is_doubtful(finding: Finding) -> bool:
    """Whether the operator has yet to decide on a name that is not sure, or on a marked area."""
    is_area_in_doubt = area_sign(finding) and not finding.component.manual
    is_open = finding.counts and not finding.decision
    return is_open and bool(is_area_in_doubt or not finding.is_sure)


def legend(
    table: RunTable | SampleTable, shown: Sequence[Finding], decided: str = DECIDED
) -> list[str]:
    """The notes under a table. Only the signs that it shows are explained."""
    use = "was used in naming, from" if table.retention_used else "is not used:"
    notes = [f"Retention {use} {table.retention_note}."] if table.retention_note else []
    notes += filter(None, [table.own_times])
    notes += key_to(
        shown, [*_SIGNS, Mark(lambda f: f.decision, "marks the operator's decision", decided)]
    )
    for mark in (each for each in REMARKS if each.sign):
        rows = (e for e in shown if e.good_hit or mark not in ON_THE_SCORES)  # others show none
        if times := dict.fromkeys(f"{e.component.minutes:.3f}" for e in rows if mark.holds(e)):
            notes.append(sentence(f"{mark.sign} at {', '.join(times)} min: {mark.words}"))
    return notes
