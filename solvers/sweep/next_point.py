"""Choose the next point of an NPSH sweep from the points so far.

The solver is given the outlet pressure, and NPSH is a result. Pressures are handled here as a `nominal` NPSH: the one
that the point would have if the head did not drop. Lowering it lowers NPSH on the flat part of the curve and the head
on the steep part, so it is single-valued on both. Only where the head recovers does it turn back.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from solvers.sweep.head_curve import (
    NPSH1_DROP,
    NPSH3_DROP,
    NPSH3_TOLERANCE,
    Crossing,
    CurvePoint,
    HeadCurve,
    Quantity,
    cavity_length,
    head_drop,
)

FEWEST_POINTS = 8
MOST_POINTS = 32
MOST_FAILURES = 4
BREAKDOWN_DROP = 0.05  # a curve is followed this far, to see that it does not recover
SIDE_TOLERANCE = 0.08  # of the brackets of inception and NPSH1
SITE_TOLERANCE = 0.01  # a point this near to the site's NPSH stands for it
LEAST_NPSH_RATIO = 0.72  # of one point to the one before, so that a dip is not stepped over

# Each list gives the first choice, and then those to fall back on where that pressure has been tried or has failed.
_FIRST_OF_CURVE = (0.88, 1.05)  # of the NPSH of first vapour: a visible cavity needs about a tenth less
_FIRST_NPSH3_RISES = (0, 1, 3)  # of the guessed NPSH3: a first point fails because it is too deep
_CLIMBS = (1.08, 1.4)  # of the highest NPSH: one side bracket, or one whole step
_EXACT_CLIMBS = (1.25, 1.6)  # likewise, where the control of the outlet has carried those back down
_DESCENTS = (1, 1.6, 0.5, 2.5)  # of the planned step: past a pressure that failed, short of it, far past it
_RISES = (1, 2, 4)  # of the planned step
_TOWARDS_FAILURE = (0.5, 0.25, 1.5)  # of the way to an unconverged point

_PAST_DROP = 1.08  # a descent aims this far beyond a drop, so that it brackets it and stays close
_PAST_BREAKDOWN = 1.4  # there no bracket is needed, and falling short costs another solve
_SHORT_OF_DROP = 0.93  # a rise aims as far short of it
_LEAST_NPSH_SLOPE = 0.1  # of NPSH against its nominal; below it, a step scaled by its inverse would have no bound
_STEEP_HEAD_SHARE = 0.7  # of a change of nominal NPSH, what goes into the head on the steep part
_SURE_HEAD_SHARE = 0.8  # of the head still to be lost, what a step may add without passing the drop
_LEAST_DROP_STEP = 0.002  # twice the convergence limit of the head; a smaller step would measure noise
_LEAST_NPSH_STEP = 0.015  # of the NPSH: just inside the bracket that is wanted
_MOST_NPSH_RISE = 0.4  # of the NPSH: the inverse of one step down
_GAP_RATIO = 0.9 * LEAST_NPSH_RATIO**2  # two steps, and a tenth for points that end beside the pressure asked for
_BRACKET_EDGE = 0.08  # a point nearer than this to an end of a bracket would hardly narrow it
_REACH_LIMITS = (0.6, 3)  # of a step made over the step asked for; beyond these, the last point is no guide
_STRAY_STEPS, _STRAY_HEAD = 2, 0.05  # a miss of more steps, and more of the head, cannot be allowed for
_STALLED = 0.9  # of the NPSH of the point before
_SMALL_NPSH = 0.5  # of the head still to be lost
_SHRINKING_COST = 4  # a cavity takes about this many times the iterations to shrink that it takes to grow
_FAILURE_DISTANCE = 0.25  # of its way from the nearest solved pressure, kept clear around a failed one
_DROP_BAND = 0.004  # by as much another mesh may move a curve up or down
_NEAR_SITE, _MOST_NEAR_SITE = 0.08, 3  # so many points in a row within this share of the site's NPSH are enough
_SHORT_CAVITY = 2  # inception lengths: a longer cavity is much the same whatever the cells round the nose
_SAME_NOMINAL = 1e-4  # m


class Step(NamedTuple):
    nominal: float  # to ask for
    start: float | None = None  # the solved pressure to go on from, if not the `best_start`
    guide_point: int | None = None  # or the number of a coarser mesh's point to start from
    is_exact: bool = False  # whether it must end at that pressure, which takes more iterations than ending near it


@dataclass(frozen=True)
class TriedPoint:
    nominal: float
    asked: float  # the pressure that was asked for
    converged: bool
    npsh: float | None = None  # None, like the next two, when the point diverged
    drop: float | None = None
    cavity: float | None = None
    start: float | None = None  # the pressure of the cavitating point that it went on from
    vapour: float = 0.0  # its volume
    number: int = 0


@dataclass(frozen=True)
class PointPlanner:
    head: float  # without cavitation
    npsh_lowest_pressure: float
    npsh3_guess: float
    inception_length: float | None
    npsh3_tolerance: float = NPSH3_TOLERANCE
    inception_tolerance: float = SIDE_TOLERANCE
    site_npsh: float | None = None
    near_boiling: tuple[float, float] | None = None  # see `Solution.npsh_near_boiling`
    chosen_drop: float | None = None  # the study's own criterion, NPSHx
    handover: float | None = None  # the NPSH down to which the nose mesh has solved the curve

    @property
    def chosen_tolerance(self) -> float:
        """Short of 3 % the curve is flat, as it is at NPSH1."""
        return self.npsh3_tolerance if (self.chosen_drop or 0) >= NPSH3_DROP else SIDE_TOLERANCE

    def next_for_curve(self, samples: Sequence[TriedPoint], to_breakdown: bool = True) -> Step | None:
        """The next step from inception to breakdown or to the 3 % drop, or None when the curve is complete."""
        if is_exhausted(samples):
            return None
        figures, solved = self._figures(samples), solved_points(samples)
        if not figures:
            return self._first_of_curve(samples)
        candidates = self._for_inception(samples)
        candidates.append(self._descend(figures, NPSH3_DROP) or _short_of_failure(figures, solved, NPSH3_DROP))
        above = [CurvePoint(self.handover, 0.0, nominal=self.handover)] if self.handover else []
        candidates.append(_fill_gaps([*above, *solved]))
        candidates.append(_narrow(samples, head_drop, NPSH3_DROP, self.npsh3_tolerance))
        candidates.append(_narrow(samples, head_drop, NPSH1_DROP, SIDE_TOLERANCE))
        if to_breakdown:
            candidates.append(self._descend(figures, BREAKDOWN_DROP, beyond=_PAST_BREAKDOWN))
        candidates.append(self._at_site(samples))
        if to_breakdown and 1 < len(solved) < FEWEST_POINTS:
            high, low = max(pairwise(solved), key=lambda pair: pair[0].npsh / max(pair[1].npsh, 1e-9))
            candidates.append([Step((high.nominal + low.nominal) / 2)])
        return first_untried([step for steps in candidates for step in steps], samples)

    def next_for_short_cavities(self, samples: Sequence[TriedPoint], down_to: float) -> Step | None:
        """The next step from inception until the cavity is no longer short, and NPSH is `down_to` or less."""
        if is_exhausted(samples):
            return None
        if not (figures := self._figures(samples)):
            return self._first_of_curve(samples)
        candidates, last = self._for_inception(samples), figures[-1]
        is_short = last.npsh > down_to or (last.cavity or 0) < _SHORT_CAVITY * (self.inception_length or 0)
        # Just under the handover the usual mesh's cavity may still be the shorter one.
        if is_short or LEAST_NPSH_RATIO < (self.site_npsh or 0) / max(last.npsh, 1e-9) < 1 - SITE_TOLERANCE:
            candidates.append(self._descend(figures, NPSH3_DROP))
        candidates += [_fill_gaps(solved_points(samples)), self._at_site(samples)]
        return first_untried([step for steps in candidates for step in steps], samples)

    def next_for_npsh3(self, samples: Sequence[TriedPoint]) -> Step | None:
        """The next step that homes in on the 3 % drop, or None when it is bracketed."""
        if is_exhausted(samples):
            return None
        if not known_points(samples):
            first = self.npsh3_guess - NPSH3_DROP * self.head
            first = max(first, self.near_boiling[0]) if self.near_boiling else first
            return first_untried([Step(first + more * self.npsh3_guess) for more in _FIRST_NPSH3_RISES], samples)
        return self._home_in(samples, NPSH3_DROP, self.npsh3_tolerance)

    def next_for_chosen_drop(self, samples: Sequence[TriedPoint]) -> Step | None:
        """Once the rest of the sweep is done, so that a point lost on the way there cannot cost NPSH3."""
        if not self.chosen_drop or is_exhausted(samples) or not solved_points(samples):
            return None
        return self._home_in(samples, self.chosen_drop, self.chosen_tolerance)

    def _first_of_curve(self, samples: Sequence[TriedPoint]) -> Step | None:
        first = min(self.npsh_lowest_pressure, (self.handover or np.inf) * LEAST_NPSH_RATIO / _FIRST_OF_CURVE[0])
        return first_untried([Step(first * share) for share in _FIRST_OF_CURVE], samples)

    def _for_inception(self, samples: Sequence[TriedPoint]) -> list[list[Step]]:
        length = self.inception_length
        narrowing = _narrow(samples, cavity_length, length, self.inception_tolerance) if length else []
        return [self._climb(solved_points(samples), length), narrowing]

    def _home_in(self, samples: Sequence[TriedPoint], drop: float, tolerance: float) -> Step | None:
        figures, solved = self._figures(samples), solved_points(samples)
        candidates = _narrow(samples, head_drop, drop, tolerance)
        candidates += self._descend(figures, drop, looks_for_dips=False) or _short_of_failure(figures, solved, drop)
        if not solved or HeadCurve(solved).points[0].drop >= drop:
            candidates += self._rise_to(figures, drop)
        return first_untried(candidates, samples)

    def next_around_npsh3(self, samples: Sequence[TriedPoint]) -> Step | None:
        """As `next_for_npsh3`; where the head creeps through its drop, then from well above it to the breakdown."""
        if (step := self.next_for_npsh3(samples)) or is_exhausted(samples):
            return step
        figures, solved = self._figures(samples), solved_points(samples)
        if (crossing := HeadCurve(solved).crossing(NPSH3_DROP)) is None:
            return None
        above, below = crossing.above, crossing.below
        if _DROP_BAND * (1 - below.npsh / above.npsh) <= NPSH3_TOLERANCE * (below.drop - above.drop):
            return None
        candidates = self._descend(figures, BREAKDOWN_DROP, beyond=_PAST_BREAKDOWN)
        if figures[0].drop > NPSH3_DROP - _DROP_BAND:
            candidates += self._rise_to(figures, NPSH3_DROP - _DROP_BAND)
        return first_untried(candidates, samples)

    def _figures(self, samples: Sequence[TriedPoint]) -> list[CurvePoint]:
        """A point that failed with its inflow boiling has lost its head to that, and is no guide to the breakdown."""
        lowest = self.near_boiling[0] if self.near_boiling else -np.inf
        return known_points([sample for sample in samples if sample.converged or (sample.npsh or 0.0) > lowest])

    def _at_site(self, samples: Sequence[TriedPoint]) -> list[Step]:
        """A point at the site's NPSH, where that lies between first vapour and NPSH3."""
        curve, site = HeadCurve(solved_points(samples)), self.site_npsh
        npsh3 = curve.crossing(NPSH3_DROP)
        lowest = npsh3.npsh if npsh3 else min((point.npsh for point in curve), default=np.inf)
        highest = max([self.handover or np.inf, *(point.npsh for point in curve)])
        if not (site and lowest < site < min(self.npsh_lowest_pressure, highest)):
            return []
        nearest = min(curve, key=lambda point: abs(point.npsh - site))
        guess = nearest.nominal + site - nearest.npsh
        tries = list(takewhile(lambda sample: abs(sample.asked - guess) < _NEAR_SITE * site, reversed(samples)))
        if abs(nearest.npsh / site - 1) <= SITE_TOLERANCE or len(tries) >= _MOST_NEAR_SITE:
            return []
        if (around := curve.around(site)) is None:
            return [Step(guess, is_exact=True)] if nearest.cavity else []
        high, low = around
        wanted = high.nominal + (low.nominal - high.nominal) * (high.npsh - site) / (high.npsh - low.npsh)
        return [Step(wanted, is_exact=True)]

    def _climb(self, solved: list[CurvePoint], inception_length: float | None) -> list[Step]:
        """Go up if the highest point is already past what it should bracket."""
        if not solved:
            return []
        top = solved[0]
        if top.drop >= NPSH1_DROP or (inception_length and (top.cavity or 0) >= inception_length):
            return [Step(top.npsh * factor, is_exact=factor in _EXACT_CLIMBS) for factor in (*_CLIMBS, *_EXACT_CLIMBS)]
        return []

    def _descend(
        self, figures: list[CurvePoint], drop: float, beyond: float = _PAST_DROP, looks_for_dips: bool = True
    ) -> list[Step]:
        """Step down from the lowest point, until it is past `drop`."""
        last = figures[-1]
        if last.drop >= drop or (self.near_boiling and last.npsh <= self.near_boiling[1]):
            return []
        npsh_slope, drop_slope = 1.0, last.drop / max(last.npsh, 1e-9)  # until it is known: as the inverse of NPSH
        if len(figures) > 1 and figures[-2].nominal > last.nominal:
            before = figures[-2]
            npsh_slope = (before.npsh - last.npsh) / (before.nominal - last.nominal)
            drop_slope = (last.drop - before.drop) / (before.nominal - last.nominal)
        npsh_step = (1 - LEAST_NPSH_RATIO) * abs(last.npsh)
        wanted = drop * beyond - last.drop
        step = min(
            npsh_step / np.clip(npsh_slope, _LEAST_NPSH_SLOPE, 1), npsh_step + wanted * self.head * _SURE_HEAD_SHARE
        )
        if len(figures) == 1 and not looks_for_dips:  # it may already stand on the steep part
            step = max(step, wanted * self.head)
        if drop_slope > 0:
            step = min(step, wanted / drop_slope)
        # Behind an inducer the head may rise as fast as NPSH falls, and steps of NPSH's size would get nowhere.
        is_stalled = len(figures) > 1 and last.npsh > _STALLED * figures[-2].npsh
        if (is_stalled or not looks_for_dips) and last.npsh < _SMALL_NPSH * wanted * self.head:
            step = max(step, _SURE_HEAD_SHARE * wanted * self.head)
        step = max(step, _LEAST_DROP_STEP * self.head, _LEAST_NPSH_STEP * last.npsh)
        room = np.inf
        if self.near_boiling:
            room = (last.npsh - self.near_boiling[0]) / np.clip(npsh_slope, _LEAST_NPSH_SLOPE, 1)
        return [Step(last.nominal - min(min(step, room) * share, room), last.nominal) for share in _DESCENTS]

    def _rise_to(self, figures: list[CurvePoint], drop: float) -> list[Step]:
        """Step up from the highest point to just short of `drop`."""
        top = figures[0]
        drop_slope = _STEEP_HEAD_SHARE / self.head
        if len(figures) > 1 and top.nominal > figures[1].nominal:
            drop_slope = (figures[1].drop - top.drop) / (top.nominal - figures[1].nominal)
        wanted = max(top.drop - drop * _SHORT_OF_DROP, _LEAST_DROP_STEP)
        step = wanted / drop_slope if drop_slope > 0 else np.inf
        step = min(step, wanted * self.head + _MOST_NPSH_RISE * abs(top.npsh))
        return [Step(top.nominal + step * share) for share in _RISES]


