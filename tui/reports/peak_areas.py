"""How a peak was integrated, as a picture."""

from dataclasses import replace

from engine.runs import Elution
from tui.reports.pictures import Curve, CurvePicture, Shading

AREA_NOTE = (
    "The shaded part of a peak is its area. Dotted lines are its limits, and the grey line is its "
    "baseline."
)


def with_area(picture: CurvePicture, elution: Elution) -> CurvePicture:
    times, baseline = elution.times, elution.background
    return replace(
        picture,
        curves=(*picture.curves, Curve("", times, baseline, "axis")),
        shadings=(*picture.shadings, Shading(times, baseline, baseline + elution.share)),
        limits=(*picture.limits, float(times[0]), float(times[-1])),
    )


def ceiling_for(picture: CurvePicture) -> float | None:
    """At which to cut off taller neighbours, so that they do not flatten the peak."""
    if not (limits := picture.limits):
        return None
    inside = (each.y[(each.x >= min(limits)) & (each.x <= max(limits))] for each in picture.curves)
    own = max(float(each.max(initial=0)) for each in inside)
    return min(2 * own, max(float(each.y.max(initial=0)) for each in picture.curves))


def area_picture(elution: Elution) -> CurvePicture:
    """The sum of the peak's ions. What is above the shading is its neighbours'."""
    return with_area(CurvePicture((Curve("", elution.times, elution.signal),)), elution)
