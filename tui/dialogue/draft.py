"""A record being entered or changed: stage 2, item by item."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.cas import check_digit, parse_cas
from engine.chemistry import stated_structures, with_smiles
from engine.errors import InputError
from engine.formula import Formula
from engine.io import possible_index
from engine.key import UserKey
from engine.record import Entry
from engine.retention import SLOT_COLUMNS, RetentionIndex, in_slots
from engine.spectrum import Spectrum
from engine.user_input import parse_number, plain
from tui.dialogue.output import FORMULA_HELP
from tui.dialogue.peak_editing import edit_peaks
from tui.dialogue.questions import Choice
from tui.dialogue.session import Session
from tui.dialogue.spectra import ask_entry
from tui.dialogue.typed_spectrum import filled_from
from tui.reports.galleries import entries_gallery

_NOT_YET = Spectrum([1], [1])
_NONE = "U"


class Draft:
    """At each item's prompt, Enter alone keeps what is there."""

    def __init__(self, session: Session, entry: Entry | None = None) -> None:
        self.session = session
        self.entry = entry or Entry(spectrum=_NOT_YET)

    @property
    def has_spectrum(self) -> bool:
        return self.entry.spectrum is not _NOT_YET

    def ask_names(self) -> None:
        def parse(line: str) -> tuple[str, ...]:
            parts = re.split(r"[¥￥\\]", line.rstrip("/／"))
            names = tuple(filter(None, map(str.strip, parts))) or self.entry.names
            if not names:
                raise InputError("a record needs a name")
            return names

        names = self.session.ask(
            "ENTER SUBSTANCE NAME",
            parse,
            "One name, or several with ¥ or \\ between them. The closing / may be left out.",
            present=" ¥ ".join(self.entry.names),
        )
        self.entry = replace(self.entry, names=names)

    def ask_cas(self) -> None:
        cas = self.session.ask(
            "ENTER CAS NUMBER",
            lambda line: _kept_or(line, self.entry.cas, parse_cas),
            "Such as 64-17-5 or 64175; U if there is none.",
            present=self.entry.cas or "",
        )
        if cas and check_digit(cas) != cas[-1]:
            self.session.note(
                f"WARNING: the check digit of {cas} should be {check_digit(cas)}. "
                "It is kept as typed; item 2 corrects it."
            )
        self.entry = replace(self.entry, cas=cas)

    def ask_formula(self) -> None:
        smiles: str | None = None

        def parse(line: str) -> str:
            nonlocal smiles
            try:
                formula, smiles = Formula.parse(line), None
            except InputError:
                if self.session.classic or not (found := _as_structure(line)):
                    raise
                formula, smiles = found
            UserKey.first_for(formula.nominal_mass, formula)
            return str(formula)

        def parse_or_keep(line: str) -> str | None:
            if not line and not (self.entry.formula or self.has_spectrum):
                raise InputError("a record needs a formula; type U if it is unknown")
            return _kept_or(line, self.entry.formula, parse)

        formula = self.session.ask(
            "ENTER MOLECULAR FORMULA",
            parse_or_keep,
            f"{FORMULA_HELP} With U for unknown, the weight is estimated from the spectrum.",
            present=self.entry.formula or "",
        )
        self.entry = replace(self.entry, formula=formula)
        if smiles and formula:
            self._set_structure(smiles)
        if (composition := self.entry.composition) and not self.session.classic:
            self.session.note(f"READ AS {composition}, MW {composition.nominal_mass}")

    def ask_spectrum(self) -> None:
        if self.has_spectrum:
            edit_peaks(self.session, self.entry.spectrum, self._set_spectrum)
        else:
            self.entry = filled_from(self.session, self.entry, ask_entry(self.session))
            self._set_spectrum(self.entry.spectrum)

    def ask_retention(self) -> None:
        slots = in_slots(self.entry.retention)

        def parse(line: str) -> tuple[RetentionIndex, ...]:
            words = re.split(r"[\s;]+|,\s+", plain(line).removesuffix("/").strip()) if line else []
            if len(words) == 1 and words[0].count(",") > 1:
                words = words[0].split(",")
            if len(words) > len(slots):
                raise InputError(f"there are only {len(slots)} retention indices")
            indices = list(self.entry.retention)
            for word, old, column in zip(words, slots, SLOT_COLUMNS, strict=False):
                value = parse_number(word, "a retention index", possible_index)
                if old and value != old.value:
                    indices.remove(old)
                if value and not (old and value == old.value):
                    indices.append(RetentionIndex(value, old.column if old else column))
            return tuple(indices)

        retention = self.session.ask(
            "ENTER RETENTION INDEX: 1 OV-1  2 PEG-20M  3 THERMON-3000  4 AND 5 FREE",
            parse,
            "Up to five numbers in that order, with 0 for none, such as 0 1250.5. Enter skips it.",
            present=" ".join(f"{each.value if each else 0:.10g}" for each in slots)
            if any(slots)
            else "",
        )
        self.entry = replace(self.entry, retention=retention)

    def ask_comment(self) -> None:
        comment = self.session.ask(
            "ENTER COMMENT",
            lambda line: line.removesuffix("/").strip() if line else self.entry.comment,
            "Any text, such as the instrument and the date. / alone removes the comment.",
            present=self.entry.comment,
        )
        self.entry = replace(self.entry, comment=comment)

    def ask_structure(self) -> None:
        present = next((text for text in stated_structures(self.entry) if "\n" not in text), "")

        def parse(line: str) -> str | None:
            from engine.chemistry import parse_structure

            return _kept_or(line, present, lambda text: parse_structure(plain(text)).smiles)

        smiles = self.session.ask(
            "ENTER STRUCTURE AS SMILES",
            parse,
            "Such as CCO for ethanol, or an InChI; U if there is none.",
            present=present,
        )
        if smiles != present:
            self._set_structure(smiles)

    def _set_structure(self, smiles: str | None) -> None:
        from engine.chemistry import parse_structure

        self.entry = with_smiles(self.entry, smiles)
        if not smiles:
            return
        structure, old_key = parse_structure(smiles), self.entry.inchikey
        self.session.note(f"STRUCTURE : {structure.formula or smiles}  {structure.inchikey or ''}")
        if old_key and not structure.has_skeleton(old_key):  # no item could correct it
            self.entry = replace(self.entry, inchikey=None)
            self.session.note(f"The InChIKey {old_key} is of another structure, and is removed.")

    def _set_spectrum(self, spectrum: Spectrum) -> None:
        self.entry = replace(self.entry, spectrum=spectrum)
        self.session.draw(entries_gallery("NOT YET STORED", [self.entry]))


def _as_structure(line: str) -> tuple[Formula, str] | None:
    """Its formula and its SMILES."""
    from engine.chemistry import parse_structure

    with suppress(InputError):
        structure = parse_structure(plain(line))
        return (structure.formula, structure.smiles) if structure.formula else None
    return None


def _kept_or(line: str, present: str | None, parse: Callable[[str], str]) -> str | None:
    if not line:
        return present
    return None if plain(line).upper() == _NONE else parse(line)


@dataclass(frozen=True)
class DraftItem(Choice):
    ask: Callable[[Draft], None]


ITEMS = (
    DraftItem("SUBSTANCE NAME", "the names.", Draft.ask_names),
    DraftItem("CAS NUMBER", "the registry number.", Draft.ask_cas),
    DraftItem("MOLECULAR FORMULA", "the formula, from which the key is made.", Draft.ask_formula),
    DraftItem("SPECTRUM DATA", "add, delete, change, replace or list peaks.", Draft.ask_spectrum),
    DraftItem("RETENTION INDEX", "one for each type of column.", Draft.ask_retention),
    DraftItem("COMMENT", "any text.", Draft.ask_comment),
)
STRUCTURE = DraftItem("STRUCTURE", "a SMILES or an InChI.", Draft.ask_structure)
