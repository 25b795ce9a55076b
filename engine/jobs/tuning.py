"""Checking an instrument's tuning from its spectra of the test compounds."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from engine.errors import counted
from engine.instrument.check_compounds import DFTPP, TEST_COMPOUNDS, Observed, compound_of, observe
from engine.instrument.tune_spectra import tune_spectra_in
from engine.instrument.tuning import Repeatability, TuneCheck, check_tune, repeatability
from engine.io.read_options import ReadOptions
from engine.problems import Problem
from engine.record import Entry


@dataclass(frozen=True)
class Tuning:
    """What the spectra of one test compound show.

    Attributes:
        compound: Its name, such as "DFTPP".
        checks: One for each spectrum, with its `name` and a list of its `faults`.
        repeatability: Each main peak's `mz`, `mean`, `deviation` and whether it `passed`. It is
            empty for a single spectrum.
    """

    compound: str
    checks: tuple[TuneCheck | Observed, ...]
    repeatability: tuple[Repeatability, ...]

    def __repr__(self) -> str:
        passed = sum(not each.faults for each in self.checks)
        return f"<Tuning by {self.compound}: {counted(len(self.checks), 'check')}, {passed} passed>"


def tune_files(
    paths: Iterable[str | os.PathLike[str]], reading: ReadOptions | None = None
) -> Iterator[Tuning | Problem]:
    entries = []
    for path in paths:
        for item in tune_spectra_in(Path(path), reading):
            if isinstance(item, Problem):
                yield item
            else:
                entries.append(item.entry)
    yield from tune_entries(entries)


def tune_entries(entries: Iterable[Entry]) -> list[Tuning]:
    """What is not recognised is taken for DFTPP, so that the check says what is wrong with it."""
    groups: dict[str, list[Entry]] = {name: [] for name in TEST_COMPOUNDS}
    for entry in entries:
        groups[compound_of(entry) or DFTPP].append(entry)
    return [
        Tuning(
            compound,
            tuple(check_tune(e) if compound == DFTPP else observe(compound, e) for e in group),
            tuple(repeatability([each.spectrum for each in group])),
        )
        for compound, group in groups.items()
        if group
    ]
