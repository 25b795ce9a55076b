"""INPUT, CHANGE and DELETE. Nothing is stored before EXECUTE."""

from collections.abc import Callable
from dataclasses import fields, replace

from engine.chemistry import stated_structures
from engine.errors import ConflictError, InputError
from engine.library import derive
from engine.provenance import TYPED_IN
from engine.record import Entry, Record, as_entered
from tui.dialogue.draft import ITEMS, STRUCTURE, Draft, DraftItem
from tui.dialogue.questions import Choice
from tui.dialogue.session import NOTHING, Session, menu_of
from tui.dialogue.terminal import Back, EndOfInput
from tui.reports.galleries import entries_gallery
from tui.reports.records import record_printout

_CHOICES = (*ITEMS, Choice("EXECUTE", "store the record, and print its user key."))


def input_record(session: Session, start: Entry | None = None, came_from: str = TYPED_IN) -> None:
    """`start` brings a spectrum from elsewhere in the console."""
    session.require_writing()
    draft = Draft(session, as_entered(start) if start else None)
    # The name is asked for first.
    with session.previewing(), session.drafting(lambda: bool(draft.entry.names)):
        _input(session, draft, came_from)


def _input(session: Session, draft: Draft, came_from: str) -> None:
    items = [item for item in ITEMS if not (draft.has_spectrum and item.ask is Draft.ask_spectrum)]
    at = 0
    while at < len(items):
        try:
            items[at].ask(draft)
            at += 1
        except Back:
            if not at and (not draft.entry.names or session.may_discard()):
                raise
            at = max(0, at - 1)
    session.say(["", *record_printout(draft.entry, "input", session.classic)])

    def execute() -> None:
        key = session.library.add(draft.entry, came_from=came_from)
        _announce(session, session.library[key], "STORED")

    _correct(draft, execute, None)


def change_record(session: Session, key: str = "") -> None:
    session.require_writing()
    record = show_record(session, key)
    draft = Draft(session, as_entered(record))

    def execute() -> None:
        nonlocal record
        if draft.entry == as_entered(record):
            session.note("NOTHING WAS CHANGED.")
            return
        try:
            key = session.library.change(record, draft.entry)
        except ConflictError as conflict:
            record = _rebase(draft, record, conflict)
            raise InputError("nothing is stored yet: EXECUTE stores the record as shown") from None
        _announce(session, session.library[key], "CHANGED")
        if key != record.key:
            session.note(f"THE NEW FORMULA GIVES A NEW KEY: {record.key} IS NOW {key}.")

    with session.previewing(), session.drafting(lambda: draft.entry != as_entered(record)):
        _correct(draft, execute, draft.entry)


def delete_record(session: Session) -> None:
    session.require_writing()
    record = show_record(session)
    if session.confirm("DELETE THIS RECORD?", "LIBRARY, then RESTORE, can bring it back."):
        session.library.delete(record)
        session.draw(NOTHING)
        session.say(["", f"DELETED. USER KEY : {record.key}"])
        session.note("8 LIBRARY, then 2 RESTORE, can bring it back.")
    else:
        session.note("NOTHING WAS DELETED.")


def show_record(session: Session, key: str = "") -> Record:
    record = session.one_record(key) if key else session.ask_record()
    session.say(["", *record_printout(record, "input", session.classic)])
    session.draw(entries_gallery("RECORD", [record]))
    return record


def _correct(draft: Draft, execute: Callable[[], None], stored: Entry | None) -> None:
    """Stage 2, until EXECUTE has succeeded or the operator gives up."""
    session = draft.session
    choices = _CHOICES if session.classic else (*_CHOICES, STRUCTURE)
    warned = None
    try:
        while True:
            if (doubt := _contradiction(draft)) and doubt != warned:
                session.note(f"WARNING: {doubt}. Correct it, or EXECUTE stores it as typed.")
            warned = doubt
            try:
                number = session.choose(menu_of("SELECT ITEM NUMBER", choices), choices)
            except Back:
                if draft.entry == stored or session.may_discard():
                    raise
                continue
            with session.guarded():
                if not isinstance(item := choices[number - 1], DraftItem):
                    execute()
                    return
                item.ask(draft)
    except EndOfInput:
        session.complain("the input ended before EXECUTE, so nothing was stored")
        raise


def _contradiction(draft: Draft) -> str | None:
    if draft.session.classic or not stated_structures(draft.entry):
        return None
    from engine.chemistry import facts_of

    return facts_of([draft.entry])[0].contradiction


def _rebase(draft: Draft, read: Record, conflict: ConflictError) -> Record:
    """Lay this operator's changes over the other's, and show the outcome."""
    session = draft.session
    session.complain(conflict)
    with session.library.snapshot() as snapshot:
        theirs = snapshot.get(read.key)
    if theirs is None:
        raise InputError("nothing was stored; LIBRARY, then RESTORE, shows what became of it")
    names = (each.name for each in fields(Entry))
    before = as_entered(read)
    mine = {n: now for n in names if (now := getattr(draft.entry, n)) != getattr(before, n)}
    draft.entry = replace(as_entered(theirs), **mine)
    session.say(["", "AS IT IS STORED NOW", *record_printout(theirs, "input", session.classic)])
    session.say(["", "WITH YOUR CHANGES", *record_printout(draft.entry, "input", session.classic)])
    return theirs


def _announce(session: Session, record: Record, what: str) -> None:
    session.say(["", f"{what}. USER KEY : {record.key}"])
    session.draw(entries_gallery("RECORD", [record]))
    if record.compound.contradiction:
        session.note(f"WARNING: {record.compound.contradiction}. It is stored as typed.")
    if record.mw_is_estimate:
        session.note(f"It has no formula, and is keyed by an estimated MW of {record.mw}.")
    if (derived := derive(record)).unexplained:
        session.note(
            f"WARNING: it has strong peaks above m/z {derived.highest_ion}, which its formula "
            "does not explain. They are kept, but the 1986 methods ignore them."
        )
