"""What a search returns."""

from dataclasses import dataclass

from engine.record import Entry, Record
from engine.search.best.results import BestMatch, Mixture
from engine.search.classic.trace import Trace
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum


@dataclass(frozen=True, slots=True)
class Hit:
    record: Record
    scores: dict[str, float]
    """NIES: ks, pc. PBM: k, k_pct, c_pct. Biemann: si."""


@dataclass(frozen=True, slots=True)
class Obstacle:
    """The threshold that removed a method's last candidates, and the nearest value among them."""

    threshold: str
    limit: float
    nearest: float
    candidates: int


@dataclass(frozen=True, slots=True)
class Ranking:
    hits: tuple[Hit, ...]
    selected: int
    """All that qualify, also past those listed."""
    obstacle: Obstacle | None = None


@dataclass(frozen=True, slots=True)
class ClassicSearch:
    """One presearch and main search."""

    peaks: dict[int, int]
    mw_range: tuple[int, int]
    scount: tuple[int, ...]
    rankings: dict[str, Ranking]
    trace: Trace | None

    @property
    def lists_any(self) -> bool:
        return any(ranking.hits for ranking in self.rankings.values())


@dataclass(frozen=True, slots=True)
class SecondSearch:
    """The search of what is left when a first component is taken out."""

    first: Record
    beta: float
    residual: Spectrum | None
    search: ClassicSearch | None
    """None, like the residual, if the first component accounts for everything."""


@dataclass(frozen=True, slots=True)
class SearchResult:
    unknown: Entry
    settings: SearchSettings
    classic: ClassicSearch | None = None
    """The 1986 search of the unknown itself, which M1 does not make."""
    second: tuple[SecondSearch, ...] = ()
    best: BestMatch | None = None
    """In M1, of the second component."""
    mixture: Mixture | None = None

    def listed_by(self, method: str) -> list[Record]:
        if method == "best":
            return [hit.record for hit in self.best.hits] if self.best else []
        ranking = self.classic.rankings.get(method) if self.classic else None
        return [hit.record for hit in ranking.hits] if ranking else []
