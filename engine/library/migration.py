"""Bringing a library of an earlier format up to the present one."""

from zlib import crc32

from engine.library.rebuilding import rebuild_all
from engine.library.storage.layout import FORMAT_VERSION
from engine.library.storage.transaction import FORMAT_KEY
from engine.library.writer import Writer
from engine.progress import Progress

_ENTERED_TABLES = ("meta", "names", "spectra", "serials", "history")


def migrate(writer: Writer, progress: Progress) -> list[str]:
    """From format 1, which has no checksums and less in its index. Returns the damage found."""
    txn = writer.txn
    if txn.version == FORMAT_VERSION:  # another program has done it meanwhile
        return []
    peaks = {key: crc32(value) for key, value in txn.raw_items("unit")}
    for table in _ENTERED_TABLES:
        for key in [key for key, _ in txn.raw_items(table)]:
            txn.put(table, key, txn.get_raw(table, key) or b"")
    txn.put_raw("meta", FORMAT_KEY, b"%d" % FORMAT_VERSION)
    txn.version = FORMAT_VERSION
    faults = [f"{each}; it was set aside" for each in rebuild_all(writer, progress).unreadable]
    # From now on a checksum vouches for each spectrum, so this is the last chance to doubt one.
    return faults + [
        f"record {key.hex().upper()}: its spectrum may have changed since it was stored"
        for key, value in txn.items("unit")
        if peaks.get(key) != crc32(value)
    ]
