"""A spectrum with what is known of it, before and after the library gives it a key."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from engine.formula import Formula
from engine.key import UserKey
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum

Fields = tuple[tuple[str, str], ...]
KEY_FIELD = "MSLS_key"
"""The field in which an export notes each record's key."""


@lru_cache(maxsize=4096)
def bare_label(label: str) -> str:
    """A field's label without case or punctuation, so that its spellings compare equal."""
    return re.sub(r"[\W_]", "", label.casefold())


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What a file or an operator gives.

    The formula is text, since a spectrum with a faulty one can still be searched or converted.
    The library checks it on entry.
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
    """All other labels and values that came with it, in order."""

    @property
    def name(self) -> str | None:
        return self.names[0] if self.names else None

    @property
    def composition(self) -> Formula | None:
        return Formula.parse(self.formula) if self.formula else None

    @property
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

    def field(self, *labels: str) -> str | None:
        """The first other field under any of these labels, however it is spelt."""
        for label in labels:
            if value := self._by_label.get(bare_label(label)):
                return value
        return None

    @cached_property
    def _by_label(self) -> dict[str, str]:
        return {bare_label(label): value for label, value in reversed(self.fields)}


@dataclass(frozen=True, kw_only=True)
class Record(Entry):
    """An entry that the library holds."""

    key: UserKey


def estimate_mw(spectrum: Spectrum) -> int:
    """The strongest peak of the highest cluster that reaches 1 %.

    It stays within 3 of the highest peak, so that no peak is dropped for lying above it.
    """
    peaks = spectrum.rounded(at_least=10)
    top = max(peaks)
    return max((mz for mz in peaks if mz >= top - 3), key=lambda mz: (peaks[mz], mz))
