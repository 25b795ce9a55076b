"""Loading many spectra into the library, in one transaction."""

import gc
from array import array
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from itertools import batched, chain, islice

import numpy as np
from numpy.typing import NDArray

from engine import provenance
from engine.chemistry.facts import BATCH_SIZE, facts_of
from engine.errors import InputError
from engine.formats.ionisation import why_not_ei
from engine.formats.items import Found, IndexTable, Item, ListedIndex
from engine.key import UserKey
from engine.library.batches import Describe, Packed, Shelf, packed
from engine.library.doubts.doubt import Doubt
from engine.library.doubts.examining import doubts_about
from engine.library.index.listed_indices import Listing, listings_of
from engine.library.index.prepared import Prepared, prepare
from engine.library.index.snapshot import Snapshot
from engine.library.listing_matches import match_listings
from engine.library.writer import Writer
from engine.limits import MAX_RECORDS
from engine.problems import Kind, Problem
from engine.progress import Progress
from engine.record import Entry, as_entered

_MANY = 2 * BATCH_SIZE


@dataclass
class Intake:
    """Spectra that have been read and checked, but not yet stored."""

    ready: Shelf = field(default_factory=Shelf)
    problems: list[Problem] = field(default_factory=list)
    not_ei: int = 0
    listed: list[ListedIndex] = field(default_factory=list)
    """The rows of tables of retention indices."""


@dataclass
class ImportSummary:
    """What an import or a fetch did.

    `added` counts the spectra that were stored, or in a dry run would be. The others were
    `already_held` by the library, said that they were `not_ei`, or were `refused` as faulty.
    `problems` has each fault and remark, and `needs_a_look` those of them that are about a spectrum
    which is stored though something in it looks wrong. `mw_estimated` counts the added spectra
    whose molecular weight had to be guessed, since they state neither a formula nor a weight.
    """

    problems: list[Problem]
    not_ei: int
    keys: list[UserKey] = field(default_factory=list)
    """Of the records added; empty in a dry run."""
    added: int = 0
    already_held: int = 0
    unexplained: int = 0
    """Added, though they have strong peaks above their molecular weight, as derivatives do."""
    mw_estimated: int = 0
    contradicted: int = 0
    """Added, though their structure disagrees with their formula or their InChIKey."""
    indices_listed: int = 0
    """The compounds to which a table gave a retention index."""
    indices_matched: int = 0
    """Of those, the ones that the library has."""
    dry_run: bool = False
    licences: Counter[str] = field(default_factory=Counter)
    """Of a fetched release: how many of its records have each."""

    def __repr__(self) -> str:
        listed = f", {self.indices_listed} indices listed" if self.indices_listed else ""
        return (
            f"<ImportSummary: {self.added} added, {self.already_held} already held, "
            f"{self.not_ei} not EI, {self.refused} refused{listed}>"
        )

    @property
    def refused(self) -> int:
        return sum(problem.refused for problem in self.problems)

    @property
    def needs_a_look(self) -> list[Doubt]:
        return [problem for problem in self.problems if isinstance(problem, Doubt)]

    @property
    def other_problems(self) -> list[Problem]:
        return [problem for problem in self.problems if not isinstance(problem, Doubt)]

    def count(self, place: str, prepared: Prepared) -> None:
        """Internal. `place` is unused, and stays because a release had it."""
        self.added += 1
        self.unexplained += prepared.unexplained
        self.contradicted += bool(prepared.contradiction)
        self.mw_estimated += prepared.mw_is_estimate


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Records hold no cycles, and the collector would go over them all again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def take_in(
    items: Iterable[Item], *, keep_non_ei: bool = False, describe: Describe | None = None
) -> Intake:
    """Check the spectra, and work out all that will be stored. `describe` replaces `facts_of`."""
    intake, refusals = Intake(), list[Problem]()
    entries = (
        (each.place, each.came_from or each.short_place, as_entered(_named(each)))
        for each in _spectra_among(items, intake, keep_non_ei)
    )
    with closing(_packed(entries, describe)) as batches:
        for batch in batches:
            intake.ready.add(batch)
            refusals += batch.refusals
            if len(intake.ready) > MAX_RECORDS:
                raise InputError(
                    f"{intake.ready[-1].place}: past the limit of {MAX_RECORDS:,} records a library"
                )
    _leave_out_broken_files(intake)
    intake.problems += refusals
    return intake


def _spectra_among(items: Iterable[Item], intake: Intake, keep_non_ei: bool) -> Iterator[Found]:
    """Every other item is noted in the intake."""
    for item in items:
        if isinstance(item, IndexTable):
            intake.listed += item.rows
            intake.problems += item.faults
        elif isinstance(item, Problem):
            intake.problems.append(item)
        elif not keep_non_ei and why_not_ei(item.entry):
            intake.not_ei += 1
        else:
            yield item