def best_start(solved: Sequence[float], nominal: float) -> float:
    """The solved pressure to go on from: the nearest, allowing that a cavity shrinks far more slowly than it grows."""
    return min(solved, key=lambda start: max(start - nominal, _SHRINKING_COST * (nominal - start)))


def has_strayed(samples: Sequence[TriedPoint], head: float) -> bool:
    """Whether the control of the outlet has carried a point far from its aim, as it can behind a row of little head."""
    return any(
        abs(sample.nominal - sample.asked) > max(_STRAY_STEPS * abs(sample.asked - sample.start), _STRAY_HEAD * head)
        for sample in samples
        if sample.start is not None
    )


def is_exhausted(samples: Sequence[TriedPoint]) -> bool:
    return len(samples) >= MOST_POINTS or sum(not sample.converged for sample in samples) >= MOST_FAILURES


def known_points(samples: Sequence[TriedPoint]) -> list[CurvePoint]:
    """The samples that have figures, in their order along the curve. Pressures alone would not give it."""
    return [
        CurvePoint(sample.npsh, sample.drop, sample.cavity or 0.0, sample.number, sample.nominal)
        for sample in sorted(samples, key=lambda sample: (sample.vapour, -sample.nominal))
        if sample.npsh is not None and sample.drop is not None
    ]


