"""What an imported table of retention indices will do for the library's compounds."""

from collections.abc import Iterable, Iterator, Mapping

from engine.cas import cas_or_none
from engine.errors import quoted
from engine.key import SERIALS
from engine.library.index.blocks import read_column, split_cells
from engine.library.index.compounds import compounds_among
from engine.library.index.expected_retention import estimate_among, usable_values
from engine.library.index.listed_indices import Listing, Listings, Replicates
from engine.library.index.prepared import Prepared
from engine.library.index.snapshot import Snapshot
from engine.problems import Kind, Problem

_MOST_NAMED = 50
_UNMATCHED = "matches no compound of the library; its index is kept for later records"
_COLUMNS = (
    *("structure", "formula", "inchikey", "sketch"),
    *("cas", "other_cas", "names", "name_forms", "other_names"),
)


def match_listings(
    snapshot: Snapshot | None, new: Iterable[Prepared], places: Mapping[Listing, str]
) -> tuple[int, list[Problem]]:
    """How many are of a compound that is held or new, and remarks on what is not used."""
    listings = Listings(places)
    matched, unused = set(), {}
    for replicates in _compounds(snapshot, new):
        for listing in listings.of(replicates):
            matched.add(listing)
            estimate = estimate_among(replicates)
            usable = usable_values([listing], estimate)
            if estimate and (left := [x for x in listing.unstated if x not in usable]):
                unused[listing] = (
                    f"{left[0]:g} is not used: it is far from the estimate of {estimate.value:.0f} "
                    "for non-polar phases, and the table names no such phase for it"
                )
    remarks = [
        Problem(places[each], unused[each], Kind.REMARK) for each in places if each in unused
    ]
    unmatched = [each for each in places if each not in matched]
    remarks += [
        Problem(places[each], f"{quoted(_called(each))} {_UNMATCHED}", Kind.REMARK)
        for each in unmatched[:_MOST_NAMED]
    ]
    if rest := unmatched[_MOST_NAMED:]:
        cause = f"from here on, {len(rest):,} more match no compound of the library"
        remarks.append(Problem(places[rest[0]], cause, Kind.REMARK))
    return len(matched), remarks


def _called(listing: Listing) -> str:
    return listing.name or cas_or_none(listing.cas) or listing.inchikey


def _compounds(snapshot: Snapshot | None, new: Iterable[Prepared]) -> Iterator[Replicates]:
    rows = dict(_held(snapshot)) if snapshot else {}
    serials = {key // SERIALS: key for key in rows}
    for prepared in new:  # under a key that only serves to group it with its isomers
        isomers = prepared.wanted_key.value // SERIALS
        serials[isomers] = serials.get(isomers, isomers * SERIALS - 1) + 1
        rows[serials[isomers]] = prepared.cells
    for keys in compounds_among(dict(sorted(rows.items()))):
        yield [rows[key] for key in keys]


def _held(snapshot: Snapshot) -> Iterator[tuple[int, dict[str, bytes]]]:
    keys, txn = snapshot.column("key").tolist(), snapshot.txn
    columns = {name: split_cells(name, read_column(txn, name)) for name in _COLUMNS}
    # A library of format 1 that is read as it is has no estimates.
    no_estimates = [b""] * len(keys)
    columns["own_ri"] = split_cells("own_ri", read_column(txn, "own_ri")) or no_estimates
    for row, key in enumerate(keys):
        yield key, {name: cells[row] for name, cells in columns.items()}
