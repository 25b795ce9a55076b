"""Telling scans of selected ions (SIM) from full scans, by which ions each scan lists.

Each function takes `listed`, with a row for each scan and a column for each m/z.
"""

import numpy as np

from engine.arrays import Floats, Ints, Mask

_MOST_IONS = 128
_TOO_FEW_FOR_A_SPECTRUM = 6
_BLOCK = 16
_LONGEST_CYCLE = 5
_LONGEST_DROPOUT = 10
_FEWEST_CYCLES = 8
_MOST_WINDOWS = 300


def selected_scans(listed: Mask, mz: Ints, totals: Floats) -> Mask:
    """All, none, or those that take turns with full scans. `totals` is the ion current."""
    scans, counts = np.arange(len(listed)), listed.sum(axis=1)
    if (counts > _MOST_IONS).mean() > 0.95:
        return np.zeros(len(listed), bool)

    def is_sim(rows: Mask) -> bool:
        rows = rows & (counts > 0)
        few = rows.any() and counts[rows].max() <= _MOST_IONS
        return bool(few) and _is_sim(listed[rows], mz, totals[rows])

    repeating: Mask = _repeating(listed, mz) & (counts > 0)
    if repeating.any() and _cycle(listed[~repeating]) == 1 and is_sim(repeating):
        return np.ones_like(repeating) if is_sim(~repeating) else repeating
    cycle = _cycle(listed)
    turns = np.array([is_sim(scans % cycle == turn) for turn in range(cycle)])
    selected: Mask = turns[scans % cycle]
    if cycle == 1 or selected.all():
        return selected
    if not selected.any():
        return np.full(len(listed), is_sim(scans >= 0))
    # Where a scan is like both of its neighbours, nothing takes turns.
    alike = np.pad(_likeness(listed[1:], listed[:-1]) > 0.6, 1, "edge")
    selected[alike[:-1] & alike[1:]] = False
    return selected


def _is_sim(listed: Mask, mz: Ints, totals: Floats) -> bool:
    counts = listed.sum(axis=1)
    if len(listed) < 5:
        return False
    tallest = mz[listed[totals.argmax()]]
    if _is_nobodys_choice(tallest) or _has_air_and_more(listed, mz):
        return False
    if counts.max() <= _TOO_FEW_FOR_A_SPECTRUM:
        # A weak full scan has as few, but ions that show only once or twice were not chosen.
        seen = listed.sum(axis=0)[listed.any(axis=0)]
        has_strays = len(listed) > _BLOCK and (seen <= 2).mean() > 0.2
        is_background = listed[:, listed[totals.argmax()]].mean(axis=0).max() > 0.9
        stands_out = is_background and len(tallest) > max(3, 2 * np.median(counts))
        return not (has_strays or (stands_out and _peak_brings_ions(listed, totals)))
    starts = np.arange(0, len(listed), _BLOCK)
    ever = np.logical_or.reduceat(listed, starts).sum(axis=1)
    has_no_strays = np.median(np.maximum.reduceat(counts, starts) / ever) >= 0.9
    repeats = (listed[1:] == listed[:-1]).all(axis=1).mean() >= 0.7
    return bool(has_no_strays or repeats) and not _peak_brings_ions(listed, totals)


def _is_nobodys_choice(ions: Ints) -> bool:
    """Many ions, mostly in unbroken rows or with those of air, come from scanning a range."""
    rows = np.bincount((np.diff(ions, prepend=-1) > 1).cumsum())
    in_rows = rows[rows >= 5].sum() > 0.6 * len(ions)
    return len(ions) > 12 and bool(in_rows or {28, 32} <= set(ions.tolist()))


def _has_air_and_more(listed: Mask, mz: Ints) -> bool:
    """Air throughout, and other ions that come and go. A choice of gases is listed steadily."""
    air = listed[:, np.isin(mz, (28, 32))]
    throughout = air.shape[1] == 2 and air.all(axis=1).mean() > 0.9
    before, after = listed[:-1], listed[1:]
    gains_or_losses = (before > after).any(axis=1) != (before < after).any(axis=1)
    return bool(throughout and gains_or_losses.sum() > 2)


