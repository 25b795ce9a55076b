"""An analysis as a whole: its printout, and the files that can be written of it."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from engine.analysis import Analysis, save_analysis, write_settings
from engine.errors import InputError
from engine.io import Worksheet, csv_line, ending_of, write_table, write_text, write_workbook
from engine.rows import (
    SUMMARY_SIGNS,
    Part,
    calibration_part,
    checks_part,
    compounds_in,
    corrections_part,
    finding_entry,
    findings_of,
    flag_counts,
    groups_part,
    key_to,
    matrix_of,
    runs_part,
    samples_in,
    settings_part,
    summary_part,
    table_of,
    verdict_of,
)
from tui.reports import screening
from tui.reports.amounts import curves_printout
from tui.reports.best import restrictions
from tui.reports.day import day_printout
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
    if unread := [each.file for each in analysis.unread] if analysis.tables else []:
        parts.append([f"** RUN **  {each}  UNREAD" for each in unread])
    if not settings.by_samples:
        parts += [
            screening.screening_printout(results, width, str(sample.header))
            for results, sample in zip(runs, analysis.samples, strict=False)
        ]
    if len(analysis.sequence) > 1 or (runs and (settings.by_samples or analysis.sheet)):
        parts.append(day_printout(analysis, width))
    if curves := curves_printout(analysis.targets):
        if with_curves or not runs or (analysis.standards and not settings.by_samples):
            parts.insert(0, curves)
        elif not settings.by_samples:
            parts.append(["The curves are those saved with the list; --curves prints them."])
    return [line for part in parts for line in ("", *part)][1:]


def write_sheet(analysis: Analysis, path: Path) -> None:
    """A workbook also has the report's other parts, a sheet each."""
    table = table_of(analysis, "sheet")
    if ending_of(path) != "xlsx":
        write_table(table.sheet(), path)
        return
    before = [summary_part(analysis), checks_part(analysis), groups_part(analysis)]
    after = [
        each(analysis) for each in (calibration_part, runs_part, corrections_part, settings_part)
    ]
    # Programs read the first sheet, which without a sample sheet has always been the table.
    before, after = (before, after) if analysis.sheet else ([], before + after)
    main = Worksheet("Results" if analysis.sheet else "msls", table.sheet(), table.sheet_widths)
    first, last = ([_worksheet(x, analysis) for x in some if x.rows] for some in (before, after))
    write_workbook([*first, main, *last], path)


def _worksheet(part: Part, analysis: Analysis) -> Worksheet:
    headings, texts = part.headings, part.texts()
    rows: list[Sequence[object]] = [headings]
    rows += ([row[each] for each in headings] for row in part.rows)
    if part.title == "Summary":
        shown = [each for results in samples_in(analysis) for each in compounds_in(results)]
        notes = [
            verdict_of(analysis),
            *key_to(shown, SUMMARY_SIGNS),
            *flag_counts(samples_in(analysis)),
        ]
        rows += [[], *([each] for each in notes)]
    widths = [min(70, 3 + max(len(x), *(len(row[x]) for row in texts))) for x in headings]
    return Worksheet(part.title, rows, widths)


def write_matrix(analysis: Analysis, path: Path) -> None:
    """Without the byte-order mark, which R would take into the first heading."""
    if analysis.by_samples is None:
        raise InputError(f"cannot write {path}: a matrix is of a table by samples")
    if analysis.settings.normalise_to and not analysis.by_samples.standard:
        raise InputError(f"{path} was not written, since the areas could not be normalised")
    check_matrix_ending(path)
    delimiter = "," if ending_of(path) == "csv" else "\t"
    write_text((csv_line(row, delimiter) for row in matrix_of(analysis.by_samples)), path)


def check_matrix_ending(path: Path) -> None:
    if ending_of(path) not in ("csv", "tsv", "txt"):
        raise InputError(f"cannot write {path}: a matrix is .csv, or with tabs .tsv or .txt")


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
        workbook=lambda path: write_sheet(part, path),
        report=report,
        analysis=lambda path: save_analysis(analysis, path),
        settings=lambda path: write_settings(analysis.settings, [analysis.job], path),
    )
