"""`msls` itself: the console, and the way to the other commands."""

import io
import keyword
import sys
from importlib import import_module
from pathlib import Path

import click

from engine.errors import MslsError, os_cause
from tui.commands.options import classic_option, library_option, plain_option
from tui.commands.output import warn
from tui.reports.hints import AT_THE_COMMAND_LINE

_COMMANDS = (
    *("search", "show", "demo", "import", "export", "fetch", "convert", "run", "screen", "watch"),
    *("listen", "tune", "poisk", "formula", "calibrate", "stats", "evaluate", "check", "backup"),
)


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = f"{cmd_name}_" if keyword.iskeyword(cmd_name) else cmd_name
        command: click.Command = import_module(f"tui.commands.{module}").command
        return command


@click.group(
    cls=_LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@library_option
@plain_option
@classic_option
@click.option("--read-only", is_flag=True, help="Allow no change to the library.")
@click.option("--theme", type=click.Choice(["phosphor", "paper"]), default="phosphor")
@click.option("--transcript", type=Path, metavar="FILE", help="Add the dialogue to this file.")
@click.version_option(package_name="msls")
@click.pass_context
def msls(
    context: click.Context,
    library: Path | None,
    plain: bool,
    classic: bool,
    read_only: bool,
    theme: str,
    transcript: Path | None,
) -> None:
    """Identify EI mass spectra against a library. Without a command, start the console."""
    if context.invoked_subcommand is None:
        from tui.commands.console import run_console

        run_console(library, plain, classic, read_only, theme, transcript)


def run(arguments: list[str]) -> int:
    """The exit status: 0 done, 1 bad input or some records refused, 2 bad usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with msls.make_context("msls", arguments) as context:
            return msls.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except BrokenPipeError:
        raise
    except MslsError as error:
        warn(error.worded(AT_THE_COMMAND_LINE))
    except OSError as error:
        warn(f"{error.filename or 'the output'}: {os_cause(error)}")
    except MemoryError:
        warn("there is not enough memory for this; try a smaller file")
    return 1
