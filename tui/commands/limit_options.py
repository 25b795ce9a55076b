"""The options that limit a guest, for `msls --guest` and `msls serve`."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from tui.commands.numbers import Number, Whole
from tui.commands.options import Command, gathering, together
from tui.guest.limits import GuestLimits

_LIMITS: dict[str, tuple[click.ParamType[Any], str]] = {
    "idle_minutes": (Number(0.001, 10**5), "End a guest's session after so long a pause."),
    "job_seconds": (Number(0.001, 10**6), "The processor time that a guest's job may take."),
    "memory_mb": (Whole(300, 10**7), "The memory that a guest may use."),
    "disk_mb": (Whole(1, 10**7), "How much a guest's folder may hold."),
}


def limit_options(hidden: bool = False) -> Callable[[Command], Command]:
    """Hands the command `limits: GuestLimits`."""
    numbers = (
        click.option(
            f"--{name.replace('_', '-')}",
            type=kind,
            metavar="NUMBER",
            default=getattr(GuestLimits, name),
            help=f"{text}  [default: {getattr(GuestLimits, name)}]",
            hidden=hidden,
        )
        for name, (kind, text) in _LIMITS.items()
    )
    export = click.option(
        "--export/--no-export",
        default=True,
        help="Whether guests may write spectra and records to files. The library's licence may "
        "forbid passing them on.",
        hidden=hidden,
    )

    parts = (each.name for each in fields(GuestLimits))
    return together(*numbers, export, gathering("limits", parts, GuestLimits))
