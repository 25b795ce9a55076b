"""A record that does not state its structure is given that of its compound's other records.

Otherwise a library without InChIKeys would take them from every hit whose best spectrum it has.
"""

import re
from dataclasses import replace

from engine.library.storage.codec import StoredRecord, stored_form
from engine.record import with_items

_STEREO_MARKS = re.compile(r"[@/\\]")
_WITHOUT_STEREO = "UHFFFAOYSA"


def lacks_identity(stored: StoredRecord) -> bool:
    return b'"inchikey":' not in stored.names


def with_identity_of(lender: StoredRecord, stored: StoredRecord) -> StoredRecord:
    """The two may be stereoisomers, so only the skeleton is lent."""
    theirs, own = lender.record, stored.record
    if not theirs.inchikey or theirs.compound.derivative != own.compound.derivative:
        return stored
    inchikey, smiles = theirs.inchikey, theirs.smiles or ""
    if _STEREO_MARKS.search(smiles) or not smiles:
        inchikey = f"{inchikey[:14]}-{_WITHOUT_STEREO}-{inchikey[-1]}"
    facts = replace(own.compound, inchikey=inchikey)
    if smiles and not own.smiles:
        facts = replace(facts, smiles=_STEREO_MARKS.sub("", smiles), smiles_is_looked_up=True)
    lent = stored_form(with_items(own, compound=facts, inchikey=inchikey))
    return replace(lent, standing=stored.standing)
