"""The dialogue as plain lines, for simple terminals and for scripts."""

import io
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from engine.io import LineDecoder
from engine.limits import MAX_LINE_BYTES
from engine.progress import Progress
from tui.dialogue.terminal import Cancelled, EndOfInput, InUse, Prompt, Showing, Tone
from tui.page import page_width
from tui.progress_bar import progress_bar
from tui.reports.pictures import Exports, Gallery


class PlainTerminal:
    is_full_screen = False

    def __init__(self) -> None:
        self.is_attended = sys.stdin.isatty()
        self._echoed = False
        self._decoder = LineDecoder(sys.stdin.encoding)
        self.exports = Exports()
        if self.is_attended:
            with suppress(ImportError):
                import readline  # noqa: F401 - importing it gives input() history and editing
        elif isinstance(sys.stdin, io.TextIOWrapper):
            sys.stdin.reconfigure(encoding="latin-1", newline=None)  # bytes, split into lines

    @property
    def width(self) -> int:
        return page_width()

    def say(self, lines: list[str], tone: Tone) -> None:
        if tone != "answer" or not self._echoed:
            print("\n".join(lines))

    def ask(self, prompt: Prompt) -> str:
        self._echoed = prompt.cue is None and self.is_attended and sys.stdout.isatty()
        if prompt.cue is not None:
            return prompt.cue
        sys.stdout.flush()
        if self.is_attended:
            try:
                return input()
            except EOFError:
                raise EndOfInput from None
        return self._piped_line()

    def _piped_line(self) -> str:
        line = sys.stdin.readline(MAX_LINE_BYTES + 1)
        if not line:
            raise EndOfInput
        if len(line) > MAX_LINE_BYTES:
            sys.exit("msls: standard input: a line is past the limit of 1 MB a line")
        before = self._decoder.guess
        text = self._decoder.decode(line.rstrip("\n").encode("latin-1"))
        if (guess := self._decoder.guess) != before:
            remark = f"not UTF-8, so read as {guess}; PYTHONIOENCODING names another encoding"
            print(f"msls: standard input: {remark}", file=sys.stderr)
        return text

    def show(self, showing: Showing) -> None:
        """Plain lines have no pictures, but can write them to a file."""
        if isinstance(showing, Gallery):
            self.exports = showing.first_exports
        elif isinstance(showing, InUse):
            self.exports = Exports()

    @contextmanager
    def working(self, label: str) -> Iterator[Progress]:
        """At a terminal, Ctrl-C cancels the work at its next report, and not the session."""
        interrupted = False

        def interrupt(number: int, frame: FrameType | None) -> None:
            nonlocal interrupted
            interrupted = True

        def report(share: float) -> None:
            if interrupted:
                raise Cancelled
            progress(share)

        before = signal.signal(signal.SIGINT, interrupt) if self.is_attended else None
        try:
            with progress_bar(label) as progress:
                yield report
        finally:
            if before is not None:
                signal.signal(signal.SIGINT, before)
