"""The numerical error of a case's figures, from its solutions on several meshes. Every table takes it from here.

docs/accuracy.md gives the reasons for the figures below, and the share of cases in which the interval holds.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from postprocess.criteria import Criteria, Reading, reach, read_criteria, reference_fault
from postprocess.grid import FORMAL_ORDER, LEAST_RATIO, UNSEEN_ORDER, GridEstimate, estimate
from solvers.results import Solution
from solvers.sweep.head_curve import NPSH3_DROP, HeadCurve, cavity_length

# Meshes may agree by chance, so no less than this share of a value is assumed on the coarse level.
LEAST_HEAD_ERROR, LEAST_NPSH3_ERROR, LEAST_INCEPTION_ERROR, LEAST_CAVITY_ERROR = 0.02, 0.02, 0.15, 0.05
# Remeshing moves a curve up or down by up to this share of the head, on the coarse level.
DROP_NOISE = 0.005
LENGTH_NOISE = 0.25  # of the first visible cavity, which is only a few cells long
_OTHER_FLOW, _SAME_FLOW = 2.0, 0.1  # a ratio of values, and a share
DROP_DRIFT = 0.0008  # the most that two converged heads can have left to change, together


@dataclass(frozen=True, eq=False)
class MeshSolution:
    scale: float  # cells along any direction, as a multiple of the coarse level's
    solution: Solution
    inception_length: float | None = None

    @cached_property
    def criteria(self) -> Criteria:
        return read_criteria(self.solution, self.inception_length)

    @property
    def head(self) -> float | None:
        return None if reference_fault(self.solution) else self.solution.reference.head

    @cached_property
    def cavities(self) -> HeadCurve:
        """Empty unless it was swept from inception, since no other curve has points close enough to read a cavity."""
        return HeadCurve.of(self.solution, from_first_vapour=True) if self.criteria.npshi.crossing else HeadCurve()

    def scaled(self, on_coarse_level: float) -> float:
        """An allowance on this mesh. Nothing shows how fast it falls, so it does at the unseen order."""
        return on_coarse_level / min(self.scale**UNSEEN_ORDER, self.scale**FORMAL_ORDER)


Reader = Callable[[MeshSolution], float | None]


@dataclass(frozen=True)
class NumericalError:
    """Of one value on one mesh. The parts have the value's unit, and add up as a root sum of squares."""

    value: float
    levels: int  # that have a value, this mesh's among them
    convergence: GridEstimate
    noise: float | None  # the range over the mean of several meshes of one level
    grid: float | None  # None unless a coarser level has a value; nor is there an error then
    remeshing: tuple[float, float] = (0.0, 0.0)  # downwards and upwards
    reading: float = 0.0  # what the solve leaves open: a bracket, or the scatter of a mean

    @property
    def interval(self) -> tuple[float, float] | None:
        if self.grid is None:
            return None
        seen = (self.noise or 0) * abs(self.value)
        below, above = (math.hypot(self.grid, max(part, seen), self.reading) for part in self.remeshing)
        return self.value - (min(below, self.value) if self.value >= 0 else below), self.value + above

    @property
    def size(self) -> float | None:
        """The interval's longer side, as a fraction of the value."""
        return self.share(max(abs(end - self.value) for end in self.interval)) if self.interval else None

    def share(self, part: float | None) -> float | None:
        return part / abs(self.value) if part is not None and self.value else None


def grid_error(own: MeshSolution, others: Sequence[MeshSolution], read: Reader, least: float) -> NumericalError | None:
    """Of what `read` gives on `own`, from the `others` that are no finer. Meshes of one level count with their mean.

    `least` is the share of the value that is assumed on the coarse level, however well the meshes agree.
    """
    if (value := read(own)) is None:
        return None
    known = [(one, other) for one in others if one.scale <= own.scale and (other := read(one)) is not None]
    levels = {own.scale: [value]}
    for one, other in sorted(known, key=lambda pair: -pair[0].scale):
        if one.scale in levels or one.scale * LEAST_RATIO <= min(levels):
            levels.setdefault(one.scale, []).append(other)
    if _coarsest_has_another_flow(levels):
        del levels[min(levels)]
    # Carved cells are no scaled copies of a coarser mesh's, so an order that they show may be chance.
    is_carved = any(one.solution.mesh_method == "as-drawn" for one in (own, *(one for one, _ in known)))
    means = [fmean(values) for values in levels.values()]
    found = estimate(list(levels), means, dimensions=1, highest_order=UNSEEN_ORDER if is_carved else FORMAL_ORDER)
    if len(levels) == 1 and any(one.scale != own.scale for one, _ in known):
        found = replace(found, behaviour="levels too alike")
    repeated = next((values for values in levels.values() if len(values) > 1 and any(values)), None)
    noise = (max(repeated) - min(repeated)) / fmean(map(abs, repeated)) if repeated else None
    grid = None if found.margin is None else max(found.margin, own.scaled(least) * abs(value))
    return NumericalError(value, len(levels), found, noise, grid)


