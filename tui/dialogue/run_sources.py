"""Asking for runs and ladders."""

from dataclasses import replace
from pathlib import Path

from engine.analysis import SETTINGS
from engine.errors import InputError
from engine.hints import Hint
from engine.io import ReadOptions
from engine.library import starter_spectrum
from engine.runs import (
    RUN_FORMAT_NAMES,
    Eluting,
    Ladder,
    Run,
    is_run,
    parse_carbons,
    read_ladder,
    read_run,
    simulate_run,
)
from engine.user_input import plain
from tui.dialogue.questions import parse_path
from tui.dialogue.session import Session
from tui.reports.layout import clipped

_APEX_MINUTES = {
    "ETHYL DICHLOROACETATE": 0.6,
    "DIMETHYL ADIPATE": 1.4,
    "HEXACHLOROBENZENE": 2.3,
    "ANTHRACENE": 2.32,
    "NONADECANOIC ACID": 3.3,
}
# Two pretend injections: a standard, and a sample that lacks one compound.
_EXAMPLE_HEIGHTS = {"EXAMPLE": (100, 100, 100, 100, 100), "EXAMPLE SAMPLE": (0, 100, 40, 250, 2)}


def example_run(name: str) -> Run:
    compounds = [
        Eluting(starter_spectrum(compound), minutes, 1000 * height)
        for (compound, minutes), height in zip(
            _APEX_MINUTES.items(), _EXAMPLE_HEIGHTS[name], strict=True
        )
    ]
    return replace(simulate_run(compounds, minutes=4), name=f"SIMULATED {name}")


def _run_named(session: Session, line: str, reading: ReadOptions) -> Run:
    if (name := " ".join(plain(line).upper().split())) in _EXAMPLE_HEIGHTS:
        return example_run(name)
    path = parse_path(line, must_exist=False)  # it may lie inside an archive
    with session.terminal.working(f"READING {path.name}") as progress:
        progress(0)
        return read_run(path, reading)


def ask_run(
    session: Session,
    reading: ReadOptions,
    question: str = "ENTER RUN FILE NAME",
    last: Run | None = None,
) -> Run:
    """Enter alone gives the last run, if there is one."""
    again = f" (ENTER = {clipped(Path(last.name).name, 28)} AGAIN)" if last else ""
    help_text = (
        f"A run as {RUN_FORMAT_NAMES}. EXAMPLE and EXAMPLE SAMPLE are runs simulated from the "
        "starter spectra."
    )
    return session.ask(
        f"{question} (OR EXAMPLE){again}",
        lambda line: last if last and not line else _run_named(session, line, reading),
        help_text,
        wants_file=True,
    )


def ask_blanks(session: Session, reading: ReadOptions) -> list[Run]:
    blanks: list[Run] = []
    while blank := session.ask(
        "ENTER ANOTHER (ENTER = NO MORE)" if blanks else "ENTER BLANK RUN FILE NAME (ENTER = NONE)",
        lambda line: _run_named(session, line, reading) if line else None,
        "A run without the sample. These take the place of any blanks given before.",
        wants_file=True,
    ):
        blanks.append(blank)
    return blanks


def ask_ladder(session: Session, reading: ReadOptions, column: str) -> Ladder:
    path = session.ask_path("ENTER LADDER FILE NAME", SETTINGS["ladder"].help)
    ladder = _numbered(session, path, reading)
    column = ladder.column or column
    typed = session.ask(
        "ENTER THE GC COLUMN'S NAME (ENTER = NOT STATED)",
        str,
        SETTINGS["column"].help,
        present=column,
    )
    return replace(ladder, column=typed or column)


def _noted(session: Session, ladder: Ladder) -> Ladder:
    session.report(ladder.notes)
    return ladder


def _numbered(session: Session, path: Path, reading: ReadOptions) -> Ladder:
    found = None
    try:
        found = _noted(session, read_ladder(path, options=reading))
    except InputError as error:
        if not is_run(path) and error.hint is not Hint.CARBONS:
            raise
        session.complain(error)
    if found and not is_run(path):
        return found

    def parse(line: str) -> Ladder:
        if found and not line:
            return found
        return _noted(session, read_ladder(path, parse_carbons(line), options=reading))

    help_text = SETTINGS["carbons"].help
    return session.ask(
        "ENTER CARBON NUMBERS TO CORRECT THEM (ENTER = THEY ARE RIGHT)", parse, help_text
    )
