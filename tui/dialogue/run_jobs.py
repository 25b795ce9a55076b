"""Jobs on the run that is open, for the palette and for !do. Without one, they ask for a run."""

from typing import cast

from tui.dialogue.analyses import OpenAnalysis
from tui.dialogue.runs import OpenRun, run_menu
from tui.dialogue.session import Session

_SUBTRACT = (
    "SPACE MARKS A PEAK AND b A BACKGROUND; SO DOES DRAGGING WITH THE LEFT AND RIGHT BUTTON."
)
_INTEGRATE = "[ AND ] MOVE THE LIMITS TO THE CURSOR. F1 HAS THE OTHER CORRECTIONS."


def chromatogram(session: Session, hint: str = "") -> None:
    if opened := cast("OpenAnalysis | None", session.kept.get("shown")):
        opened.look(hint)
    else:
        run_menu(session, lambda opened: opened.look(hint))


def subtract(session: Session) -> None:
    if isinstance(opened := session.kept.get("shown"), OpenRun):
        opened.look(_SUBTRACT)
    else:
        run_menu(session, lambda opened: opened.look(_SUBTRACT))


def integrate(session: Session) -> None:
    chromatogram(session, _INTEGRATE)


def review(session: Session) -> None:
    if isinstance(opened := session.kept.get("shown"), OpenRun):
        opened.review()
    else:
        run_menu(session, OpenRun.review)
