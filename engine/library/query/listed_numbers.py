"""The records that the tables tie to a CAS number which no record bears."""

import numpy as np

from engine.arrays import Ints
from engine.chemistry.short_names import NUMBERS, number_of
from engine.chemistry.substances import Substance, with_numbers, with_skeleton
from engine.chemistry.synonyms import comparable, handbook_name, states_stereo, without_stereo
from engine.library.index.snapshot import Snapshot
from engine.library.index.stereoisomers import FLAT
from engine.library.query.text_columns import rows_holding, text_cells


def skeletons_of(cas: str) -> set[bytes]:
    return {row.inchikey[:14].encode() for row in with_numbers((cas,)).get(cas, ())}


def rows_listed(snapshot: Snapshot, cas: str) -> Ints:
    """Those of its skeleton that state no other stereoisomer. Derivatives are among them."""
    keys, looked_up, entered, names = (
        text_cells(snapshot, column) for column in ("inchikey", "other_cas", "cas", "names")
    )

    def fits(listed: Substance, row: int) -> bool:
        called = names[row].decode(errors="replace").split("\t")
        if cas in NUMBERS.values() and cas in map(number_of, called):
            return True
        if listed.has_number_of_one_isomer and listed.cas != cas:  # it lists all its isomers'
            return comparable(handbook_name(cas)) in set(map(comparable, called)) - {""}
        own = (looked_up[row].split(b"\t")[0] or entered[row]).decode(errors="replace")
        if own == listed.cas.replace("-", ""):
            return True
        if listed.has_number_of_one_isomer:  # any trivial name may be another isomer's
            return keys[row][15:23] == FLAT and not any(
                name.isalpha() or states_stereo(name) or number_of(name) for name in called
            )
        if not listed.is_stereoisomer:  # L-menthol is menthol, but neomenthol is not
            plain = {comparable(without_stereo(name)) for name in called}
            if not plain.isdisjoint(listed.comparable_names[:1]):
                return True
        if (block := keys[row][15:23]) not in (FLAT, b""):
            return block == listed.inchikey[15:23].encode()
        others = with_skeleton(listed.inchikey[:14])
        return not any(each.is_stereoisomer and each.cas.replace("-", "") == own for each in others)

    found = {
        row
        for listed in with_numbers((cas,)).get(cas, ())
        for row in rows_holding(snapshot, "inchikey", b"\n" + listed.inchikey[:14].encode())
        if fits(listed, row)
    }
    return np.array(sorted(found), np.intp)
