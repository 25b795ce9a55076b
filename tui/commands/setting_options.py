"""Options that are made from the declarations of settings."""

import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from engine.declaring import YES_OR_NO, Setting
from engine.errors import InputError

if TYPE_CHECKING:
    from engine.analysis import Settings

Command = Callable[..., Any]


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

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(settings_file: Path | None = None, **others: Any) -> Any:
            source = click.get_current_context().get_parameter_source
            values = {each.name: others.pop(each.name) for each in each_setting}
            given = {
                e: its for e, its in values.items() if source(e) is not ParameterSource.DEFAULT
            }
            return command(settings=_settings(settings_file, given), **others)

        decorated: Command = gathered
        for each in reversed(each_setting):
            decorated = option_of(each)(decorated)
        return decorated

    return decorate


def _settings(file: Path | None, given: dict[str, Any]) -> Settings:
    from engine.analysis import Settings, read_settings
    from tui.commands.output import Complaints

    before = read_settings(file, Complaints().add) if file else Settings()
    try:
        return before.changed(given, lambda each: f"--{each.flag}")
    except InputError as error:
        raise click.UsageError(str(error)) from None
