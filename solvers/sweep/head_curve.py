"""The curve of head against NPSH at one flow, computed or measured. Every criterion is a crossing of it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from solvers.results import Solution

NPSH1_DROP = 0.01
NPSH3_DROP = 0.03
NPSH3_TOLERANCE = 0.02
_SAME_NPSH = 0.005  # the drift that a converged point's NPSH may have left
_WIDEST_FOLD = 0.1  # of the NPSH: how far a curve may turn back in its breakdown


@dataclass(frozen=True)
class CurvePoint:
    """Only a computed point has the last three."""

    npsh: float
    drop: float  # of the head, as a fraction of the cavitation-free one
    cavity: float | None = None  # its length
    number: int = 0  # of the `SolvedPoint`
    nominal: float = math.nan  # the outlet pressure as a nominal NPSH, by which `next_point` steers


Quantity = Callable[[CurvePoint], float | None]


def head_drop(point: CurvePoint) -> float:
    return point.drop


def cavity_length(point: CurvePoint) -> float | None:
    return point.cavity


@dataclass(frozen=True)
class Crossing:
    """Where a quantity passes a target, interpolated linearly between two neighbouring points."""

    npsh: float
    above: CurvePoint
    below: CurvePoint

    @property
    def width(self) -> float:
        return self.above.npsh - self.below.npsh

    @property
    def uncertainty(self) -> float:
        """The farthest that the true crossing can lie from `npsh`, as a fraction of it."""
        return max(abs(end.npsh / self.npsh - 1) for end in (self.above, self.below)) if self.npsh else math.inf

    def supersedes(self, lost: int) -> bool:
        """Whether the bracket was closed after that unconverged point, and so tightly that nothing hides in it."""
        return max(self.above.number, self.below.number) > lost and self.uncertainty <= NPSH3_TOLERANCE


class HeadCurve:
    """Its `points` run from high NPSH to low.

    >>> curve = HeadCurve.of_heads([(2.0, 48.0), (6.0, 50.0), (3.0, 49.0)], free_head=50.0)
    >>> round(curve.crossing(NPSH3_DROP).npsh, 6)
    2.5
    """

    def __init__(self, points: Iterable[CurvePoint] = ()) -> None:
        self.points = tuple(point for point, _ in _in_order(points, head_drop))

    @classmethod
    def of_heads(cls, pairs: Iterable[tuple[float, float]], free_head: float) -> Self:
        """From pairs of NPSH and head."""
        return cls(CurvePoint(npsh, 1 - head / free_head) for npsh, head in pairs)

    @classmethod
    def of(cls, solution: Solution, *, from_first_vapour: bool = False) -> Self:
        """The converged points; none unless the cavitation-free solution has converged to a head.

        That solution is exact down to the NPSH of its lowest pressure, and so can start the curve `from_first_vapour`.
        """
        reference, start = solution.reference, solution.npsh_first_vapour
        if not reference.converged or reference.head is None or reference.head <= 0:
            return cls()
        points = [
            CurvePoint(point.npsh, 1 - point.head / reference.head, point.cavity_length, point.number)
            for point in solution.points
            if point.converged and point.npsh is not None and point.head is not None
        ]
        if from_first_vapour and points and start is not None and all(point.npsh < start for point in points):
            points.append(CurvePoint(start, 0.0, 0.0, reference.number))
        return cls(points)

    def __iter__(self) -> Iterator[CurvePoint]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def crossings(self, target: float, quantity: Quantity = head_drop) -> list[Crossing]:
        """Every place where `quantity` rises through `target` as NPSH falls, highest NPSH first.

        A curve that starts at or beyond the target has none: its highest crossing lies outside the data.
        """
        ordered = _in_order(self.points, quantity)
        if not ordered or ordered[0][1] >= target:
            return []
        return [
            Crossing(high.npsh + (low.npsh - high.npsh) * (target - before) / (after - before), high, low)
            for (high, before), (low, after) in pairwise(ordered)
            if before < target <= after
        ]

    def crossing(self, target: float, quantity: Quantity = head_drop) -> Crossing | None:
        """The highest, which is the one that counts."""
        return next(iter(self.crossings(target, quantity)), None)

    def around(self, npsh: float) -> tuple[CurvePoint, CurvePoint] | None:
        """The neighbours above and below an NPSH."""
        return next(((high, low) for high, low in pairwise(self.points) if high.npsh > npsh >= low.npsh), None)

    def cavity_at(self, npsh: float) -> float | None:
        """Between the points; None outside them, unless it is above one without a cavity."""
        if self.points and npsh >= self.points[0].npsh:
            return 0.0 if self.points[0].cavity == 0 else None
        high, low = self.around(npsh) or (None, None)
        if high is None or low is None or high.cavity is None or low.cavity is None:
            return None
        return high.cavity + (low.cavity - high.cavity) * (high.npsh - npsh) / (high.npsh - low.npsh)


def _in_order(points: Iterable[CurvePoint], quantity: Quantity) -> list[tuple[CurvePoint, float]]:
    """With their values, by falling NPSH. On a vertical breakdown NPSH cannot tell the order, and the value does."""
    known = [(point, value) for point in points if (value := quantity(point)) is not None]
    ordered: list[tuple[CurvePoint, float]] = []
    for point, value in sorted(known, key=lambda pair: (-pair[0].npsh, pair[1])):
        place = len(ordered)
        while place and ordered[place - 1][1] > value and _may_follow(ordered[place - 1][0], point):
            place -= 1
        ordered.insert(place, (point, value))
    return ordered


def _may_follow(higher: CurvePoint, lower: CurvePoint) -> bool:
    """Whether the point of higher NPSH can lie further along the curve: by drift, or past a fold in the breakdown.

    A dip from which the head recovers has a shorter cavity than the points after it, and a fold a longer one.
    """
    is_broken_down = higher.drop >= max(NPSH3_DROP, lower.drop) and (higher.cavity or 0) > (lower.cavity or math.inf)
    return higher.npsh - lower.npsh < (_WIDEST_FOLD if is_broken_down else _SAME_NPSH) * abs(lower.npsh)
