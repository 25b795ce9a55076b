"""The retention indices of users' tables, kept in `meta`, and the compounds that they are of."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from hashlib import blake2b
from weakref import WeakKeyDictionary

from engine.errors import damaged
from engine.formats.items import ListedIndex
from engine.library.transaction import Transaction

_PREFIX = b"listed index/"
_SKELETON = 14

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


def listings_of(rows: Iterable[ListedIndex]) -> dict[Listing, str]:
    """One for each compound, with the place of its first row."""
    listings: dict[bytes, Listing] = {}
    places: dict[bytes, str] = {}
    for row in rows:
        new = Listing(
            row.inchikey or "",
            (row.cas or "").replace("-", ""),
            _comparable(row.name or ""),
            (row.derivative or "").replace(" ", ""),
            tuple(index.value for index in row.indices if index.phase),
            tuple(index.value for index in row.indices if not index.phase),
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
            for sign in {each.inchikey[:_SKELETON], each.cas, each.name} - {""}:
                self._by_sign[sign].append(each)

    def of(self, replicates: Replicates) -> list[Listing]:
        """The surest item that both have decides: the InChIKey, the CAS number, or a name."""
        if not self._by_sign:
            return []

        def items(*columns: str) -> set[str]:
            cells = b"\t".join(each[column] for each in replicates for column in columns)
            return set(cells.decode(errors="replace").replace("\n", "").split("\t")) - {""}

        keys, numbers = items("inchikey"), items("cas", "other_cas")
        skeletons = {key[:_SKELETON] for key in keys}
        names = set(map(_comparable, items("names", "other_names")))
        derivative = replicates[0]["structure"].decode(errors="replace").strip().partition("+")[2]

        def fits(listing: Listing) -> bool:
            if listing.derivative != derivative:  # a record may hold the derivative's structure
                is_silylated = b"Si" in replicates[0]["formula"]
                return is_silylated and not derivative and listing.name in names
            if listing.inchikey and keys:
                return listing.inchikey[:_SKELETON] in skeletons
            return listing.cas in numbers if listing.cas and numbers else listing.name in names

        signs = sorted(skeletons | numbers | names)
        named = dict.fromkeys(each for sign in signs for each in self._by_sign.get(sign, ()))
        found = list(filter(fits, named))
        # Another stereoisomer's index serves only if this one has none.
        if any(each.inchikey in keys for each in found):
            return [each for each in found if each.inchikey in keys or not each.inchikey]
        return found


_read: "WeakKeyDictionary[Transaction, Listings]" = WeakKeyDictionary()


def stored_listings(txn: Transaction) -> Listings:
    """Read once a transaction, since the index is made last, when they no longer change."""
    if txn not in _read:
        _read[txn] = Listings(_listing(value) for _, value in txn.items("meta", _PREFIX))
    return _read[txn]


def _listing(stored: bytes) -> Listing:
    try:
        inchikey, cas, name, derivative, non_polar, unstated = json.loads(stored)
        return Listing(inchikey, cas, name, derivative, tuple(non_polar), tuple(unstated))
    except (ValueError, TypeError):
        raise damaged("a listed retention index cannot be read") from None