def _coarsest_has_another_flow(levels: dict[float, list[float]]) -> bool:
    """A mesh below the coarse level may miss a stall. It then tells nothing of two finer ones that agree."""
    if len(levels) < 3 or min(levels) >= 1:
        return False
    coarsest, middle, finer = (fmean(levels[scale]) for scale in sorted(levels)[:3])
    return coarsest > _OTHER_FLOW * max(middle, finer) and math.isclose(middle, finer, rel_tol=_SAME_FLOW)


def head_error(own: MeshSolution, others: Sequence[MeshSolution]) -> NumericalError | None:
    error = grid_error(own, others, lambda one: one.head, LEAST_HEAD_ERROR)
    return error and replace(error, reading=own.solution.reference.head_uncertainty)


def npsh3_error(own: MeshSolution, others: Sequence[MeshSolution]) -> NumericalError | None:
    return _drop_error(own, others, NPSH3_DROP, lambda one: one.criteria.npsh3)


def npshx_error(own: MeshSolution, others: Sequence[MeshSolution]) -> NumericalError | None:
    drop = own.solution.settings.head_drop
    return _drop_error(own, others, drop, lambda one: one.criteria.npshx) if drop else None


def _drop_error(
    own: MeshSolution, others: Sequence[MeshSolution], drop: float, read: Callable[[MeshSolution], Reading]
) -> NumericalError | None:
    error, reading = grid_error(own, others, lambda one: read(one).npsh, LEAST_NPSH3_ERROR), read(own)
    if error is None or reading.crossing is None:
        return None
    band = math.hypot(own.scaled(DROP_NOISE), DROP_DRIFT, reading.drop_scatter)
    found = {one: npsh for one in (own, *others) if one.scale <= own.scale and (npsh := read(one).npsh)}
    # Only the coarse level's curve is followed far enough to show where the head creeps, dips or breaks down.
    shaped = min(found, key=lambda one: abs(one.scale - 1))
    # Of the cavitating points alone: a line from the cavitation-free one would make a cliff a slope.
    reaches = [
        reach(HeadCurve.of(one.solution), drop, found[one], band, extends=one is shaped) for one in {own, shaped}
    ]
    below, above = (error.value * max(side) for side in zip(*reaches, strict=True))
    return replace(error, remeshing=(below, above), reading=error.value * reading.crossing.uncertainty)


def npshi_error(own: MeshSolution, others: Sequence[MeshSolution]) -> NumericalError | None:
    error = grid_error(own, others, lambda one: one.criteria.npshi.npsh, LEAST_INCEPTION_ERROR)
    if error is None or own.inception_length is None:
        return None
    lengths = [own.inception_length * (1 + way * own.scaled(LENGTH_NOISE)) for way in (1, -1)]
    lower, higher = (own.cavities.crossing(length, cavity_length) for length in lengths)
    remeshing = (error.value - lower.npsh if lower else 0, higher.npsh - error.value if higher else 0)
    return replace(error, remeshing=remeshing, reading=error.value * (own.criteria.npshi.uncertainty or 0))


def cavity_error(own: MeshSolution, others: Sequence[MeshSolution], npsh: float) -> NumericalError | None:
    """Of the longer side's length. Near inception it hangs on NPSHi, so the curve may be off sideways as that is."""
    error = grid_error(own, others, lambda one: one.cavities.cavity_at(npsh), LEAST_CAVITY_ERROR)
    if error is None:
        return None
    shift = own.scaled(LEAST_CAVITY_ERROR)
    moved = [
        length for factor in (1 - shift, 1, 1 + shift) if (length := own.cavities.cavity_at(factor * npsh)) is not None
    ]
    nearest = min((abs((cavity_length(end) or 0) - error.value) for end in own.cavities.around(npsh) or ()), default=0)
    return replace(error, remeshing=(error.value - min(moved), max(moved) - error.value), reading=nearest / 2)
