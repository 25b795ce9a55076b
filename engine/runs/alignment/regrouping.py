"""Naming may join two compounds' peaks or part one. Each sample's areas must then follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.runs.alignment.grouping import Group
from engine.runs.alignment.likeness import in_rows
from engine.runs.deconvolution.component import Component


def groups_of(
    named: Sequence[Component], typical: Sequence[Component], groups: Sequence[Group]
) -> list[Group]:
    """A group for each of `named`, which naming made from the `typical` peaks of `groups`."""
    before = {_identity(each): at for at, each in enumerate(typical)}
    same = [before.pop(_identity(each), None) for each in named]
    result: list[Group] = [{} if at is None else dict(groups[at]) for at in same]
    new = [at for at, old in enumerate(same) if old is None]
    gone = sorted(set(range(len(typical))) - set(same))
    if not (new and gone):
        return result
    apart = np.abs(
        np.array([typical[at].minutes for at in gone])[:, None] - [named[at].minutes for at in new]
    )
    related = (apart == apart.min(axis=0)) | (apart == apart.min(axis=1, keepdims=True))
    for old, its in zip(gone, related, strict=True):
        heirs = [new[at] for at in np.flatnonzero(its)]
        for number, peak in groups[old].items():
            for heir, share in zip(heirs, _shares(peak, [named[at] for at in heirs]), strict=True):
                if share > 0:
                    held = result[heir].get(number)
                    area = share * peak.area + (held.area if held else 0)
                    larger = held if held and held.area > share * peak.area else peak
                    result[heir][number] = replace(larger, area=area)
    return result


def _identity(peak: Component) -> tuple[float, float, bytes]:
    return peak.minutes, peak.area, peak.spectrum.mz.tobytes()


def _shares(peak: Component, parts: Sequence[Component]) -> list[float]:
    from scipy.optimize import nnls

    if len(parts) == 1:
        return [1]
    whole, *columns = in_rows([each.spectrum for each in (peak, *parts)])
    amounts = nnls(np.column_stack(columns), whole)[0]
    amounts *= amounts > 0.01 * amounts.sum()
    return list(amounts / (amounts.sum() or 1))
