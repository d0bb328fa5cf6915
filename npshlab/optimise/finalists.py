"""Which designs to solve at the remaining flows, and which to confirm."""

from collections.abc import Sequence

import numpy as np

from npshlab.optimise.history import SearchHistory, Standings, Trial
from npshlab.optimise.space import DesignSpace
from npshlab.optimise.surrogate import Surrogate, scored

_MOST_HEDGED = 14  # no confirmation takes more finalists; the rest follow by their gains


def worth_checking(space: DesignSpace, history: SearchHistory, standings: Standings, places: int) -> list[Trial]:
    """Those not yet solved at all flows that lead, or that would be finalists if they kept the limits there."""
    running = [design for design in standings.designs if standings.is_in_the_running(design)]
    improving = [design for design in running if min(standings.changes(design)) < 0]
    wanted = standings.leaders(running, places)
    if len(standings.goals.aims) == 1 and not all(map(standings.is_checked, improving)):
        wanted += _by_prospect(space, history, standings, improving)[:places]
    return [design for design in improving if design in wanted and not standings.is_checked(design)]


def rank_finalists(space: DesignSpace, history: SearchHistory, standings: Standings) -> list[Trial]:
    """Those that beat the start within the limits, by what to expect on another mesh; two aims take turns."""
    designs = [one for one in standings.designs[1:] if standings.keeps_limits(one) and min(standings.changes(one)) < 0]
    ranked = _by_prospect(space, history, standings, designs)
    if len(standings.goals.aims) == 1:
        return ranked
    front = [design for design in standings.front() if design in designs]
    order = [0, len(front) - 1, *(round(share * (len(front) - 1)) for share in (0.5, 0.25, 0.75)), *range(len(front))]
    spread = [front[place] for place in dict.fromkeys(order)] if front else []
    return spread + [design for design in ranked if design not in front]


def _by_prospect(space: DesignSpace, history: SearchHistory, standings: Standings, designs: list[Trial]) -> list[Trial]:
    surrogate, aim = Surrogate(space, history, standings), standings.goals.aims[0]
    gains, chances = [], []
    for design in designs:
        score, chance = scored(aim, standings.changes(design)[0]), 1.0
        if design.point and surrogate.knows_the_aims:
            features = space.features(np.array([design.point]))
            score = (score + surrogate.aims[0].predict(features)[0][0]) / 2
            chance = surrogate.chance_to_keep_limits(features, design.flows)[0]
        gains.append(-score)
        chances.append(chance)
    return [designs[place] for place in hedged_order(gains, chances)]


def hedged_order(gains: Sequence[float], chances: Sequence[float]) -> list[int]:
    """Each next place goes to the design that adds most to the expected gain of the best one that survives.

    So a safe design is followed by a bold one, and not by its twin:

    >>> hedged_order([0.42, 0.40, 0.39, 0.5], [0.5, 0.95, 0.95, 0.4])
    [1, 3, 0, 2]
    """

    def expected_gain(places: list[int]) -> float:
        total, all_failed = 0.0, 1.0
        for place in sorted(places, key=lambda place: -gains[place]):
            total += all_failed * chances[place] * gains[place]
            all_failed *= 1 - chances[place]
        return total

    order, left = list[int](), sorted(range(len(gains)), key=lambda place: -gains[place])
    while left and len(order) < _MOST_HEDGED:
        order.append(max(left, key=lambda place: expected_gain([*order, place])))
        left.remove(order[-1])
    return order + left
