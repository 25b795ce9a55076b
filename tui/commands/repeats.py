"""An option that takes one value, but is given several: the last counts, and we say so."""

from collections import defaultdict
from collections.abc import Iterator

import click

_FOR_SEVERAL = {
    "--ladder": "For several ladders, give each run its own in a sample sheet, with --samples"
}


def overridden_options(context: click.Context, arguments: list[str]) -> Iterator[str]:
    """A warning for each. `context` is that of the root, whose options stand before the command."""
    root, values = context.command, defaultdict[str, list[str]](list)
    assert isinstance(root, click.Group)
    rest = _gather(root, arguments, values)
    if rest and (command := root.get_command(context, rest[0])):
        _gather(command, rest[1:], values)
    for flag, given in values.items():
        if others := [each for each in dict.fromkeys(given) if each != given[-1]]:
            taken = f"{given[-1]} is taken, not {', '.join(others)}"
            said = f"{flag} is given more than once, so {taken}"
            yield ". ".join(filter(None, [said, _FOR_SEVERAL.get(flag)]))


def _gather(
    command: click.Command, arguments: list[str], values: dict[str, list[str]]
) -> list[str]:
    """Click keeps only the last value, so a twin of the command, which keeps all, reads them too.

    Returns the words that are no options.
    """
    options = [each for each in command.params if isinstance(each, click.Option)]
    twins: list[click.Parameter] = [
        click.Option([f"option_{at}", *each.opts], is_flag=each.is_flag or None, multiple=True)
        for at, each in enumerate(options)
    ]
    read = click.Command(None, params=twins, add_help_option=False).make_context(
        None,
        list(arguments),
        resilient_parsing=True,
        ignore_unknown_options=True,
        allow_interspersed_args=command.allow_interspersed_args,
    )
    for at, each in enumerate(options):
        if not (each.is_flag or each.multiple):
            values[max(each.opts, key=len)] += read.params[f"option_{at}"] or ()
    return read.args
