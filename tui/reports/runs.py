"""The table of a run's components."""

from collections import Counter
from collections.abc import Sequence

from engine.errors import counted
from engine.runs import Finding, RunTable
from tui.reports.best import percent
from tui.reports.layout import PRINTER_WIDTH, clipped, in_rows, wrapped

_MOST_ROWS = 60
_MINOR_SHARE = 0.002
_NAMED_COUNTS_AS = 10
"""A named row deserves its line as much as an unknown one of this many times its area."""
_WORTH_MENTIONING = 700
_SCORES = ("ks", "pc", "k_pct", "c_pct", "si")
_SCORES_HEADING = "     KS     PC     K%     C%     SI"
DOUBT_NOTE = (
    "? MARKS THE LIKELIEST NAME, WHICH NEEDS CHECKING. OR ISOMER: OTHER COMPOUNDS OF THE SAME "
    "FORMULA FIT NEARLY AS WELL."
)
OPERATOR_NOTE = "= BEFORE A NAME MARKS THE OPERATOR'S DECISION."


def finding_name(finding: Finding, width: int = 40) -> str:
    identity, best = finding.identity, finding.result.best
    kind = (finding.compound_class or "").upper()
    origin = "" if finding.origin == "sample" or kind == "AIR" else f"{finding.origin.upper()}: "
    origin = "= " * bool(finding.decision) + origin
    if finding.is_rejected:
        return "= REJECTED"
    if not (identity and best):
        is_background = kind and finding.origin == "bleed"
        return origin + (kind if is_background else f"UNKNOWN {kind}".strip())
    name, derivative = identity.name, identity.derivative
    after = f" ({derivative})" if derivative and derivative.split()[-1] not in name.upper() else ""
    if not finding.decision:
        after += {"identified": "", "one of these isomers": " OR ISOMER"}.get(best.verdict, " ?")
    return origin + clipped(name, max(8, width - len(origin + after))) + after


def run_printout(
    table: RunTable,
    width: int = PRINTER_WIDTH,
    every_row: bool = False,
    the_rest: str = "A TABLE SAVED AS CSV OR XLSX HAS THEM ALL.",
) -> list[str]:
    """The wider the page, the more columns."""
    if table.selected_ions:
        return _selected_ions_printout(table)
    title = f"** RUN **  {table.file}  {counted(len(table), 'COMPONENT').upper()}"
    if not table:
        advice = (
            "There is no peak to list. Try a higher sensitivity, or wider limits of time and area."
        )
        return [title, "", *wrapped(advice, width - 1)]
    shown = range(len(table)) if every_row else main_rows(table)
    page = _Page(
        min(width, PRINTER_WIDTH), any(each.entry.ri or each.outside_ladder for each in table)
    )
    left_out = [each for at, each in enumerate(table) if at not in shown]
    notes = [*_minor_rows(left_out, the_rest), *_legend(table, [table[at] for at in shown])]
    return [
        *wrapped(title, page.width),
        "",
        page.heading,
        *(page.line(at + 1, table[at]) for at in shown),
        *_scans_taken(table, shown, page.width),
        "",
        *(line for note in notes for line in wrapped(note, page.width - 1, "  ")),
    ]


def _selected_ions_printout(table: RunTable) -> list[str]:
    return [
        f"** RUN **  {table.file}  SELECTED IONS (SIM)",
        "",
        "  M/Z  FROM MIN    TO MIN  HIGHEST AT        HEIGHT",
        *(
            f"{each.mz:5}{each.first_minutes:10.3f}{each.last_minutes:10.3f}"
            f"{each.apex_minutes:12.3f}{each.height:14,.0f}"
            for each in table.selected_ions
        ),
    ]


