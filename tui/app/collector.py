"""Python's garbage collector, moved to the moments when the operator is not waiting.

Each frame leaves thousands of objects that only the collector can free. Left to itself it runs in
the middle of the next frame, and now and then for a tenth of a second.
"""

import asyncio
import gc

_MOST_NEW_OBJECTS = 100_000
"""Past this it runs unasked, as it must while a key is held down."""
_PAUSES = {1: 0.12, 2: 5.0}
"""For the young objects and for all: the seconds without a frame after which they are collected."""


class Collector:
    def __init__(self) -> None:
        self._waiting: list[asyncio.TimerHandle] = []
        self._usual: tuple[int, int, int] | None = None

    def __enter__(self) -> None:
        self._usual = gc.get_threshold()
        gc.freeze()  # what is imported by now need never be looked at again
        gc.set_threshold(_MOST_NEW_OBJECTS)

    def __exit__(self, *_: object) -> None:
        if self._usual:
            gc.set_threshold(*self._usual)
        self._usual = None

    def frame_drawn(self) -> None:
        if self._usual:
            for each in self._waiting:
                each.cancel()
            later = asyncio.get_running_loop().call_later
            self._waiting = [later(pause, gc.collect, age) for age, pause in _PAUSES.items()]
