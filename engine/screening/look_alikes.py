"""Searching the whole library for compounds that could pass for a target."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.cas import parse_cas
from engine.errors import InputError
from engine.key import MW_SHIFT
from engine.library.index.derived_items import WEAKEST_PEAK
from engine.library.index.sketch import ROOT_SCALE, SKETCH_SCALE, sketch_of
from engine.library.index.snapshot import Snapshot
from engine.library.query.choosing import best_among, required_rows
from engine.library.query.identities import kinship, rows_called, rows_of_cas, rows_of_inchikey
from engine.library.query.text_columns import NO_ROWS
from engine.limits import MAX_MZ
from engine.record import Record
from engine.retention import METHYL_SILICONES, phase_of
from engine.runs.ladder import Ladder
from engine.screening.targets import SHARED_ION, USUAL_SCAN_START, Partner, Target
from engine.spectrum import FULL_SCALE

_LEAST_SIMILARITY = 55
"""Some way under grade II's, since a compound's spectrum differs between instruments."""
_LEAST_SKETCH_COSINE = 0.45
_WINDOW_RI = 10
"""What the window of 6 s spans at a usual 10 °C a minute."""
_DEVIATIONS = 2
_NEAR_WEIGHT = 20


def with_look_alikes(
    snapshot: Snapshot, targets: Sequence[Target], ladder: Ladder | None, column: str = ""
) -> list[Target]:
    """Compounds of the list itself are left out: their listed times are better than any index."""
    compound = kinship(snapshot).compound
    own_rows = [_own_row(snapshot, each) for each in targets]
    unlisted = ~np.isin(compound, compound[[row for row in own_rows if row is not None]])
    sketches = snapshot.column("sketch").astype(np.float32) / SKETCH_SCALE
    names = {each.name.casefold() for each in targets}
    is_polar = phase_of(column) not in (None, *METHYL_SILICONES)

    def completed(target: Target, row: int | None) -> Target:
        if not target.qualifier:
            return target
        mz, heights = target.spectrum.unit
        alike = sketches @ sketch_of(mz, np.sqrt(heights)).astype(np.float32)
        near = unlisted & _may_elute_with(snapshot, target, row, ladder, is_polar)
        found = _passing_for(
            snapshot, target, np.flatnonzero(near & (alike > _LEAST_SKETCH_COSINE))
        )
        stated = [_named(snapshot, x) for x in target.partners if x.casefold() not in names]
        known = {each.key for each in stated}
        partners = (*stated, *(each for each in found if each.key not in known))
        own = None if row is None else snapshot.record_at(row)
        record = target.reference.record if target.reference else own
        return replace(target, look_alikes=partners, is_unknown_to_library=not own, record=record)

    return [completed(*pair) for pair in zip(targets, own_rows, strict=True)]


def _own_row(snapshot: Snapshot, target: Target) -> int | None:
    """Of its compound's records, which may include derivatives, the one most like its spectrum."""
    known, rows = dict(target.identifiers), NO_ROWS
    with suppress(InputError):
        if "inchikey" in known:
            rows = rows_of_inchikey(snapshot, known["inchikey"][:14].ljust(14, "?"))
        if not len(rows) and "key" in known:
            rows = required_rows(snapshot, known["key"], synonyms=False)
        if not len(rows) and "cas" in known:
            rows = rows_of_cas(snapshot, parse_cas(known["cas"]))
    if not len(rows):
        rows = np.union1d(*rows_called(snapshot, target.name))
    if not len(rows) and target.reference:  # the list may have a CAS number or a key as its name
        with suppress(InputError):
            rows = required_rows(snapshot, target.name, synonyms=False)
    if not len(rows):
        return None
    return int(rows[_compared(snapshot, target, rows)[0].argmax()])


def _may_elute_with(
    snapshot: Snapshot, target: Target, row: int | None, ladder: Ladder | None, is_polar: bool
) -> Mask:
    """The library's index for the target serves too, for it needs no ladder.

    Its indices are of non-polar columns, and rule nothing out on a polar one.
    """
    standing = snapshot.column("standing")
    index, doubt = standing["ri"], standing["ri_sd"]
    stated = target.ri or (ladder.index_at(target.minutes) if ladder and target.minutes else None)
    places = [(stated, 0.0)] if stated else []
    if row is not None and index[row]:
        places.append((float(index[row]), float(doubt[row])))
    places = [] if is_polar else places
    near: Mask = (index == 0) | (not places)
    if row is not None:  # where there is no index to go by, the weight is a rough guide
        weight = snapshot.keys >> MW_SHIFT
        near &= np.abs(weight - weight[row]) <= _NEAR_WEIGHT + weight[row] // 5
    for place, its_doubt in places:
        near |= np.abs(index - place) <= _WINDOW_RI + _DEVIATIONS * np.hypot(doubt, its_doubt)
    return near


def _compared(snapshot: Snapshot, target: Target, rows: Ints) -> tuple[Floats, Mask]:
    """The similarity that each record would get as the target, and whether it has Q or T."""
    reference = np.zeros(MAX_MZ + 2)
    for mz, height in target.peaks.items():
        reference[mz] = height * (height >= WEAKEST_PEAK and mz >= USUAL_SCAN_START)
    peaks = snapshot.peaks("unit", rows)
    heights, theirs = FULL_SCALE * (peaks.intensity / ROOT_SCALE) ** 2, reference[peaks.mz]
    shared = np.isin(peaks.mz, target.ions) & (heights >= SHARED_ION)
    overlap, total, shares = (
        np.bincount(peaks.owner, each * peaks.mz, len(rows))
        for each in (np.sqrt(heights * theirs), heights * (theirs > 0), shared)
    )
    return 100 * overlap**2 / (total * (reference @ np.arange(len(reference))) + 1e-9), shares > 0


def _passing_for(snapshot: Snapshot, target: Target, rows: Ints) -> list[Partner]:
    """Each compound by its spectrum that is most like the target's; the most alike first."""
    similarity, shares = _compared(snapshot, target, rows)
    order = np.argsort(-similarity, kind="stable")
    rows = rows[order[(shares & (similarity >= _LEAST_SIMILARITY))[order]]]
    firsts = np.sort(np.unique(kinship(snapshot).compound[rows], return_index=True)[1])
    return [_partner(snapshot, int(row)) for row in rows[firsts]]


def _named(snapshot: Snapshot, name: str) -> Partner:
    rows = np.union1d(*rows_called(snapshot, name))
    if not len(rows):
        return Partner(name, {})
    return replace(_partner(snapshot, snapshot.row_of(best_among(snapshot, rows).key)), name=name)


def _partner(snapshot: Snapshot, row: int) -> Partner:
    made: dict[int, Partner] = snapshot.remembered("partners", dict)
    if row not in made:
        record, standing = snapshot.record_at(row), snapshot.column("standing")[row]
        made[row] = Partner(
            _common_name(record),
            record.spectrum.rounded(),
            key=str(record.key),
            ri=float(standing["ri"]) or None,
            ri_uncertainty=float(standing["ri_sd"]) or None,
        )
    return made[row]


def _common_name(record: Record) -> str:
    """What was looked up for a derivative is its parent's name."""
    facts = record.compound
    usual = facts.names[0] if facts.names and not facts.derivative else record.name
    return usual or record.label
