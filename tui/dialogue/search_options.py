"""The operator's options for SEARCH. They hold until the session ends."""

from dataclasses import replace

from engine.library import parse_elements
from engine.scanned import parse_ions, parse_scanned
from engine.search import (
    BETA_RULES,
    THRESHOLD_MEANINGS,
    USUAL_METHODS,
    SearchSettings,
    parse_beta,
    parse_methods,
    parse_threshold,
    stated_elements,
)
from engine.user_input import parse_mw_range
from tui.dialogue.session import MenuItem, Session, offer


def options_menu(session: Session) -> None:
    offer(session, summary(session.settings), _JOBS)
    session.note(summary(session.settings))


def summary(settings: SearchSettings) -> str:
    mw = "{}-{}".format(*settings.mw) if settings.mw else "FROM THE SPECTRUM"
    changed = "".join(f"; {name}={value:g}" for name, value in settings.thresholds.items())
    elements = f"; only {stated}" if (stated := stated_elements(settings)) else ""
    usual = f"MW {mw}; BETA {settings.beta}; {', '.join(settings.methods)}".upper()
    scanned = "; scanned {}-{}".format(*settings.scanned) if settings.scanned else ""
    ignored = (
        f"; without m/z {','.join(map(str, settings.ignore_mz))}" if settings.ignore_mz else ""
    )
    return usual + elements + changed + scanned + ignored


def _mw_range(session: Session) -> None:
    mw = session.ask(
        "ENTER MW RANGE X1-X2 (ENTER = FROM THE SPECTRUM)",
        lambda line: parse_mw_range(line) if line.strip("0 ") else None,
        "Such as 100-300. It takes the place of the first filter's range.",
    )
    session.settings = replace(session.settings, mw=mw)


def _beta(session: Session) -> None:
    beta = session.ask(
        f"ENTER BETA: {', '.join(BETA_RULES).upper()} OR A NUMBER",
        lambda line: parse_beta(line or BETA_RULES[0]),
        "How much of the first component M1 and M2 subtract: the least-squares fit (the default), "
        "the least intensity ratio of its matched peaks, that but at least 0.5, or a number.",
    )
    session.settings = replace(session.settings, beta=beta)


def _methods(session: Session) -> None:
    methods = session.ask(
        f"ENTER METHODS: ANY OF {', '.join(USUAL_METHODS).upper()} (ENTER = ALL)",
        lambda line: parse_methods(line or "all"),
        "The methods that rank the references, such as NIES BIEMANN.",
    )
    session.settings = replace(session.settings, methods=methods)


def _thresholds(session: Session) -> None:
    clean, others = session.settings.limits, replace(session.settings, mode="S2").limits
    session.say(["", f"{'NAME':14}{'S1':>6}{'OTHERS':>8}"])
    session.say(
        f"{name:14}{getattr(clean, name):6g}{getattr(others, name):8g}  {meaning}"
        for name, meaning in THRESHOLD_MEANINGS.items()
    )
    while changed := session.ask(
        "ENTER NAME=VALUE (ENTER = NO MORE)",
        lambda line: parse_threshold(line) if line else None,
        "Such as ks=0.7. The value then holds in every mode.",
    ):
        thresholds = session.settings.thresholds | dict([changed])
        session.settings = replace(session.settings, thresholds=thresholds)


def _elements(session: Session) -> None:
    has = session.ask(
        "ENTER ELEMENTS THAT IT MUST HAVE (ENTER = NONE)",
        lambda line: parse_elements(line) if line else (),
        "Such as CL2,N: at least two chlorines, and nitrogen. In M2 both components must.",
    )
    session.settings = session.ask(
        "ENTER ELEMENTS THAT IT MUST NOT HAVE (ENTER = NONE)",
        lambda line: replace(
            session.settings, has=has, without=parse_elements(line) if line else ()
        ),
        "Such as SI,BR. With a count, as in CL3, it may have fewer than that.",
    )


def _scan_range(session: Session) -> None:
    scanned = session.ask(
        "ENTER THE M/Z THAT WERE SCANNED (ENTER = NOT KNOWN)",
        lambda line: parse_scanned(line) if line else None,
        "Such as 40-200. The best match then compares no others.",
    )
    ignored = session.ask(
        "ENTER IONS THAT MUST NOT COUNT (ENTER = NONE)", parse_ions, "Such as 73,147."
    )
    session.settings = replace(session.settings, scanned=scanned, ignore_mz=ignored)


def _ladder(session: Session) -> None:
    from tui.dialogue.run_sources import ask_ladder

    session.search_ladder = ask_ladder(session, session.reading, "")


def _reset(session: Session) -> None:
    session.settings, session.search_ladder = SearchSettings(), None


_JOBS = (
    MenuItem("MW RANGE", "consider only references of these weights.", _mw_range),
    MenuItem("BETA", "how much of a mixture's first component is subtracted.", _beta),
    MenuItem("METHODS", "which methods rank the references.", _methods),
    MenuItem("THRESHOLDS", "the limits of the filters and the methods.", _thresholds),
    MenuItem("RESET", "go back to the usual options.", _reset),
    MenuItem("ELEMENTS", "consider only references with, or without, some elements.", _elements),
    MenuItem("SCAN RANGE", "the m/z that count in the best match.", _scan_range),
    MenuItem("LADDER", "give an index to each unknown that states its time.", _ladder),
)
