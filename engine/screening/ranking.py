"""The misidentification rank, A to E, with the steps that lead to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from engine.errors import counted
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.targets import STRONG_ION, Partner, Target
from engine.spectrum import FULL_SCALE

Rank = Literal["A", "B", "C", "D", "E"]

ORDER_OF_ELUTION = 3
"""The number of that step."""
_ALKANE_IONS = (43, 57, 71, 85)
_CLEARLY_LESS = 0.2
_CLEARLY_MORE = 1.5
_LEAST_TELLING = 50
_LEAST_SHARE = 0.1
"""Of an ion's height in the compound that it stands for; less may be a trace of anything."""
_MOST_NAMED = 3


class Verdict(NamedTuple):
    """The rank that a target gets against one look-alike, with the step that decides it."""

    partner: Partner
    step: int
    words: str
    rank: Rank | None
    """None and A lead on to step 7."""
    ion: int | None = None
    """P: the look-alike's own ion, which was looked for."""


@dataclass
class Judge:
    """Goes through the steps for one target's peak, and writes each down as "6. Its words"."""

    ions: IonChromatograms
    target: Target
    peak: Peak
    rival: Peak | None
    """A second peak in the window that also reaches the similarity threshold."""
    steps: list[str] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    """The worst first."""

    @property
    def partner_ion(self) -> int | None:
        return self.verdicts[0].ion if self.verdicts else None

    def rank(self, amount: float | None, partners: Sequence[Partner]) -> Rank:
        if not self._is_enough(amount):
            return "D"
        if not partners:
            self._say(2, "No known look-alike elutes near it")
            return self._alone()
        self.verdicts = sorted(
            map(self._against, partners), key=lambda x: x.rank or "", reverse=True
        )
        self._say(2, f"Look-alikes that may elute here: {_names(self.verdicts)}")
        worst = self.verdicts[0]
        if worst.rank in (None, "A"):
            self._say(worst.step, worst.words)
            return self._alone()
        self._say(worst.step, f"{worst.words}: {worst.rank}")
        if same := [x for x in self.verdicts[1:] if x.rank == worst.rank]:
            self.steps[-1] += f". The same rank follows for {_names(same)}"
        if self.verdicts[-1].rank in (None, "A"):
            # A look-alike that is ruled out leads on to step 7, which is told if it decides.
            told = len(self.steps)
            if (alone := self._alone()) > worst.rank:
                return alone
            del self.steps[told:]
        return worst.rank

    def _say(self, step: int, words: str) -> None:
        self.steps.append(f"{step}. {words}")

    def _ends(self, step: int, words: str, rank: Rank) -> Rank:
        self._say(step, f"{words}: {rank}")
        return rank

    def _is_enough(self, amount: float | None) -> bool:
        """Step 1."""
        if amount is not None and self.target.loq:
            times = amount / self.target.loq
            words = f"The amount is {times:,.1f} times the LOQ"
        else:
            times = self.peak.height / (10 * self.peak.noise)
            words = f"The peak is {times:,.1f} times the LOQ, taken as 10 times the noise"
        self._say(1, words if times >= 3 else f"{words}; under 3 is too little to judge: D")
        return times >= 3

    def _against(self, partner: Partner) -> Verdict:
        """Steps 2 to 6. P is an ion that only the partner gives, and T one that confirms ours."""
        name = partner.name
        if not partner.peaks:
            return Verdict(partner, 2, f"No spectrum of {name} was found to compare with", "C")
        if partner.is_separable and self.rival:
            words = "A second peak fits too, and by the order of elution"
            if partner.is_later != (self.rival.minutes > self.peak.minutes):
                return Verdict(partner, ORDER_OF_ELUTION, f"{words} this one is {name}", "E")
            return Verdict(partner, ORDER_OF_ELUTION, f"{words} that one is {name}", None)

        ours, theirs = self._recorded(self.target.peaks), self._recorded(partner.peaks)
        only_ours, only_theirs = self._telling(ours, theirs), self._telling(theirs, ours)
        if not only_ours and not only_theirs:
            words = f"No strong ion tells the target and {name} apart"
            return Verdict(partner, 4, words, "C")
        p = only_theirs[0] if only_theirs else None
        has_p = p is not None and self._carries(p, theirs, ours)
        of_p = (
            f"{name} would give m/z {p}, which {_does(has_p)}"
            if p
            else f"{name} has no strong ion of its own to look for"
        )
        if partner.is_separable and not p and not self._carries(only_ours[0], ours, theirs):
            words = f"The target's m/z {only_ours[0]}, which {name} lacks, {_does(False)}"
            return Verdict(partner, 5, words, "D")
        if partner.is_separable:
            return Verdict(partner, 5, of_p, "E" if has_p else "A", p)

        t = self.target.ions[-1]
        if only_ours and t not in only_ours:  # an ion that both give says nothing of either
            t = only_ours[0]
        has_t = self._carries(t, ours, theirs) if only_ours else self.ions.aligned(self.peak, t)
        if p and has_p and not only_ours:
            from_partner = self.peak.ions[p] * theirs.get(t, 0) / theirs[p]
            has_t = has_t and self.peak.ions.get(t, 0) > _CLEARLY_MORE * from_partner
        rank: Rank = ("B" if has_t else "E") if has_p else ("A" if has_t else "D")
        return Verdict(partner, 6, f"The target's m/z {t} {_does(has_t)}; {of_p}", rank, p)

    def _recorded(self, peaks: Mapping[int, int]) -> dict[int, float]:
        """The spectrum as this run could show it."""
        run = self.ions.run
        if run.is_sim:
            kept = {mz: peaks.get(mz, 0) for mz in run.recorded_at(self.peak.minutes).tolist()}
        else:
            lowest = int(run.mz[0])
            kept = {mz: height for mz, height in peaks.items() if mz >= lowest}
        tallest = max([*kept.values(), 1])
        return {mz: FULL_SCALE * height / tallest for mz, height in kept.items()}

    def _telling(self, giver: dict[int, float], other: dict[int, float]) -> list[int]:
        """The strong ions that only one of two compounds gives; the clearest first."""
        clear = {
            mz: (height - other.get(mz, 0) / _CLEARLY_LESS) * mz
            for mz, height in giver.items()
            if height >= _LEAST_TELLING and max(height, self.peak.ions.get(mz, 0)) >= STRONG_ION
        }
        return sorted((mz for mz in clear if clear[mz] > 0), key=lambda mz: -clear[mz])

    def _carries(self, mz: int, giver: dict[int, float], other: dict[int, float]) -> bool:
        """Whether the peak has this ion of `giver`, and more of it than `other` would explain."""
        least = 2 * other.get(mz, 0) + _LEAST_SHARE * giver[mz]
        return self.peak.ions.get(mz, 0) > least and self.ions.aligned(self.peak, mz)

    def _share_of(self, partner: Partner) -> dict[int, float]:
        """The most of an overlapping look-alike's spectrum that the peak has room for."""
        theirs = self._recorded(partner.peaks)
        strong = (mz for mz in theirs if theirs[mz] >= STRONG_ION)
        scale = min((self.peak.ions.get(mz, 0) / theirs[mz] for mz in strong), default=0)
        return {mz: scale * height for mz, height in theirs.items()}

    def _alone(self) -> Rank:
        """Steps 7 to 10: could a compound that we do not know of be giving the peak?"""
        target, ours = self.target, self._recorded(self.target.peaks)
        if not target.is_plain_among(ours):
            return self._ends(7, "Its spectrum has enough strong ions to be distinctive", "A")
        series = [mz for mz in _ALKANE_IONS if mz in ours] if target.is_alkane else []
        if not self.ions.aligned(self.peak, *series):
            listed = ", ".join(map(str, series))
            words = f"An n-alkane's m/z {listed} should have their apexes together, but do not"
            return self._ends(8, words, "D")
        known = [ours, *(self._share_of(x.partner) for x in self.verdicts if x.rank == "B")]
        foreign = [
            mz
            for mz, height in self.peak.ions.items()
            if height >= STRONG_ION
            and all(each.get(mz, 0) < _CLEARLY_LESS * height for each in known)
            and not (target.is_alkane and mz in _ALKANE_IONS)
        ]
        if not foreign:
            return self._ends(9, "Every strong ion of the peak belongs to the target", "A")
        if aligned := [mz for mz in foreign if self.ions.aligned(self.peak, mz)]:
            words = f"m/z {aligned[0]} is not the target's, yet {_does(True)}"
            return self._ends(10, f"{words}, so another compound may be giving the peak", "C")
        words = f"m/z {foreign[0]} is not the target's, but has its apex at another time"
        return self._ends(10, words, "A")


def _does(goes_with_peak: bool) -> str:
    if goes_with_peak:
        return "has its apex with the quantifier"
    return "is too weak or has its apex at another time"


def _names(verdicts: Sequence[Verdict]) -> str:
    names = "; ".join(each.partner.name for each in verdicts[:_MOST_NAMED])
    more = len(verdicts) - _MOST_NAMED
    return f"{names}; and {counted(more, 'other')}" if more > 0 else names
