"""One row of a run's table."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PureWindowsPath
from typing import Literal

from engine.record import Entry, Record
from engine.retention import Placed, RetentionIndex
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder
from engine.runs.naming.calling import call_on
from engine.runs.review.decision import Action, Decision, Identity
from engine.search.best.results import BestHit, Verdict
from engine.search.results import SearchResult
from engine.search.suggest.formulas import Clues
from engine.spectrum import Spectrum

Origin = Literal["sample", "solvent", "bleed", "blank"]
"""Bleed stands for all that the instrument itself gives, air included."""

AIR = "air"
_MAIN_IONS = 4


@dataclass(frozen=True)
class Homologue:
    """A name that rests on no reference spectrum, but on the other members of a series."""

    identity: Identity
    series: str
    """Such as "n-alkanes"."""
    has_its_ion: bool
    """Whether its molecular ion bears its time out."""


@dataclass(frozen=True)
class Finding:
    """One row of a run's table: a component, and what it is taken to be.

    `name` and `record` are the answer, after any decision of the operator's, and `hits` are all the
    candidates. `component` has the peak's `minutes`, `area` and `spectrum`. `origin` is "sample",
    "solvent", "bleed" or "blank".
    """

    file: str
    component: Component
    result: SearchResult
    """Its `best` is ranked by retention and by the other peaks too, where those could be used."""
    scores: dict[str, float | None]
    """The 1986 scores of `best`'s first hit, listed or not. None where a method has none for it."""
    outside_ladder: str | None = None
    """Either "before" or "after", if it is. An index that it has all the same is extrapolated."""
    area_share: float = 0
    """Of the rows that come from the sample; 0 for the others."""
    origin: Origin = "sample"
    compound_class: str | None = None
    blank_area: float | None = None
    """Of the same compound in the blank, if a blank was given and holds it."""
    decision: Decision | None = None
    """The operator's."""
    decided_record: Record | None = None
    """The record of the compound decided on, if this library has one."""
    misplaced: dict[int, float] = field(default_factory=dict)
    """By key value, how much later a hit should elute, if that counted against it: in index units,
    or in minutes by its record's own time."""
    index_is_doubtful: bool = False
    """Whether it has an index from a ladder that does not fit the run."""
    rarity: dict[int, float] = field(default_factory=dict)
    """By key value, the factor that a hit lost by being much less common than the first."""
    index_tables: dict[int, str] = field(default_factory=dict)
    """By key value, the imported tables from which a hit has its expected index."""
    homologue: Homologue | None = None
    """If its series names it, and no hit."""
    placed: Placed | None = None
    """Its index, by a ladder or by the other peaks, if the run bears expected indices out."""
    hydrocarbon_odds: float = 1
    """How much likelier the run's other rows make it a hydrocarbon."""
    likely_formula: str | None = None
    """If msls has no name for it, and is fairly sure of this."""

    def __repr__(self) -> str:
        name = self.record.label if self.record else self.name or self.compound_class or "unknown"
        name += f", {self.decided} by the operator" if self.decided else ""
        return f"<Finding at {self.component.minutes:.3f} min: {name}>"

    @property
    def entry(self) -> Entry:
        return self.result.unknown

    @property
    def clues(self) -> Clues:
        return Clues(None, self.placed, self.hydrocarbon_odds)

    @property
    def decided(self) -> Action | None:
        """What the operator did: "accepted", "chosen", "named" or "rejected"."""
        return self.decision.action if self.decision else None

    @property
    def is_rejected(self) -> bool:
        return self.decided == "rejected"

    @property
    def counts(self) -> bool:
        """Whether it has a part in AREA%."""
        return self.origin == "sample" and not self.is_rejected

    @property
    def identity(self) -> Identity | None:
        """What the row is called, by the operator or else by the search."""
        if self.decision:
            return self.decision.identity
        return self.proposed

    @property
    def proposed(self) -> Identity | None:
        """What msls calls it, whatever the operator has decided."""
        if self.homologue:
            return self.homologue.identity
        return Identity.of(hit.record) if (hit := self.proposed_hit) else None

    @property
    def name(self) -> str | None:
        """The name to print; None for an unknown or a rejected row."""
        return identity.name if (identity := self.identity) else None

    @property
    def record(self) -> Record | None:
        """The reference that goes with the name. A typed name has none."""
        if self.decision:
            return self.decided_record
        return hit.record if (hit := self.proposed_hit) else None

    @property
    def hits(self) -> tuple[BestHit, ...]:
        return self.result.best.hits if self.result.best else ()

    @property
    def nearest_hit(self) -> BestHit | None:
        """The best match, of the hits that retention and the other peaks leave some chance."""
        least = self.hits[0].probability / 10 if self.hits else 0
        likely = (each for each in self.hits if each.probability >= least)
        return max(likely, key=lambda each: each.match, default=None)

    @property
    def good_hit(self) -> BestHit | None:
        """The hit whose name the row is given. The operator's name may be no hit's."""
        if not self.decision:
            return self.proposed_hit
        key = self.decided_record.key if self.decided_record else None
        return next((each for each in self.hits if each.key == key), None)

    @cached_property
    def proposed_hit(self) -> BestHit | None:
        """The hit that deserves to name the row, whatever the operator has decided."""
        is_otherwise = self.compound_class == AIR or self.homologue
        return None if is_otherwise else call_on(self.hits).named

    @property
    def is_sure(self) -> bool:
        if self.decision:
            return bool(self.decision.identity)
        return bool(
            self.good_hit and self.result.best and self.result.best.verdict is Verdict.IDENTIFIED
        )

    @property
    def main_ions(self) -> list[int]:
        """Strongest first."""
        mz, heights = self.component.spectrum.unit
        return [int(each) for each in mz[(-heights).argsort(kind="stable")[:_MAIN_IONS]]]


def entry_at(file: str, minutes: float, spectrum: Spectrum, ladder: Ladder | None) -> Entry:
    index = ladder.index_at(minutes) if ladder else None
    return Entry(
        spectrum=spectrum,
        names=(f"{PureWindowsPath(file).name} at {minutes:.3f} min",),
        retention=(RetentionIndex(round(index, 1), ladder.column),) if ladder and index else (),
        fields=(("RT", f"{minutes:.4f}"),),
    )
