"""SUGGEST: what an unknown may be, when the library lacks it."""

from typing import TYPE_CHECKING

from engine import jobs
from engine.record import Entry
from tui.dialogue.session import Session

if TYPE_CHECKING:
    from engine.runs import Finding


def print_suggestions(session: Session, unknown: Entry | Finding) -> None:
    """The operator's MW range holds for a search's unknown, though not for a run's row."""
    from tui.reports.suggestions import suggestion_gallery, suggestion_printout

    with session.stage("Suggesting"):
        mw = session.settings.mw if isinstance(unknown, Entry) else None
        found = jobs.suggestion_for(session.library, unknown, mw)
    session.say(["", *suggestion_printout(found, session.terminal.width)])
    session.draw(suggestion_gallery(found))
