"""Stage 1."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from engine.errors import InputError, counted, quoted
from engine.library import STARTER_RECORDS
from tui.dialogue import (
    editing,
    formulas,
    library_menu,
    loading,
    output,
    poisk,
    searching,
    statistics,
    tours,
    visiting,
)
from tui.dialogue.session import MenuItem, Session, offer, on_demand
from tui.dialogue.terminal import EndOfInput, Menu
from tui.reports.galleries import name_of
from tui.reports.key_order import key_order
from tui.reports.records import key_fields


def _end(session: Session) -> None:
    if not session.drafts.hold_work or session.may_discard():
        raise _Ended


class _Ended(Exception):
    """The operator has chosen END."""


def _changing(job: Callable[[Session], None]) -> Callable[[Session], None]:
    def run(session: Session) -> None:
        session.go_to_scratch()
        job(session)

    return run


_ORIGINAL = (
    MenuItem("INPUT", "enter a new reference record.", _changing(editing.input_record)),
    MenuItem("CHANGE", "correct a record.", _changing(editing.change_record)),
    MenuItem(
        "DELETE", "remove a record; LIBRARY can restore it.", _changing(editing.delete_record)
    ),
    MenuItem("OUTPUT", "print records by key, name, formula, weight or CAS number.", output.output),
    MenuItem("BATCH", "load a file of reference records.", _changing(loading.batch)),
    MenuItem("END", "end the session.", _end),
)
_GC_MS = (
    MenuItem("RUN", "find and identify the components of a run.", on_demand("runs", "run_menu")),
    MenuItem(
        "SCREEN", "grade a list of targets in runs.", on_demand("screening", "screening_menu")
    ),
    MenuItem(
        "INSTRUMENT LINK", "receive, convert and search listings.", on_demand("link", "link_menu")
    ),
    MenuItem("TUNE", "check the instrument on DFTPP.", on_demand("tuning", "tune")),
    MenuItem(
        "CALIBRATE",
        "turn a magnet's raw scan into a spectrum.",
        on_demand("calibration", "calibration_menu"),
    ),
    MenuItem("BY SAMPLES", "align many runs into one table.", on_demand("samples", "samples_menu")),
    MenuItem("OPEN ANALYSIS", "go on with one that was saved.", on_demand("saved", "saved_menu")),
    MenuItem(
        "SAMPLE SHEET", "do a day's samples, standards and QCs.", on_demand("sheet", "sheet_menu")
    ),
)
_ON_A_RUN = (
    MenuItem(
        "CHROMATOGRAM",
        "see the spectrum at a time, trace ions, or overlay a run.",
        on_demand("run_jobs", "chromatogram"),
    ),
    MenuItem(
        "SUBTRACT", "average scans, and take a background off.", on_demand("run_jobs", "subtract")
    ),
    MenuItem(
        "INTEGRATE",
        "correct an area: limits, baseline, join, split, or add a peak (manual integration).",
        on_demand("run_jobs", "integrate"),
    ),
    MenuItem(
        "PEAK REVIEW",
        "accept, rename or reject rows, and store them.",
        on_demand("run_jobs", "review"),
    ),
)
"""They stand in the run's own menu."""
_TOOLS = (
    MenuItem("POISK", "find a compound, or others of like structure.", poisk.poisk_menu),
    MenuItem("FORMULAS", "rank a peak's formulas by its isotope cluster.", formulas.find),
    MenuItem("CLUSTER", "predict a formula's isotope cluster.", formulas.predict),
    MenuItem(
        "STATISTICS", "chart the library, and find suspect records.", statistics.statistics_menu
    ),
)
_ADDED = (
    MenuItem("SEARCH", "identify an unknown spectrum.", searching.search_menu),
    MenuItem("LIBRARY", "browse, restore and look after the library.", library_menu.library_menu),
    MenuItem(
        "DEMO",
        "narrated walk-throughs, which leave your library as it is.",
        lambda s: tours.tour_menu(s, converse),
    ),
    MenuItem(
        "GC/MS",
        "runs, target screening, and the instrument.",
        lambda s: offer(s, "GC/MS FUNCTIONS", _GC_MS),
    ),
    MenuItem("TOOLS", "POISK, formulas and statistics.", lambda s: offer(s, "TOOLS", _TOOLS)),
)
_JOBS = _ORIGINAL + _ADDED
_BANNER = "* GC - MS MAR. 26.83_02 *"
"""The original's, with the date of its version."""


