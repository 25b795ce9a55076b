"""The index's columns, and the form of their cells. storage/FORMAT.md says what each holds."""

from typing import Any

import numpy as np

from engine.library.index.derived_items import (
    LONGEST_CLUSTER,
    MOST_REARRANGEMENTS,
)
from engine.library.index.reduced_spectrum import SLOTS
from engine.library.index.sketch import SKETCH_SIZE
from engine.user_input import plain

ARRAY_COLUMNS: dict[str, np.dtype[Any]] = {
    "key": np.dtype("<i8"),
    "ions": np.dtype(
        [("molecular", "<u2"), ("top", "<u2"), ("strong_top", "<u2"), ("base", "<u2", 2)]
    ),
    "rearrangements": np.dtype(
        [("mz", "<u2", MOST_REARRANGEMENTS), ("intensity", "<u2", MOST_REARRANGEMENTS)]
    ),
    "cluster": np.dtype([("top", "<u2"), ("intensity", "<u2", LONGEST_CLUSTER)]),
    "digest": np.dtype("V16"),
    "sketch": np.dtype(("u1", SKETCH_SIZE)),
    "low_energy": np.dtype("u1"),
    "reduced": np.dtype(("<u2", SLOTS)),
    "strongest": np.dtype(("<u2", 3)),
    "compound": np.dtype(("<u2", 2)),
    "own_quality": np.dtype("<f4"),
    "own_ri": np.dtype([("measured", "<f4"), ("estimate", "<f4"), ("sd", "<f4"), ("source", "u1")]),
    "familiarity": np.dtype("u1"),
    "standing": np.dtype(
        [("quality", "<f4"), ("ri", "<f4"), ("ri_sd", "<f4"), ("ri_source", "u1")]
    ),
}
TEXT_COLUMNS = (
    "names",
    "formula",
    "cas",
    "structure",
    "other_names",
    "other_cas",
    "inchikey",
    "smiles",
    "name_forms",
    "source",
)
"""Each cell is one line of UTF-8."""
COLUMNS = (*ARRAY_COLUMNS, *TEXT_COLUMNS)
OWN_COLUMNS = tuple(name for name in COLUMNS if name not in ("key", "compound", "standing"))
"""Those that depend on no other record."""


Cells = dict[str, bytes]
"""One record's, by column."""


def searchable(text: str) -> bytes:
    """Text as the name column holds it: without letter case, and with single spaces."""
    return " ".join(plain(text).casefold().split()).encode(errors="replace")
