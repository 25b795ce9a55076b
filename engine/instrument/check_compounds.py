"""The report's five test compounds: how each is recognised, and what the four beside DFTPP show."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from engine.record import Entry
from engine.spectrum import Spectrum

DFTPP = "DFTPP"
_DFTPP_IONS = (51, 69, 77, 110, 127, 198, 255, 275, 441, 442, 443)
_LEAST_SHARE = 0.35
_PENTACHLOROPHENOL = {264: (0.45, 0.75), 268: (0.45, 0.75), 270: (0.13, 0.27), 272: (0.01, 0.06)}
"""The allowed heights over that of m/z 266. The report gives just 0.6, 0.6, 0.2 and 0.03."""
# C14H10's ions of 2 to 14 carbons, with their isotopes and the doubly charged ones.
_ANTHRACENE_IONS = (
    *((25, 27), (37, 39), (49, 53), (61, 65), (73, 78), (85, 91), (97, 103)),
    *((109, 116), (121, 129), (133, 141), (147, 154), (161, 165), (172, 181)),
)
_FOREIGN_FROM = 10
_LIGHT_BELOW, _MOST_LIGHT = 60, 0.15
"""Fused rings give few light ions, whereas a background is rich in them."""
_CLEARLY_ABOVE_272 = 0.05
"""Instruments give m/z 272 at 0.03 to 0.04 of 266."""

_Peaks = Mapping[int, float]
_Findings = tuple[str, list[str]]
"""The figures that were measured, and the faults."""


class Observed(NamedTuple):
    name: str
    figures: str
    faults: list[str]


def _cholesterol(peaks: _Peaks) -> _Findings:
    figures = f"387/386 {peaks.get(387, 0) / peaks[386]:.1%}"
    return figures, [] if 387 in peaks else ["no m/z 387"]


def _methylparathion(peaks: _Peaks) -> _Findings:
    # The report's 4 % is the sulphur's part; the whole formula gives 6 %.
    ratio = peaks.get(265, 0) / peaks[263]
    faults = [] if 0.03 <= ratio <= 0.09 else [f"m/z 265 is {ratio:.1%} of 263, not 3 to 9%"]
    return f"265/263 {ratio:.1%}", faults


def _pentachlorophenol(peaks: _Peaks) -> _Findings:
    ratios = {mz: peaks.get(mz, 0) / peaks[266] for mz in range(264, 273, 2)}
    figures = {mz: f"{ratio:.2f}" for mz, ratio in ratios.items()}
    # A peak cannot be missed where the spectrum lists none so weak.
    if 272 not in peaks and min(peaks.values()) > _CLEARLY_ABOVE_272 * peaks[266]:
        del ratios[272]
        figures[272] = "-"
    faults = [
        f"m/z {mz} is {ratios[mz]:.2f} of 266, not {low} to {high}"
        for mz, (low, high) in _PENTACHLOROPHENOL.items()
        if mz in ratios and not low <= ratios[mz] <= high
    ]
    if missing := [str(mz) for mz in (265, 267, 269) if mz not in peaks]:
        faults.append(f"no m/z {', '.join(missing)}: too much background was taken off")
    return ":".join(figures.values()), faults


def _anthracene(peaks: _Peaks) -> _Findings:
    foreign = [
        mz
        for mz, height in peaks.items()
        if height >= _FOREIGN_FROM and not any(a <= mz <= b for a, b in _ANTHRACENE_IONS)
    ]
    tallest = ", ".join(map(str, sorted(sorted(foreign, key=lambda mz: -peaks[mz])[:5])))
    cause = "too little background was taken off, or another compound elutes with it"
    faults = [f"foreign m/z {tallest}: {cause}"] if foreign else []
    light = sum(height for mz, height in peaks.items() if mz < _LIGHT_BELOW) / peaks[178]
    if light > _MOST_LIGHT:
        faults.append(
            f"the peaks below m/z {_LIGHT_BELOW} add up to {light:.0%} of 178, not "
            f"{_MOST_LIGHT:.0%} or less: too little background was taken off"
        )
    return f"foreign peaks {len(foreign)}", faults


class _Compound(NamedTuple):
    name: str
    """A regular expression for its name in capitals."""
    needed: tuple[int, ...]
    """Ions that it must show. The first is the molecular ion."""
    others: tuple[int, ...]
    """More of its ions, which may be missing."""
    from_mz: int
    """Its ions must stand out among the peaks from here up."""
    observe: Callable[[_Peaks], _Findings]


_OTHERS = {
    "CHOLESTEROL": _Compound("CHOLESTEROL", (386, 368, 353), (371, 387), 350, _cholesterol),
    "METHYLPARATHION": _Compound(
        "METHYL.?PARATHION|PARATHION.METHYL", (263, 125, 109), (79, 93), 70, _methylparathion
    ),
    "PENTACHLOROPHENOL": _Compound(
        "PENTACHLOROPHENOL", (266, 264, 268), (270,), 200, _pentachlorophenol
    ),
    "ANTHRACENE": _Compound("ANTHRACENE", (178, 176, 152, 89), (76, 179), 0, _anthracene),
}
TEST_COMPOUNDS = (DFTPP, *_OTHERS)


def resembled(spectrum: Spectrum) -> str | None:
    """The test compound that a spectrum looks like, if any.

    The test is loose, since a badly tuned instrument's spectrum must be checked too.
    """
    peaks = spectrum.unit.by_mz()

    def stand_out(ions: tuple[int, ...], from_mz: int) -> bool:
        total = sum(height for mz, height in peaks.items() if mz >= from_mz)
        return sum(peaks.get(mz, 0) for mz in ions) >= _LEAST_SHARE * total

    if 198 in peaks and len(peaks.keys() & _DFTPP_IONS) >= 5 and stand_out(_DFTPP_IONS, 0):
        return DFTPP
    # Of two that elute together, the one with the taller molecular ion is meant.
    for name, each in sorted(_OTHERS.items(), key=lambda it: -peaks.get(it[1].needed[0], 0)):
        shown = peaks.get(each.needed[0], 0) >= 100 and all(mz in peaks for mz in each.needed)
        if shown and stand_out(each.needed + each.others, each.from_mz):
            return name
    return None


def compound_of(entry: Entry) -> str | None:
    """Which test compound it is, by its name or else by its peaks."""
    title, masses = (entry.name or "").upper(), entry.spectrum.unit.mz
    if DFTPP in title:
        return DFTPP
    for name, each in _OTHERS.items():
        if re.search(rf"(?<![A-Z])({each.name})(?![A-Z])", title) and each.needed[0] in masses:
            return name
    return resembled(entry.spectrum)


def observe(compound: str, entry: Entry) -> Observed:
    """Check the spectrum of a test compound. DFTPP has its own check, `check_tune`."""
    return Observed(
        entry.name or "UNKNOWN", *_OTHERS[compound].observe(entry.spectrum.unit.by_mz())
    )
