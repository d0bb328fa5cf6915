"""How the solving of one point ended, by either back end."""

from dataclasses import dataclass, field

from npshio.constants import GRAVITY
from solvers.case.history import Figures, History
from solvers.results import MissedLimit, State, YPlus


class Diverged(Exception):
    """The iteration has blown up."""


@dataclass(frozen=True)
class PointStatus:
    state: State
    averaged: int = 0  # how many of the last iterations make up the result
    missed: MissedLimit | None = None  # why it is unconverged
    head_uncertainty: float = 0.0  # of the mean of an unsteady point, times gravity


@dataclass(frozen=True)
class Restraint:
    """What holds back an iteration that will not come to rest. None changes the solution that it comes to."""

    damped: bool = False
    step_halvings: int = 0
    fixed_outlet: bool = False  # a swinging flow would lead the control of its pressure astray

    def eased(self) -> "Restraint":
        """By one stage, since what one point needed may only slow the next."""
        return Restraint(self.damped and self.step_halvings > 0, max(self.step_halvings - 1, 0), self.fixed_outlet)


@dataclass(frozen=True)
class PointOutcome:
    status: PointStatus
    history: History
    retries: int
    cpu_seconds: float
    y_plus: dict[str, YPlus] = field(default_factory=dict)
    restraint: Restraint = Restraint()

    @property
    def result(self) -> Figures:
        return self.history.last(self.status.averaged).mean(tapered=self.status.state != "steady")

    @property
    def npsh_lowest_pressure(self) -> float:
        """Of a flow without cavitation: the NPSH at which its lowest pressure would reach the vapour's."""
        return (self.result["inletTotalPressure"] - self.result["lowestPressure"]) / GRAVITY
