"""The retention indices of users' tables, kept in `meta`, and the compounds that they are of."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from hashlib import blake2b
from weakref import WeakKeyDictionary

from engine.errors import damaged
from engine.formats.items import ListedIndex
from engine.library.storage.transaction import Transaction

_PREFIX = b"listed index/"
_SKELETON = 14
_GROUPS_AT_END = re.compile(r"(?:[,(]*\d*(?:tms|tbdms|tbs|me?ox|tfa)\)?)+(?:derivative)?$")

COLUMNS_COMPARED = ("inchikey", "cas", "other_cas", "names", "other_names", "structure", "formula")

Replicates = Sequence[Mapping[str, bytes]]
"""The cells of one compound's records."""


@dataclass(frozen=True)
class Listing:
    """What a table says of one compound. An item that it does not give is empty."""

    inchikey: str
    cas: str
    name: str
    derivative: str
    non_polar: tuple[float, ...]
    unstated: tuple[float, ...]
    """The values whose phase is not known."""
    skeletons: tuple[str, ...] = ()
    """Of the substances for which the tables list its CAS number."""
    table: str = ""
    """Its file's name, unless an earlier msls stored it."""

    @property
    def parent(self) -> str:
        """The name without a derivative's groups."""
        return _GROUPS_AT_END.sub("", self.name) if self.derivative else self.name

    @property
    def address(self) -> bytes:
        """A later table's listing of the same compound replaces this one."""
        identity = f"{self.inchikey or self.cas or self.name}/{self.derivative}"
        return _PREFIX + blake2b(identity.encode(errors="replace"), digest_size=16).digest()

    def __bytes__(self) -> bytes:
        return json.dumps(astuple(self)).encode()


def _comparable(name: str) -> str:
    from engine.chemistry.synonyms import comparable  # not for a search's start-up

    return comparable(name.casefold())


def _skeletons(numbers: set[str]) -> dict[str, tuple[str, ...]]:
    from engine.chemistry.substances import with_numbers

    return {
        cas: tuple(sorted({row.inchikey[:_SKELETON] for row in rows}))
        for cas, rows in with_numbers(tuple(sorted(numbers))).items()
    }


def listings_of(rows: Iterable[ListedIndex]) -> dict[Listing, str]:
    """One for each compound, with the place of its first row."""
    listings: dict[bytes, Listing] = {}
    places: dict[bytes, str] = {}
    rows = list(rows)
    skeletons = _skeletons({row.cas for row in rows if row.cas and not row.inchikey})
    for row in rows:
        new = Listing(
            row.inchikey or "",
            (row.cas or "").replace("-", ""),
            _comparable(row.name or ""),
            (row.derivative or "").replace(" ", ""),
            tuple(index.value for index in row.indices if index.phase),
            tuple(index.value for index in row.indices if not index.phase),
            skeletons.get(row.cas or "", ()),
            row.table,
        )
        if old := listings.get(address := new.address):
            new = replace(
                old, non_polar=old.non_polar + new.non_polar, unstated=old.unstated + new.unstated
            )
        listings[address] = new
        places.setdefault(address, row.place)
    return {listing: places[address] for address, listing in listings.items()}


class Listings:
    def __init__(self, listings: Iterable[Listing]) -> None:
        self._by_sign: dict[str, list[Listing]] = defaultdict(list)
        for each in listings:
            for sign in {
                each.inchikey[:_SKELETON],
                each.cas,
                each.name,
                each.parent,
                *each.skeletons,
            } - {""}:
                self._by_sign[sign].append(each)

    def __bool__(self) -> bool:
        return bool(self._by_sign)

    def of(self, replicates: Replicates) -> list[Listing]:
        """The surest item that both have decides: the InChIKey, the CAS number, or a name."""
        if not self:
            return []
        keys, numbers = _items(replicates, "inchikey"), _items(replicates, "cas", "other_cas")
        looked_up = _items(replicates, "other_cas")
        skeletons = {key[:_SKELETON] for key in keys}
        names = set(map(_comparable, _items(replicates, "names", "other_names")))
        derivative = replicates[0]["structure"].decode(errors="replace").strip().partition("+")[2]
        if derivative:  # it has no looked-up name, and metabolite libraries write L-alanine
            names |= {
                _comparable(x[2:]) for x in _items(replicates, "names") if x[:2] in ("l-", "d-")
            }

        def fits(listing: Listing) -> bool:
            if listing.derivative != derivative:  # a record may hold the derivative's structure
                is_silylated = b"Si" in replicates[0]["formula"]
                return is_silylated and not derivative and listing.name in names
            if listing.inchikey and keys:
                return listing.inchikey[:_SKELETON] in skeletons
            if listing.skeletons and skeletons:
                trusted = looked_up or (numbers if listing.name in names else set())
                return listing.cas in trusted or not skeletons.isdisjoint(listing.skeletons)
            # A number that the tables lack says nothing against those that were looked up.
            unsure = not listing.skeletons and not _items(replicates, "cas")
            if listing.cas and numbers and not unsure:
                return listing.cas in numbers
            return listing.cas in numbers or not names.isdisjoint((listing.name, listing.parent))

        signs = sorted(skeletons | numbers | names)
        named = dict.fromkeys(each for sign in signs for each in self._by_sign.get(sign, ()))
        return list(filter(fits, named))


def of_isomer(listings: list[Listing], isomer: Replicates) -> list[Listing]:
    """Those of a compound's listings that state these very records, by the surest item."""
    keys, entered = _items(isomer, "inchikey"), _items(isomer, "cas")
    usual = {cells["other_cas"].split(b"\t")[0].strip().decode() for cells in isomer} - {""}
    names = set(map(_comparable, _items(isomer, "names")))
    return [x for x in listings if x.inchikey in keys or x.cas in entered or x.name in names] or [
        each for each in listings if each.cas in usual
    ]


def _items(replicates: Replicates, *columns: str) -> set[str]:
    cells = b"\t".join(each[column] for each in replicates for column in columns)
    return set(cells.decode(errors="replace").replace("\n", "").split("\t")) - {""}


_read: WeakKeyDictionary[Transaction, Listings] = WeakKeyDictionary()


def stored_listings(txn: Transaction) -> Listings:
    """Read once a transaction, since the index is made last, when they no longer change."""
    if txn not in _read:
        _read[txn] = Listings(_listing(value) for _, value in txn.items("meta", _PREFIX))
    return _read[txn]


def _listing(stored: bytes) -> Listing:
    try:
        inchikey, cas, name, derivative, non_polar, unstated, *later = json.loads(stored)
        values = map(tuple, (non_polar, unstated, *later[:1]))
        return Listing(inchikey, cas, name, derivative, *values, *later[1:])  # type: ignore[arg-type]
    except ValueError, TypeError:
        raise damaged("a listed retention index cannot be read") from None
