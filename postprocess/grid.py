"""Grid convergence by the procedure of Celik et al. (2008), claiming no more than the sequence supports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from scipy.optimize import brentq

FORMAL_ORDER = 2.0  # of the schemes; a higher observed order is chance, and would shrink the index
LOWEST_ORDER = 0.5  # below it the extrapolation is many times the change seen
LEAST_RATIO = 1.1  # of cell sizes; closer meshes differ by noise


@dataclass(frozen=True)
class GridEstimate:
    behaviour: str
    gci: float | None = None  # the finest value's uncertainty, as a fraction of it
    order: float | None = None
    extrapolated: float | None = None


def estimate(cells: Sequence[int], values: Sequence[float], dimensions: int = 3) -> GridEstimate:
    """From the three finest meshes, given in any order."""
    finest = sorted(zip(cells, values, strict=True), reverse=True)[:3]
    if len(finest) < 2:
        return GridEstimate("one level")
    ratios = [(finer[0] / coarser[0]) ** (1 / dimensions) for finer, coarser in pairwise(finest)]
    changes = [coarser[1] - finer[1] for finer, coarser in pairwise(finest)]
    fine = finest[0][1]
    if min(ratios) < LEAST_RATIO:
        return GridEstimate("levels too alike")
    if len(finest) == 2:
        # Roache's safety factor of 3, for an order that is assumed and not observed.
        correction = changes[0] / (ratios[0] ** FORMAL_ORDER - 1)
        return GridEstimate("two levels", 3 * abs(correction / fine), extrapolated=fine - correction)
    spread = max(value for _, value in finest) - min(value for _, value in finest)
    if spread == 0:
        return GridEstimate("unchanged", 0.0, extrapolated=fine)
    if changes[0] * changes[1] <= 0:
        # No order can be observed, so the safety factor is 3 again, on half the range.
        return GridEstimate("oscillating", 1.5 * spread / abs(fine))
    order = _observed_order(ratios, changes[1] / changes[0])
    if order is None:
        return GridEstimate("diverging", 3 * spread / abs(fine))
    correction = changes[0] / (ratios[0] ** min(order, FORMAL_ORDER) - 1)
    return GridEstimate("monotonic", 1.25 * abs(correction / fine), order, fine - correction)


def _observed_order(ratios: list[float], change_ratio: float) -> float | None:
    """The order p at which an error of h^p gives the changes seen; None if they hardly shrink, or grow."""
    fine_ratio, coarse_ratio = ratios

    def misfit(order: float) -> float:
        return math.log(fine_ratio**order * (coarse_ratio**order - 1) / (fine_ratio**order - 1) / change_ratio)

    highest = 50.0
    if misfit(LOWEST_ORDER) > 0:
        return None
    return highest if misfit(highest) < 0 else float(brentq(misfit, LOWEST_ORDER, highest))
