"""What a salvage copied, and what it could not."""

from engine.errors import counted
from engine.library import Salvaged
from engine.rows import Data
from tui.reports.layout import clipped, wrapped

SALVAGE_COLUMNS = ("folder", "records", "history", "whole", "lost", "doubtful", "notes")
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


def salvage_data(saved: Salvaged) -> Data:
    return {
        "folder": str(saved.folder),
        "records": saved.records,
        "history": saved.history,
        "whole": saved.is_whole,
        "lost": [{"key": str(key), "name": name} for key, name in saved.lost.items()],
        "doubtful": list(map(str, saved.doubtful)),
        "notes": saved.notes,
    }


def salvage_rows(data: Data) -> list[Data]:
    lists = {name: data[name] for name in ("doubtful", "notes")}
    lists["lost"] = [f"{each['key']} {each['name'] or ''}".strip() for each in data["lost"]]
    return [data | {name: "; ".join(items) for name, items in lists.items()}]
