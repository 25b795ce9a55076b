"""ANDI/MS (ASTM E2077), which is a netCDF file."""

import math
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.io.centroids import MAX_POINTS
from engine.io.ion_sources import names_other_source
from engine.io.scans.netcdf import DAMAGED, Variable, opened, text_of
from engine.io.scans.scan import NO_SPECTRA, ONLY_REACTIONS, Scan
from engine.limits import MAX_LINE_BYTES, MAX_RECORDS
from engine.user_input import number_text

_TIMES = "scan_acquisition_time"
_NEEDED = ("point_count", "mass_values", "intensity_values")
_STATEMENTS = (
    "experiment_type",
    "test_scan_function",
    "test_ionization_mode",
    "test_ionization_polarity",
)
# A library's variables, and the labels that we keep them under.
_OF_A_COMPOUND = {
    "entry_name": "Name",
    "CAS_name": "Synon",
    **{f"other_name_{number}": "Synon" for number in range(4)},
    "entry_id": "DB#",
    "entry_number": "Entry_number",
    "CAS_number": "CAS#",
    "chemical_formula": "Formula",
    "nominal_mass": "MW",
    "accurate_mass": "ExactMass",
    "chemical_mass": "Average_mass",
    "smiles": "SMILES",
    "retention_index": "RetentionIndex",
    "entry_other_information": "Comments",
    **{
        name: name.capitalize()
        for name in (
            *("wiswesser", "molfile_reference", "other_structure", "source_data_file_reference"),
            *("retention_type", "relative_retention", "absolute_retention"),
            *("retention_reference_name", "retention_reference_CAS"),
            *("melting_point", "boiling_point"),
        )
    },
}
_NAMES = (*_NEEDED, *_STATEMENTS, _TIMES, "scan_index", "ordinate_values", *_OF_A_COMPOUND)
_REACTIONS = re.compile(r"reaction|\b[sm]rm\b", re.I)
_NEVER_WRITTEN = 2**31 - 1  # netCDF fills such a number with at least this much, of either sign
_UNSET = -9999
_POINTS_AT_ONCE = 1 << 18


def scans(stream: IO[bytes]) -> Iterator[Scan]:
    with opened(stream, _NAMES) as (variables, attributes):
        if any(_REACTIONS.search(attributes.get(each, "")) for each in _STATEMENTS[:2]):
            raise InputError(ONLY_REACTIONS)
        if missing := [each for each in _NEEDED if each not in variables]:
            plain = "ordinate_values" in variables
            kind = "it is a plain chromatogram" if plain else f"it lacks {missing[0]}"
            raise InputError(f"{NO_SPECTRA}: {kind}")
        blank = _blank_scan(*(attributes.get(each, "") for each in _STATEMENTS))
        starts, counts = _places(variables)
        times = _minutes(variables, len(counts))
        listed = [
            (label, variables[name]) for name, label in _OF_A_COMPOUND.items() if name in variables
        ]
        mz: Floats = np.zeros(0)
        first, heights = 0, mz
        for number, (start, count) in enumerate(zip(starts.tolist(), counts.tolist(), strict=True)):
            # Scans that follow one another in the file are read many at once.
            if count and not first <= start <= first + len(mz) - count:
                is_next = start == first + len(mz) or first < start < first + len(mz)
                first, part = (
                    start,
                    slice(start, start + max(count, _POINTS_AT_ONCE if is_next else 0)),
                )
                mz, heights = (_values(variables[each], part) for each in _NEEDED[1:])
            its = slice(start - first, start - first + count)
            fields = tuple((label, _stated(each, number)) for label, each in listed)
            yield blank._replace(
                minutes=times[number], mz=mz[its], heights=heights[its], fields=fields
            )


def _blank_scan(kind: str, function: str, source: str, polarity: str) -> Scan:
    """Without points, but with all that the file states of every scan."""
    profile = bool(re.search("continu|profile", kind, re.I))
    signs = filter(names_other_source, (source, polarity))
    return Scan(
        None,
        np.zeros(0),
        np.zeros(0),
        profile=profile or (False if "centroid" in kind.lower() else None),
        selected="selected" in function.lower(),
        not_ei=", ".join(signs)[:80] or None,
    )


def _places(variables: dict[str, Variable]) -> tuple[Ints, Ints]:
    shapes: list[tuple[int, ...]] = [variables[each].data.shape or () for each in _NEEDED[1:]]
    if any(len(shape) != 1 for shape in shapes):
        raise InputError(DAMAGED)
    points, counts = min(shapes)[0], _of_each_scan(variables["point_count"])
    if not ((counts >= 0).all() and counts.sum() <= shapes[0][0]):
        raise InputError("the netCDF file is damaged: its scans and its points disagree")
    if counts.max(initial=0) > MAX_POINTS:
        raise InputError(f"a scan is past the limit of {MAX_POINTS:,} points")
    starts: Floats = counts.cumsum() - counts
    if "scan_index" in variables:
        starts = _of_each_scan(variables["scan_index"], len(counts))
    starts = np.where(counts > 0, starts, 0)
    if not ((starts >= 0) & (starts + counts <= points)).all():
        raise InputError("the netCDF file is cut short: its scans name points that it lacks")
    return starts.astype(int), counts.astype(int)


def _minutes(variables: dict[str, Variable], count: int) -> list[float | None]:
    if _TIMES not in variables:
        return [None] * count
    in_minutes = "min" in text_of(variables[_TIMES].attributes.get("units", "")).lower()
    times = _of_each_scan(variables[_TIMES], count).tolist()
    return [None if each == _UNSET else each / (1 if in_minutes else 60) for each in times]


def _stated(variable: Variable, scan: int) -> str:
    """A library's text or number for one scan. Empty if it is not set."""
    shape = variable.data.shape or (0,)
    if scan >= shape[0] or math.prod(shape[1:]) > MAX_LINE_BYTES:
        return ""
    try:
        row = np.asarray(variable.data[scan : scan + 1])
    except OSError, RuntimeError, TypeError, ValueError:
        raise InputError(DAMAGED) from None
    if row.dtype.kind not in "iuf":
        return text_of(row if row.dtype.kind == "O" else row.tobytes().partition(b"\0")[0])
    # By way of text, since a 32-bit 763.4 would otherwise gain digits.
    value = float(str(row.flat[0])) if row.size == 1 else 0
    return number_text(value) if 0 < abs(value) < _NEVER_WRITTEN and value != _UNSET else ""


def _of_each_scan(variable: Variable, count: int | None = None) -> Floats:
    if len(variable.data.shape or ()) != 1:
        raise InputError(DAMAGED)
    if variable.data.shape[0] > MAX_RECORDS:
        raise InputError(f"it is past the limit of {MAX_RECORDS:,} scans")
    if count not in (None, variable.data.shape[0]):
        raise InputError("the netCDF file is damaged: its scans and its points disagree")
    return _values(variable, slice(None))


def _values(variable: Variable, part: slice) -> Floats:
    try:
        scale = float(np.ravel(variable.attributes.get("scale_factor", 1))[0])
        offset = float(np.ravel(variable.attributes.get("add_offset", 0))[0])
        with np.errstate(all="ignore"):
            values: Floats = np.asarray(variable.data[part], float) * (scale if scale > 0 else 1)
            return values + (0 if offset == _UNSET else offset)
    except TypeError, ValueError, IndexError:
        raise InputError("the netCDF file is damaged: a variable does not hold numbers") from None
    except OSError, RuntimeError, OverflowError:
        raise InputError(DAMAGED) from None
