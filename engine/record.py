"""A spectrum with what is known of it, before and after the library gives it a key."""

import copy
import dataclasses
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache

from engine.arguments import checks_keywords
from engine.compound import NO_FACTS, CompoundFacts, ExpectedIndex
from engine.entry_checks import ITEM_CHECKS, as_spectrum
from engine.errors import InputError, counted, quoted
from engine.formula import Formula
from engine.key import UserKey
from engine.provenance import Provenance
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum

Fields = tuple[tuple[str, str], ...]
KEY_FIELD = "MSLS_key"
"""The field in which an export notes each record's key."""

_QUOTED_ITEM = re.compile(r'"([^"=]{1,40})=([^"]*)"')
_TIME = re.compile(r"\s*(\d{1,6}(?:[.,]\d*)?)\s*(?:(s|secs?|seconds)|min\w*)?\.?\s*", re.I)
_MAY_BE_NONE = ("formula", "stated_mw", "cas", "inchikey", "source_id")


@lru_cache(maxsize=4096)
def bare_label(label: str) -> str:
    """A field's label without case or punctuation, so that its spellings compare equal."""
    return re.sub(r"[\W_]", "", label.casefold())


@dataclass(frozen=True, kw_only=True, repr=False)
class Entry:
    """A spectrum with its names and other fields, as read from a file or typed in.

    It cannot be changed; `dataclasses.replace` makes a changed copy.

    Args:
        spectrum: A `Spectrum`, or its peaks as pairs or as a dict.
        names: One name, or several with the main one first.
        formula: Such as "C6H6". It is checked only when the library takes the entry, since a
            spectrum with a faulty formula can still be searched or converted.
        stated_mw: The molecular weight, for a compound without a formula.
        cas: The CAS number, with or without its hyphens.
        inchikey: The InChIKey.
        source_id: What the spectrum is called where it came from.
        retention: Retention indices, each a number or a `RetentionIndex`.
        comment: Any text.
        fields: All other labels and values, in order: pairs, or a dict.
    """

    spectrum: Spectrum
    names: tuple[str, ...] = ()
    formula: str | None = None
    stated_mw: float | None = None
    cas: str | None = None
    inchikey: str | None = None
    source_id: str | None = None
    retention: tuple[RetentionIndex, ...] = ()
    comment: str = ""
    fields: Fields = ()

    def __post_init__(self) -> None:
        items = vars(self)
        for name, checked in ITEM_CHECKS.items():
            if items[name] is not None or name not in _MAY_BE_NONE:
                items[name] = checked(name, items[name])

    def __repr__(self) -> str:
        formula = f" {self.formula}," if self.formula else ""
        return (
            f"<{type(self).__name__} {self.label}:{formula} {counted(len(self.spectrum), 'peak')}>"
        )

    @property
    def label(self) -> str:
        """Its name, cut short if need be."""
        return quoted(self.name) if self.name else "without a name"

    @property
    def name(self) -> str | None:
        return self.names[0] if self.names else None

    @cached_property
    def composition(self) -> Formula | None:
        return Formula.parse(self.formula) if self.formula else None

    @cached_property
    def mw(self) -> int:
        """The nominal molecular weight: by formula, else as stated, else estimated."""
        if composition := self.composition:
            return composition.nominal_mass
        return int(self.stated_mw + 0.3) if self.stated_mw else estimate_mw(self.spectrum)

    @property
    def mw_is_estimate(self) -> bool:
        return not (self.formula or self.stated_mw)

    @property
    def ri(self) -> float | None:
        """The first retention index on the alkane scale."""
        return next((index.value for index in self.retention if index.scale == "alkane"), None)

    @property
    def minutes(self) -> float | None:
        """The retention time that its fields state. Without a unit, it is taken for minutes."""
        found = _TIME.fullmatch(self.field("RT", "RetentionTime", "RT_min") or "")
        value = float(found[1].replace(",", ".")) / (60 if found[2] else 1) if found else 0
        return value or None

    def field(self, *labels: str) -> str | None:
        """The value in `fields` under the first of these labels that it has, or None.

        Letter case, spaces and punctuation in a label do not matter.
        """
        by_label = self._by_label
        for label in labels:
            if value := by_label.get(bare_label(label)):
                return value
        return None

    @cached_property
    def _by_label(self) -> dict[str, str]:
        return {bare_label(label): value for label, value in reversed(self.fields)}


