"""The outcome of a check of the library."""

from engine.errors import counted
from engine.library import CheckResult
from tui.reports.layout import and_more

_MOST_LISTED = 50


def check_printout(result: CheckResult) -> list[str]:
    faults = result.faults
    lines = [*faults[:_MOST_LISTED], *and_more(len(faults), _MOST_LISTED)]
    if result.broken:
        return [
            *lines,
            "THE DATA FILE IS DAMAGED, SO NO RECORD WAS CHECKED.",
            "'msls check --salvage FOLDER' copies what can still be read.",
        ]
    checked = counted(result.records, "record").upper()
    if result.rebuilt:
        lines.append(f"{checked}: THE DERIVED ITEMS AND THE INDEX ARE REBUILT.")
    else:
        outcome = counted(len(faults), "fault").upper() if faults else "ALL SOUND"
        lines.append(f"{checked} CHECKED: {outcome}.")
    if result.unreadable:
        lines.append("Only a backup has what cannot be read; a rebuild sets it aside.")
    elif result.stale:
        lines.append("Nothing is lost: 'msls check --rebuild' puts these right.")
    return lines
