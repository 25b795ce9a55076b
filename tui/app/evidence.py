"""A spectrum with its first hits: a row's own, or those that a search in the background finds."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from rich.text import Text
from textual import work
from textual.containers import Container
from textual.widgets import Static

from engine.errors import MslsError
from engine.io import printable
from engine.record import Entry
from engine.search import BestHit
from tui.app.plot import Plot
from tui.reports.layout import three_figures
from tui.reports.pictures import Picture, SpectrumPicture, Sticks
from tui.reports.review import first_hits

_FRAME_SECONDS = 0.05
"""To draw and to send one. A search in another thread would hold both up."""
_ROWS_FOR_A_MIRROR = 12


class Evidence(Container):
    def __init__(self, search: Callable[[Entry], Sequence[BestHit]]) -> None:
        self.spectrum, self.hits = Plot(), Static(id="hits")
        super().__init__(self.spectrum, self.hits, id="evidence")
        self._search = search
        self.searched: Entry | None = None
        """What is shown, unless that is a row's spectrum."""
        self.is_searching = False
        self._hits: Sequence[BestHit] = ()
        self._alone: Sequence[Picture] = ()
        self._mirror: Sequence[Picture] = ()

    def show_known(
        self, label: str, entry: Entry, hits: Sequence[BestHit], mirror: Sequence[Picture]
    ) -> None:
        """`mirror` is drawn in its place where there is room."""
        self.searched, self._hits = None, hits
        self._draw([SpectrumPicture((Sticks(label, entry.spectrum.rounded()),))], mirror)
        self._list_hits()

    def show_unknown(self, label: str, entry: Entry) -> None:
        """The hits of the spectrum before stay until its own are found, so nothing flickers."""
        self.searched = entry
        label += f", 100% = {three_figures(float(entry.spectrum.intensity.max()))}"
        self._draw([SpectrumPicture((Sticks(label, entry.spectrum.rounded()),))])
        self._begin_search()

    def show_nothing(self) -> None:
        self.searched, self._hits = None, ()
        self._draw([])
        self._list_hits()

    def on_resize(self) -> None:
        self._draw(self._alone, self._mirror)
        self._list_hits()

    def _draw(self, alone: Sequence[Picture], mirror: Sequence[Picture] = ()) -> None:
        self._alone, self._mirror = alone, mirror
        has_room = self.spectrum.size.height >= _ROWS_FOR_A_MIRROR
        self.spectrum.show(mirror if mirror and has_room else alone, keep_zoom=True)

    def _list_hits(self) -> None:
        width, height = self.hits.size
        lines = first_hits(self._hits[: max(1, height - 1)], max(width, 20))
        self.hits.update(Text(printable("\n".join(lines))), layout=False)

    def _begin_search(self) -> None:
        """One at a time, so that a held key is not slowed."""
        if self.searched and not self.is_searching:
            self.is_searching = True
            self.set_timer(_FRAME_SECONDS, lambda: self._search_for(self.searched))

    @work(thread=True)
    def _search_for(self, entry: Entry | None) -> None:
        hits: Sequence[BestHit] = ()
        with suppress(MslsError):
            hits = self._search(entry) if entry else ()
        self.call_later(self._found, entry, hits)

    def _found(self, entry: Entry | None, hits: Sequence[BestHit]) -> None:
        self.is_searching = False
        if entry and self.searched:
            self._hits = hits
            self._list_hits()
        if entry is not self.searched:
            self._begin_search()
