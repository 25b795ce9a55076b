"""Options that are made from declared settings."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from engine.declaring import YES_OR_NO, Setting, settings_of
from engine.errors import InputError
from engine.io import ReadOptions
from tui.commands.options import Command, gathering, together
from tui.commands.output import Complaints

if TYPE_CHECKING:
    from engine.analysis import Settings


def option_of(setting: Setting) -> Callable[[Command], Command]:
    """Its value comes to the command under the setting's name."""
    help_text, flag = setting.help, setting.flag
    if setting.form is YES_OR_NO:  # both ways, so that either can override a settings file
        flags = f"--{flag}/--no-{flag}"
        return click.option(flags, setting.name, default=setting.default, help=help_text)

    def read(context: click.Context, option: click.Parameter, given: Any) -> Any:
        try:
            return setting.read(given, "it")
        except InputError as error:
            raise click.BadParameter(str(error)) from None

    if setting.form.is_repeated:
        help_text += " May be given more than once."
    if default := setting.text(setting.default):
        help_text += f"  [default: {default}]"
    return click.option(
        f"--{flag}",
        setting.name,
        metavar=setting.form.metavar,
        multiple=setting.form.is_repeated,
        callback=read,
        help=help_text,
    )


def settings_options(listed: Iterable[Setting]) -> Callable[[Command], Command]:
    """Hands the command one `settings`: those of any `settings_file`, with the flags on top."""
    each_setting = list(listed)
    parts = ["settings_file", *(each.name for each in each_setting)]
    return together(*map(option_of, each_setting), gathering("settings", parts, _settings))


def _settings(settings_file: Path | None = None, **values: Any) -> Settings:
    from engine.analysis import Settings, read_settings

    source = click.get_current_context().get_parameter_source
    given = {e: its for e, its in values.items() if source(e) is not ParameterSource.DEFAULT}
    before = read_settings(settings_file, Complaints().add) if settings_file else Settings()
    try:
        return before.changed(given, lambda each: f"--{each.flag}")
    except InputError as error:
        raise click.UsageError(str(error)) from None


_READING = settings_of(ReadOptions)


def reading_options_of(*names: str) -> Callable[[Command], Command]:
    """Hands the command one `reading: ReadOptions`."""
    options = (option_of(_READING[name]) for name in names)
    return together(*options, gathering("reading", names, ReadOptions))


reading_options = reading_options_of(*(e for e in _READING if e not in ("time_unit", "scan_type")))

all_reading_options = reading_options_of(*_READING)
