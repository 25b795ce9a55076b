"""Each compound's measured retention index beside the literature's, as journals ask."""

from collections.abc import Mapping

from engine.rows import RUN
from engine.runs import Finding
from tui.reports.html.findings import title_of
from tui.reports.html.parts import Row, Table

_COLUMNS = tuple(map(RUN.column, ("ri", "ri_literature", "ri_literature_source")))


def index_tables(shown: Mapping[int, Finding]) -> list[Table]:
    """None unless some row has both."""
    _, published, source = _COLUMNS
    named = {n: each for n, each in shown.items() if each.name and each.entry.ri and each.counts}
    if not any(map(published.value, named.values())):
        return []
    rows = [
        Row(
            {"No.": str(number), "Name": title_of(each)}
            | {column.shown.heading: column.text_of(each) for column in _COLUMNS if column.shown}
        )
        for number, each in named.items()
    ]
    return [Table(rows, ("Name", source.shown.heading if source.shown else ""))]
