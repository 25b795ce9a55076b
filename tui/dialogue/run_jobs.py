"""Jobs on the run that is open, for the palette and for !do. Without one, they ask for a run."""

from collections.abc import Callable

from tui.dialogue.analyses import OpenAnalysis
from tui.dialogue.runs import OpenRun, run_menu
from tui.dialogue.session import Session

_SUBTRACT = (
    "SPACE MARKS A PEAK AND b A BACKGROUND; SO DOES DRAGGING WITH THE LEFT AND RIGHT BUTTON."
)
_INTEGRATE = "[ AND ] MOVE THE LIMITS TO THE CURSOR. F1 HAS THE OTHER CORRECTIONS."


def chromatogram(session: Session, hint: str = "") -> None:
    if isinstance(opened := session.kept.get("shown"), OpenAnalysis):
        opened.look(hint)
    else:
        run_menu(session, lambda opened: opened.look(hint))


def integrate(session: Session) -> None:
    chromatogram(session, _INTEGRATE)


def subtract(session: Session) -> None:
    _on_a_run(session, lambda opened: opened.look(_SUBTRACT))


def review(session: Session) -> None:
    _on_a_run(session, OpenRun.review)


def _on_a_run(session: Session, job: Callable[[OpenRun], None]) -> None:
    if isinstance(opened := session.kept.get("shown"), OpenRun):
        job(opened)
    else:
        run_menu(session, job)
