"""Join the short cavities of the nose mesh to the curve of the usual one.

The nose mesh gives cavities alone. Its laminar nose may keep a flow attached that stalls on the usual mesh, so its
heads count from another reference, and no head drop is read from them.
"""

import numpy as np

from npshio.constants import GRAVITY
from solvers.results import Solution, SolvedPoint
from solvers.sweep.head_curve import NPSH1_DROP, HeadCurve, cavity_length
from solvers.sweep.next_point import SIDE_TOLERANCE


def handover_npsh(nose: Solution, inception_length: float) -> float | None:
    """From which downwards the usual mesh takes over; None if the nose mesh has not found inception."""
    curve = HeadCurve.of(nose, from_first_vapour=True)
    inception = curve.crossing(inception_length, cavity_length)
    if inception is None or inception.uncertainty > SIDE_TOLERANCE:
        return None
    return min([inception.below.npsh, *(point.npsh for point in curve if point.drop < NPSH1_DROP)])


def with_short_cavities(solution: Solution, nose: Solution) -> Solution:
    """With the nose mesh's converged points that lie above all of its own. They take the last numbers."""
    highest = next(iter(HeadCurve.of(solution)), None)
    top = solution.point(highest.number) if highest else solution.reference
    lowest = highest.npsh if highest else 0.0
    above = [point for point in nose.points if point.converged and (point.npsh or 0.0) > lowest]
    first = solution.reference.number + len(solution.points) + 1
    added = [_on_curve(point, number, solution, top) for number, point in enumerate(above, first)]
    return solution.model_copy(update={"points": (*solution.points, *added), "nose": nose})


def _on_curve(point: SolvedPoint, number: int, solution: Solution, top: SolvedPoint) -> SolvedPoint:
    """With the head and the work that the usual mesh has at its NPSH, between first vapour and the `top` point."""
    npsh, free = point.npsh or 0.0, solution.reference
    first_vapour, top_npsh = solution.npsh_lowest_pressure or 0.0, top.npsh or 0.0
    share = float(np.clip((first_vapour - npsh) / max(first_vapour - top_npsh, 1e-9), 0, 1))
    rise = npsh - (free.npsh or 0.0) - share * (top_npsh - (free.npsh or 0.0))

    def between(high: float | None, low: float | None) -> float:
        return (high or 0.0) + share * ((low or 0.0) - (high or 0.0))

    rows = {
        name: row.model_copy(
            update={key: between(getattr(row, key), getattr(top.rows[name], key)) for key in ("head", "torque")}
        )
        for name, row in free.rows.items()
    }
    figures = {key: between(getattr(free, key), getattr(top, key)) for key in ("head", "torque", "euler_torque")}
    pressure = between(free.outlet_pressure, top.outlet_pressure) + solution.conditions.density * GRAVITY * rise
    return point.model_copy(
        update=figures
        | {
            "number": number,
            "nose_number": point.number,
            "started_from": None,
            "rows": rows,
            "stations": {name: between(head, top.stations[name]) + rise for name, head in free.stations.items()},
            "outlet_pressure": pressure,
            "outlet_pressure_asked": None,
            "head_swing": 0.0,
            "head_uncertainty": 0.0,
        }
    )
