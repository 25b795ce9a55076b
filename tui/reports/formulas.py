"""Formulas for a peak, predicted clusters, and the calculated spectrum."""

from collections.abc import Mapping, Sequence
from functools import partial

from engine.chemistry import (
    Candidate,
    ClusterComparison,
    FormulaList,
    calculated_spectrum,
    predicted_cluster,
)
from engine.formula import Formula
from engine.record import Entry
from engine.rows import FORMULA_COLUMNS, formulas_data, formulas_rows
from engine.spectrum import FULL_SCALE
from tui.reports.exporting import table_of
from tui.reports.galleries import name_of
from tui.reports.layout import hanging, in_bands
from tui.reports.pictures import Exhibit, Exports, Gallery, Picture, SpectrumPicture, Sticks

_BAR = 50
_GOOD_SD, _POOR_SD = 0.03, 0.1
_LOWER_ISOTOPE = 0.3


def formulas_printout(entry: Entry, found: FormulaList) -> list[str]:
    def row(label: str, values: Sequence[float]) -> str:
        return f"{label:37}" + "".join(f"{value:6.3f}" for value in values)

    lines = [f"** FORMULAS **  {name_of(entry)}  M/Z {found.mz}  {found.found} FOUND", ""]
    if not found.candidates:
        return [*lines, "No formula of those elements has that mass and a DBE of 0 or more."]
    masses = "".join(f"{found.mz + at:6}" for at in range(len(found.measured)))
    return [
        *lines,
        f"NO.  {'FORMULA':20}  DBE     SD{masses}",
        row("     MEASURED", found.measured),
        *(
            row(
                f"{rank:3}  {each.formula!s:20}{each.dbe:5.1f}{each.deviation:7.3f}",
                each.calculated,
            )
            for rank, each in enumerate(found.candidates, 1)
        ),
        *_doubts(entry, found),
    ]


def _doubts(entry: Entry, found: FormulaList) -> list[str]:
    """The first formula is only the least bad, if the elements or the peak were ill chosen."""
    deviation, peaks = found.candidates[0].deviation, entry.spectrum.rounded()
    starts_lower = peaks.get(found.mz - 2, 0) > _LOWER_ISOTOPE * peaks.get(found.mz, 0)
    doubts = []
    if deviation > _POOR_SD:
        doubts.append("No formula fits well. Try other elements, such as Cl, Br, S or Si.")
    if starts_lower and deviation > _GOOD_SD:
        doubts.append(
            f"The peak at m/z {found.mz - 2} is strong too. If the cluster starts lower, "
            "give its first peak."
        )
    return ["", *doubts] if doubts else []


def built_printout(entry: Entry, formulas: Sequence[Formula]) -> list[str]:
    measured, built = entry.spectrum.rounded(), calculated_spectrum(entry.spectrum, formulas)
    explained = sum(min(height, built.get(mz, 0)) for mz, height in measured.items())
    masses = sorted(
        {mz for mz in measured if measured[mz] >= 10} | {mz for mz in built if built[mz] >= 10}
    )
    peaks = [(mz, measured.get(mz, 0), f"{built.get(mz, 0):.0f}") for mz in masses[::-1]]
    return [
        f"** CALCULATED SPECTRUM **  {' + '.join(map(str, formulas))}",
        "",
        *hanging(" " * 9, in_bands(("M/Z ", "MEAS", "CALC"), peaks, 19)),
        "",
        f"IT ACCOUNTS FOR {explained / sum(measured.values()):.0%} OF THE ION CURRENT.",
    ]


def built_picture(entry: Entry, formulas: Sequence[Formula]) -> SpectrumPicture:
    return _against(
        entry.spectrum.rounded(), calculated_spectrum(entry.spectrum, formulas), "CALCULATED"
    )


def formulas_gallery(entry: Entry, found: FormulaList, chosen: Sequence[Formula]) -> Gallery:
    def on_scale(values: list[float]) -> dict[int, float]:
        return {found.mz + at: FULL_SCALE * value for at, value in enumerate(values)}

    def draw(candidate: Candidate) -> list[Picture]:
        close_up = _against(
            on_scale(found.measured), on_scale(candidate.calculated), str(candidate.formula)
        )
        return [close_up, built_picture(entry, [*chosen, candidate.formula])]

    exhibits = [
        Exhibit(
            f"{rank:2} {each.deviation:.3f} {each.formula}",
            partial(draw, each),
            shortcuts={"a": str(rank)},
        )
        for rank, each in enumerate(found.candidates, 1)
    ]
    rows = formulas_rows(formulas_data(entry.name, found, None))
    return Gallery(
        f"FORMULAS OF M/Z {found.mz}",
        exhibits,
        heading="NO    SD FORMULA",
        help="SD  How far the calculated isotope cluster is from the measured one; 0 is best.",
        exports=Exports(table=partial(table_of, FORMULA_COLUMNS, rows)),
    )


def _against(
    measured: Mapping[int, float], calculated: Mapping[int, float], label: str
) -> SpectrumPicture:
    return SpectrumPicture(
        (Sticks("MEASURED", measured),), (Sticks(label, calculated, "reference"),)
    )


def cluster_printout(formula: Formula) -> list[str]:
    return [
        f"** CLUSTER **  {formula}  MW={formula.exact_mass:.4f}",
        "",
        *(
            f"{mz:6}{share:8.3f}  {'█' * round(_BAR * share)}".rstrip()
            for mz, share in predicted_cluster(formula).items()
            if share >= 0.0005
        ),
    ]


def cluster_gallery(formula: Formula) -> Gallery:
    peaks = {mz: FULL_SCALE * share for mz, share in predicted_cluster(formula).items()}
    return Gallery(
        "PREDICTED CLUSTER",
        [Exhibit("", lambda: [SpectrumPicture((Sticks(str(formula), peaks),))])],
    )


def comparison_printout(entry: Entry, found: ClusterComparison) -> list[str]:
    def cell(share: float) -> str:
        return f"{share:7.3f} {'█' * round(_BAR / 2 * share):{_BAR // 2}}"

    return [
        f"** CLUSTER **  {found.formula}  AGAINST {name_of(entry)}",
        "",
        f"   M/Z  {'PREDICTED':33}MEASURED",
        *(
            f"{mz:6}{cell(share)}{cell(found.measured[mz])}".rstrip()
            for mz, share in found.predicted.items()
        ),
        "",
        f"SD {found.deviation:.3f}. THE CLUSTER REACHES {found.height:.1%} OF THE BASE PEAK.",
    ]


def comparison_gallery(found: ClusterComparison) -> Gallery:
    measured, predicted = (
        {mz: FULL_SCALE * share for mz, share in each.items()}
        for each in (found.measured, found.predicted)
    )
    picture = _against(measured, predicted, str(found.formula))
    return Gallery("MEASURED AND PREDICTED", [Exhibit("", lambda: [picture])])
