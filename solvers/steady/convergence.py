"""Decide from the history of an iteration whether its point is solved: at rest, swinging, or unsteady about a mean."""

from dataclasses import dataclass

import numpy as np

from solvers.case.convergence import EXCESS, HEAD, TORQUE, VAPOUR, Limits, Signals
from solvers.case.history import History, average
from solvers.case.outcome import PointStatus
from solvers.results import MissedLimit

WINDOWS_TO_AVERAGE = 6
_PARTS = 4  # a window is cut into parts, whose means smooth the linear solvers' noise
SHORT_WINDOW = 0.4  # of the whole one
# The field's change in an iteration, over the head's limit, below which the short window is enough.
_STILL_RESIDUAL = 0.7
_STALLED_SHARE, _STALLED_RESIDUAL = 0.8, 2e-3
_ROUGH_BALANCE = 1e-3
_ROUGH_TORQUE = 4e-4
_HARMLESS_CAVITY = 30  # times the least vapour: a few cells at inception, whose flicker cannot bias the head
_BATCHES = 6
_STUDENT_T = 2.57  # at 95 % for the mean of so many batches
_WIDEST_UNCERTAINTY = 0.003  # of an unsteady head, while iterations remain: a tenth of NPSH3's drop


@dataclass(frozen=True)
class ConvergenceTest:
    limits: Limits
    window: int  # iterations over which nothing may drift
    usual_window: int  # the same with no restraint
    may_creep: bool = False  # as a cavity does at a fixed outlet pressure, with the field all but still

    def __call__(self, history: History, is_last: bool = False) -> PointStatus:
        short = round(SHORT_WINDOW * self.window)
        missed: MissedLimit | None = MissedLimit(name="iterations", found=len(history), allowed=self.window)
        for window in (short, self.window) if self._is_still(history) and not self.may_creep else (self.window,):
            if len(history) >= window and not (missed := self._missed(history.last(window))):
                return PointStatus("steady", window // _PARTS)
        # The first half is left out as the approach. The second must swing about its mean.
        count = len(history) - len(history) // 2
        if count < WINDOWS_TO_AVERAGE * self.usual_window:
            return PointStatus("unconverged", count, missed)
        late = self.limits.signals(history.last(count))
        if not _swings(late):
            return PointStatus("unconverged", count, missed)
        if count >= WINDOWS_TO_AVERAGE * self.window and not self.limits.missed(late, 2, tapered=True):
            return PointStatus("oscillating", count)
        return self._judge_mean(late, is_last)

    def flickers(self, history: History) -> bool:
        """Whether the mass balance, or the torque under a cavity, jumps about within a few iterations."""
        signals = self.limits.signals(history.last(self.window // 2)).T
        cavitating = self.limits.turning and signals[VAPOUR, -1] > self._harmless_vapour
        rough_torque = np.std(np.diff(signals[TORQUE], 2)) > _ROUGH_TORQUE * abs(signals[TORQUE].mean())
        return bool(np.std(np.diff(signals[EXCESS])) > _ROUGH_BALANCE or (cavitating and rough_torque))

    def stalls(self, history: History) -> bool:
        """Whether the field keeps changing as much as it did, as where a wake sheds vortices in pseudo-time."""
        earlier, later = (half.mean() for half in np.array_split(history["residual"][-(self.window // 2) :], 2))
        return bool(later > max(_STALLED_SHARE * earlier, _STALLED_RESIDUAL))

    def leaks(self, history: History) -> bool:
        """Whether an imbalance lasts although the cavity does not change to match, as when a few cells flicker."""
        recent = history.last(self.window)
        vapour, excess = recent["vapourVolume"], recent["excessOutflow"]
        lasting = np.all(np.sign(excess[-1]) * excess > self.limits.settings.mass_imbalance / 2)
        return bool(lasting and vapour[-1] > self.limits.least_vapour and excess[-1] * (vapour[-1] - vapour[0]) <= 0)

    @property
    def _harmless_vapour(self) -> float:
        return _HARMLESS_CAVITY * self.limits.least_vapour

    def _is_speck(self, vapour: float) -> bool:
        return 0 < vapour <= self._harmless_vapour

    def _is_still(self, history: History) -> bool:
        """The whole field cannot stand still by chance, as a single figure does where it turns."""
        residual = history["residual"][-_PARTS:].mean() * self.window / 40  # a longer window has shorter steps
        return bool(residual < _STILL_RESIDUAL * self.limits.settings.head_drift)

    def _missed(self, window: History) -> MissedLimit | None:
        signals = self.limits.signals(window)
        # A head that flickers within each part is not steady, however still its means.
        last = signals[-(len(signals) // _PARTS) :]
        flicker, allowed = np.ptp(last[:, HEAD]) / self.limits.scales(last)[HEAD], 2 * self.limits.settings.head_drift
        too_rough = MissedLimit(name="head", found=flicker, allowed=allowed) if flicker >= allowed else None
        return self.limits.missed(signals, _PARTS) or too_rough

    def _judge_mean(self, late: Signals, is_last: bool) -> PointStatus:
        """A flow with no steady state has a mean if the means of batches scatter about it with no trend."""
        batches = np.array([batch.mean(axis=0) for batch in np.array_split(late, _BATCHES)])
        halves = np.array(np.split(batches, 2))
        trend = np.abs(np.diff(halves.mean(axis=1), axis=0))[0, :EXCESS]
        chance = _STUDENT_T * np.sqrt(halves.var(axis=1, ddof=1).sum(axis=0) / (_BATCHES / 2))[:EXCESS]
        scales, settings = self.limits.scales(late), self.limits.settings
        uncertainty = _STUDENT_T * batches[:, HEAD].std(ddof=1) / np.sqrt(_BATCHES)
        # Iterating on is worth while as long as the mean may yet come within the limit.
        # A speck of vapour marks inception, and no criterion hangs on its head.
        is_long = len(late) >= 2 * WINDOWS_TO_AVERAGE * self.usual_window or self._is_speck(late[:, VAPOUR].mean())
        widest = np.inf if is_last else _WIDEST_UNCERTAINTY if is_long else settings.head_drift
        checks = [
            ("mass imbalance", abs(average(late[:, EXCESS], tapered=True)), settings.mass_imbalance),
            ("head", trend[HEAD] / scales[HEAD], max(chance[HEAD] / scales[HEAD], settings.head_drift)),
            (
                "vapour volume",
                trend[VAPOUR] / scales[VAPOUR],
                max(chance[VAPOUR] / scales[VAPOUR], settings.vapour_drift),
            ),
            ("head", uncertainty / scales[HEAD], widest),
        ]
        for name, found, allowed in checks:
            if found >= allowed:
                missed = MissedLimit.model_validate({"name": name, "found": found, "allowed": allowed})
                return PointStatus("unconverged", len(late), missed)
        return PointStatus("oscillating", len(late), head_uncertainty=float(uncertainty))


def _swings(signals: Signals) -> bool:
    """Whether the head passes through its mean in both halves, as a drift would not."""
    sides = np.sign(signals[:, HEAD] - signals[:, HEAD].mean())
    return all(np.count_nonzero(np.diff(half)) >= 2 for half in np.array_split(sides, 2))
