"""Bringing a library of an earlier format up to the present one."""

from engine.library.layout import FORMAT_VERSION
from engine.library.rebuilding import rebuild_all
from engine.library.transaction import FORMAT_KEY
from engine.library.writer import Writer
from engine.progress import Progress

_ENTERED_TABLES = ("meta", "names", "spectra", "serials", "history")


def migrate(writer: Writer, progress: Progress) -> list[str]:
    """From format 1, which has no checksums and less in its index. Returns what is unreadable."""
    txn = writer.txn
    if txn.version == FORMAT_VERSION:  # another program has done it meanwhile
        return []
    for table in _ENTERED_TABLES:
        for key in [key for key, _ in txn.raw_items(table)]:
            txn.put(table, key, txn.get_raw(table, key) or b"")
    txn.put_raw("meta", FORMAT_KEY, b"%d" % FORMAT_VERSION)
    txn.version = FORMAT_VERSION
    return rebuild_all(writer, progress).unreadable
