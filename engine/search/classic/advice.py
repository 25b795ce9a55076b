"""Why a method listed nothing, or a subtraction went wrong, and what to try."""

from engine.errors import counted
from engine.search.classic.presearch import FILTERS
from engine.search.classic.results import ClassicSearch, SecondSearch
from engine.search.ranking import Obstacle
from engine.search.scope import stated_elements
from engine.search.settings import SearchSettings

_TRACE = "Trace the key of the compound that you expected, to see where it fell."
_S2 = "Try mode S2, which forgives foreign peaks, or M2 for a mixture."
_WHAT_TO_TRY = {
    "MOL-WT": "State another MW range, or load a larger library.",
    "MOL-ION": "The unknown lacks their molecular ions; try a lower threshold molecular_ion.",
    "MASS-NUM1": "They have strong peaks above the unknown's highest; was the scan cut short?",
    "MASS-NUM2": "The unknown has strong peaks above theirs, perhaps from background.",
    "BASE-PK": "The base peaks disagree; try a lower threshold base_peak.",
    "REARRANGE": "Their rearrangement peaks are missing; try a lower threshold rearrangement.",
    "ISO-PK": "The isotope clusters disagree; try a higher threshold isotope.",
}
PRINTED_NAMES = {"bad_marks": "BAD MARKS", "k_pct": "K%", "c_pct": "C%"}


def advice(found: ClassicSearch, settings: SearchSettings) -> list[str]:
    """Empty if every method lists something."""
    empty = {name: each.obstacle for name, each in found.rankings.items() if not each.hits}
    if not empty:
        return []
    if found.scount[-1] == 0:
        sentences = [_removed_by_filter(found, stated_elements(settings))]
    else:
        sentences = [_removed_by_threshold(name, why) for name, why in empty.items() if why]
    if len(empty) == len(found.rankings):
        sentences.append(f"{_S2} {_TRACE}" if settings.mode == "S1" else _TRACE)
    return sentences


def beta_advice(second: SecondSearch) -> list[str]:
    """The report's advice, where its symptoms show and a trial of the other beta bears it out."""
    beta, fitted, rho_min = second.beta, second.betas["least-squares"], second.betas["rho-min"]
    lost = second.lost_by_fit
    if lost and beta >= fitted:
        return [
            f"BETA MAY BE TOO LARGE: least squares comes near 1, and leaves only "
            f"{second.fit_leaves:.0%} of the ion current. A second compound with a like spectrum, "
            "such as a homologue, would be subtracted too. "
            f"Try beta rho-min, which is {rho_min:.3f} and lists {lost.name} first."
        ]
    if beta < fitted and (again := second.listed_again_at) and not (lost and second.looks_alike):
        warning = f", though {lost.name} is then no longer among the first five" if lost else ""
        if second.fit_leaves_little and not lost:
            warning = ", though that would take a second compound with a like spectrum away too"
        return [
            f"BETA MAY BE TOO SMALL: the first component is listed again, at rank {again}. "
            f"Try beta least-squares, which is {fitted:.3f}{warning}."
        ]
    return []


def _removed_by_filter(found: ClassicSearch, elements: str) -> str:
    at = found.scount.index(0)
    low, high = found.mw_range
    if at:
        cause = f"removed the last {counted(found.scount[at - 1], 'candidate')}"
    else:
        cause = f"found no record of MW {low} to {high} {elements}".rstrip()
    return f"NOTHING IS LISTED: filter {FILTERS[at]} {cause}. {_WHAT_TO_TRY[FILTERS[at]]}"


def _removed_by_threshold(method: str, obstacle: Obstacle) -> str:
    name = obstacle.threshold
    return (
        f"{method.upper()} LISTS NOTHING: the limit of {obstacle.limit:g} on "
        f"{PRINTED_NAMES.get(name, name.upper())} removed the last "
        f"{counted(obstacle.candidates, 'candidate')}; the nearest had {obstacle.nearest:.3g}. "
        f"The threshold {name} sets it."
    )
