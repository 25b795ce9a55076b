"""The block that the method `best` adds under the 1986 printout."""

from engine.rows import percent, species_of
from engine.scanned import Scanned
from engine.search import BestHit, BestMatch, Blend, Mixture, SearchResult, Verdict, is_nameless
from tui.reports.layout import clipped

_NAME_WIDTH = 38
_USUAL_FORMULA, _WIDEST_FORMULA = 14, 26


def best_printout(result: SearchResult, best: BestMatch) -> list[str]:
    lines = [f"{'':10}*** BEST MATCH ***", ""]
    if result.settings.mode == "M1":
        lines += [f"THE SECOND COMPONENT, FITTED TOGETHER WITH {result.settings.first}", ""]
    if best.hits:
        with_ri = any(hit.ri_difference is not None for hit in best.hits)
        scores = "     MATCH  REV.  PROB.  ID NO.        SPECTRA" + ("  RI DIFF" if with_ri else "")
        formulas = [clipped(str(species_of(hit.record)), _WIDEST_FORMULA) for hit in best.hits]
        width = max(_USUAL_FORMULA, *map(len, formulas))
        lines.append(f"{scores}  {'FORMULA':{width}}  NAME")
        lines += [
            _hit_line(at + 1, hit, with_ri, formulas[at].ljust(width))
            for at, hit in enumerate(best.hits)
        ]
        lines.append("")
    lines.append(f"VERDICT: {verdict_text(result, best)}")
    lines += restrictions(result.settings.counted_mz, result.settings.popularity)
    if result.compound_class and best.verdict is not Verdict.IDENTIFIED:
        lines.append(f"CLASS, JUDGED FROM THE SPECTRUM: {result.compound_class}")
    if best.verdict is Verdict.ABSENT:
        lines.append("POISK may find compounds of like structure: 7 in SEARCH, or msls poisk.")
        lines.append("SUGGEST gives its likely formula: 10 in SEARCH, or msls suggest.")
    if result.mixture and result.mixture.pairs:
        lines += ["", *_pairs(result.mixture)]
    elif result.mixture and best.hits:
        lines += ["", "NO PAIR IS LISTED: NO SECOND COMPOUND ADDS TO THE FIT."]
    return lines


def restrictions(counted: Scanned, popularity: bool) -> list[str]:
    """What the operator set that changes the hits, since a printout outlives its command."""
    lines = [f"COMPARED, AS YOU ASKED: {counted}.".upper()] if counted else []
    return lines if popularity else [*lines, "COMMON COMPOUNDS WERE NOT PREFERRED, AS YOU ASKED."]


def verdict_text(result: SearchResult, best: BestMatch) -> str:
    if best.verdict is Verdict.MIXTURE and result.mixture and result.mixture.pairs:
        return "PROBABLY A MIXTURE: SEE THE PAIRS"
    if best.verdict is Verdict.UNCERTAIN and is_nameless(first := best.hits[0].record):
        return f"UNCERTAIN: IT IS MOST LIKE AN UNNAMED SPECTRUM, {clipped(first.name, 60)}"
    names = [
        clipped(hit.record.name, 90 // best.contenders) for hit in best.hits[: best.contenders]
    ]
    if best.contenders > 3:
        return f"{best.verdict.upper()}: LINES 1 TO {best.contenders}"
    return f"{best.verdict.upper()}: {'; '.join(names)}" if names else best.verdict.upper()


def _hit_line(rank: int, hit: BestHit, with_ri: bool, formula: str) -> str:
    difference = "" if hit.ri_difference is None else f"{hit.ri_difference:+.0f}"
    ri_cell = f"{difference:>9}" if with_ri else ""
    return (
        f"{rank:3}{hit.match:7}{hit.reverse:6}{percent(hit.probability):>7}  {hit.record.key}"
        f"{hit.spectra:9}{ri_cell}  {formula}  "
        f"{clipped(hit.record.name, 58)}"
    )


def _pairs(mixture: Mixture) -> list[str]:
    # No wider than the first names need, so that the second ones show on a narrow screen.
    width = max(4, *(len(clipped(x.components[0].name, _NAME_WIDTH)) for x in mixture.pairs))
    side = f"SHARE  {'ID NO.':12}  {'NAME':{width}}"
    lines = [f"PAIR MATCH  {side}  {side}".rstrip()]
    for rank, pair in enumerate(mixture.pairs, 1):
        lines.append(f"{rank:3}{pair.match:7}  {'  '.join(_components(pair, width))}".rstrip())
    if mixture.triple:
        lines += ["", f"A THIRD COMPONENT RAISES THE MATCH TO {mixture.triple.match}:"]
        lines += [f"{'':12}{each}".rstrip() for each in _components(mixture.triple)]
    return lines


def _components(blend: Blend, width: int = 0) -> list[str]:
    return [
        f"{share:5.0%}  {record.key}  {clipped(record.name, _NAME_WIDTH).ljust(width)}"
        for record, share in zip(blend.components, blend.shares, strict=True)
    ]
