"""SEARCH: identifying an unknown."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.formats import Found
from engine.jobs import search_items
from engine.library import blend_of, example_unknowns
from engine.search import CLASSIC_METHODS, MODES, SearchResult, SearchSettings, Verdict
from engine.user_input import parse_whole
from tui.dialogue import search_options
from tui.dialogue.poisk import poisk_of
from tui.dialogue.questions import Choice
from tui.dialogue.session import MenuItem, Session, menu_of
from tui.dialogue.spectra import ask_entry, ask_spectra_file, choose_spectra
from tui.dialogue.suggesting import print_suggestions
from tui.dialogue.terminal import Back, OpenAt
from tui.reports.galleries import entries_gallery, search_gallery, with_rejected
from tui.reports.layout import PRINTER_WIDTH
from tui.reports.pictures import Exports, Gallery, Part
from tui.reports.search import search_printout, summary_heading, summary_line
from tui.reports.search_exports import search_exports
from tui.reports.trace import trace_printout

_MODES = (
    Choice("S1 CLEAN", "a clean spectrum of one compound."),
    Choice("S2 IMPURE", "an impure or distorted spectrum, or a mixture's first component."),
    Choice("M1 SECOND COMPONENT", "the second component, the first being given by key or name."),
    Choice("M2 BOTH COMPONENTS", "both components of a mixture."),
)
_RETURN = 8
_USUAL_SHARE = 60


def search_menu(session: Session) -> None:
    choices = [
        *JOBS[: _RETURN - 1],
        Choice("RETURN", "back to the first menu."),
        *JOBS[_RETURN - 1 :],
    ]
    while True:
        default = _RETURN if session.unknown else 3
        heading = f"SELECT SEARCH FUNCTION NUMBER (ENTER = {default})"
        chosen = choices[session.choose(menu_of(heading, choices), choices, default) - 1]
        if not isinstance(chosen, MenuItem):
            return
        with session.guarded():
            chosen.run(session)


def identify(session: Session, unknowns: list[Found]) -> None:
    """Ask for the mode, and search each unknown."""
    with session.previewing():
        session.draw(entries_gallery("UNKNOWNS", [each.entry for each in unknowns]))
        settings = _ask_mode(session)
    if session.settings != SearchSettings() and not session.classic:
        session.note(f"OPTIONS IN FORCE: {search_options.summary(session.settings)}")
    _answer(session, unknowns, settings)


def search_with(session: Session, key: str) -> None:
    """A record of the library as the unknown."""
    record = session.reference(key) if key else session.ask_reference()
    identify(session, [Found(record, str(record.key))])


def _typed(session: Session) -> None:
    identify(session, [Found(ask_entry(session, "THE UNKNOWN", repeats=True), "UNKNOWN")])


def _from_file(session: Session) -> None:
    identify(session, choose_spectra(session, ask_spectra_file(session)))


def _example(session: Session) -> None:
    identify(session, choose_spectra(session, example_unknowns()))


def _blend(session: Session) -> None:
    first = session.ask_reference("ENTER THE FIRST COMPOUND OF THE BLEND")
    second = session.ask_reference("ENTER THE SECOND COMPOUND")
    percent = session.ask(
        f"ENTER THE FIRST ONE'S SHARE IN % (ENTER = {_USUAL_SHARE})",
        lambda line: parse_whole(line.rstrip(" %") or str(_USUAL_SHARE), "the share", 1, 99),
        "Its share of the blend's ion current, from 1 to 99.",
    )
    identify(session, [Found(blend_of(first, second, percent / 100), "BLEND")])


def _again(session: Session) -> None:
    identify(session, [Found(session.present_unknown(), "UNKNOWN")])


def _trace(session: Session, key: str = "") -> None:
    unknown = session.present_unknown()
    traced = session.reference(key) if key else session.ask_reference("ENTER USER KEY TO TRACE")
    methods = CLASSIC_METHODS if session.classic else (*CLASSIC_METHODS, "best")
    settings = replace(session.last_settings, trace=traced.key, methods=methods)
    if not (result := _search(session, Found(unknown, "UNKNOWN"), settings)):
        return
    passes = [("", result.classic)]
    passes += [(f"IN THE RESIDUAL AFTER {each.first.key}", each.search) for each in result.second]
    for heading, found in passes:
        if found and found.trace:
            session.say(["", *([heading] if heading else []), *trace_printout(found.trace)])
    trace = result.classic.trace if result.classic and settings.mode != "M1" else None
    if trace and not session.drawn.parts:  # whose list of unknowns would start over
        hits = search_gallery(result, session.drawn.exports)
        if not all(each.passed for each in trace.filters):
            session.draw(with_rejected(hits, unknown, trace))
        elif session.drawn.title != hits.title:
            session.draw(hits)


def _poisk(session: Session) -> None:
    poisk_of(session, session.present_unknown())


def _suggest(session: Session) -> None:
    print_suggestions(session, session.present_unknown())


def _as_first_component(session: Session, key: str) -> None:
    settings = replace(session.settings, mode="M1", first=session.reference(key).key)
    _answer(session, [Found(session.present_unknown(), "UNKNOWN")], settings)


def _ask_mode(session: Session) -> SearchSettings:
    menu = menu_of("SELECT SEARCH MODE (ENTER = 1)", _MODES)
    while True:
        mode = MODES[session.choose(menu, _MODES, default=1) - 1]
        if mode != "M1":
            return replace(session.settings, mode=mode)
        with suppress(Back):
            first = session.ask_reference("ENTER USER KEY OF THE FIRST COMPONENT")
            return replace(session.settings, mode=mode, first=first.key)


def _search(session: Session, unknown: Found, settings: SearchSettings) -> SearchResult | None:
    with session.terminal.working("SEARCHING") as progress:
        progress(0)
        results = session.sifted(search_items(session.library, [unknown], settings))
    return next(iter(results), None)


def _answer(session: Session, unknowns: list[Found], settings: SearchSettings) -> None:
    if session.classic:
        settings = replace(settings, methods=tuple(settings.classic_methods) or CLASSIC_METHODS)
    items = []
    with session.terminal.working("SEARCHING") as progress:
        progress(0)
        for item in search_items(session.library, unknowns, settings, session.search_ladder):
            items.append(item)
            progress(min(1, len(items) / len(unknowns)))
    if not (results := session.sifted(items)):
        return
    session.shortcuts["trace"] = lambda key: _trace(session, key)
    session.shortcuts["first"] = lambda key: _as_first_component(session, key)
    session.shortcuts["poisk"] = lambda _: _poisk(session)
    session.shortcuts["suggest"] = lambda _: _suggest(session)
    stated = {"mode": settings.mode, "options": search_options.summary(settings)}
    stated |= {"first": str(settings.first)} if settings.first else {}
    exports = search_exports(results, session.library, stated)
    gallery = _choose(session, results[-1], exports)
    if len(results) > 1:
        parts = [
            Part(partial(summary_line, number, each), partial(_choose, session, each, exports))
            for number, each in enumerate(results, 1)
        ]
        gallery = replace(gallery, parts=parts, parts_heading=summary_heading)
        if not session.classic:
            width = min(session.terminal.width, PRINTER_WIDTH)
            lines = (each.label(width) for each in parts)
            session.say(["", "** SUMMARY **", summary_heading(width), *lines])
    session.draw(gallery)
    printouts = (["", *search_printout(each, session.classic)] for each in results)
    session.say_paged(printouts, len(results))
    if len(results) == 1 and not session.script:
        session.terminal.show(OpenAt(_first_to_read(results[0], session.classic)))


def _first_to_read(result: SearchResult, classic: bool) -> str:
    if classic or not result.best:
        return "** SCOUNT **"
    has_pairs = result.mixture and result.mixture.pairs
    if has_pairs and result.best.verdict is Verdict.MIXTURE:
        return "PAIR MATCH"
    return "*** BEST MATCH ***"


def _choose(session: Session, result: SearchResult, exports: Exports) -> Gallery:
    """Makes it the unknown that TRACE, AGAIN, POISK and SUGGEST work on."""
    session.unknown, session.last_settings = result.unknown, replace(result.settings, trace=None)
    session.mw_range = result.classic.mw_range if result.classic else None
    return search_gallery(result, exports)


JOBS = (
    MenuItem("PASTE", "type or paste the unknown as pairs of m/z and intensity.", _typed),
    MenuItem("FILE", "read unknowns from a file.", _from_file),
    MenuItem("EXAMPLE", "take an unknown of the 1986 report.", _example),
    MenuItem("AGAIN", "search the same unknown in another mode, or with other options.", _again),
    MenuItem("TRACE", "see why one record was, or was not, listed.", _trace),
    MenuItem("OPTIONS", "the MW range, beta, methods and thresholds.", search_options.options_menu),
    MenuItem("POISK", "look for compounds of like structure.", _poisk),
    MenuItem("BLEND", "add two records' spectra, to try the modes for mixtures.", _blend),
    MenuItem("SUGGEST", "its likely formula and compounds, if the library lacks it.", _suggest),
)
