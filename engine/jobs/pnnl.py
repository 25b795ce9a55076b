"""Bringing in PNNL's library of metabolites, with what its file leaves unsaid."""

import io
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from engine.chemistry.derivatives import UNKNOWN, derivative_of, written
from engine.errors import InputError, os_cause, quoted
from engine.formats.items import Found, Item
from engine.formats.reading import read_stream
from engine.formula import Formula
from engine.io.read_options import ReadOptions
from engine.jobs.fetching import Release, is_url, path_of
from engine.library.bulk import take_in
from engine.problems import Kind, Problem
from engine.progress import Progress, no_progress, part_of
from engine.record import Entry, with_items
from engine.restricted import announce

if TYPE_CHECKING:
    from engine.chemistry.structure import Structure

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
_LEAST_SILYL = 50
_CLUSTER = 3
_MISNAMED = {"carbonate ion": "reagent artefact"}
"""Silylated carbonate weighs 206. This has m/z 220 and 235, and comes with methoximation."""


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
    announce("fetch a library")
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
    from engine.chemistry.structure import read_structure

    for item in items:
        if not isinstance(item, Found):
            yield item
            continue
        entry, added = item.entry, [("License", _LICENCE)]
        if name := _MISNAMED.get(entry.name or ""):
            yield Problem(item.place, f"it is taken as {quoted(name)}", Kind.REMARK)
            comment = f"PNNL calls it {entry.name}, but it has ions too heavy for that"
            fields = tuple(each for each in entry.fields if each[0] == "RetentionTime")
            entry = Entry(
                fields=fields,
                spectrum=entry.spectrum,
                names=(name,),
                comment=comment,
                retention=entry.retention,
            )
        structure = read_structure(entry.field("SMILES") or "")
        formula = structure and structure.formula
        if structure and formula and (groups := _unstated_groups(entry, structure, formula)):
            added.append(("Derivative_type", groups))
        entry = with_items(entry, fields=(*entry.fields, *added))
        yield Found(entry, item.place, came_from="PNNL metabolites 2019-10-15")


def _unstated_groups(entry: Entry, parent: Structure, formula: Formula) -> str | None:
    """The standards were methoximated and silylated, so weaker signs will do than in an import."""
    from engine.chemistry.derivatised import derivatised

    peaks, mass = entry.spectrum.rounded(), formula.nominal_mass
    did_not_react = 0 <= max(peaks) - mass <= _CLUSTER
    if did_not_react or derivative_of(entry, formula) not in (None, UNKNOWN):
        return None
    # The silyl ion itself, or one group's derivative less a methyl.
    has_silyl = max(peaks.get(73, 0), peaks.get(mass + 72 - 15, 0)) >= _LEAST_SILYL
    groups = ["MEOX", "TMS"] if has_silyl else ["MEOX"]
    return written({each: None for each in groups if derivatised(parent.mol, each)})
