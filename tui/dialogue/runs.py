"""GC/MS RUN: from a chromatogram to named components."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import cast

from engine.analysis import SETTINGS, Analysis
from engine.declaring import Stage
from engine.errors import InputError, counted, quoted
from engine.formats import Found, write_spectra
from engine.jobs import is_confirmed
from engine.limits import MAX_MZ
from engine.record import Entry
from engine.rows import ON_THE_SCORES, finding_entry, marks_of
from engine.runs import Review, Run, RunTable, entry_at, parse_marks, parse_scan_choice
from engine.user_input import number_or_none, parse_whole, plain, possible_minutes
from tui.dialogue.analyses import SHARED_CHOICES, SWITCHED_OFF, OpenAnalysis
from tui.dialogue.editing import input_record
from tui.dialogue.integrating import Integrating, integrate_in_lines
from tui.dialogue.questions import Choice
from tui.dialogue.reviewing import Reviewing, review_in_lines
from tui.dialogue.run_sources import ask_run
from tui.dialogue.searching import identify
from tui.dialogue.session import Session, menu_of
from tui.dialogue.spectra import warn_of_losses
from tui.dialogue.suggesting import print_suggestions
from tui.dialogue.terminal import Back
from tui.dialogue.view import View
from tui.reports.best import restrictions
from tui.reports.run_pictures import ION_ROLES, run_gallery, scan_gallery
from tui.reports.runs import run_printout

_CHOICES = (
    Choice("TABLE", "print the components again."),
    Choice("IONS", "draw the traces of single ions."),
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
    Choice("CHROMATOGRAM", "look at the scans, subtract backgrounds, and correct the areas."),
    Choice("STORE CONFIRMED", "keep every row that you have accepted or named as a reference."),
    Choice("SUGGEST", "the likely formula and compounds of a peak that the library lacks."),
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
        self.view = View()
        self.reviewing = Reviewing(self)
        self._printed: RunTable | None = None

    @property
    def findings(self) -> RunTable:
        return self.reviewing.table

    @property
    def run(self) -> Run:
        return self.run_at(self.reviewing.number)

    def turn_to(self, number: int, minutes: float | None = None) -> None:
        """Its scans are kept at hand, if they can still be read."""
        with suppress(InputError), self.session.stage("Reading"):
            self.run_at(number)
        self.reviewing, self.view = Reviewing(self, number), View()
        self.show(minutes)

    def show(self, minutes: float | None = None) -> None:
        """With the row at that time in hand."""
        self.reviewing = Reviewing(self, self.reviewing.number)
        if minutes:
            self.reviewing.go_near(minutes)
        elif stops := self.reviewing.stops:
            self.reviewing.at = stops[0]
        if left := self.reviewing.unplaced:
            self.session.note(
                f"{counted(len(left), 'decision').upper()} NOT APPLIED; SEE 14 FORGET."
            )
        self.table()
        if self.findings:
            self.offer_screen()

    def look(self, hint: str = "", is_unasked: bool = False) -> None:
        if self.findings.selected_ions:
            self.run.require_full_scans()
        if self.session.terminal.is_full_screen:
            self.open_screen("run_screen", self, hint, is_unasked)
            return
        with suppress(Back):
            integrate_in_lines(self.session, Integrating(self.reviewing))
        self.after_screen()

    def table(self, every_row: bool = False) -> None:
        width, every_row = self.session.terminal.width, every_row or self.settings.lists_every_row
        printout = run_printout(self.findings, width, every_row, "13 PRINTS THEM ALL.")
        self.session.say(
            ["", *printout, *restrictions(self.settings.counted_mz, self.settings.popularity)]
        )
        self._printed = self.findings
        self._list()

    def _list(self) -> None:
        it = self.reviewing
        self.session.draw(
            run_gallery(it.signal, it.table, it.stops, self.view.ions, it.at, it.exports)
        )

    def review(self, which: str = "") -> None:
        reviewing = self.reviewing
        if not self.findings:
            raise InputError("there is no row to review")
        if not self.settings.review:
            raise InputError(SWITCHED_OFF)
        if which:
            reviewing.at = parse_whole(which, "the component", 1, len(self.findings)) - 1
        elif reviewing.at <= (stops := reviewing.stops or [0])[0]:
            reviewing.at = next((at for at in stops if not self.findings[at].decision), 0)
        if self.session.terminal.is_full_screen:
            self.open_screen("review", reviewing)
            return
        with suppress(Back):
            review_in_lines(self.session, reviewing)
        self.after_screen()

    def after_screen(self, _: str = "") -> None:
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
        run = self.run
        self.view.ions = self.session.ask(
            "ENTER M/Z VALUES (ENTER = TOTAL ION CURRENT)", parse_ions, "Such as 78 84."
        )
        for mz in self.view.ions:
            trace = run.ion_chromatogram(mz)
            where = (
                f"is highest at {run.times[trace.argmax()]:.3f} min"
                if trace.any()
                else "does not occur"
            )
            self.session.note(f"m/z {mz} {where}.")
        self._list()
        if self.findings:
            self.offer_screen()

    def scans(self) -> None:
        scan = self.session.ask("ENTER A TIME IN MINUTES", self._scan_at, "That scan is drawn.")
        self.session.note(f"Scan S{scan + 1} is at {self.run.times[scan]:.3f} min.")
        self.session.draw(scan_gallery(self.run, scan, self.view.ions))
        self.view.cursor, self.view.follows_cursor = float(self.run.times[scan]), True
        if not self.run.is_sim:
            self.offer_screen()

    def search(self, which: str = "") -> None:
        entry = self._chosen(which)
        rows = [each for each in self.findings if each.entry is entry]
        for mark in (mark for row in rows for mark in marks_of(row, ON_THE_SCORES)):
            self.session.note(f"WARNING: {mark.words}.")
        identify(self.session, [Found(entry, self.findings.file)])

    def suggest(self) -> None:
        entry = self._chosen("")
        row = next((each for each in self.findings if each.entry is entry), None)
        print_suggestions(self.session, row or entry)

    def store(self, which: str = "") -> None:
        """A row that the operator has confirmed brings its name."""
        entry = self._chosen(which)
        row = next((e for e in self.findings if e.entry is entry and is_confirmed(e)), None)
        start = finding_entry(row) if row else replace(entry, names=(), comment=entry.name or "")
        input_record(self.session, start, PureWindowsPath(self.findings.file).name)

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
            "Such as 120 110 131, or 120 alone to keep the peak's background. In "
            "75-77 70-72 90-92 *0.9 each range is averaged, and the background is multiplied by "
            "0.9. The whole run is then taken by the apex method. 3 SCANS shows the scans around "
            "a time.",
        )
        if choice:
            # A second choice within one peak corrects the first.
            taken = (each.component.scans for each in self.findings)
            stale = {each.parts[0] for each in taken if each and choice.lies_in(each)}
            self.change(scans=[*(e for e in self.settings.scans if e.sample not in stale), choice])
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
        help_text = (
            "A scan is taken as it was measured, with its background. A range of times is "
            "averaged, and ranges after a colon are subtracted: 3.0-3.1 : 2.9-2.95, 3.2"
        )
        return self._entry(which) if which else self.session.ask(_WHICH, self._entry, help_text)

    def _entry(self, line: str) -> Entry:
        word = plain(line).upper()
        if word.isdecimal():
            return self.findings[
                parse_whole(word, "the component", 1, len(self.findings)) - 1
            ].entry
        if re.search("[-:]", word):
            return Integrating(self.reviewing).entry_of(parse_marks(word))
        run = self.run
        scan = (
            parse_whole(word[1:], "the scan", 1, len(run.times)) - 1
            if word.startswith("S")
            else self._scan_at(word)
        )
        spectrum = run.spectrum_of(run.intensity[scan])
        if spectrum is None:
            raise InputError(f"scan S{scan + 1} is empty")
        return entry_at(
            run.name, float(run.times[scan]), spectrum, self.analysis.ladder_of(run.name)
        )

    def _scan_at(self, line: str) -> int:
        minutes, (first, last) = number_or_none(line, possible_minutes), self.run.times[[0, -1]]
        if minutes is None or not first - 0.01 <= minutes <= last + 0.01:
            raise InputError(f"{quoted(line)} is not a time from {first:.2f} to {last:.2f} min")
        return self.run.scan_at(minutes)

    def menu(self) -> None:
        self.session.shortcuts |= {"review": self.review, "list": self.after_screen}
        self.session.shortcuts |= {"search": self.search, "input": self.store}
        actions = (
            *(self.table, self.ask_ions, self.scans, self.search, self.store, self.ask_ladder),
            *(self.ask_method, self.export, self.ask_blanks, self.ask_limits, self.review),
            *(lambda: self.table(every_row=True), self.forget, self.ask_scans),
            *self.shared_actions,
            *(self.look, lambda: self.session.note(self.reviewing.store_all()), self.suggest),
        )
        self.session.loop("SELECT RUN FUNCTION NUMBER", _CHOICES, actions, leave=9)


def parse_ions(line: str) -> list[int]:
    ions = [parse_whole(word, "m/z", 1, MAX_MZ) for word in re.findall(r"[^\s,;]+", line)]
    if len(ions) > len(ION_ROLES):
        raise InputError(f"at most {len(ION_ROLES)} traces can be told apart")
    return ions


def run_menu(session: Session, first: Callable[[OpenRun], None] | None = None) -> None:
    """`first` is done before the menu comes."""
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
    if first:
        with session.guarded():
            first(opened)
    opened.menu()
