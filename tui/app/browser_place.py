"""Where the operator was in the browser, for coming back after a change."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Ints
from engine.library import Library, Order
from engine.record import Record


@dataclass(frozen=True)
class Place:
    text: str
    order: Order | None
    marks: set[int]
    held: Record | None
    onward: Ints
    """The listed keys, from the cursor's to the end."""
    lines_above: int
    """How far down the view the cursor was."""
    history_length: int

    def brought_up_to_date(self, library: Library) -> Place:
        """A new formula gives a record a new key, and a deleted one has no mark."""
        with library.snapshot() as snapshot:
            marks = np.array(snapshot.present_keys(self.marks, self.history_length), np.int64)
            cursor = snapshot.present_keys(self.onward[:1].tolist(), self.history_length)
            return replace(
                self,
                marks=set(marks[np.isin(marks, snapshot.keys)].tolist()),
                held=self.held and snapshot.get(self.held.key),
                onward=np.append(np.array(cursor, np.int64), self.onward[1:]),
            )

    def row_in(self, keys: Ints) -> int:
        """The same record's; if that is no longer listed, the next one's, or else the last row."""
        still_listed = self.onward[np.isin(self.onward, keys)]
        if len(still_listed):
            return int(np.flatnonzero(keys == still_listed[0])[0])
        return len(keys) - 1 if len(self.onward) else 0