def solved_points(samples: Sequence[TriedPoint]) -> list[CurvePoint]:
    return known_points([sample for sample in samples if sample.converged])


def _short_of_failure(figures: list[CurvePoint], solved: list[CurvePoint], drop: float) -> list[Step]:
    """If only unconverged points are past the `drop`, go part of the way to the first of them."""
    past = [known for known in figures if known.drop >= drop]
    if not past or not solved or any(known in solved for known in past):
        return []
    start, to_drop = solved[-1].nominal, _PAST_DROP * drop - solved[-1].drop
    # Far past the drop, halving the way would spend every failure that a sweep is allowed.
    scale = min(to_drop / (past[0].drop - solved[-1].drop) / _TOWARDS_FAILURE[0], 1) if to_drop > 0 else 1
    return [Step(start + scale * share * (past[0].nominal - start), start) for share in _TOWARDS_FAILURE]


def _fill_gaps(solved: list[CurvePoint]) -> list[Step]:
    """Where more than two steps are missing above the 3 % drop, an earlier drop could hide."""
    return [
        Step((high.nominal + low.nominal) / 2)
        for high, low in pairwise(takewhile(lambda known: known.drop < NPSH3_DROP, solved))
        if low.npsh < _GAP_RATIO * high.npsh
    ]


def _narrow(samples: Sequence[TriedPoint], quantity: Quantity, target: float, tolerance: float) -> list[Step]:
    """Steps that would tighten the highest bracket of `target`; none if it is tight, or if there is no bracket."""
    crossing = HeadCurve(solved_points(samples)).crossing(target, quantity)
    if crossing is None:
        return []
    if crossing.uncertainty <= tolerance:
        return _beside_lost_point(samples, crossing) if crossing.uncertainty <= NPSH3_TOLERANCE else []
    high, low, width = crossing.above, crossing.below, crossing.width
    share = (high.npsh - crossing.npsh) / width
    # Aim a little towards the farther end, so that the new point replaces it.
    nudge = 0.5 * tolerance * abs(crossing.npsh) / width
    share = float(np.clip(share + (nudge if share < 0.5 else -nudge), _BRACKET_EDGE, 1 - _BRACKET_EDGE))
    candidates = [high.nominal + (low.nominal - high.nominal) * part for part in (share, share / 2, (1 + share) / 2)]
    if _was_missed(samples, crossing):
        return [Step(wanted, is_exact=True) for wanted in candidates]
    return [_allow_for_miss(wanted, samples[-1], [high.nominal, low.nominal]) for wanted in candidates]


