"""Write fixtures/reference-facts.json anew, after a change to the look-up or the index model."""

import json

from engine.chemistry.facts import facts_of
from engine.formats.items import Found
from engine.formats.reading import read_files
from engine.library.starter import STARTER_FACTS, STARTER_FILE


def main() -> None:
    entries = [item.entry for item in read_files([STARTER_FILE]) if isinstance(item, Found)]
    lines = ",\n".join(json.dumps(vars(facts)) for facts in facts_of(entries))
    STARTER_FACTS.write_text(f"[\n{lines}\n]\n", encoding="utf-8")


if __name__ == "__main__":
    main()
