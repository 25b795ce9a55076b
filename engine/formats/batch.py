"""The 1986 batch file: for each sample a name, peaks closed by `/`, and two lines of options."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from engine.errors import InputError, quoted
from engine.formats.items import Found, Item, PeakLines, Task, one_record
from engine.io.lines import Line, LineError
from engine.io.numbers import NumberReader, to_number
from engine.io.text_file import TextFile
from engine.key import MAX_MW, UserKey
from engine.problems import Problem
from engine.record import Entry
from engine.spectrum import Spectrum
from engine.user_input import number_or_none, number_text, parse_whole, plain

NAME_WIDTH = 8
_WIDTH = 4
_PAIRS_A_LINE = 8
_MOST_MW, _MOST_BETA = 9999, 100
_KEY = r"[0-9A-Fa-f]{12}"
_OPTIONS = re.compile(r"[\d\s.,A-Fa-f]+")


def read(file: TextFile) -> Iterator[Item]:
    peaks = PeakLines()
    options: list[Line] = []
    closed = ended = False
    for number, raw in file.lines():
        text = plain("|" + raw.expandtabs(NAME_WIDTH))[1:]  # the indent counts
        if not text.strip():
            continue
        if closed and len(options) < 2 and _is_options(text, first=not options):
            options.append((number, text))
            continue
        if closed:
            yield from _sample(file, peaks, options)
            peaks, options, closed = PeakLines(), [], False
        if text.strip().upper() == "END":
            ended = True
        elif peaks or _has_peaks(text) or not ended:
            if not _has_peaks(text) and len(peaks) == 1 and not _has_peaks(peaks[0][1]):
                peaks.clear()  # a title
            if len(peaks) == 1 and not _has_peaks(peaks[0][1]) and re.match(r"\s*[^\W\d]", text):
                peaks.clear()
            peaks.add(number, text.removesuffix("/"))
            closed = text.endswith("/")
    if closed:
        yield from _sample(file, peaks, options)
    elif peaks:
        yield Problem(
            f"{file.name}, line {peaks[0][0]}", "the sample's peaks are not closed by '/'"
        )


def _has_peaks(text: str) -> bool:
    return bool(re.fullmatch(r"[\d\s.]*\d[\s/]*", text[NAME_WIDTH:])) or text.endswith("/")


def _is_options(text: str, first: bool) -> bool:
    words = text.split()
    if text.endswith("/") or words[0].upper() == "END":
        return False
    return len(words) <= (4 if first else 1) and (
        words[0][0].isdigit() or bool(_OPTIONS.fullmatch(text))
    )


def _sample(file: TextFile, lines: list[Line], options: list[Line]) -> Iterator[Item]:
    start, first = lines[0]
    name, rest = _split_name(first)
    tasks = []

    def build() -> Entry:
        numbers = [x for line in [(start, rest), *lines[1:]] for x in _numbers(*line)]
        if len(numbers) % 2:
            raise LineError(lines[-1][0], "the last m/z has no intensity")
        tasks.append(_task(options, file.numbers))
        return Entry(spectrum=Spectrum(numbers[0::2], numbers[1::2]), names=(name,) if name else ())

    for item in one_record(file.name, start, name, build):
        yield replace(item, task=tasks[0]) if isinstance(item, Found) else item


def _split_name(text: str) -> tuple[str, str]:
    """The name is in columns 1 to 8, unless the line was plainly typed without regard to them."""
    name, rest = text[:NAME_WIDTH], text[NAME_WIDTH:]
    numeric = bool(re.fullmatch(r"[\d\s.]*", rest))
    if numeric and (_fixed_fields(rest) or (len(rest.split()) % 2 == 0 and " " in text[7:9])):
        return name.strip(), rest
    words = text.split()
    numbers = 0
    while numbers < len(words) - 1 and re.fullmatch(r"[\d.]+", words[-1 - numbers]):
        numbers += 1
    if not numbers and len(text.rstrip()) > NAME_WIDTH and re.match(r"[\d\s]{8}", rest):
        return name.strip(), rest  # a faulty number, which is reported as such
    split = len(words) - numbers // 2 * 2
    return " ".join(words[:split]), " ".join(words[split:])


def _fixed_fields(text: str) -> list[str] | None:
    text = text.rstrip()
    cells = [text[at : at + _WIDTH] for at in range(0, len(text), _WIDTH)]
    aligned = len(text) % (2 * _WIDTH) == 0 and all(re.fullmatch(r" *\d+", cell) for cell in cells)
    return cells if aligned else None


def _numbers(line: int, text: str) -> list[float]:
    words = text.split()
    body = text[NAME_WIDTH:] if text[:NAME_WIDTH].isspace() else text
    # A line whose indent was trimmed has its fields aligned from the right.
    cells = _fixed_fields(body) or _fixed_fields(text.strip().rjust(-(-len(text.strip()) // 8) * 8))
    if cells and not (len(words) % 2 == 0 and len(words) < len(cells) and not _only_full(cells)):
        words = [cell.strip() for cell in cells]
    return [to_number(line, word) for word in words]


def _only_full(cells: list[str]) -> bool:
    """Whether fields touch only as the format allows, by being 1000 or a larger m/z."""
    return all(int(cell) <= 1000 and cell[0] != "0" for cell in cells[1::2]) and all(
        cell.strip()[0] != "0" for cell in cells[0::2]
    )


def _task(options: list[Line], numbers: NumberReader) -> Task:
    if not options:
        return Task()
    line, text = options[0]
    try:
        low, high, first, beta = _option_words(text)
        x1, x2 = (parse_whole(word, "the MW range X1 X2", 0, _MOST_MW) for word in (low, high))
        if x1 > x2 > 0:
            raise InputError(f"the MW range {x1} to {x2} runs backwards")
        if (factor := numbers.required(beta, "beta B", lambda each: each < _MOST_BETA)) < 0:
            raise InputError(f"beta B cannot be negative, as {quoted(beta)} is")
        task = Task((x1, x2 or MAX_MW) if x1 or x2 else None, _key_or_none(first), factor or None)
        line, text = options[-1]
        return replace(task, trace=_key_or_none(text)) if len(options) == 2 else task
    except InputError as error:
        raise LineError(line, error.cause, error.hint) from None


def _option_words(text: str) -> list[str]:
    words = text.split()
    if touching := re.fullmatch(rf"([ \d]{{4}})([ \d]{{4}})({_KEY}|   0)(.*)", text):
        words = words if len(words) == 4 else [word.strip() or "0" for word in touching.groups()]
    return [*words, "0", "0", "0"][:4]


def _key_or_none(text: str) -> UserKey | None:
    return UserKey.parse(text) if text.strip().strip("0") else None


def parse_batch_beta(text: str) -> float:
    beta = number_or_none(text, lambda each: each < _MOST_BETA)
    if beta is None or not 0 <= beta < _MOST_BETA:
        raise InputError(
            f"in a batch file beta is a number from 0 to under {_MOST_BETA}, not {quoted(text)}"
        )
    return beta


def write(entries: Iterable[Entry]) -> Iterator[str]:
    return write_samples(Found(each, "") for each in entries)


def write_samples(samples: Iterable[Found]) -> Iterator[str]:
    """The format holds only 8 characters of the name, and whole numbers up to 9999."""
    for sample in samples:
        entry = sample.entry
        pairs = [f"{mz:4}{i:4}" for mz, i in reversed(entry.spectrum.rounded().items())]
        if len(pairs[0]) > 2 * _WIDTH:
            raise InputError("the batch format has no room for m/z 10000")
        rows = [
            "".join(pairs[at : at + _PAIRS_A_LINE]) for at in range(0, len(pairs), _PAIRS_A_LINE)
        ]
        name = " ".join(plain(entry.name or "").split())[:NAME_WIDTH].ljust(NAME_WIDTH)
        yield name + f"\n{'':{NAME_WIDTH}}".join(rows) + " /\n"
        yield from _option_lines(sample.task or Task())
    yield "END\n"


def _option_lines(task: Task) -> Iterator[str]:
    low, high = (min(each, _MOST_MW) for each in task.mw or (0, 0))
    beta = number_text(task.beta or 0)
    for words in ((low, high, task.first or 0, beta), (task.trace or 0,)):
        yield "".join(f" {each!s:>{_WIDTH - 1}}" for each in words) + "\n"
