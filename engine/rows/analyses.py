"""The table that an analysis gives."""

from collections.abc import Iterable
from typing import Any

from engine.analysis.analysis import Analysis
from engine.rows.columns import Table
from engine.rows.runs import IONS, RUN, RUN_SHEET
from engine.rows.samples import samples_table
from engine.rows.screening import SCREENING, TARGETS, reported_by_samples, targets_by_samples
from engine.runs.alignment.table import SampleTable
from engine.runs.naming.finding import Finding
from engine.runs.naming.table import RunTable


def table_of(analysis: Analysis, form: str) -> Table[Any]:
    """For "json", "csv" or "sheet", which is the file that people open in a spreadsheet."""
    if analysis.job == "screen":
        if not analysis.has_runs:
            return TARGETS.of(analysis.targets)
        if analysis.settings.by_samples and form != "json":
            by_samples = reported_by_samples if analysis.sheet else targets_by_samples
            return by_samples(analysis.sequence, with_numbers=form == "sheet")
        return SCREENING.of(each for results in analysis.sequence for each in results)
    if analysis.settings.by_samples:
        table = SampleTable((), ()) if analysis.by_samples is None else analysis.by_samples
        return samples_table(table, for_people=form == "sheet").of(table)
    # Ions and components have different columns, so one table cannot hold both.
    if analysis.tables and all(each.selected_ions for each in analysis.tables):
        return ions_of(analysis.tables)
    return (RUN_SHEET if form == "sheet" else RUN).of(findings_of(analysis))


def ions_of(tables: Iterable[RunTable]) -> Table[Any]:
    return IONS.of((table.file, ion) for table in tables for ion in table.selected_ions)


def findings_of(analysis: Analysis) -> list[Finding]:
    in_runs = [each for table in analysis.tables for each in table]
    return in_runs or [row.finding for row in analysis.by_samples or ()]
