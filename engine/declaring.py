"""Declaring a setting once, with its default, its check and its help.

Options, console questions, Python keywords, settings files and reports are all made from that.
"""

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from enum import IntEnum, auto
from functools import cache
from numbers import Real
from typing import Any, Literal

from engine.errors import InputError, quoted
from engine.user_input import number_or_none, plain

Job = Literal["run", "screen"]


class Stage(IntEnum):
    """The stages of an analysis. A changed setting redoes its own stage and those after it."""

    READ = auto()
    RESOLVE = auto()
    LADDER = auto()
    NAME = auto()
    MEASURE = auto()
    BLANK = auto()
    DECIDE = auto()


@dataclass(frozen=True)
class Form:
    """What a setting's values look like."""

    read: Callable[[Any, str], Any]
    """From typed text or a script's value. The second argument names it in any complaint."""
    metavar: str = ""
    stored: Callable[[Any], Any] = lambda value: value
    """As text, numbers, lists and dicts, which `read` takes back."""
    is_repeated: bool = False
    is_file: bool = False


@dataclass(frozen=True)
class Setting:
    name: str
    default: Any
    form: Form
    help: str
    flag: str
    """Its name on the command line, in the console and in files."""
    stage: Stage
    jobs: tuple[Job, ...]
    needs: str
    """Another setting, without which it does nothing."""

    def read(self, given: Any, what: str = "") -> Any:
        """None, or no text, gives the default."""
        if given is None or given is self.default or (isinstance(given, str) and not given):
            return self.default
        if not self.form.is_repeated:
            return self.form.read(given, what or self.name)
        several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        return tuple(self.form.read(each, what or self.name) for each in several if each != "")

    def stored(self, value: Any) -> Any:
        if self.form.is_repeated:
            return [self.form.stored(each) for each in value]
        return None if value is None else self.form.stored(value)

    def text(self, value: Any) -> str:
        """For people. Empty if nothing is set."""
        return _text(self.stored(value))


def declared(
    default: Any,
    form: Form,
    help_text: str,
    *,
    stage: Stage = Stage.READ,
    flag: str = "",
    jobs: tuple[Job, ...] = ("run", "screen"),
    needs: str = "",
) -> Any:
    """A field of a `Declared` dataclass. Its flag is its own name, unless one is given."""

    def named(name: str) -> Setting:
        its_flag = flag or name.replace("_", "-")
        return Setting(name, default, form, help_text, its_flag, stage, jobs, needs)

    return field(default=default, metadata={"setting": named})


@dataclass(frozen=True, kw_only=True)
class Declared:
    def __post_init__(self) -> None:
        kind: type = type(self)
        for each in settings_of(kind).values():
            object.__setattr__(self, each.name, each.read(getattr(self, each.name)))


@cache
def settings_of(kind: type) -> dict[str, Setting]:
    return {each.name: each.metadata["setting"](each.name) for each in fields(kind)}


def number(least: float, most: float = math.inf, metavar: str = "NUMBER", unit: str = "") -> Form:
    """Typed, it may have a decimal comma, and be followed by its unit."""

    def read(given: Any, what: str) -> float:
        value = float(given) if isinstance(given, Real) and not isinstance(given, bool) else None
        if isinstance(given, str):
            value = number_or_none(plain(given).removesuffix(unit), lambda x: least <= x <= most)
        if value is None or not least <= value <= most:
            bounds = f"of {least:,} or more" if most == math.inf else f"from {least:,} to {most:,}"
            raise InputError(f"{what} must be a number {bounds}, not {quoted(str(given))}")
        return value

    return Form(read, metavar)


def choice(*words: str) -> Form:
    def read(given: Any, what: str) -> str:
        if found := [each for each in words if each.lower() == plain(str(given)).lower()]:
            return found[0]
        raise InputError(f"{what} is {' or '.join(words)}, not {quoted(str(given))}")

    return Form(read, "|".join(words))


def parsed(parse: Callable[[str], Any], metavar: str, **more: Any) -> Form:
    """By a function of text. A script's tuple is read as its numbers with commas between."""
    return Form(lambda given, _: parse(str(given).strip("()[]")), metavar, **more)


def read_path(given: Any, what: str) -> str:
    """No shell stands between a script or a settings file and us, to turn ~ into a folder."""
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"{what} must be the name of a file, not {given!r:.60}")
    return os.path.expanduser(given)


def _read_yes_or_no(given: Any, what: str) -> bool:
    word = plain(str(given)).lower()
    if word not in ("yes", "y", "true", "1", "no", "n", "false", "0"):
        raise InputError(f"{what} is yes or no, not {quoted(str(given))}")
    return word in ("yes", "y", "true", "1")


def text(metavar: str, *, is_repeated: bool = False) -> Form:
    return Form(lambda given, _: str(given), metavar, is_repeated=is_repeated)


YES_OR_NO = Form(_read_yes_or_no)


def _text(stored: Any) -> str:
    match stored:
        case None:
            return ""
        case bool():
            return "yes" if stored else "no"
        case float():
            return f"{stored:g}"
        case list() | tuple():
            return ", ".join(map(_text, stored))
        case dict():
            return "; ".join(f"{name} {_text(value)}" for name, value in stored.items())
    return str(stored)
