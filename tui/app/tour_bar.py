"""A walk-through's narration and controls."""

from collections import deque
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.timer import Timer
from textual.widgets import Static

from tui.app.bridge import Answer
from tui.dialogue.terminal import NARRATOR, TakeOver

_SECONDS_A_STEP = 1.2
_SECONDS_A_WORD = 0.28


class TourBar(Static, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,enter", "step", "Step"),
        Binding("p", "play", "Play"),
        Binding("o", "take_over", "Take over"),
    ]

    class Done(Message):
        """The step is over. Without an answer, the walk-through has nothing more to type."""

        def __init__(self, answer: Answer | None) -> None:
            super().__init__()
            self.answer = answer

    def __init__(self) -> None:
        super().__init__()
        self.playing = False
        self.is_waiting = False
        self._paragraphs: deque[str] = deque()
        self._cue: str | None = None
        self._timer: Timer | None = None

    @property
    def has_more_to_say(self) -> bool:
        return bool(self._paragraphs)

    def narrate(self, lines: list[str]) -> None:
        self._paragraphs.append(" ".join(line.removeprefix(NARRATOR) for line in lines).strip())

    def begin_step(self, cue: str | None) -> None:
        self._cue, self.is_waiting = cue, True
        self.add_class("open")
        self.focus()
        self._next_paragraph()

    def close(self) -> None:
        self.playing = self.is_waiting = False
        self._paragraphs.clear()
        self._schedule(None)
        self.update("")
        self.remove_class("open")

    def action_step(self) -> None:
        if self.is_waiting and self._paragraphs:
            self._next_paragraph()
        elif self.is_waiting:
            self._finish(self._cue)

    def action_play(self) -> None:
        self.playing = not self.playing
        self._schedule(_SECONDS_A_STEP)

    def action_take_over(self) -> None:
        if self.is_waiting:
            self._finish(None if self._cue is None else TakeOver)

    def _finish(self, answer: Answer | None) -> None:
        self.is_waiting = False
        self._schedule(None)
        self.post_message(self.Done(answer))

    def _next_paragraph(self) -> None:
        paragraph = self._paragraphs.popleft() if self._paragraphs else ""
        if paragraph:
            self.update(Text(paragraph + " …" * bool(self._paragraphs)))
        self._schedule(_SECONDS_A_STEP + _SECONDS_A_WORD * len(paragraph.split()))

    def _schedule(self, seconds: float | None) -> None:
        if self._timer:
            self._timer.stop()
        self._timer = self.set_timer(seconds, self._play_on) if seconds and self.playing else None
        self.border_title = "WALK-THROUGH, " + (
            "PLAYING" if self.playing else "PAUSED: SPACE GOES ON"
        )

    def _play_on(self) -> None:
        if self.screen.is_active:
            self.action_step()
        else:  # the operator is looking at something else
            self._schedule(_SECONDS_A_STEP)
