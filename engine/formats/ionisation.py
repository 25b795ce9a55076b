"""Telling from its own fields that a spectrum is not a plain EI spectrum."""

import re

from engine.record import Entry, bare_label, comment_items

_OTHER_SOURCE = re.compile(
    r"(?<![a-z])(n?h?esi|apci|appi|[pn]?ci|[pn]ici|ecni|fab|maldi|fd|fi|dart|electrospray"
    r"|chemical ioni[sz]ation|lc|ce|sims)(?![a-z])",
    re.I,
)
_TANDEM = re.compile(r"ms\W?(?:ms|[2-9n])\b|^[2-9]$|product ion|tandem", re.I)
_SOURCE = "instrumenttype ionization ionisation ionizationmode ionisationmode ionmode ionsource "
_SOURCE += "ionizationtype ionizationmethod sourceinstrument"
_SIGNS = {
    **dict.fromkeys(_SOURCE.split(), _OTHER_SOURCE),
    **dict.fromkeys(("mslevel", "mstype", "spectrumtype", "scantype"), _TANDEM),
    **dict.fromkeys(("precursortype", "adduct"), re.compile(r"M\s*(\+\s*(H|Na|K|NH4)|-\s*H\]-)")),
}
_SIGNS["heading"] = re.compile(r"\b(ESI|APCI|CI)\b.*\bms|\bms[2-9]\b")  # Thermo's scan filter
# Under this label, readers put a controlled vocabulary's words for a source that is not EI.
_SIGNS["noneiionization"] = re.compile(".")
_NEGATIVE = re.compile(r"^(n|neg|negative)$", re.I)


def why_not_ei(entry: Entry) -> str | None:
    """The field that says so, if any does."""
    for label, value in (*entry.fields, *comment_items(entry.comment)):
        sign = _SIGNS.get(bare_label(label))
        if sign and (sign.search(value) or (sign is _OTHER_SOURCE and _NEGATIVE.match(value))):
            return f"{label}: {value}"
    return None
