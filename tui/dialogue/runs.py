"""GC/MS RUN: from a chromatogram to named components."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import cast

from engine.errors import InputError, counted, quoted
from engine.formats import Found, write_spectra
from engine.jobs import RunSettings, analyse_runs, time_outside
from engine.limits import MAX_MZ
from engine.record import Entry
from engine.rows import finding_entry
from engine.runs import (
    Extraction,
    Fingerprint,
    Review,
    Run,
    RunTable,
    entry_at,
    parse_scan_choice,
    unplaced,
)
from engine.user_input import number_or_none, parse_number, parse_whole, plain, possible_minutes
from tui.dialogue.editing import input_record
from tui.dialogue.questions import Choice
from tui.dialogue.reviewing import Reviewing, review_in_lines
from tui.dialogue.run_sources import ask_blanks, ask_ladder, ask_limits, ask_run
from tui.dialogue.searching import identify
from tui.dialogue.session import Session, menu_of
from tui.dialogue.spectra import warn_of_losses
from tui.dialogue.terminal import Back, ListFirst, OpenScreen
from tui.reports.run_exports import run_exports
from tui.reports.run_galleries import ION_ROLES, run_gallery, scan_gallery
from tui.reports.runs import run_printout

_CHOICES = (
    Choice("TABLE", "print the components again, and draw them."),
    Choice("IONS", "draw single-ion traces in place of the total ion current."),
    Choice("SCANS", "move through the scans around a time."),
    Choice("SEARCH", "send a component or a scan to SEARCH."),
    Choice("INPUT", "store a component or a scan in the library."),
    Choice("LADDER", "take retention indices from alkanes."),
    Choice("METHOD", "deconvolution or the 1986 apex method, and the sensitivity."),
    Choice("EXPORT", "write the components' spectra to a file."),
    Choice("RETURN", "back to the first menu."),
    Choice("BLANK", "mark what blank runs hold, and leave it out of AREA%."),
    Choice("TIME RANGE AND LEAST AREA", "list only some of the components."),
    Choice("PEAK REVIEW", "accept, rename or reject the rows, one by one."),
    Choice("ALL ROWS", "print every component, and not only the main ones."),
    Choice("FORGET", "delete the saved decisions that fit no peak of this run."),
    Choice("CHOOSE SCANS", "take a peak by the apex method, with your own apex and background."),
)
_EXTRACTIONS = (
    Choice("DECONVOLUTION", "ions that rise and fall together make a component."),
    Choice("APEX", "the top scan less the mean background before and after, as in 1986."),
)
_WHICH = "ENTER A COMPONENT'S NUMBER, A SCAN (S120) OR ITS TIME (3.07)"
_MOST_SAID = 5


class OpenRun:
    """A run, its table as the operator has decided it, and the jobs of its menu."""

    def __init__(self, session: Session, run: Run) -> None:
        self.session, self.run = session, run
        self.ions: list[int] = []
        # A simulated run's decisions are nowhere else.
        review = Review(run.name, Fingerprint.of(run))
        if not review.places:
            review = cast("Review", session.kept.setdefault(f"review of {run.name}", review))
        nothing = RunTable(run.name, ())
        self.reviewing = Reviewing(session.library, run, nothing, review, RunSettings())
        self._printed = self.findings

    @property
    def findings(self) -> RunTable:
        return self.reviewing.table

    @property
    def settings(self) -> RunSettings:
        return self.reviewing.settings

    def analyse(self, settings: RunSettings) -> None:
        session, review = self.session, self.reviewing.review
        whole = replace(settings, minutes=None, least_area=0, review=False)
        with session.terminal.working("FINDING COMPONENTS") as progress:
            analysed = analyse_runs(session.library, [self.run], whole, progress=progress)
            (found,) = session.sifted(analysed)
        session.report(review.load())
        session.report(list(time_outside(self.run.name, self.run.span, settings.minutes)))
        self.reviewing = Reviewing(session.library, self.run, found, review, settings)
        if left := self.reviewing.unplaced:
            session.report(unplaced(self.run.name, left, review.run)[:_MOST_SAID])
            session.note(f"{counted(len(left), 'decision').upper()} NOT APPLIED; SEE 14 FORGET.")
        self.table()
        if self.findings and not session.script:
            session.terminal.show(ListFirst())

    def table(self, every_row: bool = False) -> None:
        width, every_row = self.session.terminal.width, every_row or bool(self.settings.least_area)
        printout = run_printout(self.findings, width, every_row, "13 PRINTS THEM ALL.")
        self.session.say(["", *printout])
        self._printed = self.findings
        self._list()

    def _list(self) -> None:
        exports = run_exports(self.session.library, self.run, self.findings, self.settings)
        self.session.draw(
            run_gallery(self.run, self.findings, self.ions, self.reviewing.at, exports)
        )

    def review(self, which: str = "") -> None:
        reviewing = self.reviewing
        if not self.findings:
            raise InputError("there is no row to review")
        if which:
            reviewing.at = parse_whole(which, "the component", 1, len(self.findings)) - 1
        elif not reviewing.at:
            stops = reviewing.stops
            reviewing.at = next((at for at in stops if not self.findings[at].decision), 0)
        if self.session.terminal.is_full_screen:
            self.session.terminal.show(OpenScreen("review", reviewing))
            return
        with suppress(Back):
            review_in_lines(self.session, reviewing)
        self.after_review()

    def after_review(self, _: str = "") -> None:
        """The table is printed again only if a decision may have changed it."""
        if self.findings is self._printed:
            self._list()
        else:
            self.session.note(self.reviewing.whereabouts)
            self.table()

    def forget(self) -> None:
        if not (left := self.reviewing.unplaced):
            raise InputError("every saved decision has its peak, so there is none to forget")
        self.session.say(["", *map(str, left)])
        question = f"DELETE {counted(len(left), 'decision').upper()} FOR GOOD?"
        if self.session.confirm(question, "Kept, one applies again whenever its peak is found."):
            self.reviewing.forget_unplaced()
            self.session.note(self.reviewing.whereabouts)

    def ask_ions(self) -> None:
        def parse(line: str) -> list[int]:
            ions = [parse_whole(word, "m/z", 1, MAX_MZ) for word in re.findall(r"[^\s,;]+", line)]
            if len(ions) > len(ION_ROLES):
                raise InputError(f"at most {len(ION_ROLES)} traces can be told apart")
            return ions

        self.ions = self.session.ask(
            "ENTER M/Z VALUES (ENTER = TOTAL ION CURRENT)", parse, "Such as 78 84."
        )
        for mz in self.ions:
            trace = self.run.ion_chromatogram(mz)
            where = (
                f"is highest at {self.run.times[trace.argmax()]:.3f} min"
                if trace.any()
                else "does not occur"
            )
            self.session.note(f"m/z {mz} {where}.")
        self._list()

    def scans(self) -> None:
        scan = self.session.ask(
            "ENTER A TIME IN MINUTES", self._scan_at, "The scans around it are listed."
        )
        self.session.note(f"Scan S{scan + 1} is at {self.run.times[scan]:.3f} min.")
        self.session.draw(scan_gallery(self.run, scan, self.ions))

    def search(self, which: str = "") -> None:
        self.run.require_full_scans()
        identify(self.session, [Found(self._chosen(which), self.run.name)])

    def store(self, which: str = "") -> None:
        self.run.require_full_scans()
        entry = self._chosen(which)
        input_record(self.session, replace(entry, names=(), comment=entry.name or ""))

    def ask_ladder(self) -> None:
        self.analyse(replace(self.settings, ladder=ask_ladder(self.session)))

    def ask_method(self) -> None:
        def parse(line: str) -> RunSettings:
            value = parse_number(line, "the sensitivity") if line else self.settings.sensitivity
            extraction: Extraction = "deconvolution" if number == 1 else "apex"
            scans = self.settings.scans if extraction == "apex" else ()
            return replace(self.settings, sensitivity=value, extraction=extraction, scans=scans)

        number = self.session.choose(menu_of("SELECT METHOD", _EXTRACTIONS), _EXTRACTIONS)
        settings = self.session.ask(
            f"ENTER SENSITIVITY (ENTER = {self.settings.sensitivity:g})",
            parse,
            "2 finds peaks of half the signal to noise.",
        )
        self.analyse(settings)

    def ask_scans(self) -> None:
        if self.settings.extraction != "apex":
            self.analyse(replace(self.settings, extraction="apex"))
        choice = self.session.ask(
            "ENTER THE APEX SCAN, AND THE BACKGROUND BEFORE AND AFTER (ENTER = ALL AUTOMATIC)",
            lambda line: parse_scan_choice(line) if line else None,
            "Such as 120 110 131, or 120 alone to keep the peak's background. "
            "3 SCANS shows the scans around a time.",
        )
        if not choice:
            self.analyse(replace(self.settings, scans=()))
            return
        # A second choice within one peak corrects the first.
        taken = (each.component.scans for each in self.reviewing.table)
        stale = {each.apex for each in taken if each and each.before < choice[0] < each.after}
        kept = (each for each in self.settings.scans if each[0] not in stale)
        self.analyse(replace(self.settings, scans=(*kept, choice)))

    def ask_blanks(self) -> None:
        self.analyse(ask_blanks(self.session, self.settings))

    def ask_limits(self) -> None:
        self.analyse(ask_limits(self.session, self.settings))

    def export(self) -> None:
        path = self.session.ask_new_file(
            "ENTER FILE NAME", "Its ending, such as .msp, gives the format."
        )
        write_spectra(map(finding_entry, self.findings), path)
        self.session.say(["", f"{len(self.findings)} SPECTRA WRITTEN TO {path}"])
        warn_of_losses(self.session, path)

    def _chosen(self, which: str) -> Entry:
        help_text = "A scan is taken as it was measured, with its background."
        return self._entry(which) if which else self.session.ask(_WHICH, self._entry, help_text)

    def _entry(self, line: str) -> Entry:
        word, run = plain(line).upper(), self.run
        if word.isdecimal():
            return self.findings[
                parse_whole(word, "the component", 1, len(self.findings)) - 1
            ].entry
        scan = (
            parse_whole(word[1:], "the scan", 1, len(run.times)) - 1
            if word.startswith("S")
            else self._scan_at(word)
        )
        spectrum = run.spectrum_of(run.intensity[scan])
        if spectrum is None:
            raise InputError(f"scan S{scan + 1} is empty")
        return entry_at(run.name, float(run.times[scan]), spectrum, self.settings.ladder)

    def _scan_at(self, line: str) -> int:
        minutes, (first, last) = number_or_none(line, possible_minutes), self.run.times[[0, -1]]
        if minutes is None or not first - 0.01 <= minutes <= last + 0.01:
            raise InputError(f"{quoted(line)} is not a time from {first:.2f} to {last:.2f} min")
        return self.run.scan_at(minutes)


def run_menu(session: Session) -> None:
    last = cast("OpenRun | None", session.kept.get("run"))
    run = ask_run(session, last=last.run if last else None)
    opened = last if last and run is last.run else OpenRun(session, run)
    opened.analyse(opened.settings)  # afresh, since the library may have changed
    session.kept["run"] = opened
    session.shortcuts |= {"review": opened.review, "list": opened.after_review}
    session.shortcuts |= {"search": opened.search, "input": opened.store}
    actions = (
        opened.table,
        opened.ask_ions,
        opened.scans,
        opened.search,
        opened.store,
        opened.ask_ladder,
        opened.ask_method,
        opened.export,
        opened.ask_blanks,
        opened.ask_limits,
        opened.review,
        lambda: opened.table(every_row=True),
        opened.forget,
        opened.ask_scans,
    )
    session.loop("SELECT RUN FUNCTION NUMBER", _CHOICES, actions, leave=9)
