"""The columns of a table of compounds by samples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.errors import counted
from engine.rows.columns import Column, Mark, Table, marks_of
from engine.rows.labels import label_of
from engine.rows.marks import DOUBTFUL_AREA, MANUAL, REMARKS, area_sign, manual_words
from engine.rows.runs import RUN
from engine.runs.alignment.refining import groups_of, spread_in
from engine.runs.alignment.table import Cell, SampleRow, SampleTable
from engine.runs.manual.steps import Manual
from engine.runs.naming.finding import Finding


def _cut_off(row: SampleRow) -> list[str]:
    return [file for file, cell in row.cells.items() if cell and cell.is_cut_off]


def _manual(row: SampleRow) -> dict[str, Manual]:
    return {file: cell.manual for file, cell in row.cells.items() if cell and cell.manual}


def _automatic_areas(row: SampleRow) -> dict[str, float | None]:
    areas = ((file, each.automatic_area) for file, each in _manual(row).items())
    return {file: area and round(area, 1) for file, area in areas}


def manual_notes(row: SampleRow, headings: Mapping[str, str]) -> list[str]:
    """For each area that the operator integrated, what it was before."""
    return [f"{headings[file]}: {manual_words(each)}" for file, each in _manual(row).items()]


SIGNS: tuple[Mark[SampleRow], ...] = (
    Mark(
        lambda row: any(area_text(row, file, str) == "- " for file in row.cells),
        "means not found",
        "a dash",
    ),
    Mark(
        lambda row: row.not_recorded, "not recorded, since that run does not cover this time", "NR:"
    ),
    Mark(
        lambda row: row.is_overlapped,
        "before an area: less sure, since the peak elutes with another",
        "~",
    ),
    Mark(
        lambda row: any(cell and cell.is_filled for cell in row.cells.values()),
        "no peak of its own in that sample, but measured from its ions there",
        "*:",
    ),
    Mark(
        _cut_off,
        "before one sample's area: that run did not record all of the peak",
        DOUBTFUL_AREA,
    ),
    Mark(_manual, "before one sample's area: integrated by the operator", MANUAL),
    Mark(
        lambda row: any(area_text(row, file, str).startswith("no IS") for file in row.cells),
        "the internal standard was not found in that sample",
        "no IS:",
    ),
    Mark(lambda row: row.rejected, "the operator rejected the peak in that sample", "rej.:"),
)


def area_text(row: SampleRow, file: str, number: Callable[[float], str]) -> str:
    """With its signs. The last place is kept for that of a filled cell."""
    if file in row.unread:
        return "unread "
    if (cell := row.cells[file]) is None:
        return "REJ. " if file in row.rejected else "NR " if file in row.not_recorded else "- "
    before = "~" if row.is_overlapped else area_sign(row.finding)
    before = DOUBTFUL_AREA if cell.is_cut_off else before
    before = MANUAL if cell.manual else before
    if (relative := row.relative) is None:
        text = number(cell.area)
    else:
        text = "no IS" if (its := relative[file]) is None else f"{its:.{3 if its >= 0.01 else 1}g}"
    return before + text + ("*" if cell.is_filled else " ")


def _as_in_a_run(*names: str) -> list[Column[SampleRow]]:
    return [replace(RUN.column(e).through(_finding), only=None) for e in names]


def _finding(row: SampleRow) -> Finding:
    return row.finding


def _by_file(name: str, value: Callable[[Cell], Any]) -> Column[SampleRow]:
    return Column(name, lambda row: {f: c and value(c) for f, c in row.cells.items()}, only="json")


def refinements(table: SampleTable) -> list[str]:
    """Sentences on what was done to its areas and its rows."""
    said = ["The blank's area is subtracted."] if table.is_less_the_blank else []
    if standard := table.standard:
        name = f"{label_of(standard).title} at {standard.component.minutes:.3f} min"
        said.append(f"The areas are relative: each is divided by that of {name}.")
    return said + [f"Left out: {counted(n, 'row')} {why}." for why, n in table.left_out]


def _relative(row: SampleRow) -> dict[str, float | None] | None:
    return row.relative and {file: _figures(each) for file, each in row.relative.items()}


def _figures(value: float | None) -> float | None:
    return value and float(f"{value:.6g}")


def _of_groups(table: SampleTable) -> list[Column[SampleRow]]:
    """Each group's mean and RSD, of the relative areas if there are any."""
    groups, kind = groups_of(table), " relative" if table.standard else ""

    def spread(row: SampleRow, group: str) -> dict[str, float | None]:
        its = spread_in(row, groups[group])
        mean, rsd = (
            (_figures(its.mean), its.rsd_pct and round(its.rsd_pct, 2)) if its else (None, None)
        )
        return {"mean": mean, "rsd_pct": rsd, "count": its.counted if its else 0}

    def column(heading: str, group: str, item: str) -> Column[SampleRow]:
        return Column(f"{heading} {group}", lambda row: spread(row, group)[item], only="cells")

    pairs = ((f"mean{kind}", "mean"), ("rsd_pct", "rsd_pct"))
    return [
        *(column(heading, group, item) for group in groups for heading, item in pairs),
        Column("groups", lambda row: {each: spread(row, each) for each in groups}, only="json"),
    ]


