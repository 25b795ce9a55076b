"""OPEN ANALYSIS: going on with one that was saved."""

from contextlib import suppress
from pathlib import Path

from engine.analysis import open_analysis
from engine.problems import Problem
from engine.user_input import parse_whole
from tui.dialogue.runs import OpenRun
from tui.dialogue.samples import OpenSamples
from tui.dialogue.screening import OpenScreening
from tui.dialogue.session import Session
from tui.dialogue.terminal import Back


def saved_menu(session: Session, path: Path | None = None) -> None:
    path = path or session.ask_path("ENTER ANALYSIS FILE NAME", "A .msls file.")
    problems: list[Problem] = []
    with session.stage("Opening"):
        analysis = open_analysis(path, session.library, problems.append)
    session.report(problems)
    if analysis.job == "screen":
        screening = session.kept["screening"] = OpenScreening(session, analysis, path)
        screening.show()
        screening.menu()
    elif analysis.by_samples is not None:
        samples = OpenSamples(session, analysis, path)
        samples.show()
        samples.menu()
    elif analysis.tables:
        _run_by_run(OpenRun(session, analysis, path))


def _run_by_run(opened: OpenRun) -> None:
    files, session = [each.file for each in opened.analysis.samples], opened.session
    number = 1
    while True:
        if len(files) > 1:
            session.say(["", *(f"{n:3}  {file}" for n, file in enumerate(files, 1))])
            number = session.ask(
                "ENTER A RUN'S NUMBER (ENTER = RETURN)",
                lambda line: parse_whole(line, "the run", 1, len(files)) if line else 0,
                "A setting that you change holds for all these runs.",
            )
        if not number:
            return
        opened.turn_to(number - 1)
        with suppress(Back):
            opened.menu()
        number = 0
