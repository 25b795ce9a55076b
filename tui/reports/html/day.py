"""The page for the person who signs, and the sections that let its numbers be traced."""

from collections.abc import Sequence

from engine.analysis import Analysis
from engine.rows import (
    SUMMARY_SIGNS,
    Part,
    checks_part,
    compounds_in,
    corrections_part,
    flag_counts,
    groups_part,
    key_to,
    runs_part,
    samples_in,
    summary_part,
    verdict_of,
    verdicts_part,
)
from tui.reports.day import standard_pictures
from tui.reports.figures.scatter import draw_scatter
from tui.reports.figures.scene import Scene
from tui.reports.html.parts import Drawn, Row, Section, Table
from tui.reports.layout import in_rows

_ACROSS = 5
_OF_THE_SHEET = ("Type", "Group", "Dilution", "Sample amount", "Ladder", "File", "State")
_OF_THE_FILE = ("Name in the file", "Acquired", "Operator", "Instrument", "Method")
_RULES = (
    "A concentration is the amount read from the curve, times the dilution, over the sample "
    "amount. A QC that fails covers the samples between the QCs that passed before and after it. A "
    "blank that fails covers the samples with under ten times its response. A group's mean is of "
    "those results that lie within the range of the standards."
)
_COLOURS = "Samples are black, standards blue, QCs green and blanks pink. Orange marks the limits."


def front_section(analysis: Analysis) -> Section:
    summary, runs = summary_part(analysis), samples_in(analysis)
    first, *compounds = summary.headings
    rows = summary.texts()
    if len(compounds) > max(_ACROSS, len(rows)):  # many compounds go down the page
        rows = [{"Compound": x} | {f"{row[first]} ": row[x] for row in rows} for x in compounds]
        first, *compounds = rows[0]
    tables = [
        Table([Row({x: row[x] for x in (first, *some)}) for row in rows], (first,))
        for some in in_rows(compounds, _ACROSS)
    ]
    shown = [each for results in runs for each in compounds_in(results)]
    notes = [*key_to(shown, SUMMARY_SIGNS), *(f"! {each}." for each in flag_counts(runs))]
    checks = _tables(verdicts_part(analysis)) if analysis.checks else []
    return Section("Results", verdict_of(analysis), tables=[*tables, *checks], notes=notes)


def checks_section(analysis: Analysis) -> Section:
    figures = []
    for name, picture in standard_pictures(analysis).items() if analysis.sequence[1:] else ():
        draw_scatter(scene := Scene(), picture, 90)
        figures.append(Drawn(scene, f"The area of {name} through the sequence. {_COLOURS}"))
    tables = [*_tables(checks_part(analysis)), *_tables(groups_part(analysis))]
    return Section("Checks and groups", figures=figures, tables=tables, notes=[_RULES])


def runs_section(analysis: Analysis) -> Section:
    runs, corrections = runs_part(analysis), corrections_part(analysis)
    tables = [
        x for some in (_OF_THE_SHEET, _OF_THE_FILE, ("SHA-256",)) for x in _tables(runs, some)
    ]
    notes = ["The checksum of an Agilent folder is that of its data.ms, or else its MSPeak.bin."]
    notes += [] if corrections.rows else ["The operator has changed nothing."]
    return Section("Runs", tables=[*tables, *_tables(corrections)], notes=notes)


def _tables(part: Part, only: Sequence[str] = ()) -> list[Table]:
    """None if it has nothing to show. With `only`, those columns follow the first."""
    headings = [x for at, x in enumerate(part.headings) if not (only and at) or x in only]
    rows = (
        Row(
            {each: row[each] for each in headings},
            style="failed" if "FAILED" in row.values() else "",
        )
        for row in part.texts()
    )
    return [Table(list(rows), part.words)] if headings[1:] else []
