"""Which designs to solve next."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from scipy.special import ndtr
from scipy.stats import qmc

from impeller.curves import Array
from npshlab.optimise.history import SearchHistory, Standings
from npshlab.optimise.space import DesignSpace
from npshlab.optimise.surrogate import Surrogate

_MOST_HYPERCUBES = 20  # to fill one with designs that can be built
_POOL, _REFINEMENTS = 1200, (0.25, 0.1)  # random points, and the steps by which the best of them are then moved
_ROUNDS, _TRIES = 4, 6  # of the best points, so many are built before the refusals are learnt
_NEAREST = 0.08  # to a design already tried, in features; nearer, only the mesh's noise would be new
_SURE_ENOUGH = 0.3  # the least chance of keeping the limits at which an unchecked design counts as the best so far


class Proposer:
    """Each call draws from its own stream, so a search that is resumed goes on as it would have."""

    def __init__(self, space: DesignSpace, history: SearchHistory, seed: int) -> None:
        self._space, self._history = space, history
        self._random = np.random.default_rng([seed, len(history.designs)])
        self._taken = [design.point for design in history.designs if design.point]
        self._asked: set[tuple] = set()
        self.reasons: Counter[str] = Counter()  # for refusing designs

    def spread_out(self, count: int, first: Iterable[Array] = ()) -> list[list[float]]:
        """After `first`, a Latin hypercube, with others to make up for what cannot be built."""
        chosen = [point.tolist() for point in list(first)[:count] if self._accept(point)]
        for attempt in range(_MOST_HYPERCUBES):
            if len(chosen) == count:
                break
            size = count - len(chosen) if attempt < _MOST_HYPERCUBES / 4 else max(count, 8)
            cube = qmc.LatinHypercube(len(self._space.dimensions), seed=self._random).random(size)
            reach = min(1.0, 2 * (1 - attempt / _MOST_HYPERCUBES))  # at last, keep closer to the start
            for point in self._space.makeable(self._space.anchor + reach * (cube - self._space.anchor)):
                if len(chosen) < count and self._accept(point):
                    chosen.append(point.tolist())
        return chosen

    def most_promising(self, count: int, standings: Standings) -> list[list[float]]:
        """By expected improvement, times the chance that a design solves and keeps the limits."""
        surrogate, chosen = Surrogate(self._space, self._history, standings), list[list[float]]()
        if not surrogate.knows_the_aims:
            return self.spread_out(count)
        best = self._best_so_far(surrogate, standings)
        leaders = [design.point for design in standings.front() if design.point] or [self._space.anchor.tolist()]
        while len(chosen) < count and (point := self._next(surrogate, best, leaders)) is not None:
            chosen.append(point.tolist())
            # The rest of the batch looks elsewhere, as if this design had come out as expected.
            features = self._space.features(point[None])
            if surrogate.chance_to_keep_limits(features)[0] > _SURE_ENOUGH:
                best = np.vstack([best, [model.predict(features)[0][0] for model in surrogate.aims]])
            surrogate.aims = [model.believing(features) for model in surrogate.aims]
        return chosen + self.spread_out(count - len(chosen))

    def _best_so_far(self, surrogate: Surrogate, standings: Standings) -> Array:
        """The scores to beat. The models' means stand in for the results, so that no lucky mesh sets the mark."""
        scores = [np.zeros(len(surrogate.aims))]
        for design in standings.designs:
            if design.point and standings.is_in_the_running(design):
                features = self._space.features(np.array([design.point]))
                if standings.is_checked(design) or surrogate.chance_to_keep_limits(features)[0] > _SURE_ENOUGH:
                    scores.append(np.array([model.predict(features)[0][0] for model in surrogate.aims]))
        return np.array(scores)

    def _next(self, surrogate: Surrogate, best: Array, leaders: list[list[float]]) -> Array | None:
        margins = np.array([model.spread for model in surrogate.aims]) / 2

        def ranked(points: Array) -> Array:
            points = self._space.makeable(points)
            features = self._space.features(points)
            gain = expected_improvement([model.predict(features) for model in surrogate.aims], best, margins)
            # A winner must keep the limits twice: here, and on the meshes of the confirmation.
            worth = gain * surrogate.chance_to_keep_limits(features) ** 2 * surrogate.chance_to_solve(features)
            return points[np.argsort(-worth, kind="stable")]

        for _ in range(_ROUNDS):
            anywhere = self._random.random((_POOL, len(self._space.dimensions)))
            points = ranked(np.vstack([anywhere, self._around(np.array(leaders), 0.3)]))
            for step in _REFINEMENTS:
                points = ranked(np.vstack([points[:20], self._around(points[:20], step)]))
            for point in [point for point in points[:200] if self._is_new(point)][:_TRIES]:
                if self._accept(point):
                    return point
            surrogate.learn_failures(self._history.refused)
        return None

    def _around(self, centres: Array, step: float) -> Array:
        """Points that differ from one of the centres in about half of the dimensions."""
        points = centres[self._random.integers(len(centres), size=_POOL // 2)]
        return points + step * self._random.normal(size=points.shape) * (self._random.random(points.shape) < 0.5)

    def _is_new(self, point: Array) -> bool:
        features = self._space.features(np.array([point, *self._taken]))
        nearest = _NEAREST * min(1, features.shape[1] / 8)
        return bool(np.all(np.linalg.norm(features[1:] - features[0], axis=1) > nearest))

    def _accept(self, point: Array) -> bool:
        values = tuple(self._space.row(point.tolist()).values())
        if values in self._asked or not self._is_new(point):
            return False
        self._asked.add(values)
        if reason := self._space.refusal(point.tolist()):
            self.reasons[reason] += 1
            self._history.refused.append(point.tolist())
            return False
        self._taken.append(point.tolist())
        return True


def expected_improvement(predictions: list[tuple[Array, Array]], best: Array, margins: Array) -> Array:
    """Of one aim over the lowest of `best`; of two, of the area that `best` dominates, to `margins` past its ends."""

    def below(score: float, aim: int) -> Array:
        mean, deviation = predictions[aim]
        lead = (score - mean) / deviation
        return deviation * (lead * ndtr(lead) + np.exp(-(lead**2) / 2) / np.sqrt(2 * np.pi))

    if len(predictions) == 1:
        return below(best.min(), 0)
    # The area left to gain is a row of strips, one between each two scores of the first aim.
    ordered, corner = best[np.argsort(best[:, 0])], best.max(axis=0) + margins
    rights = [below(score, 0) for score in (*ordered[:, 0], corner[0])]
    tops = [below(score, 1) for score in (corner[1], *np.minimum.accumulate(ordered[:, 1]))]
    return np.sum(np.diff(rights, axis=0, prepend=0) * tops, axis=0)
