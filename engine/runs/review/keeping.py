"""One run's decisions, saved as they are made."""

# Unlike those of Path, these tests of os.path do not raise in a folder that is closed to us.
# ruff: noqa: PTH110

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.errors import InputError
from engine.hints import Hint
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.record import Record
from engine.runs.naming.finding import Finding
from engine.runs.review.decision import (
    SUGGESTED,
    Action,
    Correction,
    Decision,
    Fingerprint,
    Identity,
    Ruling,
)
from engine.runs.review.file import alone_at, places_for, read_decisions, write_decisions
from engine.runs.review.typed_names import looked_up
from engine.search.suggest.results import SuggestedCompound


class Review:
    """The operator's decisions on one run. Each is written to the run's file of decisions at once.

    A run that is no file, such as a simulated one, keeps them only in this object.
    """

    def __init__(
        self,
        file: str,
        run: Fingerprint,
        decisions: Sequence[Ruling] = (),
        seen: Sequence[Ruling] = (),
    ) -> None:
        self.file, self.run, self.decisions = file, run, list(decisions)
        self.places = places_for(file) if file else []
        self.seen = list(seen) if self.path or not self.places else []
        """What the file held when it was last read. One that is missing has taken nothing back."""

    @property
    def path(self) -> Path | None:
        """The file that counts: of two, the one written last."""
        present = (each for each in reversed(self.places) if os.path.exists(each))
        return max(present, key=os.path.getmtime, default=None)

    def load(self) -> list[Problem]:
        try:
            self._read()
        except InputError as error:
            self.decisions = [each for each in self.decisions if each not in self.seen]
            self.seen = []
            return [Problem("", f"{error}, so no decision is applied", hint=Hint.NO_REVIEW)]
        if self.places and os.path.exists(older := self.places[-1]) and self.path != older:
            cause = f"these decisions are not applied, since {self.path} is newer"
            return [Problem(str(older), cause, Kind.REMARK)]
        return []

    def accept(self, finding: Finding) -> None:
        """The row as it stands, with a name or without."""
        if not finding.decision or finding.is_rejected:
            self._decide(finding, "accepted", finding.proposed)

    def choose(self, finding: Finding, record: Record) -> None:
        is_proposed = finding.proposed_hit and finding.proposed_hit.key == record.key
        self._decide(finding, "accepted" if is_proposed else "chosen", Identity.of(record))

    def name(self, finding: Finding, name: str, library: Library | None = None) -> None:
        """Given a library, the name brings the formula and the identifiers that it stands for."""
        typed = Identity.typed(name)
        self._decide(finding, "named", typed if library is None else looked_up(library, typed))

    def take_suggested(self, finding: Finding, compound: SuggestedCompound) -> None:
        items = compound.formula, compound.cas, compound.inchikey, compound.derivative
        self._decide(finding, "named", Identity(compound.name, None, *items, basis=SUGGESTED))

    def reject(self, finding: Finding) -> None:
        self._decide(finding, "rejected", None)

    def count(self, finding: Finding, from_sample: bool = True) -> None:
        """A name alone does not do this, since a real solvent may want one too."""
        if finding.decision and not finding.is_rejected:
            self._decide(finding, finding.decision.action, finding.identity, from_sample)
        else:
            self._decide(finding, "accepted", finding.proposed, from_sample)

    def correct(self, correction: Correction) -> None:
        self._change([], [correction])

    def take_back(self, decisions: Collection[Ruling]) -> None:
        """Not what another operator has since put in their place."""
        self._change(decisions, [])
        if any(each.subject == old.subject for each in self.decisions for old in decisions):
            raise InputError("another operator has since decided on this peak, and that stands")

    def _decide(
        self,
        finding: Finding,
        action: Action,
        identity: Identity | None,
        from_sample: bool | None = None,
    ) -> None:
        if from_sample is None:
            from_sample = bool(finding.decision and finding.decision.from_sample)
        new = replace(
            Decision.now(action, identity, finding.component, self.run), from_sample=from_sample
        )
        self._change([finding.decision] if finding.decision else [], [new])

    def _read(self) -> None:
        if self.places:
            now = read_decisions(path) if (path := self.path) else []
            self.decisions, self.seen = merged(self.seen, self.decisions, now), now

    def _change(self, old: Collection[Ruling], new: Sequence[Ruling]) -> None:
        subjects = [each.subject for each in (*old, *new)] if new else []
        with alone_at(self.places):
            # Another console may have added some, and a damaged file must not be written over.
            self._read()
            kept = (e for e in self.decisions if e not in old and e.subject not in subjects)
            changed = [*kept, *new]
            if self.places:
                self._save(changed)
                self.seen = changed
        self.decisions = changed

    def _save(self, decisions: Sequence[Ruling]) -> None:
        """Beside the run if that can be written, and else in the user's `own` data folder.

        An empty file is left only where it must outrank an older one in the other place.
        """
        before, (*beside, own) = self.path, self.places
        for path in beside:
            with suppress(InputError):
                write_decisions(decisions, path)
                if before == own:
                    _remove(own)
                if not decisions and not os.path.exists(own):
                    _remove(path)
                return
        with suppress(OSError):  # the writing then says why
            own.parent.mkdir(parents=True, exist_ok=True)
        write_decisions(decisions, own)
        if not decisions and not any(map(os.path.exists, beside)):
            _remove(own)


def corrections_in(run: str) -> list[Correction] | None:
    """Those of targets in a run's file of decisions. None if the run has gone."""
    review = Review(run, Fingerprint(0, 0, 0))
    review.load()
    found = [each for each in review.decisions if isinstance(each, Correction) and each.target]
    return found if review.places else None


def merged(
    before: Sequence[Ruling], ours: Sequence[Ruling], theirs: Sequence[Ruling]
) -> list[Ruling]:
    """With what each side has added since `before`, and without what either has taken back."""
    was, in_ours, in_theirs = set(before), set(ours), set(theirs)
    kept = [each for each in theirs if each in in_ours or each not in was]
    kept += [each for each in ours if each not in was and each not in in_theirs]
    latest = {each.subject: each for each in sorted(kept, key=lambda each: each.made)}
    return [each for each in kept if latest[each.subject] is each]


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
