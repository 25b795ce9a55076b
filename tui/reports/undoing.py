"""What a delete or an undo is about to do, and what it did."""

from collections.abc import Sequence

from engine.errors import counted
from engine.library import Action, Undone
from engine.record import Record
from tui.reports.layout import and_more, wrapped
from tui.reports.records import record_line

NOTHING_TO_UNDO = "there is no import, fetch or delete to take back"
_MOST_SHOWN = 40


def selection_printout(records: Sequence[Record]) -> list[str]:
    return [*map(record_line, records[:_MOST_SHOWN]), *and_more(len(records), _MOST_SHOWN)]


def action_printout(action: Action) -> list[str]:
    done = []
    if action.added:
        done.append(f"added {counted(len(action.added), 'record')}")
    if action.deleted:
        done.append(f"deleted {counted(action.deleted, 'record')}")
    if action.settings:
        done.append(f"set {counted(len(action.settings), 'retention index', 'retention indices')}")
    when = f"{action.when.astimezone():%Y-%m-%d %H:%M}"
    return [
        *wrapped(f"LAST CHANGE, AT {when}: {action.what}"),
        f"IT {' AND '.join(done).upper()}.",
    ]


def undone_printout(undone: Undone) -> list[str]:
    counts = [
        (undone.removed, "RECORDS REMOVED"),
        (undone.restored, "RECORDS RESTORED"),
        (len(undone.action.settings), "RETENTION INDICES TAKEN BACK"),
        (len(undone.kept), f"KEPT, BEING CHANGED SINCE: {' '.join(map(str, undone.kept[:3]))}"),
    ]
    return [f"UNDONE: {undone.action.what}", *(f"{n:8} {what}" for n, what in counts if n)]
