"""LIBRARY: browsing the library and looking after it."""

import numpy as np

from engine.errors import InputError, counted
from engine.key import UserKey
from engine.library import check, filter_rows, rebuild, salvage
from engine.record import Record
from engine.restricted import announce
from engine.user_input import parse_whole
from tui.dialogue import loading
from tui.dialogue.output import records
from tui.dialogue.session import NOTHING, MenuItem, Session, offer
from tui.dialogue.terminal import Browse
from tui.reports.checking import check_printout
from tui.reports.galleries import entries_gallery
from tui.reports.layout import clipped
from tui.reports.records import record_line, record_printout
from tui.reports.salvaging import salvage_printout
from tui.reports.undoing import (
    NOTHING_TO_UNDO,
    action_printout,
    selection_printout,
    undone_printout,
)

_MOST_LISTED = 500


def library_menu(session: Session) -> None:
    offer(session, "LIBRARY FUNCTIONS", JOBS)


def _browse(session: Session) -> None:
    if session.terminal.is_full_screen:
        session.terminal.show(Browse())
        return

    def select(text: str) -> list[int]:
        with session.library.snapshot() as snapshot:
            return [int(key) for key in snapshot.keys[filter_rows(snapshot, text).rows]]

    keys = session.ask(
        "ENTER KEY, NAME, FORMULA, MW OR CAS NUMBER (ENTER = ALL)",
        select,
        "Or the start of one; or terms such as has:Cl, from:FILE, quality:<0.5 and import:last.",
    )
    session.say(["", counted(len(keys), "record").upper()])
    session.say_paged(([record_line(record)] for record in records(session, keys)), len(keys))


def _restore(session: Session) -> None:
    session.require_writing()
    history = session.library.history()
    if not history:
        session.note("NO RECORD HAS BEEN CHANGED OR DELETED.")
        return
    session.say(["", " NO.  AS IT WAS UNTIL   THEN     USER KEY      NAME"])
    lines = (
        f"{number:4}  {former.until.astimezone():%Y-%m-%d %H:%M}  "
        f"{'CHANGED' if former.successor else 'DELETED'}  {former.record.key}  "
        f"{clipped(former.record.name, 31)}"
        for number, former in enumerate(history[:_MOST_LISTED], 1)
    )
    session.say(lines)
    if len(history) > _MOST_LISTED:
        session.note(f"AND SO ON, TO {len(history)}. UNDO takes back a whole delete at once.")
    number = session.ask(
        "SELECT NUMBER TO RESTORE",
        lambda line: parse_whole(line, "the number", 1, len(history)),
        "1 is the latest. The record is shown before it is restored.",
    )
    former = history[number - 1]
    session.say(["", *record_printout(former.record, "input", session.classic)])
    session.draw(entries_gallery("FORMER RECORD", [former.record]))
    if session.confirm("RESTORE THIS RECORD?", "What it replaces can be restored in its turn."):
        key = session.library.restore(former)
        session.say(["", f"RESTORED. USER KEY : {key}"])
        session.draw(entries_gallery("RECORD", [session.library[key]]))


def _check(session: Session) -> None:
    with session.terminal.working("CHECKING") as progress:
        result = check(session.library, progress)
    session.say(["", *check_printout(result)])
    may_rebuild = (result.stale or result.unreadable) and not session.library.read_only
    if may_rebuild and session.confirm(
        "REBUILD WHAT IS DERIVED?", "What was entered is not touched."
    ):
        with session.terminal.working("REBUILDING") as progress:
            result = rebuild(session.library, progress)
        session.say(["", *check_printout(result)])


def _backup(session: Session) -> None:
    announce("copy a library")
    folder = session.ask_path(
        "ENTER A NEW FOLDER'S NAME", "The copy opens as a library.", must_exist=False
    )
    session.say(["", f"{session.library.backup(folder)} RECORDS COPIED TO {folder}"])


def _salvage(session: Session) -> None:
    announce("copy a library")
    folder = session.ask_path(
        "ENTER A NEW FOLDER'S NAME", "It gets all that can still be read.", must_exist=False
    )
    with session.terminal.working("SALVAGING") as progress:
        saved = salvage(session.library.path, folder, progress)
    session.say(["", *salvage_printout(saved)])


def _undo(session: Session) -> None:
    session.require_writing()
    if not (action := session.library.last_action()):
        raise InputError(NOTHING_TO_UNDO)
    session.say(["", *action_printout(action)])
    if session.confirm("TAKE IT BACK?", "Records that it removes can still be had from RESTORE."):
        with session.stage("Undoing") as progress:
            undone = session.library.take_back(action, progress)
        session.say(["", *undone_printout(undone)])


def _delete_many(session: Session) -> None:
    def select(text: str) -> list[Record]:
        with session.library.snapshot() as snapshot:
            rows = filter_rows(snapshot, text, "careful").rows
            if not text or not len(rows):
                raise InputError("no record matches" if text else "say which records")
            return list(snapshot.records_at(rows))

    session.require_writing()
    doomed = session.ask(
        "ENTER A FILTER FOR THE RECORDS TO DELETE",
        select,
        "A whole key, name or CAS number; or terms as in the browser, such as mw:100-120, or "
        "name:chloro for a part of a name. The records are shown first.",
    )
    _delete_if_agreed(session, doomed)


def delete_keys(session: Session, keys: str) -> None:
    """The shortcut that the browser gives for its marked records."""
    session.require_writing()
    if not keys:
        raise InputError("type !delete KEY, or several keys with spaces between")
    with session.library.snapshot() as snapshot:
        rows = [snapshot.row_of(each) for each in dict.fromkeys(map(UserKey.parse, keys.split()))]
        doomed = list(snapshot.records_at(np.array(rows)))
    _delete_if_agreed(session, doomed)


def _delete_if_agreed(session: Session, doomed: list[Record]) -> None:
    count = counted(len(doomed), "record").upper()
    session.say(["", *selection_printout(doomed)])
    if session.confirm(f"DELETE {count}?", "LIBRARY, then UNDO, brings them back."):
        session.library.delete_all(doomed)
        session.draw(NOTHING)
        session.say(["", f"{count} DELETED."])
    else:
        session.note("NOTHING WAS DELETED.")


JOBS = (
    MenuItem("BROWSE", "go through the records in key order.", _browse),
    MenuItem("RESTORE", "bring back a deleted record, or undo a change.", _restore),
    MenuItem("SAVE TRANSCRIPT", "write this session to a text file.", Session.save_transcript),
    MenuItem("FETCH MASSBANK", "load about 13,000 free EI spectra.", loading.fetch),
    MenuItem("EXPORT", "write the whole library to a file.", loading.export),
    MenuItem("CHECK", "verify the records, their derived items and the index.", _check),
    MenuItem("BACKUP", "copy the library to a new folder.", _backup),
    MenuItem("UNDO", "take back the last import, fetch or delete.", _undo),
    MenuItem("DELETE MANY", "delete all the records that a filter selects.", _delete_many),
    MenuItem("SALVAGE", "copy what can be read of a damaged library to a new one.", _salvage),
    MenuItem(
        "PREVIEW IMPORT",
        "see what a file would add and what needs a look; then store it.",
        loading.preview,
    ),
    MenuItem(
        "METABOLITES",
        "fetch PNNL's 1,300 free spectra, most of TMS derivatives.",
        loading.fetch_metabolites,
    ),
)
