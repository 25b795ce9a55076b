"""The tables of a library, and the version of its format."""

from pathlib import Path
from typing import Any

import lmdb

from engine.errors import LibraryError
from engine.library.storage import files

FORMAT_VERSION = 2
TABLES = ("meta", "names", "spectra", "stored", "unit", "index", "serials", "history")


def verified(
    env: lmdb.Environment, path: Path, *, create: bool, read_only: bool
) -> dict[str, Any] | None:
    """Refuses what is not a library of ours. Gives the tables, if that needs no wait."""
    if not env.stat()["entries"]:
        if not create:
            raise files.missing(path)
        with env.begin(write=True) as txn:
            tables = {name: env.open_db(name.encode(), txn=txn) for name in TABLES}
            txn.put(b"format", b"%d" % FORMAT_VERSION, db=tables["meta"], overwrite=False)
        return tables
    with env.begin() as txn:
        version = txn.get(b"format", db=_table(env, txn, "meta", path)) or b""
        if not version.isdigit() or not int(version):
            raise files.foreign(path)
        if int(version) > FORMAT_VERSION:
            raise LibraryError(
                f"the library at {path} has format version {int(version)}, and this msls "
                f"reads up to {FORMAT_VERSION}; install a newer msls"
            )
        tables_of(env, txn, path)
    return tables_of(env, None, path) if read_only else None


def tables_of(
    env: lmdb.Environment, txn: lmdb.Transaction[bytes] | None, path: Path
) -> dict[str, Any]:
    return {name: _table(env, txn, name, path) for name in TABLES}


def _table(
    env: lmdb.Environment, txn: lmdb.Transaction[bytes] | None, name: str, path: Path
) -> Any:
    try:
        return env.open_db(name.encode(), txn=txn, create=False)
    except lmdb.NotFoundError, lmdb.IncompatibleError:
        raise files.foreign(path) from None
