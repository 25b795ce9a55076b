"""Single spectra in a format that usually holds a run, such as mzML or ANDI."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import IO

import numpy as np

from engine.errors import InputError
from engine.formats.items import Found, Item
from engine.formats.metadata import build_entry
from engine.hints import Hint
from engine.io.archives import Member
from engine.io.numbers import NumberReader
from engine.io.scans import andi, mzml, mzxml
from engine.io.scans.scan import ONLY_REACTIONS, Scan
from engine.io.signatures import is_andi, is_hdf5, is_mzml, is_mzxml
from engine.problems import Kind, Problem
from engine.spectrum import Spectrum
from engine.user_input import number_text

_READERS: tuple[tuple[Callable[[bytes], bool], Callable[[IO[bytes]], Iterator[Scan]]], ...] = (
    (is_andi, andi.scans),
    (is_hdf5, andi.scans),
    (is_mzxml, mzxml.scans),
    (is_mzml, mzml.scans),
)
_FEWEST_SCANS, _LOOKED_AT = 10, 50
_SLOWEST_USUAL_SCAN = 2 / 60


def read(member: Member, start: bytes, format_name: str) -> Iterator[Item]:
    """Its spectra; or, if they are the scans of a run, where to take it."""
    refusal = Kind.REFUSED if member.named_by_user else Kind.PASSED_OVER
    reader = next((reader for recognises, reader in _READERS if recognises(start)), None)
    member.stream.seek(0)
    scans = reader(member.stream) if reader else iter(())
    try:
        first = list(islice(scans, _LOOKED_AT))
        if first and all(scan.reactions for scan in first):
            raise InputError(ONLY_REACTIONS)
    except InputError as error:
        del scans  # which closes it while its file is still open
        if error.cause == ONLY_REACTIONS:  # nor is it of any use as a run
            yield Problem(member.name, error.cause, refusal)
            return
        cause = f"no single spectra can be read from it: {error.cause}"
        yield Problem(member.name, cause, refusal, Hint.ANALYSE_RUN)
        return
    if not first or _is_run(first):
        del scans
        cause = f"it is a GC/MS run ({format_name}), not a file of single spectra"
        yield Problem(member.name, cause, refusal, Hint.ANALYSE_RUN)
        return
    for number, scan in enumerate(chain(first, scans), 1):
        yield _item(f"{member.name}, spectrum {number}", scan)


def _is_run(scans: list[Scan]) -> bool:
    """Scans follow one another quickly or evenly, as spectra picked from a run do not."""
    times = [scan.minutes for scan in scans if scan.minutes is not None]
    if any(scan.selected or scan.reactions for scan in scans):
        return True
    if len(times) < _FEWEST_SCANS:
        return False
    with np.errstate(all="ignore"):
        steps = np.diff(np.unique(times))
        if len(steps) < 2 or np.mean(np.diff(times) >= 0) < 0.9:
            return False
        usual = np.median(steps)
        return bool(usual <= _SLOWEST_USUAL_SCAN or np.mean(abs(steps / usual - 1) < 0.1) > 0.8)


def _item(place: str, scan: Scan) -> Item:
    minutes = "" if scan.minutes is None else number_text(round(scan.minutes, 4))
    is_named = any(value and label in ("Name", "Synon") for label, value in scan.fields)
    fields = [
        ("Name", "" if is_named else scan.label or (minutes and f"Scan at {minutes} min")),
        *scan.fields,
        ("RetentionTime", minutes),
        ("Non_EI_ionization", scan.not_ei or ""),
        ("Spectrum_type", "MS/MS" if scan.tandem else ""),
    ]
    try:
        return Found(
            build_entry(fields, Spectrum(*scan.peaks()), None, NumberReader("point")), place
        )
    except InputError as error:
        return Problem.of(place, error)