def _was_missed(samples: Sequence[TriedPoint], crossing: Crossing) -> bool:
    """Whether a step from one end towards the other has ended outside the bracket, as the next one would."""
    ends = crossing.above, crossing.below
    return any(
        sample.start == one.nominal and (sample.asked - one.nominal) * (other.nominal - one.nominal) > 0
        for sample in samples
        if sample.converged and sample.number > max(end.number for end in ends)
        for one, other in (ends, ends[::-1])
    )


def _beside_lost_point(samples: Sequence[TriedPoint], crossing: Crossing) -> list[Step]:
    """A bracket with an unconverged point inside gives no value, until that lies outside or is superseded."""
    older, newer = sorted((crossing.above, crossing.below), key=lambda end: end.number)
    return [
        Step((older.nominal + sample.nominal) / 2, older.nominal)
        for sample in samples
        if not sample.converged
        and (sample.nominal - older.nominal) * (sample.nominal - newer.nominal) < 0
        and not crossing.supersedes(sample.number)
    ]


def _allow_for_miss(wanted: float, last: TriedPoint, ends: list[float]) -> Step:
    """What to ask for, if the next point goes as far beyond or short of its step as the last one did."""
    start = best_start(ends, wanted)
    if not last.converged or last.start is None or last.asked == last.start:
        return Step(wanted, start)
    reach = float(np.clip((last.nominal - last.start) / (last.asked - last.start), *_REACH_LIMITS))
    # The pressure asked for may lie nearer to another point, from which the allowance would mean nothing.
    return Step(start + (wanted - start) / reach, start)


def first_untried(steps: Sequence[Step], samples: Sequence[TriedPoint]) -> Step | None:
    """The first step whose pressure is new, and not close to one that failed."""
    solved = [sample.nominal for sample in samples if sample.converged]

    def clearance(sample: TriedPoint) -> float:
        room = 0.0 if sample.converged else min((abs(sample.asked - nominal) for nominal in solved), default=0.0)
        return max(room * _FAILURE_DISTANCE, _SAME_NOMINAL)

    return next(
        (step for step in steps if all(abs(step.nominal - old.asked) > clearance(old) for old in samples)), None
    )
