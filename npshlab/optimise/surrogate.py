"""What the designs so far say about all others: a Gaussian process for each aim and limit, and one for failure."""

import warnings
from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy.special import ndtr
from scipy.stats import sobol_indices, uniform
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Kernel, Matern, WhiteKernel

from impeller.curves import Array
from npshlab.optimise.goals import Goal
from npshlab.optimise.history import SearchHistory, Standings
from npshlab.optimise.space import DesignSpace
from postprocess.mesh_error import LEAST_INCEPTION_ERROR, LEAST_NPSH3_ERROR

# The least spread of a change that a model assumes, so that a few designs that agree do not make it sure.
_LEAST_SPREAD = {
    "head": 0.003,
    "efficiency": 0.002,
    "backflow": 0.002,
    "npsh3": 0.08,
    "npshi": 0.1,
    "life": 0.1,
    "cavity": 0.1,
}
# What another mesh does to a change. No fit can see it, since the start's own error shifts all changes alike.
_MESH_ERRORS = {"npsh3": LEAST_NPSH3_ERROR, "npshi": LEAST_INCEPTION_ERROR}
_MOST_REFUSALS = 200  # the latest; a model's cost grows with their cube
_FEWEST_TO_FIT = 6  # designs; with fewer, the kernel keeps its first scales
_IMPORTANCE_SAMPLES = 2048


def _kernel() -> Kernel:
    """A plane, a smooth departure from it, and mesh noise. A length for each setting would need far more designs."""
    plane = ConstantKernel(1.0, (0.05, 20)) * DotProduct(0.5, "fixed")
    departure = ConstantKernel(0.5, (0.1, 20)) * Matern(1.2, (0.5, 4), nu=2.5)
    return plane + departure + WhiteKernel(0.02, (0.003, 0.5))


def scored(goal: Goal, change: float) -> float:
    """The change as it is modelled. Effects on an NPSH or a life multiply."""
    return float(np.log1p(change)) if goal.quantity in ("npsh3", "npshi", "life") and change > -1 else change


class GoalModel:
    def __init__(self, goal: Goal, features: Array, scores: Array, like: Self | None = None) -> None:
        """With `like`, that model's scales are kept and not fitted."""
        self.goal, self._features, self._scores = goal, features, scores
        self._middle: float = like._middle if like else float(scores.mean())
        self.spread: float = like.spread if like else max(float(scores.std()), _LEAST_SPREAD[goal.quantity])
        kernel = like._process.kernel_ if like else _kernel()
        optimiser = None if like or len(scores) < _FEWEST_TO_FIT else "fmin_l_bfgs_b"
        self._process: GaussianProcessRegressor = GaussianProcessRegressor(kernel, optimizer=optimiser)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # a scale has ended at its bound, as it may
            self._process.fit(features, (scores - self._middle) / self.spread)

    def predict(self, features: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation, without the noise of one mesh."""
        mean, deviation = self._process.predict(features, return_std=True)
        variance = np.maximum(deviation**2 - self._process.kernel_.k2.noise_level, 1e-9)
        return self._middle + self.spread * mean, self.spread * np.sqrt(variance)

    def chance_to_hold(self, features: Array) -> Array:
        """That a limit holds on another mesh, whose noise counts."""
        mean, deviation = self._process.predict(features, return_std=True)
        deviation = np.hypot(deviation, _MESH_ERRORS.get(self.goal.quantity, 0.0) / self.spread)
        low, high = ((scored(self.goal, end) - self._middle) / self.spread for end in self.goal.allowed)
        if self.goal.quantity == "backflow":  # most designs have none, and so lie just on the limit
            high += 0.5
        return ndtr((high - mean) / deviation) - ndtr((low - mean) / deviation)

    def believing(self, features: Array) -> Self:
        """As if these designs had been solved and had come out as expected."""
        scores = np.append(self._scores, self.predict(features)[0])
        return type(self)(self.goal, np.vstack([self._features, features]), scores, self)

    def explained(self) -> float:
        """The share of the designs' variance that it predicts, each from all the others."""
        inverse = np.linalg.inv(self._process.L_ @ self._process.L_.T)
        misses = self.spread * self._process.alpha_ / np.diag(inverse)
        return max(0.0, 1 - float(np.mean(misses**2) / max(self._scores.var(), 1e-12)))


class Surrogate:
    def __init__(self, space: DesignSpace, history: SearchHistory, standings: Standings) -> None:
        self._space, self._standings = space, standings
        self._placed = [design for design in standings.designs if design.point]
        self.aims = [model for aim in standings.goals.aims if (model := self._fit(aim))]
        self._limits = [model for limit in standings.goals.limits if (model := self._fit(limit))]
        self.learn_failures(history.refused)

    @property
    def knows_the_aims(self) -> bool:
        return len(self.aims) == len(self._standings.goals.aims)

    def _fit(self, goal: Goal) -> GoalModel | None:
        changes = [(design.point, goal.change(design.figures, self._standings.start)) for design in self._placed]
        known = [(point, scored(goal, change)) for point, change in changes if change is not None]
        if len(known) < 2:
            return None
        points, scores = (np.array(column) for column in zip(*known, strict=True))
        return GoalModel(goal, self._space.features(points), scores)

    def learn_failures(self, refused: list[list[float]]) -> None:
        """From the designs that failed to mesh or converge, and from those that could not be built."""
        refused = refused[-_MOST_REFUSALS:]
        works = [not self._standings.has_failed(design) for design in self._placed] + [False] * len(refused)
        self._success = None
        if len(set(works)) == 2:
            features = self._space.features(np.array([design.point for design in self._placed] + refused))
            # A regression on the outcome's sign. A classifier stays in doubt after many failures at one place.
            kernel = DotProduct(0.5) + Matern(0.8, nu=1.5)
            self._success = GaussianProcessRegressor(kernel, alpha=0.1, optimizer=None)
            self._success.fit(features, np.where(works, 1.0, -1.0))

    def chance_to_keep_limits(self, features: Array, flows: Sequence[float] | None = None) -> Array:
        """With `flows`, only the limits at those."""
        models = [model for model in self._limits if flows is None or set(model.goal.flows) <= set(flows)]
        return np.prod([np.ones(len(features)), *(model.chance_to_hold(features) for model in models)], axis=0)

    def chance_to_solve(self, features: Array) -> Array:
        if self._success is None:
            return np.ones(len(features))
        mean, deviation = self._success.predict(features, return_std=True)
        return ndtr(mean / deviation)

    def importance(self, model: GoalModel) -> Array:
        """Each dimension's share of the model's variation over the bounds, by Sobol's total indices."""

        def mean(points: Array) -> Array:
            return model.predict(self._space.features(self._space.makeable(points.T)))[0]

        bounds = [uniform()] * len(self._space.dimensions)
        totals = np.atleast_1d(sobol_indices(func=mean, n=_IMPORTANCE_SAMPLES, dists=bounds, rng=0).total_order)
        return totals / max(totals.sum(), 1e-30)
