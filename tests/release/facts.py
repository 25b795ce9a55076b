"""What is noted of a result: its names and its telling values, but no area and no score."""

import csv
import io
from contextlib import suppress
from functools import cache
from pathlib import Path

import openpyxl

_TELLING = """
    name key target compound formula mode method verdict decision origin grade rank flags result
    unit chart passed added already_held not_ei removed restored records sound rt_min ri amount
    internal_standard curve_weighting through_origin
"""
TELLING = frozenset(_TELLING.split())


def with_and_without(templates, run):
    """Each template alone, and with each addition for its dots: does that make any difference?"""
    seen, run = {}, cache(run)
    for template, additions in templates.items():
        plain = " ".join(template.replace("...", "").split())
        seen.setdefault(plain, run(plain)[0])
        for added in filter(None, additions.split("|")):
            facts, outcome = run(line := template.replace("...", added))
            seen[line] = facts | {"added": added, "differs": outcome != run(plain)[1]}
    return seen


def json_names(value, path=""):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"{path}{name}"
            yield from json_names(inner, f"{path}{name}.")
    elif isinstance(value, list):
        for inner in value:
            yield from json_names(inner, path)


def telling_values(rows):
    """By name, a value for each row. Of a list within a row, such as its hits, only the first."""
    flat = [dict(_telling(row, "")) for row in rows]
    names = dict.fromkeys(name for row in flat for name, value in row.items() if value is not None)
    return {name: [row.get(name) for row in flat] for name in names}


def _telling(row, path):
    for name, value in row.items():
        inner = value[0] if isinstance(value, list) and value else value
        if isinstance(inner, dict):
            yield from (each for each in _telling(inner, f"{path}{name}.") if "name" in each[0])
        elif name in TELLING:
            yield f"{path}{name}", _rounded(value)


def _rounded(value):
    with suppress(TypeError, ValueError):
        if not isinstance(value, int) and len(str(value)) != 12:  # a key may look like a number
            return float(f"{float(value):.4g}")
    return value if value != "" and value != [] else None


def written():
    """The files that a case has written."""
    return sorted(Path().glob("out*"))


def tables_in(paths):
    """The rows of each table among the files, by its name."""
    for path in paths:
        if path.suffix == ".xlsx":
            for sheet in openpyxl.load_workbook(path):
                yield f"{path} {sheet.title}", list(map(list, sheet.values))
        elif path.suffix in (".csv", ".tsv"):
            yield path.name, rows_of(path.read_text("utf-8-sig"), ",\t"[path.suffix == ".tsv"])


def rows_of(text, between=","):
    return list(csv.reader(io.StringIO(text), delimiter=between))


def table_facts(tables):
    headings, values = {}, {}
    for place, (top, *rows) in tables:
        headings[place] = top
        for name, each in telling_values(dict(zip(top, row, strict=False)) for row in rows).items():
            values[f"{place} {name}"] = each
    return {"headings": headings, "values": values}
