"""What the menus on runs, on samples and on targets share: an analysis, and its settings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.analysis import (
    SETTINGS,
    Analysis,
    RunSource,
    Sample,
    Settings,
    Work,
    check_analysis_ending,
    concluded,
    keep_decisions,
    read_settings,
    save_analysis,
    setting_called,
    settings_for,
    tried,
    with_decisions,
    worked_out,
    write_settings,
)
from engine.declaring import Setting, Stage, settings_of
from engine.errors import InputError
from engine.io import ReadOptions
from engine.problems import Problem
from engine.runs import Correction, Review, Run
from engine.user_input import plain
from tui.dialogue.questions import Choice, parse_path
from tui.dialogue.run_sources import ask_blanks, ask_ladder
from tui.dialogue.session import Session
from tui.dialogue.terminal import OpenScreen
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.layout import clipped

SHARED_CHOICES = (
    Choice("COLUMN", "name the GC column, with a ladder or without."),
    Choice("OPTIONS", "see and change every setting, or read or write a settings file."),
    Choice("KEEP ANALYSIS", "save it as a .msls file, which GC/MS, OPEN ANALYSIS opens again."),
)
_FILES_HELP = "settings=FILE reads them from a file, and write-settings=FILE.toml writes them."
SWITCHED_OFF = "decisions are switched off; OPTIONS, then review=yes, applies them"


def flag_of(setting: Setting) -> str:
    return setting.flag


class OpenAnalysis:
    def __init__(self, session: Session, analysis: Analysis, file: Path | None = None) -> None:
        self.session, self.analysis = session, analysis
        self.file = file
        """Where it was saved. Decisions go there too."""
        self._reading = ReadOptions()
        self._is_saved = bool(file)
        """Whether that file has its settings and its runs."""

    @property
    def settings(self) -> Settings:
        return self.analysis.settings

    @property
    def shared_actions(self) -> tuple[Callable[[], None], ...]:
        return self.ask_column, self.ask_options, self.save

    def show(self) -> None:
        """The results, after each change."""
        raise NotImplementedError

    def look(self, hint: str = "", is_unasked: bool = False) -> None:
        """At the results against the signal: on a screen of their own, or else line by line."""
        raise NotImplementedError

    def after_screen(self, _: str = "") -> None:
        """What the main screen draws and exports must follow what was done there."""
        raise NotImplementedError

    def offer_screen(self) -> None:
        self.session.kept["shown"] = self
        if self.session.terminal.is_full_screen and not self.session.script:
            self.look(is_unasked=True)

    def open_screen(
        self, module: str, subject: object, hint: str = "", is_unasked: bool = False
    ) -> None:
        self.session.shortcuts["list"] = self.after_screen
        self.session.terminal.show(OpenScreen(module, subject, hint, is_unasked))

    @property
    def warnings(self) -> list[str]:
        return [each.worded(IN_THE_CONSOLE) for each in self.analysis.problems]

    def run_at(self, number: int) -> Run:
        """Its scans are then kept at hand."""
        if not (sample := self.analysis.samples[number]).run:
            self._put(number, sample := replace(sample, run=sample.unchanged_run(self.settings)))
        return sample.read_again(self.settings)

    def _put(self, number: int, sample: Sample) -> None:
        samples = list(self.analysis.samples)
        samples[number] = sample
        self.analysis = replace(self.analysis, samples=tuple(samples))

    @contextmanager
    def working(self) -> Iterator[Work]:
        """Its problems are printed when it ends, however it does."""
        problems: list[Problem] = []
        try:
            yield Work(self.session.library, problems.append, self.session.stage)
        finally:
            self.session.report(problems)

    @property
    def reading(self) -> Settings:
        """For a file that is read as soon as it is named."""
        return self._as_stated(self.settings)

    def _as_stated(self, settings: Settings) -> Settings:
        """With whatever `!read` has stated since the last work."""
        now = {name: getattr(self.session.reading, name) for name in settings_of(ReadOptions)}
        return replace(settings, **{e: x for e, x in now.items() if x != getattr(self._reading, e)})

    def work_out(
        self, settings: Settings, runs: Iterable[RunSource] = (), redo: Stage = Stage.DECIDE
    ) -> None:
        with self.working() as work:
            self.analysis = worked_out(self.analysis, work, self._as_stated(settings), runs, redo)
        self._reading, self._is_saved = self.session.reading, False
        if self.file:
            self.session.note(f"THIS IS NOT IN {self.file.name} UNTIL YOU CHOOSE KEEP ANALYSIS.")

    def change(self, **values: Any) -> None:
        self.work_out(self.settings.changed(values, flag_of))
        self.show()

    def change_results(self, **values: Any) -> None:
        """By settings that stand for a correction, and so are saved at once as those are."""
        settings = self.settings.changed(values, flag_of)
        self.analysis = worked_out(self.analysis, Work(self.session.library), settings)
        self._keep_results()

    def correct(self, number: int, correction: Correction) -> None:
        """It is measured first, so that one which cannot be is never saved."""
        if not self.settings.review:
            raise InputError(SWITCHED_OFF)
        self.run_at(number)
        work = Work(self.session.library)
        self._put(number, tried(self.analysis, work, self.analysis.samples[number], correction))
        self.change_decisions(number, lambda review: review.correct(correction))

    def change_decisions(self, number: int, change: Callable[[Review], None]) -> None:
        """Even a change that is refused may have met other operators' decisions."""
        review = self.analysis.samples[number].review()
        try:
            change(review)
        finally:
            self.take_decisions(number, review)

    def take_decisions(self, number: int, review: Review) -> None:
        before = self.analysis
        if not review.places:  # a simulated run's decisions are nowhere else
            self.session.kept[f"review of {before.samples[number].file}"] = review
        self._put(number, before.samples[number].with_review(review))
        try:
            self.follow_decisions(before, Work(self.session.library))
        except InputError:
            if not review.places:  # else they are safe beside the run, and found there
                raise

    def follow_decisions(self, before: Analysis, work: Work) -> None:
        try:
            self.analysis = with_decisions(self.analysis, work)
        except InputError:  # a run has gone, so its corrections wait; the last stage says so
            self.analysis = concluded(self.analysis, work.library)
        if self.file:
            keep_decisions(before, self.analysis, self.file)
        if self.analysis.correction_stamps != before.correction_stamps:
            self._keep_results()

    def _keep_results(self) -> None:
        """So that the file gives the corrected results even when the runs have gone."""
        if self.file and self._is_saved:
            save_analysis(self.analysis, self.file)

    def ask_setting(self, question: str, name: str) -> Any:
        """Enter alone gives its default."""
        setting = SETTINGS[name]
        return self.session.ask(question, lambda line: setting.read(line, "it"), setting.help)

    def ask_ladder(self) -> None:
        ladder = ask_ladder(self.session, self.reading, self.settings.column)
        self.change(ladder=ladder, column=ladder.column)

    def ask_column(self) -> None:
        question = "ENTER THE GC COLUMN'S NAME (ENTER = NOT STATED)"
        self.change(column=self.ask_setting(question, "column"))

    def ask_blanks(self) -> None:
        self.change(blanks=ask_blanks(self.session, self.reading))

    def ask_limits(self) -> None:
        self.change(
            minutes=self.ask_setting("ENTER TIME RANGE IN MINUTES (ENTER = ALL)", "minutes"),
            least_area=self.ask_setting("ENTER LEAST AREA% (ENTER = 0)", "least_area"),
        )

    def ask_options(self, listed: Sequence[Setting] = ()) -> None:
        """The work is done once, when the last change has been typed."""
        listed = listed or [e for e in settings_for(self.analysis.job) if e.name != "by_samples"]
        settings = self.settings
        help_text = "\n".join(
            [
                "NAME= alone gives the default, and a semicolon parts several values.",
                *(f"{each.flag}: {each.help}" for each in listed),
                _FILES_HELP,
            ]
        )

        def parse(line: str) -> Settings | None:
            return self._typed(line, settings, listed) if line else None

        while True:
            values = ((each.flag, each.text(getattr(settings, each.name))) for each in listed)
            self.session.say(["", *(f"{e.upper():17}{clipped(v, 60)}".rstrip() for e, v in values)])
            question = "ENTER NAME=VALUE TO CHANGE ONE (ENTER = NO MORE)"
            if not (changed := self.session.ask(question, parse, help_text)):
                break
            settings = changed
        if settings != self.settings:
            self.work_out(settings)
            self.show()

    def _typed(self, line: str, settings: Settings, listed: Sequence[Setting]) -> Settings:
        line = line.replace("＝", "=", 1)
        word, _, text = line.partition("=") if "=" in line else line.rpartition(" ")
        word, text = plain(word).lower().lstrip("-"), text.strip()
        if word == "settings":
            with self.working() as work:
                read = read_settings(parse_path(text), work.tell)
            return replace(read, by_samples=settings.by_samples)
        if word == "write-settings":
            if self.session.may_write(path := parse_path(text, must_exist=False)):
                write_settings(settings, [self.analysis.job], path)
                self.session.note(f"THE SETTINGS WRITTEN TO {path}")
            return settings
        if not (setting := setting_called(word)) or setting not in listed:
            names = ", ".join(each.flag for each in listed)
            raise InputError(f"type NAME=VALUE, where NAME is one of {names}")
        parts = [each.strip() for each in text.split(";")] if setting.form.is_repeated else [text]
        if setting.form.is_file:
            parts = [each and str(parse_path(each, must_exist=False)) for each in parts]
        return settings.changed(
            {setting.name: parts if setting.form.is_repeated else parts[0]}, flag_of
        )

    def save(self) -> None:
        def parse(line: str) -> Path:
            path = self.file if self.file and not line else parse_path(line, must_exist=False)
            check_analysis_ending(path)
            return path

        again = f" (ENTER = {clipped(self.file.name, 40)})" if self.file else ""
        while True:
            question = f"ENTER FILE NAME{again}"
            path = self.session.ask(question, parse, "Such as monday.msls.", wants_file=True)
            if path == self.file or self.session.may_write(path):
                break
        save_analysis(self.analysis, path)
        self.file, self._is_saved = path, True
        self.session.say(["", f"THE ANALYSIS WRITTEN TO {path}"])
