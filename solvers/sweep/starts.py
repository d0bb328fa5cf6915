"""A solution's points as the planner sees them, and the fields from which the next one starts."""

from npshio.constants import GRAVITY
from solvers.case.flow_case import Start
from solvers.case.outcome import Restraint
from solvers.results import Solution
from solvers.sweep.next_point import TriedPoint, best_start

REFERENCE = 1  # the number of the cavitation-free point
_WIDE_SWING = 0.01  # of the head
_FARTHEST_EXTRAPOLATION = 1.0  # of the way between two solved points
_MOST_OF_MARGIN = 0.5  # of the inlet's static pressure above the vapour's: what an extrapolation may take


def nominal_npsh(outlet_pressure: float, solution: Solution) -> float:
    """An outlet pressure as a nominal NPSH: see `next_point`."""
    reference = solution.reference
    assert reference.npsh is not None
    return reference.npsh + (outlet_pressure - reference.outlet_pressure) / (solution.conditions.density * GRAVITY)


def tried_points(solution: Solution) -> list[TriedPoint]:
    """On the solution's own mesh."""
    head, own = solution.reference.head, solution.without_nose.points
    nominals: dict[int | None, float] = {point.number: nominal_npsh(point.outlet_pressure, solution) for point in own}
    return [
        TriedPoint(
            nominal=nominals[point.number],
            asked=nominal_npsh(point.outlet_pressure_asked or point.outlet_pressure, solution),
            converged=point.converged,
            npsh=point.npsh,
            drop=None if point.head is None or not head else 1 - point.head / head,
            cavity=point.cavity_length,
            start=nominals.get(point.started_from),
            vapour=point.vapour_volume or 0.0,
            number=point.number,
        )
        for point in own
    ]


def start_for(solution: Solution, nominal: float, start_nominal: float | None, boiling_npsh: float) -> Start:
    """The converged point nearest to `start_nominal`, moved along the curve towards `nominal`.

    It is not moved so far that its inflow nears `boiling_npsh`: ahead of a choked inducer, the pipe would flash.
    """
    solved = {nominal_npsh(point.outlet_pressure, solution): point for point in solution.points if point.converged}
    is_swinging = any(
        point.state == "oscillating" and point.head_swing > _WIDE_SWING * abs(point.head or 0)
        for point in (solution.reference, *solution.points)
    )
    if not solved:
        return Start(REFERENCE, restraint=Restraint(fixed_outlet=is_swinging))
    near = best_start(list(solved), nominal if start_nominal is None else start_nominal)
    start = solved.pop(near)
    restraint = Restraint(start.damped, start.step_halvings, is_swinging)
    restraint = restraint.eased() if start.state == "steady" else restraint
    # The next point on the way there, or else one behind. Where the head recovers, the cavity is out of step.
    shares = {
        other.number: (nominal - near) / (near - at)
        for at, other in solved.items()
        if (at - near) * (other.vapour_volume - start.vapour_volume) < 0
    }
    within = {number: share for number, share in shares.items() if -1 <= share <= _FARTHEST_EXTRAPOLATION}
    between = {number: share for number, share in within.items() if share < 0}
    if not within:
        return Start(start.number, restraint=restraint, is_cavitating=True)
    earlier = max(between or within, key=lambda number: abs(within[number]))
    npsh, share = start.npsh or 0.0, within[earlier]
    fall = share * ((solution.point(earlier).npsh or 0.0) - npsh)
    least, most = sorted((start.vapour_volume, solution.point(earlier).vapour_volume))
    is_neighbour = not any(least < other.vapour_volume < most for other in solved.values())
    if share > 0 and (not is_neighbour or fall > max(_MOST_OF_MARGIN * (npsh - boiling_npsh), 0)):
        return Start(start.number, restraint=restraint, is_cavitating=True)
    return Start(start.number, earlier, share, restraint, is_cavitating=True)
