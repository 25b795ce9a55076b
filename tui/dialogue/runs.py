"""GC/MS RUN: from a chromatogram to named components."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import cast

from engine.analysis import SETTINGS, Analysis
from engine.declaring import Stage
from engine.errors import InputError, counted, quoted
from engine.formats import Found, write_spectra
from engine.limits import MAX_MZ
from engine.record import Entry
from engine.rows import finding_entry
from engine.runs import Review, Run, RunTable, entry_at, parse_scan_choice
from engine.user_input import number_or_none, parse_whole, plain, possible_minutes
from tui.dialogue.analyses import SHARED_CHOICES, OpenAnalysis
from tui.dialogue.editing import input_record
from tui.dialogue.questions import Choice
from tui.dialogue.reviewing import Reviewing, review_in_lines
from tui.dialogue.run_sources import ask_run
from tui.dialogue.searching import identify
from tui.dialogue.session import Session, menu_of
from tui.dialogue.spectra import warn_of_losses
from tui.dialogue.terminal import Back, ListFirst, OpenScreen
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
    *SHARED_CHOICES,
)
_EXTRACTIONS = (
    Choice("DECONVOLUTION", "ions that rise and fall together make a component."),
    Choice("APEX", "the top scan less the mean background before and after, as in 1986."),
)
_WHICH = "ENTER A COMPONENT'S NUMBER, A SCAN (S120) OR ITS TIME (3.07)"


class OpenRun(OpenAnalysis):
    """One run of an analysis, its table as the operator has decided it, and its menu's jobs."""

    def __init__(self, session: Session, analysis: Analysis, file: Path | None = None) -> None:
        super().__init__(session, analysis, file)
        self.ions: list[int] = []
        self.reviewing = Reviewing(self)
        self._printed: RunTable | None = None

    @property
    def findings(self) -> RunTable:
        return self.reviewing.table

    @property
    def run(self) -> Run:
        return self.reviewing.sample.unchanged_run(self.settings)

    def turn_to(self, number: int) -> None:
        """Its scans are kept at hand, if they can still be read."""
        samples = list(self.analysis.samples)
        with suppress(InputError), self.session.stage("Reading"):
            samples[number] = replace(
                samples[number], run=samples[number].unchanged_run(self.settings)
            )
        self.analysis = replace(self.analysis, samples=tuple(samples))
        self.reviewing = Reviewing(self, number)
        self.show()

    def take_decisions(self, number: int, review: Review) -> None:
        if not review.places:  # a simulated run's decisions are nowhere else
            self.session.kept[f"review of {self.reviewing.sample.file}"] = review
        super().take_decisions(number, review)

    def show(self) -> None:
        self.reviewing = Reviewing(self, self.reviewing.number)
        if left := self.reviewing.unplaced:
            self.session.note(
                f"{counted(len(left), 'decision').upper()} NOT APPLIED; SEE 14 FORGET."
            )
        self.table()
        if self.findings and not self.session.script:
            self.session.terminal.show(ListFirst())

    def table(self, every_row: bool = False) -> None:
        width, every_row = self.session.terminal.width, every_row or self.settings.lists_every_row
        printout = run_printout(self.findings, width, every_row, "13 PRINTS THEM ALL.")
        self.session.say(["", *printout])
        self._printed = self.findings
        self._list()

    def _list(self) -> None:
        it = self.reviewing
        self.session.draw(run_gallery(it.signal, it.table, self.ions, it.at, it.exports))

    def review(self, which: str = "") -> None:
        reviewing = self.reviewing
        if not self.findings:
            raise InputError("there is no row to review")
        if not self.settings.review:
            raise InputError(
                "decisions are switched off; 17 OPTIONS, then review=yes, applies them"
            )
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

        run = self.run
        self.ions = self.session.ask(
            "ENTER M/Z VALUES (ENTER = TOTAL ION CURRENT)", parse, "Such as 78 84."
        )
        for mz in self.ions:
            trace = run.ion_chromatogram(mz)
            where = (
                f"is highest at {run.times[trace.argmax()]:.3f} min"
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
        identify(self.session, [Found(self._chosen(which), self.findings.file)])

    def store(self, which: str = "") -> None:
        entry = self._chosen(which)
        input_record(self.session, replace(entry, names=(), comment=entry.name or ""))

    def ask_method(self) -> None:
        number = self.session.choose(menu_of("SELECT METHOD", _EXTRACTIONS), _EXTRACTIONS)
        setting, before = SETTINGS["sensitivity"], self.settings.sensitivity
        sensitivity = self.session.ask(
            f"ENTER SENSITIVITY (ENTER = {before:g})",
            lambda line: setting.read(line or before, "the sensitivity"),
            setting.help,
        )
        self.change(extraction=_EXTRACTIONS[number - 1].name, sensitivity=sensitivity)

    def ask_scans(self) -> None:
        choice = self.session.ask(
            "ENTER THE APEX SCAN, AND THE BACKGROUND BEFORE AND AFTER (ENTER = ALL AUTOMATIC)",
            lambda line: parse_scan_choice(line) if line else None,
            "Such as 120 110 131, or 120 alone to keep the peak's background. The whole run is "
            "then taken by the apex method. 3 SCANS shows the scans around a time.",
        )
        if choice:
            # A second choice within one peak corrects the first.
            taken = (each.component.scans for each in self.findings)
            stale = {each.apex for each in taken if each and each.before < choice[0] < each.after}
            self.change(scans=[*(e for e in self.settings.scans if e[0] not in stale), choice])
        elif self.settings.scans:
            self.change(scans=())

    def export(self) -> None:
        path = self.session.ask_new_file(
            "ENTER FILE NAME", "Its ending, such as .msp, gives the format."
        )
        write_spectra(map(finding_entry, self.findings), path)
        self.session.say(["", f"{len(self.findings)} SPECTRA WRITTEN TO {path}"])
        warn_of_losses(self.session, path)

    def _chosen(self, which: str) -> Entry:
        if self.findings.selected_ions:
            self.run.require_full_scans()
        help_text = "A scan is taken as it was measured, with its background."
        return self._entry(which) if which else self.session.ask(_WHICH, self._entry, help_text)

    def _entry(self, line: str) -> Entry:
        word = plain(line).upper()
        if word.isdecimal():
            return self.findings[
                parse_whole(word, "the component", 1, len(self.findings)) - 1
            ].entry
        run = self.run
        scan = (
            parse_whole(word[1:], "the scan", 1, len(run.times)) - 1
            if word.startswith("S")
            else self._scan_at(word)
        )
        spectrum = run.spectrum_of(run.intensity[scan])
        if spectrum is None:
            raise InputError(f"scan S{scan + 1} is empty")
        return entry_at(run.name, float(run.times[scan]), spectrum, self.analysis.ladder)

    def _scan_at(self, line: str) -> int:
        minutes, (first, last) = number_or_none(line, possible_minutes), self.run.times[[0, -1]]
        if minutes is None or not first - 0.01 <= minutes <= last + 0.01:
            raise InputError(f"{quoted(line)} is not a time from {first:.2f} to {last:.2f} min")
        return self.run.scan_at(minutes)

    def menu(self) -> None:
        self.session.shortcuts |= {"review": self.review, "list": self.after_review}
        self.session.shortcuts |= {"search": self.search, "input": self.store}
        actions = (
            *(self.table, self.ask_ions, self.scans, self.search, self.store, self.ask_ladder),
            *(self.ask_method, self.export, self.ask_blanks, self.ask_limits, self.review),
            *(lambda: self.table(every_row=True), self.forget, self.ask_scans),
            *self.shared_actions,
        )
        self.session.loop("SELECT RUN FUNCTION NUMBER", _CHOICES, actions, leave=9)


def run_menu(session: Session) -> None:
    opened = cast("OpenRun | None", session.kept.get("run"))
    last = opened.reviewing.sample.run if opened else None
    run = ask_run(session, session.reading, last=last)
    if opened and run is last:
        opened.work_out(opened.settings, redo=Stage.BLANK)  # since the library may have changed
    else:
        opened = OpenRun(session, Analysis(job="run"))
        opened.work_out(opened.settings, [run])
        if review := cast("Review | None", session.kept.get(f"review of {run.name}")):
            opened.take_decisions(0, review)
    opened.show()
    session.kept["run"] = opened
    opened.menu()