def _peak_brings_ions(listed: Mask, totals: Floats) -> bool:
    """In a full scan, the tallest peak has many ions that are gone at both of its feet."""
    top, kept = int(totals.argmax()), []
    for way in (-1, 1):
        side, rows = totals[top::way], listed[top::way]
        low = side < (side[0] + totals.min()) / 2
        if low.any():
            foot = (low & (np.diff(side, append=np.inf) >= 0)).argmax()
            near, far = np.array([rows[at : at + 5].any(axis=0) for at in (foot, 2 * foot)])
            # Noise may hide the end of a tail. Further out, new ions would mean a new window.
            is_same_window = far.any() and rows[0][far].mean() > 0.8
            kept.append((far if is_same_window else near)[rows[0]].mean())
    return bool(max(kept, default=1) < 0.8)


def _cycle(listed: Mask) -> int:
    """After how many scans the same ions come round again."""
    if len(listed) < 4 * _LONGEST_CYCLE:
        return 1
    rows = np.arange(_LONGEST_CYCLE, len(listed))
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), 2000)).astype(int)]
    lags = range(1, _LONGEST_CYCLE + 1)
    likeness = [_likeness(listed[rows], listed[rows - lag]).mean() for lag in lags]
    best = next(at for at, each in enumerate(likeness) if each >= max(likeness) - 0.05)
    return best + 1 if likeness[best] > likeness[0] + 0.1 else 1


def _likeness(rows: Mask, others: Mask) -> Floats:
    shares: Floats = (rows & others).sum(axis=1) / (rows | others).sum(axis=1).clip(1)
    return shares


def _repeating(listed: Mask, mz: Ints) -> Mask:
    """Scans that list the very same ions at every turn, with other scans between them."""
    kinds = np.array([hash(row.tobytes()) for row in np.packbits(listed, axis=1)])
    differs = np.diff(kinds, prepend=0, append=0) != 0
    alone, found = differs[:-1] & differs[1:], np.zeros(len(kinds), bool)
    for cycle in range(2, _LONGEST_CYCLE + 1):
        for turn in range(min(cycle, len(kinds))):
            its, apart = kinds[turn::cycle], alone[turn::cycle]
            stretch = ((np.diff(its, prepend=0) != 0) | ~apart).cumsum()
            found[turn::cycle] |= apart & (np.bincount(stretch)[stretch] > _FEWEST_CYCLES)
    counts, selected = listed.sum(axis=1), np.zeros(len(kinds), bool)
    for kind in np.unique(kinds[found])[:_MOST_WINDOWS]:
        ions = listed[(kinds == kind).argmax()]
        shared, size = listed[:, ions].sum(axis=1), ions.sum()
        # Clean full scans repeat too, but also follow one another, or gain an ion or two.
        grows = (shared == size) & (counts > size) & (counts <= 1.4 * size) & ~found
        if alone[kinds == kind].mean() > 0.9 and not (grows.any() or _is_nobodys_choice(mz[ions])):
            selected |= alone & (shared == counts) & (2 * counts > size)
    return selected


def cycle_starts(listed: Mask) -> Ints:
    """Some files give each ion or group a scan of its own. These scans start a round of them."""
    both = listed[1:].any(axis=1) & listed[:-1].any(axis=1)
    if (both & ~(listed[1:] & listed[:-1]).any(axis=1)).mean() < 0.3:
        return np.arange(len(listed))
    starts, held = [0], np.zeros(listed.shape[1], bool)
    for scan, row in enumerate(listed):
        if (held & row).any():
            starts.append(scan)
            held[:] = False
        held |= row
    return np.array(starts)


def recorded_cells(listed: Mask) -> Mask:
    """An ion that is missing for only a few scans was measured, and was under the threshold."""
    recorded = listed.copy()
    for column in recorded.T:
        scans = np.flatnonzero(column)
        for at in np.flatnonzero(np.diff(scans) > 1):
            if scans[at + 1] - scans[at] <= _LONGEST_DROPOUT:
                column[scans[at] : scans[at + 1]] = True
    return recorded
