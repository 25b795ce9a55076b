"""An analysis as a whole: its printout, and the files that can be written of it."""

from pathlib import Path, PureWindowsPath

from engine.analysis import Analysis, save_analysis, write_settings
from engine.io import write_table
from engine.rows import finding_entry, findings_of, table_of
from tui.reports import screening
from tui.reports.amounts import curves_printout
from tui.reports.best import restrictions
from tui.reports.pictures import Exports
from tui.reports.runs import run_printout
from tui.reports.samples import samples_printout


def analysis_printout(analysis: Analysis, width: int, with_curves: bool = False) -> list[str]:
    """Curves that were just fitted are printed without being asked for."""
    settings, runs = analysis.settings, analysis.graded
    parts = [run_printout(each, width, settings.lists_every_row) for each in analysis.tables]
    if analysis.by_samples is not None:
        parts.append(samples_printout(analysis.by_samples, width, settings.lists_every_row))
    if parts and (asked := restrictions(settings.counted_mz, settings.popularity)):
        parts[-1] += asked
    if not settings.by_samples:
        parts += [screening.screening_printout(each, width) for each in runs]
    if len(runs) > 1 or (runs and settings.by_samples):
        parts.append(screening.samples_printout(runs))
    if curves := curves_printout(analysis.targets):
        if with_curves or not runs or (settings.calibration and not settings.by_samples):
            parts.insert(0, curves)
        elif not settings.by_samples:
            parts.append(["The curves are those saved with the list; --curves prints them."])
    return [line for part in parts for line in ("", *part)][1:]


def write_sheet(analysis: Analysis, path: Path) -> None:
    table = table_of(analysis, "sheet")
    write_table(table.sheet(), path, table.sheet_widths)


def analysis_exports(analysis: Analysis, shown: Analysis | None = None) -> Exports:
    """The table, the spectra and the report are of what is `shown`, if that is only a part."""
    part = shown or analysis

    def report(path: Path) -> None:
        from tui.reports.html import write_analysis_report

        write_analysis_report(path, part)

    files, findings = [each.file for each in part.samples], findings_of(part)
    name = PureWindowsPath(files[0]).stem if len(files) == 1 else "by samples"
    if analysis.job == "screen":
        name = f"targets in {name}" if len(files) == 1 else f"targets {name}"
    return Exports(
        name,
        spectra=(lambda: map(finding_entry, findings)) if findings else None,
        table=table_of(part, "sheet").sheet,
        report=report,
        analysis=lambda path: save_analysis(analysis, path),
        settings=lambda path: write_settings(analysis.settings, [analysis.job], path),
    )
