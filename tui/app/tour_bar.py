"""A walk-through's narration and controls. Each step sets the transcript and the picture."""

from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.timer import Timer
from textual.widgets import Static

from tui.app.bridge import Answer
from tui.app.gallery import GalleryPanel
from tui.app.transcript import Mark, Spotlight, Transcript
from tui.dialogue.steps import Step
from tui.dialogue.terminal import Prompt, TakeOver
from tui.reports.pictures import Gallery

_SECONDS_A_STEP = 1.2
_SECONDS_A_WORD = 0.28


@dataclass(frozen=True)
class _Scene:
    """A step as it was shown, so that a step back need undo nothing in the dialogue."""

    step: Step
    prompt: Prompt
    spotlight: Spotlight
    gallery: Gallery


class TourBar(Static, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,enter,right", "step", "Step"),
        Binding("b,left,backspace", "step_back", "Step back"),
        Binding("p", "play", "Play"),
        Binding("o", "take_over", "Take over"),
    ]

    @dataclass
    class Done(Message):
        """The steps at this question are over."""

        answer: Answer

    @dataclass
    class Stepped(Message):
        """A step is on the screen, at this question, and the next key will type `cue`."""

        prompt: Prompt
        cue: str | None

    def __init__(self, transcript: Transcript, gallery: GalleryPanel) -> None:
        super().__init__()
        self._transcript, self._gallery = transcript, gallery
        self.playing = self.is_waiting = False
        self._scenes: list[_Scene] = []
        self._at = 0
        self._timer: Timer | None = None

    @property
    def step(self) -> Step:
        return self._scenes[self._at].step

    def begin(self, prompt: Prompt) -> None:
        self._at, self.is_waiting = len(self._scenes), True
        self._scenes += [
            _Scene(step, prompt, self._spotlight(step), self._gallery.gallery)
            for step in prompt.steps
        ]
        self.add_class("open")
        self.screen.add_class("touring")
        self.focus()
        self._show()

    def close(self) -> None:
        if self._scenes:
            self._put_up(self._scenes[-1].gallery)
        self.playing = self.is_waiting = False
        self._scenes.clear()
        self._schedule(None)
        self.remove_class("open")
        self.screen.remove_class("touring")
        self._transcript.light(None)

    def action_step(self) -> None:
        if self.is_waiting and self._at + 1 < len(self._scenes):
            self._at += 1
            self._show()
        elif self.is_waiting:
            cue = self._scenes[-1].prompt.cue
            self._finish(TakeOver if cue is None else cue)

    def action_step_back(self) -> None:
        if self.is_waiting:
            self._at, self.playing = max(0, self._at - 1), False
            self._show()

    def action_play(self) -> None:
        self.playing = not self.playing
        self._schedule(_SECONDS_A_STEP)

    def action_take_over(self) -> None:
        if self.is_waiting:
            self._finish(TakeOver)

    def _spotlight(self, step: Step) -> Spotlight:
        lines = [text for text, _ in self._transcript.lines]
        since, marks = self._transcript.since_answer, []
        for pointer in step.pointers:
            rows = pointer.rows(lines, since)
            marks.append(Mark(rows, pointer.columns))
            since = rows.stop or since
        if not marks and not step.shows_picture:
            marks.append(Mark(self._transcript.question))
        end = max((mark.rows.stop for mark in marks), default=0)
        return Spotlight(tuple(marks), end or self._transcript.question.start - 1)

    def _show(self) -> None:
        scene = self._scenes[self._at]
        step, prompt = scene.step, scene.prompt
        cue = prompt.cue if step is prompt.steps[-1] else None
        typing = f"We type {cue}" if cue else "We press Enter."
        self.update(Text(step.text or typing))
        is_close_up = step.record or step.lit or step.minutes
        self._put_up(
            scene.gallery.close_up(step.record, step.lit, step.minutes)
            if is_close_up
            else scene.gallery
        )
        self._gallery.set_class(step.shows_picture, "pointed-at")
        self._transcript.light(scene.spotlight)
        self.post_message(self.Stepped(prompt, cue))
        self._schedule(_SECONDS_A_STEP + _SECONDS_A_WORD * len(step.text.split()))

    def _put_up(self, gallery: Gallery) -> None:
        if gallery is not self._gallery.gallery:
            self._gallery.show(gallery)

    def _finish(self, answer: Answer) -> None:
        self.is_waiting = False
        self._schedule(None)
        self._put_up(self._scenes[-1].gallery)
        self.post_message(self.Done(answer))

    def _schedule(self, seconds: float | None) -> None:
        if self._timer:
            self._timer.stop()
        self._timer = self.set_timer(seconds, self._play_on) if seconds and self.playing else None
        if self._scenes:
            state = "PLAYING" if self.playing else "PAUSED: SPACE GOES ON"
            self.border_title = f"WALK-THROUGH, {self.step.number} of {self.step.total}, {state}"

    def _play_on(self) -> None:
        if self.screen.is_active:
            self.action_step()
        else:  # the operator is looking at something else
            self._schedule(_SECONDS_A_STEP)
