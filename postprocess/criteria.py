"""NPSH at inception and at the head drops, read off a sweep's converged points. Nothing is extrapolated."""

import math
from dataclasses import dataclass, replace
from itertools import takewhile

from postprocess.settings import Keep
from solvers.results import Solution, SolvedPoint
from solvers.sweep.head_curve import (
    NPSH1_DROP,
    NPSH3_DROP,
    NPSH3_TOLERANCE,
    Crossing,
    HeadCurve,
    Quantity,
    cavity_length,
    head_drop,
)

OK = "ok"
WIDEST_BRACKET = 0.25  # for NPSHi and NPSH1, where the curve is flat and the sweep spends fewer points
_STEEP = 0.1  # 1 % of the head for 10 % of the NPSH
_CLEAR_DROP = 0.005  # five times the drift that a converged head may have left


@dataclass(frozen=True)
class Reading:
    """The highest crossing of a criterion; or why there is none; or neither, if the mode does not look for it."""

    crossing: Crossing | None = None
    bracket: tuple[SolvedPoint, ...] = ()  # above and below
    others: tuple[Crossing, ...] = ()
    reason: str = ""
    is_bound: bool = False  # the criterion is not yet met where the inflow is about to boil, which is at `npsh`
    drop_scatter: float = 0.0  # of the head: what the means of an unsteady flow leave open of the drop here
    scatter: float = 0.0  # of the NPSH: how far that may move the crossing

    @property
    def uncertainty(self) -> float | None:
        """What this one solve leaves open, as a fraction of the NPSH."""
        return math.hypot(self.crossing.uncertainty, self.scatter) if self.crossing else None

    @property
    def npsh(self) -> float | None:
        return self.crossing.npsh if self.crossing else None


@dataclass(frozen=True)
class Criteria:
    npshi: Reading = Reading()
    npsh1: Reading = Reading()
    npsh3: Reading = Reading()
    breakdown: float | None = None
    status: str = OK
    npshx: Reading = Reading()  # at the study's own `head_drop`

    @property
    def readings(self) -> dict[str, Reading]:
        usual = {"NPSHi": self.npshi, "NPSH1": self.npsh1, "NPSH3": self.npsh3}
        return usual | ({"NPSHx": self.npshx} if self.npshx != Reading() else {})


def reference_fault(solution: Solution) -> str:
    """Why the cavitation-free solution cannot be used; empty if it can."""
    reference = solution.reference
    if reference.state == "diverged":
        return "the cavitation-free solution diverged"
    if not reference.converged or reference.head is None:
        return f"the cavitation-free solution did not converge {why_unconverged(reference)}"
    return ""


def why_unconverged(point: SolvedPoint) -> str:
    """The limit that it missed, and the cure."""
    if (missed := point.missed) is None or missed.name == "iterations":
        return f"in {point.iterations} iterations; raise solver.convergence.max_iterations"
    what = "its mass imbalance is" if missed.name == "mass imbalance" else f"its {missed.name} still changes by"
    return (
        f"in {point.iterations} iterations: {what} {missed.found * 100:.2g} %, over the limit of "
        f"{missed.allowed * 100:.2g} %; set solver.convergence.max_iterations to {4 * point.iterations}"
    )


def read_criteria(solution: Solution, inception_length: float | None) -> Criteria:
    mode = solution.settings.mode
    if fault := reference_fault(solution):
        return Criteria(status=fault)
    if mode == "screening":
        return Criteria()
    if (solution.reference.head or 0) <= 0:
        return Criteria(status="the impeller makes no head at this flow")
    if solution.second_head:
        heads = f"{solution.reference.head:.3g} and {solution.second_head:.3g} m"
        return Criteria(
            status=f"no NPSH3: without cavitation the flow has two states, of {heads}, as where blades are on the edge "
            "of stall; solve at a flow nearer to the one that meets them without incidence"
        )
    # The heads of the nose mesh's points are interpolated, and would make a bracket look tighter than it is.
    curve, cavities = (HeadCurve.of(one, from_first_vapour=True) for one in (solution.without_nose, solution))
    npsh3 = _read_drop(solution, curve, NPSH3_DROP, NPSH3_TOLERANCE)
    npshi = npsh1 = npshx = Reading()
    if drop := solution.settings.head_drop:
        npshx = _read_drop(solution, curve, drop, WIDEST_BRACKET)
    if mode == "curve":
        npsh1 = _read_drop(solution, curve, NPSH1_DROP, WIDEST_BRACKET)
    if mode == "curve" and inception_length is not None:
        npshi = _read(solution, cavities, cavity_length, inception_length, WIDEST_BRACKET, "a visible cavity")
    named = {"NPSH3": npsh3, "NPSH1": npsh1, "NPSHi": npshi, "NPSHx": npshx}
    reasons = [f"no {name}: {reading.reason}" for name, reading in named.items() if reading.reason]
    status = "; ".join(reasons) if curve else "no cavitating point converged"
    if status and (lost := [point for point in solution.points if point.missed]):
        status += f"; point {lost[0].number} did not converge {why_unconverged(lost[0])}"
    return Criteria(npshi, npsh1, npsh3, _breakdown(solution, curve), status or OK, npshx)


def case_status(solution: Solution, inception_length: float | None) -> str:
    return read_criteria(solution, inception_length).status


