"""What `run`, `screen` and `open` share: the options for results, and their output."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from engine.analysis import (
    Analysis,
    Settings,
    check_analysis_ending,
    check_settings_ending,
    has_own_decisions,
    save_analysis,
    write_settings,
)
from engine.declaring import Job
from engine.errors import InputError
from engine.io import keeping_former
from engine.jobs import write_first_sheet
from engine.rows import finding_entry, findings_of, table_of
from tui.commands.numbers import Whole
from tui.commands.options import Command, gathering, parsed_by, together
from tui.commands.output import Complaints, print_lines, print_table, warn
from tui.commands.overwriting import holds_a_run, spare_inputs
from tui.commands.report_option import report_path_option
from tui.commands.spectra_out import in_a_folder, put_spectra, spectra_path, table_path
from tui.page import page_width
from tui.progress_bar import progress_bar
from tui.reports.analyses import analysis_printout, check_matrix_ending, write_matrix, write_sheet
from tui.reports.hints import AT_THE_COMMAND_LINE


def file_option(
    *names: str, check: Callable[[Path], Any], help_text: str
) -> Callable[[Command], Command]:
    """A file to write, whose name is refused before the work is done."""

    def checked(text: str) -> Path:
        check(Path(text))
        return in_a_folder(Path(text))

    callback = parsed_by(checked, as_usage=False)
    return click.option(*names, metavar="FILE", callback=callback, help=help_text)


def write_keeping_former(path: Path, write: Callable[[], None]) -> None:
    """For a file that may hold hours of work, and whose option is easily typed for another."""
    if former := keeping_former(path, write):
        warn(f"{path} was there already; what it held is now in {former}")


def require_runs_once(files: Sequence[str]) -> None:
    source = click.get_current_context().get_parameter_source("samples")
    if files and source is not ParameterSource.DEFAULT:
        raise click.UsageError("--samples stands in place of the files; list them all in the sheet")


def first_sheet(files: Sequence[str], path: Path, targets: Sequence[str], reading: Settings) -> int:
    """Returns the exit status."""
    if not files:
        raise click.UsageError("--write-samples needs the runs, or their folder")
    spare_inputs([path], [*files, *reading.files()], holds_a_run)
    complaints = Complaints()
    with progress_bar("Reading") as progress:
        write_keeping_former(
            path,
            lambda: complaints.add(*write_first_sheet(files, path, targets, reading, progress)),
        )
    return complaints.status


start_options = together(
    file_option(
        "--write-samples",
        check=table_path,
        help_text="Only write a first sample sheet of the runs, to fill in and give as --samples.",
    ),
    click.option(
        "--settings",
        "settings_file",
        type=Path,
        metavar="FILE",
        help="Take the settings from a .toml file or a saved analysis. Options override them.",
    ),
    click.option(
        "-j",
        "--jobs",
        type=Whole(1, 60),
        help="How many runs to work on at once. The default is one for each processor core.",
    ),
)


@dataclass(frozen=True)
class Outputs:
    form: str | None
    output: Path | None
    report: Path | None
    save: Path | None
    write_settings: Path | None
    spectra: Path | None = None
    curves: bool = False
    matrix: Path | None = None

    @property
    def of_results(self) -> list[Path]:
        return [
            each
            for each in (self.output, self.spectra, self.report, self.save, self.matrix)
            if each
        ]

    def prepare(
        self, settings: Settings, job: Job, inputs: Iterable[Any], more: Path | None = None
    ) -> None:
        """Refuses to write over an input, and writes the settings, before the long work."""
        if self.matrix and not (job == "run" and settings.by_samples):
            raise click.UsageError("--matrix goes with run --by-samples")
        written = [*self.of_results, self.write_settings, more]
        spare_inputs(written, [*inputs, *settings.files()], holds_a_run)
        # The standards' runs are inputs too, though only their table names them.
        for path in filter(None, written) if settings.calibration or settings.samples else ():
            if path.is_file() and holds_a_run(path):
                raise InputError(f"cannot write {path}: it is a GC/MS run; give another name")
        if file := self.write_settings:
            write_keeping_former(file, lambda: write_settings(settings, [job], file))

    def put(self, analysis: Analysis) -> None:
        """The analysis is saved first, so that no fault in another file can lose it."""
        if (file := self.save) and (analysis.samples or analysis.targets):
            if file.is_file() and has_own_decisions(file):
                write_keeping_former(file, lambda: save_analysis(analysis, file))
            else:
                save_analysis(analysis, file)
        if self.form == "msp":
            put_spectra(map(finding_entry, findings_of(analysis)), self.form, None)
        elif self.form in ("json", "csv"):
            print_table(table_of(analysis, self.form), self.form)
        elif self.form and (lines := analysis_printout(analysis, page_width(), self.curves)):
            print_lines(lines)
        if not (analysis.samples or analysis.sequence):
            for path in (
                each for each in self.of_results if each != self.save or not analysis.targets
            ):
                warn(f"there is nothing to write, so {path} was not written")
            return
        if self.output:
            write_sheet(analysis, self.output)
        if self.matrix:
            write_matrix(analysis, self.matrix)
        if self.spectra:
            put_spectra(map(finding_entry, findings_of(analysis)), None, self.spectra)
        if self.report:
            from tui.reports.html import write_analysis_report

            write_analysis_report(self.report, analysis, AT_THE_COMMAND_LINE)


def output_options(*jobs: Job, default_form: str | None = "report") -> Callable[[Command], Command]:
    """Hands the command one `outputs: Outputs`."""
    of_runs = "run" in jobs
    options = [
        click.option(
            "--format",
            "form",
            type=click.Choice(["report", "json", "csv", *(["msp"] if of_runs else [])], False),
            default=default_form,
            show_default=True,
            help="report is for reading; json and csv have every row"
            + ("; msp has the spectra." if of_runs else "."),
        ),
        file_option(
            "-o",
            "--output",
            check=table_path,
            help_text="Also write the whole table, as .csv, .tsv or .xlsx.",
        ),
        report_path_option,
        file_option(
            "--save",
            check=check_analysis_ending,
            help_text="Also keep the whole analysis in a .msls file, for 'msls open'.",
        ),
        file_option(
            "--write-settings",
            check=check_settings_ending,
            help_text="Write the settings to a .toml file, to edit and to give as --settings.",
        ),
    ]
    if of_runs:
        help_text = "Also write the components' spectra to this file, such as spectra.msp."
        options.insert(2, file_option("--spectra", check=spectra_path, help_text=help_text))
        help_text = "With --by-samples, also write samples by compounds, for MetaboAnalyst or R."
        options.insert(3, file_option("--matrix", check=check_matrix_ending, help_text=help_text))
    if "screen" in jobs:
        help_text = "Print the curves that were saved with the target list."
        options.append(click.option("--curves", is_flag=True, help=help_text))

    parts = (each.name for each in fields(Outputs))
    return together(*options, gathering("outputs", parts, Outputs))
