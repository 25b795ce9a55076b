"""What mzML and mzXML share: XML that is read piece by piece, and numbers in base64."""

import base64
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO, Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from engine.errors import InputError
from engine.io.centroids import MAX_POINTS

_CHUNK = 1 << 16
LARGEST_ELEMENT = 32 * MAX_POINTS


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    return iter(partial(stream.read, _CHUNK), b"")


def elements(
    chunks: Iterable[bytes], tags: Collection[str], kind: str
) -> Iterator[tuple[str, Element]]:
    """Those with these tags, each once it is complete. It is emptied after its turn."""
    parser: Any = XMLPullParser()
    prolog, roots, held = expat.ParserCreate(), [], 0
    prolog.EntityDeclHandler = _refuse_entity
    prolog.StartElementHandler = lambda name, _: roots.append(name)
    try:
        for chunk in chunks:
            if not roots:
                with suppress(expat.ExpatError):  # the other parser meets it in its place
                    prolog.Parse(chunk)
            parser.feed(chunk)
            if (held := held + len(chunk)) > LARGEST_ELEMENT:
                raise InputError(f"a scan is past the limit of {MAX_POINTS:,} points")
            for _, element in parser.read_events():
                if (tag := element.tag.rpartition("}")[2]) in tags:
                    yield tag, element
                    element.clear()
                    held = 0
        parser.close()
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"the {kind} file is cut short or damaged ({error})") from None


def _refuse_entity(*_: object) -> None:
    raise InputError("it declares XML entities, which are never expanded")


def unpacked(text: str | None, compressed: bool) -> bytes:
    raw = base64.b64decode("".join((text or "").split()), validate=True)
    if not (raw and compressed):
        return raw
    inflater = zlib.decompressobj()
    raw = inflater.decompress(raw, 16 * MAX_POINTS + 1)
    if not inflater.eof:
        raise ValueError(f"its data are cut short, or past the limit of {MAX_POINTS:,} points")
    return raw