def points_to_keep(solution: Solution, inception_length: float | None, keep: Keep) -> set[int]:
    """`key` keeps the cavitation-free point and the one nearest to each criterion; the last one if NPSH3 is missing."""
    numbers = {point.number for point in (solution.reference, *solution.points)}
    if keep != "key":
        return numbers if keep == "all" else set()
    criteria = read_criteria(solution, inception_length)
    last = max(point.number for point in (solution.reference, *solution.without_nose.points))
    kept = {solution.reference.number} if criteria.npsh3.crossing else {solution.reference.number, last}
    for reading in criteria.readings.values():
        if crossing := reading.crossing:
            above, below = crossing.above, crossing.below
            nearer_above = abs(above.npsh - crossing.npsh) < abs(crossing.npsh - below.npsh)
            kept.add(above.number if nearer_above and above.cavity else below.number)
    return kept


def reach(curve: HeadCurve, drop: float, npsh: float, band: float, *, extends: bool = True) -> tuple[float, float]:
    """How far the `npsh` of a `drop` would fall and rise, as fractions of it, if the curve lay `band` higher or lower.

    Beyond its ends the curve goes on straight if it `extends`, and else stops.
    """

    def npsh_at(target: float) -> float:
        if found := curve.crossing(target):
            return found.npsh
        end = curve.points[0 if target <= curve.points[0].drop else -1]
        is_beyond = extends and end.drop != drop
        return npsh + (end.npsh - npsh) * (band / abs(end.drop - drop) if is_beyond else 1)

    return min(max(1 - npsh_at(drop + band) / npsh, 0), 1), max(npsh_at(drop - band) / npsh - 1, 0)


def _read_drop(solution: Solution, curve: HeadCurve, drop: float, tolerance: float) -> Reading:
    reading = _read(solution, curve, head_drop, drop, tolerance, f"a head drop of {drop * 100:g} %")
    reference = solution.reference
    beside = max((point.head_uncertainty for point in reading.bracket), default=0)
    if not (reading.npsh and reference.head and (open_head := math.hypot(reference.head_uncertainty, beside))):
        return reading
    band = open_head / reference.head
    return replace(reading, drop_scatter=band, scatter=max(reach(HeadCurve.of(solution), drop, reading.npsh, band)))


def _bracket(solution: Solution, crossing: Crossing) -> tuple[SolvedPoint, SolvedPoint]:
    return solution.point(crossing.above.number), solution.point(crossing.below.number)


def _hides_lost_point(solution: Solution, crossing: Crossing) -> bool:
    """An unconverged point's NPSH cannot be trusted, so it is placed by the outlet pressure that it was given."""
    low, high = sorted(point.outlet_pressure for point in _bracket(solution, crossing))
    lost = [point.number for point in solution.points if not point.converged and low < point.outlet_pressure < high]
    return not all(crossing.supersedes(number) for number in lost)


def _read(
    solution: Solution, curve: HeadCurve, quantity: Quantity, target: float, tolerance: float, event: str
) -> Reading:
    found = curve.crossings(target, quantity)
    if solution.npsh_near_boiling and not (found and found[0].npsh > solution.npsh_near_boiling[1]):
        # One bound for all, wherever the points happen to lie under it, so that it shows no lead and no change.
        bound, short = solution.npsh_near_boiling[1], takewhile(lambda point: (quantity(point) or 0) < target, curve)
        if last := next((replace(point, npsh=bound) for point in short if point.npsh <= bound), None):
            crossing = Crossing(bound, last, last)
            return Reading(crossing, _bracket(solution, crossing), is_bound=True)
    if not found:
        if any((quantity(point) or 0) >= target for point in curve):
            return Reading(reason=f"the highest converged point already has {event}")
        return Reading(reason=f"no converged point reaches {event}")
    highest, *others = found
    if _hides_lost_point(solution, highest):
        return Reading(reason="a point inside its bracket did not converge")
    if highest.npsh <= 0:
        return Reading(reason=f"{event} comes only at an NPSH below zero, which no liquid holds")
    if highest.uncertainty > tolerance:
        return Reading(reason=f"its bracket leaves {highest.uncertainty * 100:.1f} % open, over {tolerance * 100:g} %")
    # A vertical breakdown zigzags through the line; within the tolerance that is one crossing.
    distinct = [other for other in others if other.npsh < (1 - NPSH3_TOLERANCE) * highest.npsh]
    return Reading(highest, _bracket(solution, highest), tuple(distinct))


def _breakdown(solution: Solution, curve: HeadCurve) -> float | None:
    """The last 3 % crossing; where the head only creeps through it, the point from which it falls steeply."""
    found = curve.crossings(NPSH3_DROP)
    if not found or curve.points[-1].drop < NPSH3_DROP:
        return None
    last = found[-1]
    beyond = [(point.npsh, point.drop) for point in curve.points[curve.points.index(last.below) :]]
    starts = [(last.npsh, NPSH3_DROP), *beyond]
    for index, (npsh, drop) in enumerate(starts):
        later = next((pair for pair in starts[index + 1 :] if pair[1] >= drop + _CLEAR_DROP), None)
        if later and npsh > 0 and later[1] - drop >= _STEEP * (1 - later[0] / npsh):
            doubtful = last.uncertainty > WIDEST_BRACKET or _hides_lost_point(solution, last)
            return None if index == 0 and doubtful else npsh
    return None
