"""The last stage of a table by samples: the sheet's names, and the settings that refine it."""

from dataclasses import replace

from engine.analysis.analysis import Analysis, Notes
from engine.errors import InputError
from engine.problems import Kind, Problem
from engine.runs.alignment import refining
from engine.runs.alignment.table import SampleTable


def with_columns_of_the_sheet(analysis: Analysis, table: SampleTable) -> SampleTable:
    """In the sheet's order, with an empty one for each run that could not be read."""
    if not analysis.sheet:
        return table
    unread = tuple(each.file for each in analysis.unread if each.type != "blank")
    listed = tuple(each for each in analysis.injections if each.file in (*table.files, *unread))
    rows = (
        replace(row, cells={each.file: row.cells.get(each.file) for each in listed}, unread=unread)
        for row in table
    )
    files = tuple(each.file for each in listed)
    return replace(table, files=files, rows=tuple(rows), injections=listed, unread=unread)


def with_standard(analysis: Analysis, table: SampleTable, notes: Notes) -> SampleTable:
    """A fault here must not lose the table, which took long to make."""
    if not (which := analysis.settings.normalise_to):
        return table
    try:
        at = refining.standard_row(table, which)
    except InputError as error:
        notes.add([Problem("the areas are not normalised", error.cause)])
        return table
    for file, cell in table[at].cells.items():
        if not cell and file not in table.unread:
            cause = "the internal standard was not found, so it has no relative areas"
            notes.add([Problem(file, cause, Kind.REMARK)])
    return replace(refining.normalised(table, at), standard=table[at].finding)


def refined(analysis: Analysis, table: SampleTable, notes: Notes) -> SampleTable:
    settings = analysis.settings
    if (settings.subtract_blank or settings.drop_blank_rows) and not analysis.blanks:
        notes.add([Problem("", "there is no blank to compare the rows with", Kind.REMARK)])
    elif settings.subtract_blank:
        table = refining.less_the_blank(table)
    if settings.drop_blank_rows and analysis.blanks:
        table = refining.keeping(table, lambda row: not row.is_in_the_blank, "in the blank")
    if (least := settings.least_present) is not None:
        why = f"in under {least:g} % of the samples of every group"
        table = refining.keeping(table, refining.is_in_a_group(table, least), why)
    if (most := settings.most_qc_rsd) is not None:
        try:
            why = f"missing or with over {most:g} % RSD in the QCs"
            table = refining.keeping(table, refining.is_steady(table, most), why)
        except InputError as error:
            notes.add([Problem("no row is left out by max-qc-rsd", error.cause)])
    return table
