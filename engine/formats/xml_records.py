"""The records of an XML text, one at a time. No entity is expanded, and nothing is fetched."""

import re
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from engine.io.lines import LineError
from engine.io.text_file import TextFile
from engine.limits import MAX_RECORD_BYTES

# The text is decoded already, and some programs misspell this or put a blank line before it.
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>\n]*>")
_DEEPEST = 100


def records(file: TextFile, tags: Collection[str]) -> Iterator[tuple[int, Element]]:
    """Each outermost element with one of these tags, and its line. Tags lose their prefixes."""
    reader, held = _Reader(tags), 0
    for number, chunk in enumerate(file.chunks()):
        progress = reader.passed
        reader.feed(chunk if number else _DECLARATION.sub(r"\1", chunk))
        held = held + len(chunk) if reader.passed == progress else 0
        if held > MAX_RECORD_BYTES:
            cause = f"a record is past the limit of {MAX_RECORD_BYTES >> 20} MB"
            raise LineError(reader.line, cause)
        yield from reader.taken()
    reader.feed("", is_last=True)
    yield from reader.taken()


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


class _Reader:
    def __init__(self, tags: Collection[str]) -> None:
        self.line, self.passed = 1, 0
        self._tags, self._depth, self._record_depth = tags, 0, 0
        self._tree: TreeBuilder | None = None
        self._done: list[tuple[int, Element]] = []
        self._fault: LineError | None = None
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._refuse

    def feed(self, text: str, is_last: bool = False) -> None:
        try:
            self._parser.Parse(text.encode("utf-8", "replace"), is_last)
        except expat.ExpatError as error:
            cause = f"the XML is cut short or damaged ({expat.ErrorString(error.code)})"
            self._fault = LineError(error.lineno, cause)

    def taken(self) -> Iterator[tuple[int, Element]]:
        done, self._done = self._done, []
        yield from done
        if self._fault:
            raise self._fault

    def _refuse(self, *_: object) -> None:
        cause = "it has a DOCTYPE, which this format never has; msls expands no XML entities"
        raise LineError(self._parser.CurrentLineNumber, cause)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise LineError(self._parser.CurrentLineNumber, "the XML is nested too deeply")
        if self._tree is None and _local(tag) in self._tags:
            self._tree, self._record_depth = TreeBuilder(), self._depth
            self.line = self._parser.CurrentLineNumber
        if self._tree is not None:
            self._tree.start(_local(tag), attributes)

    def _text(self, text: str) -> None:
        if self._tree is not None:
            self._tree.data(text)

    def _end(self, tag: str) -> None:
        if self._tree is not None:
            element = self._tree.end(_local(tag))
            if self._depth == self._record_depth:
                self._done.append((self.line, element))
                self._tree = None
        self.passed += self._tree is None
        self._depth -= 1
