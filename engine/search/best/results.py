"""What the method `best` returns."""

from dataclasses import dataclass, field
from enum import StrEnum

from engine.key import UserKey
from engine.library.storage.codec import StoredRecord
from engine.record import Record


class Verdict(StrEnum):
    """What `best` concludes. Each member is a string: the words that JSON and CSV hold."""

    IDENTIFIED = "identified"
    ISOMERS = "one of these isomers"
    UNCERTAIN = "uncertain"
    MIXTURE = "probably a mixture: try M2"
    ABSENT = "probably not in this library"

    def __repr__(self) -> str:
        """As the bare words, since scripts print lists and counts of verdicts."""
        return repr(self.value)


@dataclass(slots=True)
class BestHit:
    """A compound that `best` lists. Its `record` is the spectrum of it that fits best.

    Attributes:
        spectra: How many spectra of the compound the library has.
        match: How alike the unknown and the record are, from 0 to 999.
        reverse: The same, ignoring the peaks that only the unknown has.
        probability: The chance, from 0 to 1, that the unknown is this compound.
        ri_difference: The unknown's retention index less the compound's, where both have one on
            a like column.
    """

    _stored: StoredRecord = field(repr=False)
    spectra: int
    match: int
    reverse: int
    probability: float
    ri_difference: float | None

    @property
    def record(self) -> Record:
        return self._stored.record

    @property
    def key(self) -> UserKey:
        """Without decoding the record."""
        return UserKey(self._stored.key)

    @property
    def key_value(self) -> int:
        return self._stored.key

    @property
    def scores(self) -> dict[str, float]:
        return {"match": self.match, "reverse": self.reverse, "probability": self.probability}

    def _with_probability(self, chance: float) -> BestHit:
        return BestHit(
            self._stored, self.spectra, self.match, self.reverse, chance, self.ri_difference
        )

    def __repr__(self) -> str:
        return f"<Hit {self.record.label}: match {self.match}, probability {self.probability:.2f}>"


@dataclass(frozen=True, slots=True)
class BestMatch:
    """The hits of `best`, the most probable first, and its conclusion in words."""

    hits: tuple[BestHit, ...]
    verdict: Verdict
    contenders: int
    """How many of the first hits the verdict speaks of."""

    def __repr__(self) -> str:
        return f"<{self.verdict}{f', first {self.hits[0]!r}' if self.hits else ''}>"


@dataclass(frozen=True, slots=True)
class Blend:
    """References fitted together to the unknown."""

    components: tuple[Record, ...]
    shares: tuple[float, ...]
    """Of the total ion current."""
    match: int


@dataclass(frozen=True, slots=True)
class Mixture:
    pairs: tuple[Blend, ...]
    triple: Blend | None
    """The first pair with a third component, if the residual calls for one."""


@dataclass(frozen=True, slots=True)
class Point:
    """One aspect in which a traced record is compared with its rival."""

    aspect: str
    log_odds: float
    """Above 0 where it favours the traced record."""
    own: str
    rival: str


@dataclass(frozen=True, slots=True, kw_only=True)
class BestTrace:
    """What `best` made of one record."""

    record: Record
    shortlisted: bool
    shortlist: int
    """How many records were."""
    barred: str | None
    """Why it could not be, whatever its spectrum."""
    match: int
    reverse: int
    rank: int | None
    """This and the next three are of its compound, which another spectrum may have got ranked."""
    probability: float | None
    ranked_by: Record | None
    listed: bool
    missing: dict[int, int]
    """Its peaks that the unknown lacks, tallest first, of 1000."""
    foreign: dict[int, int]
    """The unknown's peaks that it lacks."""
    rival: Record | None
    """The first hit; or the second, if this is the first."""
    points: tuple[Point, ...]
    """Weightiest first. They add up to the log of its compound's odds against the rival."""
