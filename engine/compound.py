"""What msls knows of a record's compound beyond what was entered."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


class ExpectedIndex(NamedTuple):
    """A retention index on non-polar phases, on the alkane scale."""

    value: float
    uncertainty: float
    """About one standard deviation."""
    source: Literal["measured", "boiling point", "structure"]


@dataclass(frozen=True, kw_only=True)
class CompoundFacts:
    """Worked out from the record's structure, or looked up. None of it overrides the record."""

    smiles: str | None = None
    """Of the compound as the record names it, which for a derivative may be its parent."""
    smiles_is_looked_up: bool = False
    inchikey: str | None = None
    """Only if the record has none."""
    formula: str | None = None
    """Only if the record has none."""
    contradiction: str | None = None
    """How the record's structure disagrees with its formula or its InChIKey."""
    derivative: str | None = None
    """Such as "2 TMS", if the spectrum is of a derivative of the compound that the record names."""
    cas: tuple[str, ...] = ()
    """Looked up. The first is the usual one."""
    names: tuple[str, ...] = ()
    """Looked up. The first is the common one."""
    boiling_point: float | None = None
    """Looked up, in °C."""
    familiarity: int = 0
    """How many names the tables list for it or its parent. Common compounds have many."""
    estimated_ri: ExpectedIndex | None = None


NO_FACTS = CompoundFacts()