def samples_table(table: SampleTable, for_people: bool = False) -> Table[SampleRow]:
    """For people, the name itself says what is not sure, and a cell that it was not recorded."""
    files = table.files

    def listing(name: str, which: Callable[[SampleRow], Sequence[str]]) -> Column[SampleRow]:
        return Column(
            name, lambda row: [*which(row)], cell=lambda r: [headings[f] for f in which(r)]
        )

    def area(file: str) -> Column[SampleRow]:
        def value(row: SampleRow) -> float | str | None:
            absent = "not recorded" if for_people and file in row.not_recorded else None
            absent = "unread" if for_people and file in row.unread else absent
            return round(cell.area, 1) if (cell := row.cells[file]) else absent

        return Column(headings[file], value, only="cells")

    def relative(file: str) -> Column[SampleRow]:
        return Column(
            f"relative {headings[file]}", lambda r: _figures(r.values[file]), only="cells"
        )

    before = _as_in_a_run("name", "sure", "rt_min", "ri", "origin")
    if for_people:
        before[0] = replace(
            before[0], cell=lambda row: str(label_of(row.finding, as_recorded=True))
        )
        before[:0] = _as_in_a_run("common_label")
    after: list[Column[SampleRow]] = [
        Column("overlapped", lambda row: row.is_overlapped),
        *_as_in_a_run("compound_class", "main_ions", "formula", "cas", "inchikey", "derivative"),
        *_as_in_a_run("match"),
        Column(
            "probability", lambda r: r.finding.good_hit and round(r.finding.good_hit.probability, 3)
        ),
        *_as_in_a_run("nearest_hit", "blank_area"),
        listing(
            "filled", lambda r: [file for file, cell in r.cells.items() if cell and cell.is_filled]
        ),
        Column("remarks", lambda row: [each.words for each in marks_of(row.finding, REMARKS)]),
        *_as_in_a_run("decision"),
        listing("rejected", lambda row: row.rejected),
        listing("not_recorded", lambda row: row.not_recorded),
        listing("cut_off", _cut_off),
        Column("manual", lambda r: [*_manual(r)], cell=lambda r: manual_notes(r, headings)),
        *_as_in_a_run("common_name", *(() if for_people else ("common_label",))),
        *_as_in_a_run("formula_of", "eluting_formula", "ri_literature", "ri_literature_source"),
        Column("automatic_areas", _automatic_areas, only="json"),
        *(replace(each, only="json") for each in _as_in_a_run("label")),
        *_as_in_a_run("likely_formula"),
        listing("unread", lambda row: row.unread),
        Column("relative", _relative, only="json"),
        *_of_groups(table),
        _by_file("areas", lambda cell: round(cell.area, 1)),
        _by_file("times", lambda cell: round(cell.minutes, 4)),
    ]
    taken = {each.name for each in before + after if each.only != "json"}
    headings = {
        file: f"{heading} (sample)" if heading in taken else heading
        for file, heading in zip(files, table.headings, strict=True)
    }
    is_normalised = any(row.standard_areas for row in table.rows[:1])
    return Table(
        [*before, *map(area, files), *map(relative, files if is_normalised else ()), *after]
    )
