"""The search methods. A new one is a module with the shape of `Method`, and a line in `MODULES`."""

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from engine.library.index.snapshot import Snapshot
    from engine.search.results import SearchResult

MODULES = {
    # The three of 1986 rank the survivors of one presearch, so they share a module.
    "nies": "engine.search.classic.search",
    "pbm": "engine.search.classic.search",
    "biemann": "engine.search.classic.search",
    "best": "engine.search.best.search",
    "poisk": "engine.search.poisk.search",
}
CLASSIC_METHODS = ("nies", "pbm", "biemann")
USUAL_METHODS = (*CLASSIC_METHODS, "best")


class Method(Protocol):
    SCORES: tuple[str, ...]
    """The names of its hits' scores."""

    def rank(self, snapshot: "Snapshot", results: "list[SearchResult]") -> "list[SearchResult]":
        """Each result with this method's ranking added. All have the same settings."""
        ...


def methods_named(names: tuple[str, ...]) -> list[Method]:
    modules = dict.fromkeys(MODULES[name] for name in names)
    return [cast("Method", import_module(module)) for module in modules]
