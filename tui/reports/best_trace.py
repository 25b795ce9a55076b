"""The part of a trace that tells what the method `best` made of the record."""

import math

from engine.errors import counted
from engine.rows import percent
from engine.search import BestTrace, Point
from tui.reports.layout import SCREEN_WIDTH, clipped, hanging, wrapped

_WORTH_TELLING = math.log(1.15)
_MOST_A_SIDE = 3


def best_conclusion(trace: BestTrace) -> list[str]:
    scores = f"Match {trace.match}, reverse {trace.reverse}"
    if trace.barred:
        return [f"BEST MATCH: NOT SEARCHED, since {trace.barred}. {scores}."]
    if trace.rank is None or trace.probability is None:
        closer = counted(trace.shortlist, "closer reference")
        cause = f"A first, quick comparison found {closer if trace.shortlist else 'no likeness'}."
        return [f"BEST MATCH: NOT SHORTLISTED. {scores}.", cause, *_why(trace)]
    place = f"RANK {trace.rank}" if trace.listed else f"RANK {trace.rank}, BUT NOT LISTED"
    lines = [f"BEST MATCH: {place}. {scores}, probability {percent(trace.probability)}."]
    if trace.ranked_by and trace.ranked_by.key != trace.record.key:
        lines.append(
            f"The rank and probability are its compound's, whose spectrum {trace.ranked_by.key} "
            f"fits better. This one was {'also' if trace.shortlisted else 'not'} shortlisted."
        )
    return lines + _why(trace)


def _why(trace: BestTrace) -> list[str]:
    if not trace.rival:
        return []
    name, lead = clipped(trace.rival.name, 40), sum(point.log_odds for point in trace.points)
    if trace.rank is None and lead > 0:
        return [f"Had it been shortlisted, it would have come before {name}."]
    side = _side(trace, favourable=lead > 0)
    if abs(lead) < math.log(2) or not side or (lead > 0) != (trace.rank == 1):
        return [f"There is little to choose between it and {name}."]
    aspects = " and ".join(point.aspect for point in side[:2])
    return [f"It {'beats' if lead > 0 else 'loses to'} {name} chiefly on {aspects}."]


def _side(trace: BestTrace, favourable: bool) -> list[Point]:
    sign = 1 if favourable else -1
    return [each for each in trace.points if sign * each.log_odds >= _WORTH_TELLING][:_MOST_A_SIDE]


def best_points(trace: BestTrace) -> list[str]:
    if not trace.rival:
        return []
    place = "SECOND" if trace.rank == 1 else "FIRST"
    lines = ["", f"BESIDE THE {place} HIT, {trace.rival.key}  {clipped(trace.rival.name, 40)}"]
    for favourable in (trace.rank == 1, trace.rank != 1):
        for point in _side(trace, favourable):
            side = "FOR" if favourable else "AGAINST"
            lines.append(f"{side:8}{point.aspect.upper()}, {_odds(point)}")
            for whose, facts in (("this one", point.own), (f"{place.lower()} hit", point.rival)):
                lines += hanging(f"{'':8}{whose + ':':12}", wrapped(facts, SCREEN_WIDTH - 22))
    return lines if lines[2:] else [*lines, "Nothing tells them apart."]


def _odds(point: Point) -> str:
    if abs(point.log_odds) > math.log(1000):
        return "by over 1000 to 1"
    return f"by {float(f'{math.exp(abs(point.log_odds)):.2g}'):g} to 1"