def _packed(
    entries: Iterator[tuple[str, str, Entry]], describe: Describe | None
) -> Generator[Packed]:
    """Helpers are worth starting only for a long import."""
    first = list(islice(entries, _MANY))
    batches = batched(chain(first, entries), BATCH_SIZE, strict=False)
    if len(first) == _MANY and not describe:
        from engine.library.helper_processes import packed_in_order

        yield from packed_in_order(batches)
    else:
        yield from (packed(each, describe or facts_of) for each in batches)


def _named(found: Found) -> Entry:
    """A record needs a name, and a bare table has none but its file's."""
    return found.entry if found.entry.names else replace(found.entry, names=(found.short_place,))


def _leave_out_broken_files(intake: Intake) -> None:
    """A damaged archive can give plausible but wrong numbers before its checksum is reached."""
    problems, intake.problems = intake.problems, []
    for problem in problems:
        intake.problems.append(problem)
        if problem.kind is not Kind.BROKEN_OFF:
            continue
        inside = tuple(problem.place.rsplit(", line ", 1)[0] + then for then in (",", "/"))
        kept = [at for at, each in enumerate(intake.ready) if not each.place.startswith(inside)]
        if dropped := len(intake.ready) - len(kept):
            cause = f"the {dropped} spectra read from it before that were left out too"
            intake.problems.append(Problem(problem.place, cause, Kind.REMARK))
            intake.ready = intake.ready.only(kept)


@_without_collecting()
def add_new(writer: Writer, intake: Intake, progress: Progress) -> ImportSummary:
    summary = ImportSummary(list(intake.problems), intake.not_ei)
    snapshot = Snapshot(writer.txn, {})
    new = _new(intake, snapshot.column("digest"), summary)
    for listing in _listings(snapshot, intake, new, summary):
        if writer.txn.get("meta", listing.address) != bytes(listing):
            writer.set(listing.address, bytes(listing))
    keyed = array("q")
    for at, wanted in enumerate(map(int, new.rows["wanted_key"])):
        try:
            summary.keys.append(writer.new_key(UserKey(wanted)))
            keyed.append(at)
        except InputError as error:
            summary.problems.append(Problem.of(new[at].place, error))
    new, keys = new.only(keyed), summary.keys
    # Before any is written, since the snapshot must show the library without them.
    summary.problems += doubts_about(new, keys, snapshot)
    del snapshot
    when = provenance.now()
    for number, at in enumerate(np.argsort([each.value for each in keys])):
        progress(number / len(keys))
        each = new[at]
        writer.put(keys[at], each.prepared, provenance.Provenance(each.came_from, when))
        summary.count(each.place, each.prepared)
    return summary


@_without_collecting()
def preview(snapshot: Snapshot | None, intake: Intake, doubts_held: bool = False) -> ImportSummary:
    """What `add_new` would do. None stands for a library that is yet to be made.

    With `doubts_held`, the spectra that the library holds already are examined too.
    """
    summary = ImportSummary(list(intake.problems), intake.not_ei, dry_run=True)
    held = np.zeros(0, "V16") if snapshot is None else snapshot.column("digest")
    new = _new(intake, held, summary)
    for each in new:
        summary.count(each.place, each.prepared)
    _listings(snapshot, intake, new, summary)
    examined = intake.ready if doubts_held else new
    summary.problems += doubts_about(examined, (), snapshot)
    return summary


def _listings(
    snapshot: Snapshot | None,
    intake: Intake,
    new: Shelf,
    summary: ImportSummary,
) -> list[Listing]:
    places = listings_of(intake.listed)
    if places:
        summary.indices_listed = len(places)
        summary.indices_matched, unused = match_listings(
            snapshot, (x.prepared for x in new), places
        )
        summary.problems += unused
    return list(places)


def holds(snapshot: Snapshot, entry: Entry) -> bool:
    return prepare(entry).cells["digest"] in snapshot.column("digest").tolist()


def _new(intake: Intake, held: NDArray[np.void], summary: ImportSummary) -> Shelf:
    # Twins that an export lists under two keys were entered twice on purpose.
    rows = intake.ready.rows
    halves = rows["digest"].copy().view(np.int64).reshape(-1, 2)
    identities = np.column_stack([rows["wanted_key"], halves])
    firsts = np.sort(np.unique(identities, return_index=True, axis=0)[1])
    new = firsts[~np.isin(rows["digest"][firsts].view("S16"), held.view("S16"))]
    summary.already_held += len(rows) - len(new)
    return intake.ready.only(new)
