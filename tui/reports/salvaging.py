"""What a salvage copied, and what it could not."""

from engine.errors import counted
from engine.library import Salvaged
from tui.reports.layout import clipped, wrapped

_MOST_DOUBTS = 20


def salvage_printout(saved: Salvaged) -> list[str]:
    lines = [
        f"LOST  {key}  {clipped(name, 58) if name else ''}" for key, name in saved.lost.items()
    ]
    if doubts := saved.doubtful:
        more = " and more, which --format json lists" if len(doubts) > _MOST_DOUBTS else ""
        lines += wrapped(
            f"DOUBTFUL: {counted(len(doubts), 'record')} copied, but perhaps deleted, changed "
            f"or outdated: {' '.join(map(str, doubts[:_MOST_DOUBTS]))}{more}."
        )
    for note in saved.notes:
        lines += wrapped(f"NOTE: {note}.")
    outcome = "NOTHING IS LOST" if saved.is_whole else f"{len(saved.lost):,} KNOWN TO BE LOST"
    copied = counted(saved.records, "record").upper()
    return [*lines, f"{copied} SALVAGED TO {saved.folder}: {outcome}."]
