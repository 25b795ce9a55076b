from contextlib import ExitStack, suppress
from pathlib import Path

import click

from engine.analysis import open_analysis, require_analysis
from engine.errors import LibraryError
from tui.commands import options
from tui.commands.analysis_output import Outputs, output_options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints


@click.command("open")
@click.argument("file", metavar="FILE.msls", type=Path)
@output_options("run", "screen", default_form=None)
@options.plain_option
@options.library_option
def command(file: Path, outputs: Outputs, plain: bool, library: Path | None) -> int:
    """Open an analysis that was saved, in the console.

    With --format, -o, --report or another file to write, it gives the results at once, as 'msls
    run' or 'msls screen' gave them, with the decisions that have been made since. The runs and the
    library need not be there any more.
    """
    if not (outputs.form or outputs.of_results or outputs.write_settings or outputs.curves):
        from tui.commands.console import run_console

        require_analysis(file)
        given = click.get_current_context().find_root().params
        ours = {each: given[each] for each in ("classic", "read_only", "theme", "transcript")}
        run_console(library, plain, analysis=file, **ours)
        return 0
    complaints, opened = Complaints(), None
    with ExitStack() as stack:
        with suppress(LibraryError):  # the analysis then says that its library is not open
            opened = stack.enter_context(open_for_reading(library))
        analysis = open_analysis(file, opened, complaints.add)
    if analysis.job == "screen" and (outputs.form == "msp" or outputs.spectra):
        raise click.UsageError("a screening has no spectra to write")
    outputs.prepare(analysis.settings, analysis.job, [e.path for e in analysis.samples])
    outputs.put(analysis)
    return complaints.status