def _scans_taken(table: RunTable, shown: Sequence[int], width: int) -> list[str]:
    cells = [
        f"{at + 1:4}{scans.apex:6}{scans.before:7}{scans.after:6}{' =' * scans.by_operator:2}"
        for at in shown
        if (scans := table[at].component.scans)
    ]
    if not cells:
        return []
    across = min(len(cells), max(1, width // 26))
    return [
        "",
        "SCANS TAKEN: THE APEX, LESS THE MEAN OF THE TWO BACKGROUND SCANS. = IS YOURS.",
        (" NO.  APEX BEFORE AFTER   " * across).rstrip(),
        *(" ".join(row).rstrip() for row in in_rows(cells, across)),
    ]


def main_rows(table: RunTable) -> Sequence[int]:
    """Those that matter, in order. A short table is shown whole, and so is what was decided."""
    total = table.sample_area or sum(each.component.area for each in table) or 1

    def worth(finding: Finding) -> float:
        share = finding.component.area / total
        if finding.origin != "sample":
            return share / _NAMED_COUNTS_AS
        return share * (_NAMED_COUNTS_AS if finding.good_hit else 1)

    ranked = sorted(range(len(table)), key=lambda at: -worth(table[at]))[:_MOST_ROWS]
    main = {at for at in ranked if worth(table[at]) >= _MINOR_SHARE or len(table) <= 10}
    for at, each in enumerate(table):
        if each.decision or (each.component.scans and each.component.scans.by_operator):
            main.add(at)
    return sorted(main)


class _Page:
    def __init__(self, width: int, has_indices: bool) -> None:
        self.width, self.has_indices = width, has_indices
        self.has_areas, self.has_scores = width >= 110, width >= PRINTER_WIDTH
        self.name_width = 0
        self.name_width = min(60, width - len(self.heading) + len("NAME") - 1)

    @property
    def heading(self) -> str:
        heading = f" NO.    MIN  {'NAME':{self.name_width}}" + "    RI" * self.has_indices
        heading += " AREA% MATCH PROB."
        return (
            heading
            + "       AREA  ID NO.      " * self.has_areas
            + _SCORES_HEADING * self.has_scores
        )

    def line(self, number: int, finding: Finding) -> str:
        component, hit, share = finding.component, finding.good_hit, 100 * finding.area_share
        name, nearest = finding_name(finding, self.name_width), ""
        if not (finding.name or finding.is_rejected or finding.origin == "bleed"):
            name += f", M/Z {' '.join(map(str, finding.main_ions[:3]))}"
            hint = finding.nearest_hit
            if hint and hint.match >= _WORTH_MENTIONING and not finding.compound_class:
                nearest = f"NEAR {hint.record.name}"
        if nearest and not self.has_scores and len(name) + 16 <= self.name_width:
            name += f", {nearest}"
        line = f"{number:4}{component.minutes:7.3f}  "
        line += clipped(name, self.name_width).ljust(self.name_width)
        line += f"{_index(finding):>6}" * self.has_indices
        line += f"{share:6.{1 if share > 99.99 else 2}f}" if finding.counts else "     -"
        line += f"{hit.match:6}{percent(hit.probability):>6}" if hit else " " * 12
        if self.has_areas:
            line += f"{component.area:11.0f}  {finding.record.key if finding.record else ''}"
        if self.has_scores:
            scores = "".join(f"{finding.scores.get(each, 0):7.3f}" for each in _SCORES)
            is_scored = hit and hit is finding.hits[0]
            line += scores if is_scored else clipped(nearest, self.width - 1 - len(line))
        return line.rstrip()


def _index(finding: Finding) -> str:
    side = {"before": "<", "after": ">"}.get(finding.outside_ladder or "", "")
    return f"{'~' * bool(side)}{finding.entry.ri:.0f}" if finding.entry.ri else side


def _minor_rows(left_out: Sequence[Finding], the_rest: str) -> list[str]:
    if not left_out:
        return []
    origins = Counter(each.origin for each in left_out)
    share = sum(each.area_share for each in left_out)
    others = ", ".join(f"{n} {origin}" for origin, n in origins.items() if origin != "sample")
    return [
        f"AND {counted(len(left_out), 'MINOR ROW').upper()}, {share:.1%} OF THE AREA"
        + f" ({others})".upper() * bool(others)
        + f". {the_rest}"
    ]


def _legend(table: RunTable, shown: Sequence[Finding]) -> list[str]:
    def rows(holds: list[bool]) -> str:
        times = (each.component.minutes for each, it in zip(shown, holds, strict=True) if it)
        return ", ".join(dict.fromkeys(f"{minutes:.3f}" for minutes in times))

    saturated = rows([each.component.is_saturated and each.origin == "sample" for each in shown])
    shared = rows([each.component.by_library for each in shown])
    use = "HELPED THE NAMING, FROM" if table.retention_used else "IS NOT USED:"
    notes = {
        f"RETENTION {use} {table.retention_note.upper()}.": table.retention_note,
        DOUBT_NOTE: any(each.good_hit and not each.is_sure for each in shown),
        OPERATOR_NOTE: any(each.decision for each in shown),
        "A REJECTED ROW HAS NO PART IN AREA%.": any(each.is_rejected for each in shown),
        "~ UNDER RI: EXTRAPOLATED. < AND >: TOO FAR BEFORE OR AFTER THE LADDER.": any(
            each.outside_ladder for each in shown
        ),
        f"THE DETECTOR WAS SATURATED AT {saturated} MIN, SO THOSE AREAS ARE ESTIMATES.": saturated,
        f"ONE PEAK HOLDS TWO COMPOUNDS AT {shared} MIN. THE REFERENCES DIVIDE ITS AREA.": shared,
    }
    return [note for note, holds in notes.items() if holds]
