"""Choose the points of a sweep whose curve is known from a coarser mesh: only those near its criteria."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.sweep.head_curve import NPSH1_DROP, NPSH3_DROP, CurvePoint, HeadCurve, Quantity, cavity_length, head_drop
from solvers.sweep.next_point import (
    SIDE_TOLERANCE,
    PointPlanner,
    Step,
    TriedPoint,
    first_untried,
    is_exhausted,
    solved_points,
)

_NEAR = 0.6  # of a target: points nearer to it than this belong to its bracket
_MOST_NEAR_POINTS = 4  # after these the coarser curve is evidently no guide
_PAST_TARGET = 0.08  # of a target: the most that a step aims beyond it
_LEAST_SECANT = 0.1  # of a target: over less, a slope would be mostly noise
_STRETCH = 1.2  # of a step, since points end short of the pressure asked for


@dataclass(frozen=True)
class Criterion:
    quantity: Quantity
    target: float
    tolerance: float

    def miss(self, known: CurvePoint) -> float:
        return (self.quantity(known) or 0) / self.target - 1

    def bracket(self, solved: Sequence[CurvePoint]) -> tuple[CurvePoint, CurvePoint] | None:
        found = HeadCurve(solved).crossing(self.target, self.quantity)
        return (found.above, found.below) if found else None


def criteria_of(planner: PointPlanner, whole_curve: bool) -> list[Criterion]:
    npsh3 = Criterion(head_drop, NPSH3_DROP, planner.npsh3_tolerance)
    if not whole_curve:
        return [npsh3]
    return [*inception_criteria(planner), Criterion(head_drop, NPSH1_DROP, SIDE_TOLERANCE), npsh3]


def inception_criteria(planner: PointPlanner) -> list[Criterion]:
    length = planner.inception_length
    return [Criterion(cavity_length, length, planner.inception_tolerance)] if length else []


def starting_point(criterion: Criterion, coarser: Sequence[TriedPoint]) -> CurvePoint | None:
    """The coarser mesh's point from which a finer one goes for this criterion."""
    bracket = criterion.bracket(solved_points(coarser))
    return min(bracket, key=lambda known: abs(criterion.miss(known))) if bracket else None


def next_guided(
    criteria: Sequence[Criterion], coarser: Sequence[TriedPoint], samples: Sequence[TriedPoint]
) -> Step | None:
    """The next step that the coarser curve suggests. Whatever it leaves open is for the `PointPlanner`."""
    if is_exhausted(samples):
        return None
    return first_untried([step for criterion in criteria for step in _steps(criterion, coarser, samples)], samples)


def _steps(criterion: Criterion, coarser: Sequence[TriedPoint], samples: Sequence[TriedPoint]) -> list[Step]:
    guide, solved, miss = solved_points(coarser), solved_points(samples), criterion.miss
    bracket, start = criterion.bracket(guide), starting_point(criterion, coarser)
    if bracket is None or start is None:
        return []
    above, below = bracket
    nominal = above.nominal + (below.nominal - above.nominal) * miss(above) / (miss(above) - miss(below))
    near = [known for known in solved if abs(miss(known)) < _NEAR]
    if not near:
        return [Step(nominal, guide_point=start.number)]
    if criterion.bracket(near) or len(near) >= _MOST_NEAR_POINTS:
        return []
    nearest = min(near, key=lambda known: abs(miss(known)))
    apart = [known for known in guide if abs(miss(known) - miss(start)) > _LEAST_SECANT and abs(miss(known)) < 1]
    ends = (start, min(apart, key=lambda known: abs(miss(known) - miss(nearest)))) if apart else (above, below)
    rise = miss(ends[1]) - miss(ends[0])
    nominal_slope, npsh_slope = (ends[1].nominal - ends[0].nominal) / rise, (ends[1].npsh - ends[0].npsh) / rise
    if nominal_slope >= 0:
        return []
    past = min(_PAST_TARGET, criterion.tolerance / 2 * abs(nearest.npsh) / max(abs(npsh_slope), 1e-9))
    wanted = -miss(nearest) + (past if miss(nearest) < 0 else -past)
    return [Step(nearest.nominal + _STRETCH * wanted * nominal_slope, nearest.nominal)]
