"""The thresholds of screening, under the names that the command line gives them."""

import math
import re
from dataclasses import replace

from engine.errors import InputError
from engine.screening import Criteria
from engine.user_input import parse_number, plain
from tui.dialogue.session import Session

_FIELDS = {
    "window": "window_seconds",
    "aligned": "aligned_seconds",
    "high-similarity": "high_similarity",
    "low-similarity": "low_similarity",
    "qt-tolerance": "qt_tolerance",
}
_HELP = (
    "As in aligned=0.5. Window is how far from its time a target is looked for, and aligned how "
    "far apart one compound's ions may peak, both in seconds. The others set the grades."
)


def criteria_settings(criteria: Criteria) -> dict[str, str]:
    return {name: f"{getattr(criteria, field):g}" for name, field in _FIELDS.items()}


def ask_criteria(session: Session, criteria: Criteria) -> Criteria:
    while True:
        settings = criteria_settings(criteria).items()
        session.say(["", *(f"{name.upper():17}{value}" for name, value in settings)])
        change = session.ask("ENTER NAME=VALUE TO CHANGE ONE (ENTER = NO MORE)", _change, _HELP)
        if not change:
            return criteria
        criteria = replace(criteria, **change)


def _change(line: str) -> dict[str, float]:
    if not line:
        return {}
    *words, text = re.split(r"[\s=]+", plain(line).lower().strip().lstrip("-"))
    if (name := "-".join(words).replace("_", "-")) not in _FIELDS:
        raise InputError(f"type NAME=VALUE, where NAME is one of {', '.join(_FIELDS)}")
    value, most = parse_number(text, name), 100 if name.endswith("similarity") else math.inf
    if not 0 <= value <= most:
        raise InputError(f"{name} must be {'from 0 to 100' if most == 100 else '0 or more'}")
    return {_FIELDS[name]: value}
