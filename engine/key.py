"""The 48-bit key that orders the library."""

import re
from dataclasses import dataclass

from engine.errors import InputError, quoted
from engine.formula import Formula
from engine.user_input import plain

KEY_BYTES = 6
MAX_MW = 2047
SERIALS = 4096
MW_SHIFT = 37


@dataclass(frozen=True, order=True, slots=True)
class UserKey:
    """A record's number in the library, written as 12 hex digits. Keys sort by molecular weight.

    Its 48 bits are, from the top: 11 of the nominal weight, 7 of 127 less the number of hydrogens,
    11 of 2047 less the carbons, 7 of 127 less the oxygens, and 12 of a serial, which tells apart
    the records that agree in all of those.

    >>> str(UserKey.first_for(46, Formula.parse("C2H6O")))
    '05DE7FEFE000'
    """

    value: int

    def __post_init__(self) -> None:
        if not 0 <= self.value < 1 << 48:
            raise InputError(f"a user key has 48 bits, and {self.value} does not fit")

    @staticmethod
    def parse(text: str) -> UserKey:
        digits = plain(text)
        if not re.fullmatch(r"[0-9A-Fa-f]{12}", digits):
            raise InputError(
                f"{quoted(text)} is not a user key: a key is 12 hex digits, such as 05DE7FEFE000"
            )
        return UserKey(int(digits, 16))

    @staticmethod
    def of(given: object) -> UserKey:
        """From a key, its 12 hex digits, or a record."""
        key = getattr(given, "key", given)
        return key if isinstance(key, UserKey) else UserKey.parse(str(key))

    @staticmethod
    def first_for(mw: int, formula: Formula | None) -> UserKey:
        """The key with serial 0."""
        if not 1 <= mw <= MAX_MW:
            raise InputError(f"molecular weight {mw} is outside the key's range of 1 to {MAX_MW}")
        value = mw
        for element, bits in (("H", 7), ("C", 11), ("O", 7)):
            count = formula.elements[element] if formula else 0
            value = value << bits | max(0, (1 << bits) - 1 - count)
        return UserKey(value * SERIALS)

    @property
    def mw(self) -> int:
        return self.value >> MW_SHIFT

    @property
    def hydrogens(self) -> int:
        return 127 - (self.value >> 30 & 127)

    @property
    def carbons(self) -> int:
        return 2047 - (self.value >> 19 & 2047)

    @property
    def oxygens(self) -> int:
        return 127 - (self.value >> 12 & 127)

    @property
    def serial(self) -> int:
        return self.value % SERIALS

    def with_serial(self, serial: int) -> UserKey:
        return UserKey(self.value - self.serial + serial)

    def __bytes__(self) -> bytes:
        return self.value.to_bytes(KEY_BYTES)

    def __repr__(self) -> str:
        return f"<UserKey {self}>"

    def __str__(self) -> str:
        return f"{self.value:012X}"
