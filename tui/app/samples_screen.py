"""A table by samples, with the highlighted compound drawn in every run."""

from contextlib import suppress
from dataclasses import replace
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.worker import get_current_worker

from engine.errors import InputError
from engine.rows import REMARKS, manual_notes, marks_of
from engine.runs import Run, SampleTable
from tui.app.footer import FittedFooter
from tui.app.panels import Panels
from tui.app.suggestions import SuggestionScreen
from tui.app.table_screen import TABLE_KEYS, TableScreen, in_order
from tui.dialogue.analyses import OpenAnalysis
from tui.dialogue.samples import OpenSamples
from tui.reports.analyses import analysis_exports
from tui.reports.listings import Listing, samples_listing, short_headings, with_unread
from tui.reports.pictures import Exports
from tui.reports.run_pictures import in_each_run

BY_SAMPLES_KEYS = [
    Binding("escape,q", "dismiss", "Menu"),
    Binding("right", "sample(1)", "Sample", key_display="←→"),
    Binding("left", "sample(-1)", show=False),
    Binding("enter", "open", "Open run"),
    *TABLE_KEYS,
]
_HELP = """\
The highlighted compound is drawn in every run, on one scale, with its limits.
  Left, Right, or a click: another sample
  Enter, or a double click: open that run, to review it or correct an area
  m  list every row, or the main ones      w  suggest what an unknown is
  -  not found      NR  not recorded      *  measured from its ions alone
  ~  it elutes with another      !  a doubtful area      M  your own area"""
_KEPT_BYTES = 1 << 30


class BySamplesScreen(TableScreen):
    def __init__(self, opened: OpenAnalysis) -> None:
        super().__init__(opened)
        self.panels = Panels(self._choose_sample)
        self.unread = [each.name for each in opened.analysis.unread]

    def compose(self) -> ComposeResult:
        yield from (self.heading, self.table, self.panels, self.said, FittedFooter())

    def listing(self) -> Listing:
        return with_unread(self.listing_of_the_read(), self.unread)

    def choose(self, at: int) -> None:
        self.table.highlight(at)
        self.draw_cell(at, min(self.table.sample, self._read_count - 1))
        if not self._is_read:
            self.say(f"{self.unread[self.table.sample - self._read_count]} COULD NOT BE READ")

    def action_open(self) -> None:
        if self._is_read:
            self.open_cell()

    def listing_of_the_read(self) -> Listing:
        raise NotImplementedError

    def draw_cell(self, at: int, sample: int) -> None:
        raise NotImplementedError

    def open_cell(self) -> None:
        raise NotImplementedError

    @property
    def place(self) -> str:
        return f"SAMPLE {self.table.sample + 1} OF {len(self.table.listing.samples)}"

    @property
    def _read_count(self) -> int:
        return len(self.table.listing.samples) - len(self.unread)

    @property
    def _is_read(self) -> bool:
        return self.table.sample < self._read_count

    def action_sample(self, by: int) -> None:
        self._choose_sample(
            min(max(self.table.sample + by, 0), len(self.table.listing.samples) - 1)
        )

    def _choose_sample(self, number: int) -> None:
        self.table.sample = number
        self.choose(self.at)


class SamplesScreen(BySamplesScreen):
    BINDINGS: ClassVar[list[BindingType]] = in_order(
        [
            *BY_SAMPLES_KEYS,
            Binding("m", "every_row", "All/main"),
            Binding("w", "suggest", "Suggest"),
        ]
    )
    HELP_TITLE, HELP_TEXT = "BY SAMPLES", _HELP

    def __init__(self, opened: OpenSamples, rows: SampleTable) -> None:
        super().__init__(opened)
        self.samples, self.rows = opened, rows.without_unread()
        self._every_row, self.table.sample = opened.settings.lists_every_row, opened.column
        self._runs = {each.file: each.run or each.chromatogram for each in opened.analysis.samples}

    def start(self) -> None:
        self.relist()
        self._read_runs()

    @work(thread=True)
    def _read_runs(self) -> None:
        """Those of a saved analysis. Till then, or if they have gone, their TIC is drawn."""
        analysis, worker = self.opened.analysis, get_current_worker()
        for sample in (each for each in analysis.samples if not each.run):
            kept = sum(e.intensity.nbytes for e in self._runs.values() if isinstance(e, Run))
            if kept < _KEPT_BYTES and not worker.is_cancelled:
                with suppress(InputError):
                    self._runs[sample.file] = sample.unchanged_run(analysis.settings)
                    self.call_later(self._draw)

    def exports(self) -> Exports:
        return replace(
            analysis_exports(self.opened.analysis), pictures=lambda: self.panels.pictures
        )

    @property
    def at(self) -> int:
        return self.samples.at

    def listing_of_the_read(self) -> Listing:
        return samples_listing(self.rows, self._every_row)

    def draw_cell(self, at: int, sample: int) -> None:
        self.samples.at, self.samples.column = at, sample
        row, files = self.rows[at], self.rows.files
        shown = f"{len(self.table.listing.main)} OF {len(self.rows)} ROWS"
        self.entitle(f"BY SAMPLES  {shown}  {self.place}")
        notes = manual_notes(row, dict(zip(files, short_headings(self.rows.headings), strict=True)))
        self.say("; ".join([*notes, *(e.words for e in marks_of(row.finding, REMARKS))]).upper())
        self._draw()

    def _draw(self) -> None:
        files = self.rows.files
        runs = [self._runs[file] for file in files]
        self.panels.show(
            in_each_run(self.rows[self.at], runs, short_headings(self.rows.headings)),
            self.table.sample,
        )

    def action_every_row(self) -> None:
        self._every_row = not self._every_row
        self.relist()

    def action_suggest(self) -> None:
        library = self.opened.session.library
        self.app.push_screen(SuggestionScreen(library, self.rows[self.at].finding))

    def open_cell(self) -> None:
        files = [each.file for each in self.opened.analysis.samples]
        self.dismiss(f"!run {files.index(self.rows.files[self.table.sample]) + 1}")


def screen_for(opened: OpenSamples, hint: str) -> SamplesScreen:
    assert opened.analysis.by_samples
    return SamplesScreen(opened, opened.analysis.by_samples)
