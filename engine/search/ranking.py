"""What every search method gives for one unknown."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from engine.record import Record


@runtime_checkable
class Scored(Protocol):
    @property
    def record(self) -> Record: ...

    @property
    def scores(self) -> dict[str, float]: ...


@dataclass(frozen=True, slots=True)
class Hit:
    record: Record
    scores: dict[str, float]
    """NIES: ks, pc. PBM: k, k_pct, c_pct. Biemann: si. POISK: fs."""

    def __repr__(self) -> str:
        scores = ", ".join(f"{name} {value:.3g}" for name, value in self.scores.items())
        return f"<Hit {self.record.label}: {scores}>"


@dataclass(frozen=True, slots=True)
class Obstacle:
    """The threshold that removed a method's last candidates, and the nearest value among them."""

    threshold: str
    limit: float
    nearest: float
    candidates: int


@dataclass(frozen=True, slots=True)
class Ranking:
    hits: tuple[Scored, ...]
    selected: int
    """All that qualify, also past those listed."""
    obstacle: Obstacle | None = None

    def __repr__(self) -> str:
        return f"<Ranking of {len(self.hits)}{f', first {self.hits[0]!r}' if self.hits else ''}>"
