from pathlib import Path

import click

from engine.analysis import Analysis, Settings, Work, settings_for, worked_out
from engine.rows import findings_of
from tui.commands import options
from tui.commands.analysis_output import (
    Outputs,
    first_sheet,
    output_options,
    require_runs_once,
    start_options,
)
from tui.commands.declared_options import settings_options
from tui.commands.opening import advise_fetching, open_for_reading
from tui.commands.output import Complaints
from tui.progress_bar import progress_bar


@click.command("run")
@click.argument("files", metavar="FILE...", nargs=-1)
@settings_options(settings_for("run"))
@start_options
@output_options("run")
@options.library_option
def command(
    files: tuple[str, ...],
    settings: Settings,
    write_samples: Path | None,
    jobs: int | None,
    outputs: Outputs,
    library: Path | None,
) -> int:
    """Find the peaks of GC/MS runs, and name their compounds.

    FILE is a run, such as an ANDI .cdf, an mzML file or an Agilent .D folder. It may also be a
    folder or an archive of runs. Each run gives a table with a row for each component: its time,
    its name, its share of the area and how sure the name is.
    """
    require_runs_once(files)
    if write_samples:
        return first_sheet(files, write_samples, (), settings)
    has_runs = files or settings.samples
    if not has_runs and (outputs.of_results or not outputs.write_settings):
        raise click.UsageError("Missing argument 'FILE...'.")
    outputs.prepare(settings, "run", files)
    if not has_runs:
        return 0
    complaints = Complaints()
    start = Analysis(job="run", has_classic_hits=outputs.form == "json" or bool(outputs.save))
    with open_for_reading(library) as opened:
        analysis = worked_out(
            start, Work(opened, complaints.add, progress_bar, jobs), settings, files
        )
        if outputs.form == "report" and any(e.counts and not e.name for e in findings_of(analysis)):
            advise_fetching(opened)
    outputs.put(analysis)
    return complaints.status
