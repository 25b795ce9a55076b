"""All that can be worked out or looked up for the compounds of some entries."""

from collections.abc import Sequence

from engine.compound import CompoundFacts
from engine.record import Entry


def facts_of(entries: Sequence[Entry]) -> list[CompoundFacts]:
    return [CompoundFacts(smiles=entry.field("SMILES")) for entry in entries]
