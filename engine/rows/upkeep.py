"""The outcome of a check, a salvage or an undo."""

from engine.library import CheckResult, Salvaged, Undone
from engine.rows.records import Data

CHECK_COLUMNS = ("records", "sound", "rebuilt", "faults")


def check_data(result: CheckResult) -> Data:
    return {
        "records": result.records,
        "sound": result.is_sound,
        "rebuilt": result.rebuilt,
        "faults": result.faults,
    }


def check_rows(data: Data) -> list[Data]:
    return [data | {"faults": "; ".join(data["faults"])}]


SALVAGE_COLUMNS = ("folder", "records", "history", "whole", "lost", "doubtful", "notes")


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


def undone_data(undone: Undone) -> Data:
    return {
        "action": undone.action.what,
        "removed": undone.removed,
        "restored": undone.restored,
        "kept": len(undone.kept),
    }
