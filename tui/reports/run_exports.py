"""What can be written of a run's table, and of a table by samples."""

from functools import partial
from pathlib import Path, PureWindowsPath

from engine.io import ReadOptions
from engine.jobs import RunSettings
from engine.library import Library
from engine.rows import finding_entry, ion_sheet, run_sheet, samples_sheet
from engine.runs import Run, RunTable, SampleTable
from tui.reports.pictures import Exports


def run_exports(library: Library, run: Run, table: RunTable, settings: RunSettings) -> Exports:
    def report(path: Path) -> None:
        from tui.reports.html import write_report

        every_row = bool(settings.least_area)
        write_report(path, [table], library, _worded(settings), [run], every_row=every_row)

    name = PureWindowsPath(run.name).stem
    if table.selected_ions:
        return Exports(name, None, partial(ion_sheet, [table]), report)
    return Exports(name, lambda: map(finding_entry, table), partial(run_sheet, table), report)


def samples_exports(
    library: Library, table: SampleTable, settings: RunSettings, reading: ReadOptions
) -> Exports:
    def report(path: Path) -> None:
        from tui.reports.html import write_report

        every_row = bool(settings.least_area)
        write_report(path, table, library, _worded(settings), reading=reading, every_row=every_row)

    findings = [row.finding for row in table]
    return Exports(
        "by samples", lambda: map(finding_entry, findings), partial(samples_sheet, table), report
    )


def _worded(settings: RunSettings) -> dict[str, str]:
    ladder, minutes = settings.ladder, settings.minutes
    steps = zip(ladder.minutes, ladder.indices, strict=True) if ladder else ()
    worded = {
        "extract": settings.extraction,
        "sensitivity": f"{settings.sensitivity:g}",
        "time": f"{minutes[0]:g}-{minutes[1]:g}" if minutes else "",
        "min-area": f"{settings.least_area:g}" if settings.least_area else "",
        "blank": ", ".join(str(getattr(each, "name", each)) for each in settings.blanks),
        "ladder": ", ".join(f"{index:g} at {time:.3f} min" for time, index in steps),
        "column": ladder.column if ladder else settings.column,
    }
    return {name: value for name, value in worded.items() if value}
