"""Each item of an entry, from the forms in which a script may give it."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

from engine.cas import parse_cas
from engine.errors import InputError, quoted
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum

_INCHIKEY = re.compile(r"[A-Z]{14}(-[A-Z]{8,10}(-[A-Z])?)?")


def as_spectrum(item: str, given: Any) -> Spectrum:
    if isinstance(given, Spectrum):
        return given
    if hasattr(given, "intensities"):
        raise InputError("this looks like a spectrum of matchms; from_matchms converts it")
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise _wrong(item, "a Spectrum, or pairs of m/z and intensity", given)
    return Spectrum.from_peaks(given)


def _wrong(item: str, wanted: str, given: object) -> InputError:
    return InputError(f"{item} must be {wanted}, not {given!r:.60}")


def _text(item: str, given: Any) -> str:
    if not isinstance(given, str):
        raise _wrong(item, "text", given)
    return given


def _several(given: Any) -> Iterable[Any]:
    if given is None:
        return ()
    return given if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def _names(item: str, given: Any) -> tuple[str, ...]:
    return tuple(_text("a name", name) for name in _several(given) if name != "")


def _weight(item: str, given: Any) -> float | None:
    if not (isinstance(given, Real) and 0 <= float(given) < math.inf):
        raise _wrong(item, "a number above 0", given)
    return float(given) or None


def _inchikey(item: str, given: Any) -> str | None:
    key = _text(item, given).strip().upper().removeprefix("INCHIKEY=")
    if key and not _INCHIKEY.fullmatch(key):
        raise InputError(f"{quoted(given)} is not an InChIKey, such as UHOVQNZJYSORNB-UHFFFAOYSA-N")
    return key or None


def _index(given: Any) -> RetentionIndex:
    if not isinstance(given, RetentionIndex | Real):
        raise _wrong("a retention index", "a number or a RetentionIndex", given)
    return given if isinstance(given, RetentionIndex) else RetentionIndex(float(given))


def _fields(item: str, given: Any) -> tuple[tuple[str, str], ...]:
    pairs = list(given.items() if isinstance(given, Mapping) else _several(given))
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise _wrong(item, "a dict, or pairs of a label and its value", given)
    return tuple((str(label), str(value)) for label, value in pairs)


ITEM_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "spectrum": as_spectrum,
    "names": _names,
    "formula": _text,
    "stated_mw": _weight,
    "cas": lambda item, given: parse_cas(str(given)) if given != "" else None,
    "inchikey": _inchikey,
    "source_id": lambda item, given: str(given),
    "retention": lambda item, given: tuple(map(_index, _several(given))),
    "comment": lambda item, given: _text(item, given or ""),
    "fields": _fields,
}
