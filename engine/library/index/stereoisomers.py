"""Which of a compound's records are of one stereoisomer."""

import re
from collections import defaultdict
from collections.abc import Sequence

FLAT = b"UHFFFAOY"
"""How an InChIKey's second block starts if it tells of neither stereochemistry nor isotopes."""
_DESCRIPTOR = re.compile(rb"\b(?:cis|trans|endo|exo)\b|(?<=[(,\d])[ez](?=[,)])")
_SAME = {b"z": b"cis", b"e": b"trans"}


def isomers_among(inchikeys: Sequence[bytes], names: Sequence[bytes]) -> list[bytes]:
    """From one compound's cells, a label for each record: empty if it states no stereoisomer.

    The InChIKey decides. Failing that, a name does, if other records name another isomer.
    """
    labels = [key[15:23].strip().replace(FLAT, b"") for key in inchikeys]
    if all(labels) or len(labels) == 1:
        return labels
    called = [cell.strip().split(b"\t") for cell in names]
    marks = list(map(_mark, called))
    if len(set(marks) - {b""}) < 2:
        marks = [b""] * len(marks)
    several = len(set(labels) - {b""}) > 1
    stated = defaultdict(set)
    for label, mark, its_names in zip(labels, marks, called, strict=True):
        for sign in filter(None, (mark, *(its_names if several else ()))) if label else ():
            stated[sign].add(label)

    def by_name(mark: bytes, its_names: list[bytes]) -> bytes:
        signs = [mark] if len(stated[mark]) == 1 else its_names
        found = {label for sign in signs if len(stated[sign]) == 1 for label in stated[sign]}
        return found.pop() if len(found) == 1 else mark

    return [label or by_name(marks[n], called[n]) for n, label in enumerate(labels)]


def _mark(names: list[bytes]) -> bytes:
    for name in names:
        if b"hch" in name or b"bhc" in name or b"cyclohexane" in name:
            from engine.chemistry.short_names import number_of  # not for a search's start-up

            if number := number_of(name.decode(errors="replace")):
                return number.encode()
        if found := _DESCRIPTOR.findall(name):
            return b",".join(_SAME.get(each, each) for each in found)
    return b""
