"""The options that select records, for `show`, `export`, `delete` and `plot`."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import click

from engine.cas import parse_cas
from engine.errors import InputError
from engine.formula import Formula
from engine.key import UserKey
from engine.library import Lookup, parse_inchikey, parse_wanted_peaks
from engine.user_input import plain
from tui.commands.options import Command, element_options, gathering, mw_option, parsed_by, together

_SINGLE = ("name", "formula", "mw", "cas", "inchikey", "substructure", "source", "derivative")
_ADDED_UP = ("has", "without", "peaks")

text_argument = click.argument("text", nargs=-1)
filter_option = click.option(
    "--filter",
    "text",
    multiple=True,
    help="Several conditions in one text, as show takes them, such as 'mw:150-250 has:Cl'.",
)


def _keys_or_name(text: str) -> tuple[UserKey, UserKey] | str:
    first, _, last = text.partition("-")
    if not re.fullmatch(r"([0-9A-Fa-f]{12})?", plain(first)):
        return text
    low, high = UserKey.parse(first), UserKey.parse(last or first)
    if low > high:
        raise InputError(f"the range {low}-{high} runs backwards: put the lower key first")
    return low, high


def condition_options(repeatable: Collection[str] = ()) -> Callable[[Command], Command]:
    """Hands the command each option's own value. Those that are `repeatable` give a tuple."""

    def option(
        name: str, metavar: str, parse: Callable[[str], Any], help_text: str
    ) -> Callable[[Command], Command]:
        return click.option(
            f"--{name}",
            metavar=metavar,
            multiple=name in repeatable,
            callback=parsed_by(parse, as_usage=False),
            help=help_text,
        )

    return together(
        option(
            "key",
            "KEY[-KEY]",
            _keys_or_name,
            "A record's key (its ID NO., such as 05DE7FEFE000), a range of keys, or a whole name.",
        ),
        option("name", "TEXT", str, "Any part of a compound's name."),
        option("formula", "FORMULA", Formula.parse, "A molecular formula, such as C6H6."),
        mw_option("A molecular weight, or a range such as 150-250."),
        option("cas", "NUMBER", parse_cas, "A CAS number."),
        option("inchikey", "TEXT", parse_inchikey, "An InChIKey, or its first 14 letters."),
        element_options("the compound"),
        click.option(
            "--peak",
            "peaks",
            metavar="MZ[:LEAST]",
            multiple=True,
            callback=parsed_by(parse_wanted_peaks, as_usage=False),
            help="A peak that the spectrum must have, such as 149. Both 149:50% and 149:500 ask "
            "for at least half the height of the base peak.",
        ),
        option(
            "substructure",
            "SMILES",
            str,
            "A piece that the structure must contain, as SMILES or SMARTS, such as c1ccccc1.",
        ),
        option(
            "source",
            "TEXT",
            str,
            "Any part of the record's number at its source, such as a MassBank accession.",
        ),
        option(
            "derivative",
            "yes|no|KIND",
            str,
            "yes selects only derivatives, no leaves them out, and a kind such as 2TMS selects "
            "that kind.",
        ),
    )


def lookup_of(given: Mapping[str, Any], careful: bool = False) -> Lookup:
    """From the values of `condition_options` and the text. `careful` is for deleting."""
    conditions = {name: given[name] for name in _SINGLE}
    # An empty shell variable would otherwise drop its condition, and so select more.
    if careful and any(
        isinstance(each, str) and not plain(each) for each in (*given["text"], *conditions.values())
    ):
        raise click.UsageError("one of the conditions is empty")
    conditions |= {name: sum(given[name], ()) for name in _ADDED_UP}
    conditions["key_name" if isinstance(given["key"], str) else "keys"] = given["key"]
    conditions["text"] = " ".join(given["text"])
    return Lookup(**conditions, careful=careful and any(conditions.values()))


def lookup_options(
    text: Callable[[Command], Command], careful: bool = False
) -> Callable[[Command], Command]:
    """Hands the command one `lookup: Lookup`. `text` is `text_argument` or `filter_option`."""

    parts = ("key", "text", *_SINGLE, *_ADDED_UP)
    gathered = gathering("lookup", parts, lambda **given: lookup_of(given, careful))
    return together(text, condition_options(), gathered)
