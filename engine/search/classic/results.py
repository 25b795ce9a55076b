"""What the 1986 search returns."""

from dataclasses import dataclass, field

from engine.record import Record
from engine.search.classic.trace import Trace
from engine.search.ranking import Ranking
from engine.spectrum import Spectrum

_NEAR_ONE = 0.85
_LITTLE_LEFT = 0.25


@dataclass(frozen=True, slots=True)
class ClassicSearch:
    """One presearch and main search."""

    peaks: dict[int, int] = field(repr=False)
    mw_range: tuple[int, int]
    scount: tuple[int, ...]
    rankings: dict[str, Ranking]
    trace: Trace | None = field(repr=False)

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
    betas: dict[str, float] = field(default_factory=dict, repr=False)
    """What each rule gives."""
    fit_leaves: float = field(default=1, repr=False)
    """The share of the unknown's ion current that least squares would leave."""
    foreign_share: float = field(default=1, repr=False)
    """The share of it at m/z where the first component has no peak."""
    listed_again_at: int | None = field(default=None, repr=False)
    """The best rank of any spectrum of the first component for the residual."""
    lost_by_fit: Record | None = field(default=None, repr=False)
    """A compound that a smaller beta lists first, and that least squares loses."""

    @property
    def looks_alike(self) -> bool:
        """Whether least squares behaves as it does when both components have like spectra."""
        return self.betas["least-squares"] >= _NEAR_ONE and self.fit_leaves_little

    @property
    def fit_leaves_little(self) -> bool:
        return self.fit_leaves <= _LITTLE_LEFT
