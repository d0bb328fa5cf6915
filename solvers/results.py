"""What a solve leaves behind in `solution.json`. Heads are metres of the liquid; all else is SI."""

from pathlib import Path
from typing import Literal

from pydantic import AliasChoices, Field

from solvers.settings import Conditions, Frozen, SolverSettings

State = Literal["steady", "oscillating", "unconverged", "diverged"]
_LOWEST_AIM, _NEAR_BOILING = 1.1, 1.25  # of the inlet's velocity head
_OTHER_FLOW = 0.03  # of the head: no NPSH3 can be read beside a flow that has lost so much
_HEAD_DRIFT = 0.002  # of the head: by as much a point may miss the NPSH that it aims at


class MissedLimit(Frozen):
    """The convergence limit that a point missed by most. Both figures are fractions."""

    name: Literal["mass imbalance", "head", "NPSH", "vapour volume", "torque", "iterations"]
    found: float
    allowed: float


class RowFigures(Frozen):
    head: float
    torque: float  # N m
    force: tuple[float, float, float]  # N, of the flow on its turning walls, beyond that of the inlet's pressure


class SolvedPoint(Frozen):
    """One solved outlet pressure. Figures are means over the last iterations; a diverged point has none."""

    number: int  # order of solving, from 1, but the nose mesh's come last; names its time folder in `case/`
    state: State
    outlet_pressure: float  # static, absolute, Pa
    outlet_pressure_asked: float | None = None  # the steady solver ends near it, not at it
    npsh: float | None = None  # from the inlet's total pressure
    head: float | None = None
    head_swing: float = 0.0  # half the range of the head over the averaged iterations
    head_uncertainty: float = 0.0  # of the mean of a swing that does not repeat itself, at 95 %
    stations: dict[str, float] = Field(default_factory=dict)  # the total head at each, above the vapour pressure
    rows: dict[str, RowFigures] = Field(default_factory=dict)
    missed: MissedLimit | None = None  # of an unconverged point
    torque: float | None = None  # N m on one whole eye's blades, hub and shroud
    euler_torque: float | None = None  # the same from the change of angular momentum
    vapour_volume: float = 0.0  # m3 in the meshed sector
    mass_imbalance: float | None = None  # |outflow - inflow| / inflow
    cavity_length: float | None = None  # what the cavity gauge read
    iterations: int = 0
    retries: int = 0
    started_from: int | None = None  # the number of the point that it went on from
    # Of the pseudo-time step, by the point's end. Format 1's working folders hold it under the second name.
    step_halvings: int = Field(0, validation_alias=AliasChoices("step_halvings", "calmings"))
    damped: bool = False  # whether the iteration had to be kept from flickering
    cpu_seconds: float = 0.0
    nose_number: int | None = None  # its number on the nose mesh, if it was solved there

    @property
    def converged(self) -> bool:
        return self.state in ("steady", "oscillating")


class YPlus(Frozen):
    mean: float
    max: float


class RotorPosition(Frozen):
    """A frozen rotor's cavitation-free point."""

    angle: float  # by which the rotor is turned from where its mesh has it
    point: SolvedPoint
    npsh_lowest_pressure: float | None


class Solution(Frozen):
    conditions: Conditions
    settings: SolverSettings
    reference: SolvedPoint  # the cavitation-free solution, number 1
    npsh_lowest_pressure: float | None  # the NPSH at which the reference's lowest pressure is the vapour pressure
    y_plus: YPlus | None  # of the reference, on the blades
    points: tuple[SolvedPoint, ...] = ()  # cavitating points in the order solved
    openfoam_version: str = ""
    mesh_method: Literal["passage", "as-drawn"] = "passage"
    positions: tuple[RotorPosition, ...] = ()  # besides the reference's
    # These two are of a thermal solve. With heat the head may hold until the inflow itself boils, below this NPSH.
    inlet_velocity_head: float | None = None
    isothermal: "Solution | None" = None  # the same case without heat, in the mode npsh3
    nose: "Solution | None" = None  # on the nose mesh, if `points` has its short cavities

    @property
    def npsh_first_vapour(self) -> float | None:
        """On the mesh that gives inception."""
        return (self.nose or self).npsh_lowest_pressure

    @property
    def without_nose(self) -> "Solution":
        """As its own mesh gave it."""
        own = tuple(point for point in self.points if point.nose_number is None)
        return self.model_copy(update={"points": own, "nose": None})

    @property
    def cpu_seconds(self) -> float:
        """Of the points on both meshes."""
        own = sum(point.cpu_seconds for point in (self.reference, *self.without_nose.points))
        return own + (self.nose.cpu_seconds if self.nose else 0.0)

    @property
    def npsh_near_boiling(self) -> tuple[float, float] | None:
        """The lowest NPSH that a sweep aims at, and the highest at which a point counts as having got there."""
        if self.inlet_velocity_head is None:
            return None
        lowest = _LOWEST_AIM * self.inlet_velocity_head
        return lowest, max(_NEAR_BOILING * self.inlet_velocity_head, lowest + _HEAD_DRIFT * (self.reference.head or 0))

    @property
    def second_head(self) -> float | None:
        """Of another flow without vapour, if the sweep has found one: a stall that a cavity began can outlast it."""
        head, lowest = self.reference.head, self.npsh_lowest_pressure
        if not (head and lowest):
            return None
        wetted = [one for one in self.points if one.converged and not one.vapour_volume and (one.npsh or 0) > lowest]
        return next((one.head for one in wetted if one.head and one.head < (1 - _OTHER_FLOW) * head), None)

    def point(self, number: int) -> SolvedPoint:
        return next(point for point in (self.reference, *self.points) if point.number == number)

    @classmethod
    def load(cls, folder: Path) -> "Solution":
        return cls.model_validate_json((folder / "solution.json").read_bytes())