def named_jobs() -> dict[str, MenuItem]:
    """Every job of the first menu and of the menus under it."""
    menus = {"": _JOBS, "SEARCH": searching.JOBS, "LIBRARY": library_menu.JOBS}
    menus |= {"GC/MS": _GC_MS + _ON_A_RUN, "TOOLS": _TOOLS}
    return {f"{menu} {job.name}".strip(): job for menu, jobs in menus.items() for job in jobs}


def _do(session: Session, name: str) -> None:
    """The question that it interrupts comes back afterwards, so that no draft is lost."""
    jobs = named_jobs()
    if not (job := jobs.get(" ".join(name.upper().split()))):
        raise InputError(f"there is no job {quoted(name)}; there are {', '.join(jobs)}")
    job.run(session)


def _line(jobs: tuple[MenuItem, ...]) -> str:
    return " " + "    ".join(f"{_JOBS.index(job) + 1} {job.name}" for job in jobs)


def converse(session: Session, analysis: Path | None = None) -> None:
    """The whole dialogue, from SESSION START to END or the end of input."""
    session.shortcuts |= {
        "key": partial(_explain_key, session),
        "keys": partial(_list_keys, session),
        "do": partial(_do, session),
        "show": partial(editing.show_record, session),
        "change": partial(editing.change_record, session),
        "delete": partial(library_menu.delete_keys, session),
        "identify": partial(searching.search_with, session),
    }
    session.take_up_library()
    session.say(["***** SESSION START *****", "", _BANNER])
    if session.terminal.is_attended and not (session.classic or session.is_tour or analysis):
        _welcome(session)
    shown = (_ORIGINAL,) if session.classic else (_ORIGINAL, _ADDED)
    menu = Menu.of("SELECT FUNCTION NUMBER", [_line(jobs) for jobs in shown])
    if session.visit:
        session.shortcuts["library"] = partial(_switch_library, session, menu)
    try:
        if analysis:
            from tui.dialogue.saved import saved_menu

            with session.guarded():
                saved_menu(session, analysis)
        while True:
            if session.visit and session.is_scratch:
                session.note(visiting.ON_SCRATCH)
            with session.guarded():
                _JOBS[session.choose(menu, _JOBS) - 1].run(session)
    except EndOfInput:
        if session.is_tour:
            raise
    except _Ended:
        pass
    session.say(["", "***** SESSION END *****"])


def _switch_library(session: Session, first_menu: Menu, text: str) -> None:
    if session.last_menu is not first_menu:
        raise InputError("the library is switched at the first menu; < goes back towards it")
    session.go_to_scratch(not session.is_scratch)


def _explain_key(session: Session, text: str) -> None:
    session.say(["", *key_fields(session.key_meant(text))])


def _list_keys(session: Session, text: str) -> None:
    if text:
        raise InputError("!keys takes nothing after it; !key KEY takes one key apart")
    unknown = name_of(session.unknown) if session.unknown else ""
    session.say(["", *key_order(session.library, session.mw_range, unknown)])


def _welcome(session: Session) -> None:
    size = len(session.library)
    session.say([""])
    session.note(
        f"The library holds {counted(size, 'record')}. ? explains any prompt; < goes back."
    )
    if session.visit:
        session.note(visiting.WELCOME)
    elif size <= STARTER_RECORDS:
        session.note("For a first search, answer 7, and then Enter alone three times.")
        session.note("For a real library, 8 LIBRARY and then 4 FETCH MASSBANK load 13,000 spectra.")
