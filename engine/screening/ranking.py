"""The misidentification rank, A to E, with the steps that lead to it."""

from dataclasses import dataclass, field
from typing import Literal

from engine.screening.detection import IonChromatograms, Peak
from engine.screening.targets import STRONG_ION, Target

Rank = Literal["A", "B", "C", "D", "E"]

_ALKANE_IONS = (43, 57, 71, 85)
_CLEARLY_LESS = 0.2
_APART_RI = 2
_APART_SECONDS = 1.2
"""What two index units take at a usual 10 °C a minute; for targets that have only times."""


@dataclass(frozen=True)
class Partner:
    target: Target
    minutes_later: float


@dataclass
class Judge:
    """Goes through the steps for one target's peak, and writes them down."""

    ions: IonChromatograms
    target: Target
    peak: Peak
    rival: Peak | None
    """A second peak in the window that also reaches the similarity threshold."""
    steps: list[str] = field(default_factory=list)
    partner_ion: int | None = None

    def rank(self, amount: float | None, partners: list[Partner]) -> Rank:
        if not self._is_enough(amount):
            return "D"
        if not partners:
            self._say(2, "it has no partner")
        ranks = [self._against(each) for each in partners]
        settled = [each for each in ranks if each]
        return max(settled if ranks and all(ranks) else [*settled, self._alone()])

    def _say(self, step: int, words: str) -> None:
        self.steps.append(f"{step}. {words}")

    def _ends(self, step: int, words: str, rank: Rank) -> Rank:
        self._say(step, f"{words}: {rank}")
        return rank

    def _is_enough(self, amount: float | None) -> bool:
        if amount is not None and self.target.loq:
            times, loq = amount / self.target.loq, "the LOQ"
        else:
            times, loq = (
                self.peak.height / (10 * self.peak.noise),
                "the LOQ, taken as 10 times Q's noise",
            )
        words = f"it is {times:,.1f} times {loq}"
        self._say(1, words if times >= 3 else f"{words}, which is under 3: D")
        return times >= 3

    def _against(self, partner: Partner) -> Rank | None:
        """None leads on to step 7."""
        target, other = self.target, partner.target
        if target.ri and other.ri:
            later, apart = other.ri > target.ri, abs(other.ri - target.ri) >= _APART_RI
        else:
            later, apart = (
                partner.minutes_later > 0,
                60 * abs(partner.minutes_later) >= _APART_SECONDS,
            )
        if apart and self.rival:
            if later != (self.rival.minutes > self.peak.minutes):
                return self._ends(
                    3, f"a second peak fits too, and by their order this is {other.name}", "E"
                )
            self._say(3, f"a second peak fits too, and by their order that is {other.name}")
            return None

        ours, theirs = target.peaks, other.peaks
        only_theirs = [
            mz
            for mz, i in theirs.items()
            if i >= STRONG_ION and ours.get(mz, 0) < _CLEARLY_LESS * i
        ]
        if not only_theirs:
            return self._ends(4, f"no ion of 20 % or more tells {other.name} from it", "C")
        p, t = (
            max(only_theirs, key=lambda mz: (theirs[mz] - 5 * ours.get(mz, 0), mz)),
            target.qualifier,
        )
        self.partner_ion, named = p, f"m/z {p} of {other.name}"
        if not self._carries(p, theirs[p]):
            return self._ends(5, f"{named} is not aligned with Q", "A")
        if not self.ions.aligned(self.peak, t):
            return self._ends(6, f"{named} is aligned with Q, and T is not", "E")
        if self.ions.aligned(self.peak, p, t):
            return self._ends(6, f"Q, T and {named} are all aligned", "B")
        return self._ends(6, f"T and {named} are each aligned with Q, but not with each other", "D")

    def _carries(self, mz: int, height: int) -> bool:
        """Aligned, and more than the trace of it that the target itself gives."""
        own = self.target.peaks.get(mz, 0)
        return (
            self.ions.aligned(self.peak, mz) and self.peak.ions.get(mz, 0) > 2 * own + 0.01 * height
        )

    def _alone(self) -> Rank:
        target = self.target
        if not target.is_plain:
            return self._ends(7, "its spectrum is not a plain one", "A")
        if target.is_alkane and not self.ions.aligned(self.peak, *_ALKANE_IONS[1:]):
            return self._ends(8, "it is an n-alkane, but m/z 57, 71 and 85 are not aligned", "D")
        foreign = [
            mz
            for mz, height in self.peak.ions.items()
            if height >= STRONG_ION
            and target.peaks.get(mz, 0) < 20
            and not (target.is_alkane and mz in _ALKANE_IONS)
        ]
        if not foreign:
            return self._ends(9, "it has no ion of 20 % or more that the reference lacks", "A")
        if aligned := [mz for mz in foreign if self.ions.aligned(self.peak, mz)]:
            return self._ends(
                10, f"m/z {aligned[0]}, which the reference lacks, is aligned with Q", "C"
            )
        return self._ends(
            10, f"m/z {foreign[0]}, which the reference lacks, is not aligned with Q", "A"
        )
