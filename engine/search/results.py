"""What a search returns."""

from dataclasses import dataclass, field, replace

from engine.record import Entry, Record
from engine.search.best.results import BestMatch, BestTrace, Mixture
from engine.search.classic.results import ClassicSearch, SecondSearch
from engine.search.ranking import Ranking
from engine.search.settings import SearchSettings


@dataclass(frozen=True, slots=True)
class SearchResult:
    """All that one search found. A part that its mode or methods do not give is None or empty.

    Attributes:
        unknown: The entry that was searched.
        settings: How it was searched.
        best: The `verdict` and `hits` of the method `best`. Start here.
        rankings: Each method's `hits`, under its name, such as "nies".
        classic: The 1986 search, with the `scount` left by each filter. M1 makes none.
        second: In M1 and M2, the 1986 search of what is left when a first component is subtracted;
            one for each first component that was tried.
        mixture: In M1 and M2, the `pairs` of references that fit the unknown together.
        source: The file and line that the unknown came from.
        compound_class: Such as "alkane", where the spectrum leaves little doubt. `best` gives it,
            except in M1.
        best_trace: Why the record given as `trace` was, or was not, found by `best`.

    In M1 you give the first component, so `best` and `rankings` are those of the second.
    """

    unknown: Entry
    settings: SearchSettings
    classic: ClassicSearch | None = None
    second: tuple[SecondSearch, ...] = ()
    best: BestMatch | None = None
    mixture: Mixture | None = None
    rankings: dict[str, Ranking] = field(default_factory=dict)
    source: str | None = None
    compound_class: str | None = None
    best_trace: BestTrace | None = None

    @property
    def main_search(self) -> ClassicSearch | None:
        """The 1986 search that `rankings` come from: in M1, that of the residual."""
        return self.classic or (self.second[0].search if self.second else None)

    def with_best_trace(self, trace: BestTrace) -> SearchResult:
        """The 1986 trace of the same record gets it too, so that it tells the whole story."""
        result, main = replace(self, best_trace=trace), self.main_search
        if not (main and main.trace):
            return result
        main = replace(main, trace=replace(main.trace, best=trace))
        if self.classic:
            return replace(result, classic=main)
        return replace(result, second=(replace(self.second[0], search=main),))

    def with_ranking(self, method: str, ranking: Ranking) -> SearchResult:
        return replace(self, rankings=self.rankings | {method: ranking})

    def listed_by(self, method: str) -> list[Record]:
        ranking = self.rankings.get(method)
        return [hit.record for hit in ranking.hits] if ranking else []

    def __repr__(self) -> str:
        first = next((each.hits[0] for each in self.rankings.values() if each.hits), "no hit")
        return f"<SearchResult {self.unknown.name or 'unknown'}: {self.best or first}>"
