"""Settings as a TOML file, which people edit."""

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from textwrap import wrap
from typing import Any

from engine.analysis.settings import SETTINGS, Settings, setting_called, settings_for
from engine.declaring import Job, Setting
from engine.errors import InputError, quoted
from engine.io.lines import LineError
from engine.io.output_file import write_text
from engine.io.text_file import TextFile

_VERSION = 1
_MOST_LINES = 10_000


def settings_data(settings: Settings, listed: Iterable[Setting], folder: Path) -> dict[str, Any]:
    """By flag. A file in or beside `folder` is named from there, so that both can move together."""

    def portable(file: str) -> str:
        path, home = Path(os.path.abspath(file)), Path(os.path.abspath(folder))  # noqa: PTH100
        is_near = path.is_relative_to(home.parent)
        return Path(os.path.relpath(path, home)).as_posix() if is_near else str(path)

    stored = {each: each.stored(getattr(settings, each.name)) for each in listed}
    return {each.flag: _each_file(each, value, portable) for each, value in stored.items()}


def settings_from(data: Mapping[str, Any], folder: Path, line_of: Callable[[str], int]) -> Settings:
    from difflib import get_close_matches

    values = {}
    for key, given in data.items():
        try:
            if not (setting := setting_called(key)):
                near = get_close_matches(key, [each.flag for each in SETTINGS.values()], 1)
                guess = f"; did you mean '{near[0]}'?" if near else ""
                raise InputError(f"there is no setting {quoted(key)}{guess}")
            placed = _each_file(setting, given, partial(_placed, folder))
            values[setting.name] = setting.read(placed, key)
        except InputError as error:
            raise LineError(line_of(key), error.cause) from None
    if values.get("scans"):
        values["extraction"] = "apex"
    return replace(Settings(), **values)


def _placed(folder: Path, file: str) -> str:
    if re.search(r"[\x00-\x1f]", file):
        raise InputError("a backslash in double quotes is misread; put the path in single ones")
    return os.path.normpath(folder / os.path.expanduser(file))


def _each_file(setting: Setting, value: Any, change: Callable[[str], str]) -> Any:
    if setting.form.is_file and isinstance(value, list):
        return [_each_file(setting, each, change) for each in value]
    return change(value) if setting.form.is_file and value and isinstance(value, str) else value


def write_settings(settings: Settings, jobs: Iterable[Job], path: Path) -> None:
    """Every setting of these jobs, with its help. One without a value is left as a remark."""
    import tomlkit

    check_settings_ending(path)
    of_jobs = (each for job in jobs for each in settings_for(job))
    listed = list(dict.fromkeys([*of_jobs, *(each for each, _ in settings.stated())]))
    data = settings_data(settings, listed, path.parent)
    if isinstance(data.get("targets"), dict):
        raise InputError(f"cannot write {path}: save the target list to a file first, and use that")
    lines = ["# Settings of msls. A file's name is taken from the folder in which this one lies."]
    lines.append(f"version = {_VERSION}")
    for each in listed:
        lines += ["", *wrap(each.help, 98, initial_indent="# ", subsequent_indent="# ")]
        if (value := data[each.flag]) in (None, "", []):
            lines.append(f"# {each.flag} = " + ("[]" if each.form.is_repeated else '""'))
        else:
            item = tomlkit.inline_table() if isinstance(value, dict) else tomlkit.item(value)
            if isinstance(item, dict):
                item.update(value)
            lines.append(f"{each.flag} = {item.as_string()}")
    write_text((f"{line}\n" for line in lines), path)


def check_settings_ending(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"cannot write {path}: the name of a settings file ends in .toml")


def read_toml(file: TextFile, folder: Path) -> Settings:
    if file.is_binary:
        raise InputError("it is neither a settings file nor a saved analysis")
    file.survey()
    lines = [line for _, (_, line) in zip(range(_MOST_LINES), file.lines(), strict=False)]
    try:
        data = tomllib.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        advice = (
            "Give each name once. Put text in quotes, and a Windows path in single ones; write "
            "true and false in small letters, and numbers with a decimal point"
        )
        raise InputError(f"it is not valid TOML: {error}. {advice}") from None
    if not data:
        raise InputError("it holds no setting")
    if (version := str(data.pop("version", _VERSION))) != str(_VERSION):
        raise InputError(f"its version is {quoted(version)}, which takes a later version of msls")

    def line_of(key: str) -> int:
        found = (
            n
            for n, e in enumerate(lines, 1)
            if re.match(rf"\W*{re.escape(key)}\b", e) and "#" not in e.partition(key)[0]
        )
        return next(found, 1)

    return settings_from(data, folder, line_of)
