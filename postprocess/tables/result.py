"""A case together with whatever exists of its results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

from impeller.models.cavitation import Inlet
from impeller.models.strength import BladeLoad
from impeller.models.thermal import within_caps
from impeller.pump.stage import Stage
from meshing.domain import Domain
from meshing.report import MeshReport
from postprocess.cases import StudyCase
from postprocess.criteria import Criteria, reference_fault
from postprocess.extracted import Extracted, Measured
from postprocess.mesh_error import MeshSolution, NumericalError
from solvers.results import RotorPosition, SolvedPoint
from solvers.sweep.head_curve import CurvePoint, HeadCurve


@dataclass(frozen=True, eq=False)
class Result:
    """`loading.py` reads it from its files, and `mesh_series.py` makes a copy that has the last five fields."""

    case: StudyCase
    inlet: Inlet | None
    criteria: Criteria
    mesh: MeshReport | None = None
    domain: Domain | None = None
    extracted: Extracted | None = None
    curve: HeadCurve = field(default_factory=HeadCurve)
    on_mesh: MeshSolution | None = None  # its solution, as the estimate of errors takes it
    without_heat: "Result | None" = None  # of a thermal solve; it has no fields, and no criterion but NPSH3
    blade_load: BladeLoad | None = None
    stage: Stage | None = None
    log_file: Path | None = None  # explains a status other than `ok`
    errors: Mapping[str, NumericalError] = field(default_factory=dict)  # by the column's name, less its unit
    peers: tuple["Result", ...] = ()  # the same case on the other meshes that are no finer
    primary: bool = False  # on the mesh that gives the design's answer
    series: tuple["Result", ...] = ()  # of a primary one under `accuracy`: its case on each mesh, from coarse to fine
    breakdown_from: "Result | None" = None  # the coarser mesh whose curve shows the breakdown, if its own does not

    @property
    def speed(self) -> float:
        """In rpm."""
        return self.case.conditions.angular_speed * 30 / math.pi

    @property
    def isothermal(self) -> "Result":
        """The case as in a cold liquid, which is what models, tests and data sheets give."""
        return self.without_heat or self

    @property
    def credit_cap(self) -> float | None:
        """The most that the Hydraulic Institute lets heat take off NPSH3."""
        credit, cold = self.case.service.stepanoff_credit, self.isothermal.criteria.npsh3.npsh
        return within_caps(credit, cold) if credit is not None and cold else None

    @property
    def credited_npsh3(self) -> float | None:
        """NPSH3 with no more of a solved thermal credit than the cap. Every margin and verdict rests on it."""
        solved, cold = self.criteria.npsh3.npsh, self.isothermal.criteria.npsh3.npsh
        return max(solved, cold - (self.credit_cap or 0.0)) if solved and cold else None

    @property
    def resolves_nose(self) -> bool:
        """Whether its short cavities come from wall cells that resolve the suction peak."""
        return bool((self.extracted and self.extracted.solution.nose) or (self.mesh and self.mesh.resolves_nose))

    @property
    def is_shown(self) -> bool:
        """Of a series, only the mesh that gives the answer has rows outside the tables of meshes and refinement."""
        return self.primary or self.case.accuracy is None or self.case.limit is not None

    @property
    def reference(self) -> SolvedPoint | None:
        """The cavitation-free point, if it converged."""
        if self.extracted is None or reference_fault(self.extracted.solution):
            return None
        return self.extracted.solution.reference

    @property
    def rotor_positions(self) -> tuple[RotorPosition, ...]:
        """Of a wheel in its casing, those that converged. The reference's is the first."""
        if not (self.reference and self.extracted and self.domain and self.domain.rotor_period):
            return ()
        solution = self.extracted.solution
        first = RotorPosition(angle=0.0, point=self.reference, npsh_lowest_pressure=solution.npsh_lowest_pressure)
        return (first, *(position for position in solution.positions if position.point.converged))

    @property
    def mean_reference(self) -> SolvedPoint | None:
        """The reference, with the mean head and work of the rotor's positions. Head drops count from its own head."""
        if not (self.reference and (points := [position.point for position in self.rotor_positions])):
            return self.reference
        means = {name: fmean(getattr(point, name) for point in points) for name in ("head", "euler_torque")}
        return self.reference.model_copy(update=means)

    @property
    def sectors(self) -> int | None:
        """How many copies of the first row's meshed sector fill the circle."""
        if self.domain is None or not self.domain.rows:
            return None
        return self.domain.zone(self.domain.rows[0].zone).sectors

    def solved(self, point: CurvePoint) -> SolvedPoint:
        assert self.extracted
        return self.extracted.solution.point(point.number)

    def measured(self, point: SolvedPoint | CurvePoint) -> Measured | None:
        """What the point's fields showed, if it converged."""
        return self.extracted.measured.get(point.number) if self.extracted else None

    def labels(self) -> dict[str, Any]:
        """The columns that say which case a row belongs to."""
        case = self.case
        names = {"variant": case.variant, "design": case.design, "mesh": case.mesh, "level": case.level}
        mesh_id = case.mesh_folder.name if case.mesh_folder else ""
        keys = {"case": case.key, "mesh_id": mesh_id, "primary": self.primary}
        return {**case.parameters, **names, **keys, "flow_ratio": case.flow_ratio}
