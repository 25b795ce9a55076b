"""How the operator is looking at a run. It outlasts the screen, for when they come back."""

from dataclasses import dataclass, field
from typing import Literal

from engine.runs import Marks, Span
from tui.reports.run_pictures import Signal

Marking = Literal["peak", "background"]


@dataclass
class View:
    cursor: float | None = None
    """In minutes, as all times here."""
    span: tuple[float, float] | None = None
    """None for the whole run."""
    gain: float = 1
    follows_cursor: bool = False
    """Whether the spectrum is that at the cursor, and not the row's."""
    ions: list[int] = field(default_factory=list)
    overlay: Signal | None = None
    peak: Span | None = None
    backgrounds: list[Span] = field(default_factory=list)
    marking: Marking | None = None
    """The range that is growing, from `anchor` to the cursor."""
    anchor: float = 0

    @property
    def has_marks(self) -> bool:
        return bool(self.peak or self.backgrounds or self.marking)

    @property
    def growing(self) -> Span:
        return Span(*sorted((self.anchor, self.cursor or 0)))

    @property
    def marks(self) -> Marks:
        """Without a peak's range, the scan at the cursor stands for it."""
        at, growing = self.cursor or 0, self.growing
        if self.marking == "background":
            # Until there is a peak to take it from, the background itself is shown.
            return Marks(self.peak, (*self.backgrounds, growing)) if self.peak else Marks(growing)
        peak = growing if self.marking else self.peak or Span(at, at)
        return Marks(peak, tuple(self.backgrounds))

    def begin(self, marking: Marking, minutes: float) -> None:
        self.finish()
        self.marking, self.anchor, self.follows_cursor = marking, minutes, True
        if marking == "peak":
            self.peak = None

    def finish(self) -> None:
        if self.marking == "peak":
            self.peak = self.growing
        elif self.marking:
            self.backgrounds.append(self.growing)
        self.marking = None

    def clear(self) -> None:
        self.peak, self.backgrounds, self.marking = None, [], None
