"""One thing that needs a look."""

from dataclasses import dataclass
from typing import Literal

from engine.errors import quoted
from engine.hints import Wording
from engine.key import UserKey
from engine.problems import Problem

Concern = Literal[
    "check_digit", "cas_of_another", "spectrum_of_another", "structure", "heavy_peaks", "ionisation"
]


@dataclass(frozen=True, slots=True, kw_only=True)
class Doubt(Problem):
    """Something that looks wrong in an imported spectrum, which is stored all the same.

    Attributes:
        name: The spectrum's name.
        place: Its file, and where in that.
        concern: What is in doubt: "check_digit", "cas_of_another", "spectrum_of_another",
            "structure", "heavy_peaks" or "ionisation".
        cause: That in words.
        key: The key that it was given; None in a dry run.
    """

    name: str
    concern: Concern
    key: UserKey | None = None

    def worded(self, wording: Wording | None) -> str:
        return f"{self.place}: {quoted(self.name)} is kept as it is, but check it: {self.cause}"
