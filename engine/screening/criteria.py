"""The limits by which targets are found and graded."""

from dataclasses import dataclass
from functools import partial

from engine import declaring
from engine.declaring import YES_OR_NO, Declared, Stage, number

declared = partial(declaring.declared, stage=Stage.MEASURE, jobs=("screen",))


@dataclass(frozen=True, kw_only=True)
class Criteria(Declared):
    window_seconds: float = declared(
        6,
        number(0, metavar="SECONDS"),
        "How far from its expected time a target is looked for, either way. After 20 minutes it "
        "grows in proportion to the time.",
        flag="window",
    )
    aligned_seconds: float = declared(
        0.3,
        number(0, metavar="SECONDS"),
        "Two ions count as one compound's if they peak at most this far apart.",
        flag="aligned",
    )
    high_similarity: float = declared(
        80,
        number(0, 100),
        "The least similarity to the reference spectrum, out of 100, for grades IV and V.",
    )
    low_similarity: float = declared(
        65,
        number(0, 100),
        "The least similarity for grades II and III. A peak below it gets grade I.",
    )
    qt_tolerance: float = declared(
        0.2,
        number(0),
        "How far the ratio of the qualifier ion to the quantifier may differ from the reference's "
        "for grades III and V. 0.2 is 20 %.",
    )
    follow_drift: bool = declared(
        False,
        YES_OR_NO,
        "Move each target's expected time by as much as its internal standard is early or late in "
        "the run.",
    )

    def window(self, minutes: float) -> float:
        """Either way, in minutes."""
        return self.window_seconds / 60 * max(1, minutes / 20)

    def grade(self, similarity: float, qt_ratio: float) -> str:
        ratio_holds = abs(qt_ratio - 1) <= self.qt_tolerance
        if similarity >= self.high_similarity:
            return "V" if ratio_holds else "IV"
        if similarity >= self.low_similarity:
            return "III" if ratio_holds else "II"
        return "I"
