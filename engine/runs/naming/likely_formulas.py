"""The formulas of a run's rows that have no name, where they are fairly sure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Mask
from engine.runs.naming.finding import Finding
from engine.search.suggest.formulas import (
    USUAL_HYDROCARBONS,
    Formulas,
    bare_scores,
    chances_among,
    formulas_of,
    says_enough,
)
from engine.search.suggest.networks import fitted
from engine.search.suggest.results import isotopes_fit

_LARGEST = 30
"""So many unknowns are tried, which are more than a printout shows."""
_TRIED = 12
_FAIRLY_SURE = 0.7
_SHOWS_FROM = 0.01
"""Of the base peak. A fainter molecular ion may as well have leaked in from a neighbour."""
_OF_ITS_CLASS = 2.5
"""The log of the odds in favour of a formula that the row's class allows."""
_DBE_OF_HYDROCARBONS = {
    "alkane": range(1),
    "alkene or cycloalkane": range(1, 5),
    "aromatic hydrocarbon": range(4, 99),
}
_FEW, _MOST_ODDS = 10, 20
_NOT_TRIED = ("TMS derivative", "siloxane")
"""They seldom show their molecular ions."""


def with_likely_formulas(findings: Sequence[Finding]) -> list[Finding]:
    odds = _hydrocarbon_odds(findings)
    rows = [replace(each, hydrocarbon_odds=odds) if odds > 1 else each for each in findings]
    wanted = [
        at
        for at, each in enumerate(rows)
        if each.origin == "sample" and each.compound_class not in _NOT_TRIED and not each.name
    ]
    wanted.sort(key=lambda at: -rows[at].component.area)
    if not (wanted := [at for at in wanted[:_LARGEST] if says_enough(rows[at].component.spectrum)]):
        return rows
    model = fitted()
    for at in wanted:
        formulas = formulas_of(model, rows[at].component.spectrum, _TRIED, rows[at].clues)
        scores = bare_scores(model, formulas, rows[at].clues)
        if (allowed := _allowed_by(rows[at].compound_class, formulas)) is not None:
            scores = np.where(allowed, scores + _OF_ITS_CLASS, scores)
        chances = chances_among(scores) * _is_borne_out(formulas, allowed)
        if chances.max(initial=0) >= _FAIRLY_SURE:
            rows[at] = replace(rows[at], likely_formula=str(formulas[int(chances.argmax())]))
    return rows


def _is_borne_out(formulas: Formulas, by_class: Mask | None) -> Mask:
    """The row's class must allow it. Without one, its molecular ion must show, and fit."""
    if by_class is not None:
        return by_class
    evidence = formulas.evidence
    borne_out: Mask = (evidence["molecular_ion"] >= _SHOWS_FROM**0.5) & isotopes_fit(evidence)
    return borne_out


def _hydrocarbon_odds(findings: Sequence[Finding]) -> float:
    """By the sample's rows of which that is known, beside a few that stand for a library."""
    known = [each for each in findings if each.counts and (each.compound_class or each.name)]
    count = sum(each.compound_class in _DBE_OF_HYDROCARBONS for each in known)
    odds = (count / USUAL_HYDROCARBONS + _FEW) / (
        (len(known) - count) / (1 - USUAL_HYDROCARBONS) + _FEW
    )
    return round(min(max(odds, 1), _MOST_ODDS), 1)


def _allowed_by(kind: str | None, formulas: Formulas) -> Mask | None:
    if not (dbe := _DBE_OF_HYDROCARBONS.get(kind or "")):
        return None
    allowed: Mask = np.isin(formulas.dbe, dbe) & ~formulas.counts[:, 2:].any(axis=1)
    return allowed