Entry.__init__ = checks_keywords(Entry.__init__)  # type: ignore[method-assign]


@dataclass(frozen=True, kw_only=True, repr=False)
class Record(Entry):
    """An entry that the library holds. It has all that an `Entry` has, and these.

    Attributes:
        key: Its user key, as in `library[key]`.
        compound: What msls looked up or derived, such as other names and the boiling point.
        quality: From 0 for a useless reference to 1 for a sound one.
        expected_ri: The retention index expected on a non-polar column, with its `value`,
            `uncertainty` and `source`; None if there is none.
        provenance: Its `came_from` and `added_at`; None if an earlier msls stored it.
    """

    key: UserKey
    compound: CompoundFacts = dataclasses.field(default=NO_FACTS, compare=False)
    quality: float | None = dataclasses.field(default=None, compare=False)
    expected_ri: ExpectedIndex | None = dataclasses.field(default=None, compare=False)
    provenance: Provenance | None = dataclasses.field(default=None, compare=False)

    @property
    def came_from(self) -> str | None:
        """Its file or release, "typed in" or "a script"; None if that was not recorded."""
        return self.provenance.came_from if self.provenance else None

    @property
    def added_at(self) -> datetime | None:
        """When it entered the library, in UTC; None if that was not recorded."""
        return self.provenance.added_at if self.provenance else None

    @property
    def known_cas(self) -> str | None:
        """The CAS number as entered, or else as looked up."""
        return self.cas or next(iter(self.compound.cas), None)

    @property
    def smiles(self) -> str | None:
        return self.compound.smiles or self.field("SMILES")

    @property
    def label(self) -> str:
        return f"{self.key} {super().label}"


def as_entered(entry: Entry) -> Entry:
    """Without a formula or an InChIKey that the library only derived for it."""
    if not isinstance(entry, Record):
        return entry
    facts = entry.compound
    derived = [n for n in ("formula", "inchikey") if getattr(facts, n) == getattr(entry, n)]
    return with_items(entry, **dict.fromkeys(derived))


def formula_of(entry: Entry) -> Formula | None:
    """None also if it is faulty, which the library reports when it gives a key."""
    try:
        return entry.composition
    except InputError:
        return None


def comment_items(comment: str) -> list[tuple[str, str]]:
    """MoNA's `"label=value"` items."""
    return _QUOTED_ITEM.findall(comment)


def with_items[E: "Entry"](entry: E, **items: object) -> E:
    """As `dataclasses.replace`, without the checks, which an old library's record may not pass."""
    changed = copy.copy(entry)
    vars(changed).update(items)
    for worked_out in ("composition", "mw", "_by_label"):
        vars(changed).pop(worked_out, None)
    return changed


def unchecked_entry(**items: object) -> Entry:
    """For a reader whose items have their right forms already, since the checks are slow."""
    entry = Entry.__new__(Entry)
    vars(entry).update(items)
    return entry


def as_entry(given: object) -> Entry:
    """From an entry, a bare spectrum, or peaks."""
    if isinstance(given, str | os.PathLike):
        raise InputError(
            f"{quoted(str(given))} is text, not a spectrum; read_spectra gives a file's spectra"
        )
    return given if isinstance(given, Entry) else Entry(spectrum=as_spectrum("spectrum", given))


def as_entries(given: object) -> Iterator[Entry]:
    """From one entry or spectrum, or several."""
    if isinstance(given, Entry | Spectrum | str | os.PathLike | Mapping):
        return iter([as_entry(given)])
    return map(as_entry, given) if isinstance(given, Iterable) else iter([as_entry(given)])


def estimate_mw(spectrum: Spectrum) -> int:
    """The strongest peak of the highest cluster that reaches 1 %.

    It stays within 3 of the highest peak, so that no peak is dropped for lying above it.
    """
    peaks = spectrum.rounded(at_least=10)
    top = max(peaks)
    return max((mz for mz in peaks if mz >= top - 3), key=lambda mz: (peaks[mz], mz))
