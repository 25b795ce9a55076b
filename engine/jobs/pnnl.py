"""Bringing in PNNL's library of metabolites, with what its file leaves unsaid."""

import io
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from engine.chemistry.derivatives import UNKNOWN, derivative_of, written
from engine.errors import InputError, os_cause
from engine.formats.items import Found, Item
from engine.formats.reading import read_stream
from engine.io.read_options import ReadOptions
from engine.jobs.fetching import Release, is_url, path_of
from engine.library.bulk import take_in
from engine.progress import Progress, no_progress, part_of
from engine.record import Entry, with_items

_FILE = "PNNLMetV20191015.msp"
PNNL_URL = (
    "https://raw.githubusercontent.com/EMSL-Computing/CoreMS/"
    f"58f0997aaf9d01183a47c9dabd4d114dffe9a247/corems/molecular_id/data/{_FILE}"
)
PNNL_TERMS = (
    "These spectra are from Pacific Northwest National Laboratory, and come with its program "
    "CoreMS under Battelle's BSD-2-Clause licence. Their retention indices are on the FAME scale."
)
_SHA256 = "c1a8d69603399f99cbef759e7b24e5427f9c5231bd4f9f20cd723556bdd973e1"
_BYTES = 1_513_003
_LICENCE = "BSD-2-Clause"
_SILYL_ION, _LEAST_SILYL = 73, 50
_CLUSTER = 3


def fetch_metabolites(source: str = PNNL_URL, progress: Progress = no_progress) -> Release:
    """Read from a URL or a file. Nothing is stored yet."""
    name, content = _content(source, part_of(progress, 0, 0.3))
    # Git may have given a copy Windows' line ends.
    if sha256(content.replace(b"\r\n", b"\n")).hexdigest() != _SHA256:
        raise InputError(
            f"{name}: it is not PNNL's {_FILE}, or it has been changed or cut short, since its "
            "SHA-256 digest differs. The library is unchanged. An import takes any other file"
        )
    reading = ReadOptions(decimal="point", ri_scale="fame")
    items = read_stream(name, io.BytesIO(content), reading, part_of(progress, 0.3, 1))
    intake = take_in(_completed(items))
    return Release(intake, Counter({_LICENCE: len(intake.ready)}))


def _content(source: str, progress: Progress) -> tuple[str, bytes]:
    if not is_url(source):
        path = Path(path_of(source)).expanduser()
        try:
            with path.open("rb") as file:
                return str(path), file.read(2 * _BYTES)
        except OSError as error:
            raise InputError(f"{path}: {os_cause(error)}") from None
    from engine.io.download import download

    target = io.BytesIO()
    try:
        download(source, target, _BYTES, progress)
    except InputError as error:
        raise InputError(
            f"cannot download {source}: {error}. The library is unchanged. Download that file "
            "elsewhere, copy it here, and fetch PNNL's library from the copy"
        ) from None
    return source, target.getvalue()


def _completed(items: Iterator[Item]) -> Iterator[Item]:
    for item in items:
        if not isinstance(item, Found):
            yield item
            continue
        fields = (*item.entry.fields, ("License", _LICENCE))
        if groups := _unstated_groups(item.entry):
            fields += (("Derivative_type", groups),)
        entry = with_items(item.entry, fields=fields)
        yield Found(entry, item.place, came_from="PNNL metabolites 2019-10-15")


def _unstated_groups(entry: Entry) -> str | None:
    """Every standard was methoximated and silylated, so weaker signs will do than in an import."""
    from engine.chemistry.derivatised import derivatised
    from engine.chemistry.structure import read_structure

    structure = read_structure(entry.field("SMILES") or "")
    if not (structure and structure.formula):
        return None
    if derivative_of(entry, structure.formula) not in (None, UNKNOWN):
        return None
    peaks = entry.spectrum.rounded()
    if 0 <= max(peaks) - structure.formula.nominal_mass <= _CLUSTER:  # it did not react
        return None
    groups = ["MEOX", "TMS"] if peaks.get(_SILYL_ION, 0) >= _LEAST_SILYL else ["MEOX"]
    return written({each: None for each in groups if derivatised(structure.mol, each)})
