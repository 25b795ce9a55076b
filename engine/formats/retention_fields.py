"""Retention indices under their many labels, and inside comments."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from engine.io.numbers import NumberReader, possible_index
from engine.io.text_file import TextFile
from engine.record import bare_label
from engine.retention import RetentionIndex, Scale
from engine.user_input import number_or_none, number_text, plain, readings

Field = tuple[str, str]

_LABEL = re.compile(
    r"(?:experimental|exp)?(?P<scale>kovat[sz]?|kováts|alkane|linear|fiehn|fames?)?"
    r"(?:ri|rti|lri|ki|retentionindex|retentionindices|retindex|(?(scale)(?:index)?|(?!)))"
    r"(?P<kind>semistdnp|stdnp|stdpolar|semistandardnonpolar|standardnonpolar|standardpolar"
    r"|nonpolar|polar|wax|fames?|alkanes?)?(?:value|data)?"
)
_IN_COMMENT = re.compile(
    r"(?<![A-Za-z])((?:(?:kov[aá]ts|fiehn|fame|alkane|linear)[ _-]?)?(?:L?RI|retention[ _]?index)"
    r"|kov[aá]ts(?:[ _]index)?|SemiStdNP|StdNP|StdPolar)\s*[=:]\s*(\d+(?:[.,]\d+)*)",
    re.I,
)
_BY_COLUMN = re.compile(r"(SemiStdNP|StdNP|StdPolar|Any|\b[snpa])\s*=\s*(\d+(?:[.,]\d+)*)", re.I)
_NIST_COLUMNS = {"s": "SemiStdNP", "n": "StdNP", "p": "StdPolar", "a": "", "any": ""}
_COLUMN_LABELS = ("column", "columnname", "columntype", "gccolumn", "stationaryphase")
_FIEHN_VALUES_FROM = 20_000  # Fiehn's FAME index is a time in milliseconds

# Our own labels, which say in full what the usual ones leave open.
_OWN_COLUMN, _OWN_OTHER = "RI_column", "Other_RI"
_AS_GIVEN = "Source_"


def take_retention(
    fields: list[Field], comment: str, file: TextFile | None, numbers: NumberReader
) -> tuple[tuple[RetentionIndex, ...], list[Field]]:
    """The indices, and the fields that are left."""
    labels = {bare_label(label): value for label, value in fields}
    if not (comment or "otherri" in labels or any(map(_index_label, labels))):
        return (), fields
    usual: Scale = "fame" if "fiehnri" in comment.lower() else "alkane"
    if file:
        usual = file.options.ri_scale or ("fame" if file.mentions_fiehn_index else usual)
    column = _column(labels, comment)
    if "ricolumn" in labels:
        usual, column = "alkane", labels["ricolumn"].removeprefix("not stated")
        numbers = NumberReader("point")

    indices: list[RetentionIndex] = []
    left = []
    for label, value in fields:
        bare = bare_label(label)
        if bare == "otherri" and (other := _own_index(value)):
            indices.append(other)
        elif _index_label(bare) and readings(plain(value)):
            indices += _indices(bare, value, column, usual, numbers)
        elif (
            label.startswith(_AS_GIVEN)
            and _index_label(bare[6:])
            and labels.keys() & {"ricolumn", "otherri"}
        ):
            left.append((label.removeprefix(_AS_GIVEN), value))
        elif bare != "ricolumn":
            if _index_label(bare) and not labels.keys() & {"ricolumn", "otherri"}:
                indices += _indices(bare, value, column, usual, numbers)
            left.append((label, value))
    if not indices:
        for label, value in _IN_COMMENT.findall(comment):
            bare = bare_label(label)
            indices += _indices(
                bare if _index_label(bare) else f"ri{bare}", value, column, usual, numbers
            )
    return tuple(dict.fromkeys(indices)), left


def fields_of_retention(indices: Iterable[RetentionIndex]) -> Iterator[Field]:
    """Only an alkane index goes under the usual label, since other programs will assume one."""
    usual_label_is_free = True
    for index in indices:
        if index.scale == "alkane" and usual_label_is_free and index.value < _FIEHN_VALUES_FROM:
            usual_label_is_free = False
            yield "RetentionIndex", number_text(index.value)
            yield _OWN_COLUMN, index.column or "not stated"
        else:
            yield _OWN_OTHER, f"{number_text(index.value)}; {index.scale}; {index.column}".strip()


def apart_from_indices(fields: Iterable[Field]) -> Iterator[Field]:
    """Text such as NIST's list of indices would hide the plain number from other programs."""
    for label, value in fields:
        yield (_AS_GIVEN + label if _index_label(bare_label(label)) else label), value


@lru_cache(maxsize=4096)
def _index_label(bare: str) -> re.Match[str] | None:
    return _LABEL.fullmatch(bare)


def _own_index(text: str) -> RetentionIndex | None:
    found = re.fullmatch(r"([^;]+); *(alkane|fame);? *(.*)", text)
    value = number_or_none(found[1]) if found else None
    if not found or not value or value < 0:
        return None
    return RetentionIndex(value, found[3], "fame" if found[2] == "fame" else "alkane")


def _column(labels: dict[str, str], comment: str) -> str:
    for label in _COLUMN_LABELS:
        if label in labels:
            return labels[label]
    if "rivar5alk" in labels:  # Golm's name for a 5 % phenyl column with an alkane ladder
        return "VAR5"
    found = re.search(r'"column(?: name| type)?=([^"]+)"', comment, re.I)
    return found[1] if found else ""


def _indices(
    bare: str, text: str, column: str, usual: Scale, numbers: NumberReader
) -> Iterator[RetentionIndex]:
    label = _index_label(bare)
    scale_word, kind = (label["scale"] or "", label["kind"] or "") if label else ("", "")
    scale = usual
    if re.search("fiehn|fame", f"{scale_word} {kind} {text}", re.I):
        scale = "fame"
    elif scale_word or kind:
        scale = "alkane"
    if kind and not kind.startswith(("fame", "alkane")):
        column = kind.replace("standard", "std").replace("stdnonpolar", "stdnp")

    text = re.sub(r"^(\d)[ '’](?=\d{3}(?!\d))", r"\1", plain(text))  # as in 1 182
    values = [(_NIST_COLUMNS.get(c.lower(), c), v) for c, v in _BY_COLUMN.findall(text)]
    if not values and (first := re.match(r"(\d[\d.,]*(?:e[+-]?\d+)?)\s*(?:\((.*)\))?", text, re.I)):
        values = [(first[2] or column, first[1])]
    for its_column, written in values:
        if (value := numbers.read(written.rstrip(".,"), possible_index)) and value > 0:
            yield RetentionIndex(
                value, its_column, "fame" if value >= _FIEHN_VALUES_FROM else scale
            )
