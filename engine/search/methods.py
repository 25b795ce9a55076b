"""The search methods. A new one is a module shaped like `searching.Method`, and a line here."""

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
