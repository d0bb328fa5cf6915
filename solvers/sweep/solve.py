"""Solve one impeller passage at one flow: the cavitation-free point, then the NPSH sweep. It resumes by itself."""

import math
import shutil
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from meshing.domain import Domain
from meshing.polymesh import PolyMesh
from meshing.report import NOSE_FOLDER, REPORT_FILE, MeshReport
from npshio.constants import GRAVITY
from npshio.writing import write_whole
from solvers.case.coarser_fields import mapped_fields, save_fields
from solvers.case.flow_case import FIRST_GUESS, FlowCase, Start
from solvers.case.operating_point import OperatingPoint
from solvers.case.outcome import PointOutcome
from solvers.foam.files import read_cells
from solvers.foam.openfoam import SERIAL, find_openfoam
from solvers.results import Solution, SolvedPoint, YPlus
from solvers.settings import Conditions, Parallel, Refining, SolverSettings
from solvers.steady.case import SteadyCase
from solvers.sweep.guided_points import Criterion, criteria_of, inception_criteria, next_guided, starting_point
from solvers.sweep.head_curve import NPSH3_DROP, NPSH3_TOLERANCE, HeadCurve
from solvers.sweep.next_point import SIDE_TOLERANCE, PointPlanner, Step, has_strayed
from solvers.sweep.rotor_positions import POSITIONS_FOLDER, with_positions
from solvers.sweep.short_cavities import handover_npsh, with_short_cavities
from solvers.sweep.solve_folder import (
    ISOTHERMAL_FOLDER,
    STARTS_FOLDER,
    history_file,
    save_solution,
    solved_part,
    start_file,
)
from solvers.sweep.starts import REFERENCE, nominal_npsh, start_for, tried_points

_PROGRESS = "progress.json"
_GROWN = 0.85  # of the NPSH of first vapour: under it the usual mesh's cavity has caught up with the nose mesh's
# A strongly cooled cavity takes up so little that the outlet's control would run on until the inlet boils. With the
# strongest cooling, as in propane, a whole step diverges.
_COOLING_FOR_FIXED_OUTLET, _COOLING_FOR_HALF_STEP = 0.5, 5
_DEEP = 2.5  # times the guessed NPSH3: above, a cavity is too small to need that


@dataclass(frozen=True)
class Inception:
    length: float  # of the first visible cavity
    gauge: Callable[[NDArray[np.float64]], float]  # cavity length from the vapour fraction in every cell
    site_npsh: float | None = None  # at which the cavity is wanted too
    nose_gauge: Callable[[NDArray[np.float64]], float] | None = None  # of the nose mesh, if there is one


def solve(
    mesh_folder: Path,
    conditions: Conditions,
    settings: SolverSettings,
    folder: Path,
    *,
    inception: Inception | None = None,
    parallel: Parallel = SERIAL,
    on_point: Callable[[SolvedPoint], None] = lambda point: None,
    refining: Refining | None = None,
    guide: Path | None = None,
) -> Solution:
    """Fill `folder` with `case/`, `history/`, `log.solver` and, last of all, `solution.json`.

    A `refining` solve also leaves `starts/`, so that its folder can be the `guide` of one on a finer mesh.
    Short cavities are solved first, in `nose/`. A thermal solve ends with NPSH3 without heat, in `isothermal/`.
    """
    sweep = Sweep(mesh_folder, conditions, settings, folder, inception, parallel, refining, guide)
    with closing(sweep):
        solution = sweep.resume()
        if solution is None:
            solution = sweep.start()
            on_point(solution.reference)
        nose = sweep.hand_over_from_nose(solution, on_point)
        solution = sweep.finish(solution, on_point)
    solution = with_positions(solution, mesh_folder, folder, parallel)
    if settings.thermal and solution.points:
        twin = Sweep(
            mesh_folder,
            conditions.model_copy(update={"heats": None}),
            settings.model_copy(update={"thermal": False, "mode": "npsh3", "head_drop": None}),
            folder / ISOTHERMAL_FOLDER,
            inception,
            parallel,
            refining and refining.model_copy(update={"finds_shape": False}),
            solved_part(guide, ISOTHERMAL_FOLDER),
            least_guess=crossing.npsh if (crossing := HeadCurve.of(solution).crossing(NPSH3_DROP)) else 0.0,
        )
        solution = solution.model_copy(update={"isothermal": _without_heat(twin, solution, folder, on_point)})
    solution = with_short_cavities(solution, nose) if nose else solution
    save_solution(solution, folder)
    return solution


def _without_heat(twin: "Sweep", thermal: Solution, folder: Path, on_point: Callable[[SolvedPoint], None]) -> Solution:
    """The cavitation-free solution is the same, and is not solved again. No fields are kept."""
    own = folder / ISOTHERMAL_FOLDER
    if not (own / "solution.json").is_file():
        with closing(twin):
            save_solution(twin.finish(twin.resume() or twin.start_like(thermal, folder), on_point), own)
    shutil.rmtree(own / "case", ignore_errors=True)
    return Solution.load(own)


def _backend(settings: SolverSettings, mesh_folder: Path) -> Callable[..., FlowCase]:
    if settings.backend == "transient":
        from solvers.transient.case import TransientCase
        from solvers.transient.numerics import Stepping

        return partial(TransientCase, stepping=Stepping.for_mesh(MeshReport.load(mesh_folder).max_non_orthogonality))
    return SteadyCase


class Sweep:
    """The steps of a sweep. Each takes the solution so far and stores the next, so that any step can be the first."""

    def __init__(
        self,
        mesh_folder: Path,
        conditions: Conditions,
        settings: SolverSettings,
        folder: Path,
        inception: Inception | None = None,
        parallel: Parallel = SERIAL,
        refining: Refining | None = None,
        guide: Path | None = None,
        least_guess: float = 0.0,  # of NPSH3, where a search for it starts
        short_down_to: float | None = None,  # the nose mesh solves short cavities alone, at least to this NPSH
    ) -> None:
        self._parallel, self._short_down_to = parallel, short_down_to
        self._handover: float | None = None
        self._refining, self._guide, self._least_guess = refining, guide, least_guess
        self._coarser = Solution.load(guide) if guide else None
        self._mesh_folder, self._folder, self._inception = mesh_folder, folder, inception
        self._operating_point = OperatingPoint(Domain.load(mesh_folder), conditions)
        backend = _backend(settings, mesh_folder)
        self._case = backend(
            folder / "case", self._operating_point.physics(), settings, folder / "log.solver", parallel
        )

    def close(self) -> None:
        self._case.close()

    def resume(self) -> Solution | None:
        """What an earlier call got done, if it can be carried on."""
        try:
            solution = Solution.model_validate_json((self._folder / _PROGRESS).read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        same = (solution.conditions, solution.settings) == (self._operating_point.conditions, self._case.settings)
        starts = [point for point in (solution.reference, *solution.points) if point.converged]
        whole = all((self._case.folder / str(point.number)).is_dir() for point in starts)
        return solution if same and whole else None

    def start(self) -> Solution:
        """Set the case up afresh and solve it without cavitation."""
        self._set_up()
        pressure = self._case.physics.outlet_pressure
        if self._guide:
            self._guess_from_guide(REFERENCE, pressure)
        outcome = self._case.solve(REFERENCE, Start(FIRST_GUESS), pressure, cavitating=False)
        reference = self._record(REFERENCE, pressure, outcome)
        inflow = self._operating_point.inlet_speed / math.cos(self._operating_point.conditions.pre_swirl)
        has_report = (self._mesh_folder / REPORT_FILE).is_file()
        solution = Solution(
            conditions=self._operating_point.conditions,
            settings=self._case.settings,
            reference=reference,
            npsh_lowest_pressure=outcome.npsh_lowest_pressure if reference.converged else None,
            y_plus=self._on_blades(outcome.y_plus),
            openfoam_version=find_openfoam().version,
            mesh_method=MeshReport.load(self._mesh_folder).method if has_report else "passage",
            inlet_velocity_head=inflow**2 / (2 * GRAVITY) if self._case.settings.thermal else None,
        )
        return self._store(solution)

    def start_like(self, other: Solution, folder: Path) -> Solution:
        """Set the case up afresh with the cavitation-free solution of another, which was solved in `folder`."""
        self._set_up()
        shutil.copytree(folder / "case" / str(REFERENCE), self._case.folder / str(REFERENCE))
        own = {"conditions": self._operating_point.conditions, "settings": self._case.settings}
        reference = other.reference.model_copy(update={"cpu_seconds": 0.0})
        unswept = {"reference": reference, "points": (), "positions": (), "inlet_velocity_head": None}
        return self._store(other.model_copy(update=own | unswept))

    def hand_over_from_nose(self, solution: Solution, on_point: Callable[[SolvedPoint], None]) -> Solution | None:
        """Solve the short cavities on the nose mesh, and leave them out of this sweep. None if it finds no NPSHi."""
        inception, folder = self._inception, self._folder / NOSE_FOLDER
        if not (inception and inception.nose_gauge and solution.settings.mode == "curve" and self._planner(solution)):
            return None
        if not solved_part(self._folder, NOSE_FOLDER):
            self.close()  # or its waiting ranks would take the cores
            sweep = Sweep(
                self._mesh_folder / NOSE_FOLDER,
                solution.conditions,
                solution.settings,
                folder,
                replace(inception, gauge=inception.nose_gauge, nose_gauge=None),
                self._parallel,
                self._refining,
                solved_part(self._guide, NOSE_FOLDER) if self._coarser and self._coarser.nose else None,
                short_down_to=_GROWN * (solution.npsh_lowest_pressure or 0.0),
            )
            with closing(sweep):
                save_solution(sweep.finish(sweep.resume() or sweep.start(), on_point), folder)
        nose = Solution.load(folder)
        self._handover = handover_npsh(nose, inception.length)
        return nose if self._handover else None

    def finish(self, solution: Solution, on_point: Callable[[SolvedPoint], None]) -> Solution:
        while (step := self.next_step(solution)) is not None:
            solution = self.add_point(solution, *step)
            on_point(solution.points[-1])
        if self._refining:
            self._save_starts(solution)
        return solution

    def next_step(self, solution: Solution) -> Step | None:
        planner, samples = self._planner(solution), tried_points(solution)
        if planner is None or solution.second_head:
            return None
        if self._short_down_to is not None:
            guided = (
                next_guided(self._criteria(planner), tried_points(self._coarser), samples) if self._coarser else None
            )
            return guided or planner.next_for_short_cavities(samples, self._short_down_to)
        is_curve = solution.settings.mode == "curve"
        finds_shape = self._refining.finds_shape if self._refining else is_curve
        # A whole curve is followed from the top, so that it steps over no dip.
        is_guided = self._coarser and not (is_curve and finds_shape)
        coarser = tried_points(self._coarser) if self._coarser and is_guided else []
        if step := next_guided(self._criteria(planner), coarser, samples):
            return step
        if is_curve:
            step = planner.next_for_curve(samples, to_breakdown=finds_shape)
        else:
            step = (planner.next_around_npsh3 if finds_shape else planner.next_for_npsh3)(samples)
        return step or planner.next_for_chosen_drop(samples)

    def add_point(
        self,
        solution: Solution,
        nominal: float,
        start_nominal: float | None = None,
        guide_point: int | None = None,
        is_exact: bool = False,
    ) -> Solution:
        """Solve at a nominal NPSH, from the guide's point, or from the converged one nearest to `start_nominal`."""
        pressure = self._case.physics.outlet_pressure + GRAVITY * (
            nominal - nominal_npsh(solution.reference.outlet_pressure, solution)
        )
        start = start_for(solution, nominal, start_nominal, self._operating_point.inlet_speed**2 / (2 * GRAVITY))
        if guide_point:
            self._guess_from_guide(guide_point, pressure)
            start = Start(FIRST_GUESS)
        number = REFERENCE + len(solution.points) + 1
        if isinstance(self._case, SteadyCase):
            is_exact = is_exact or has_strayed(tried_points(solution), solution.reference.head or 0)
            cooling = self._cooling_strength(solution)
            self._case.controls_outlet = not (is_exact or cooling > _COOLING_FOR_FIXED_OUTLET)
            is_deep = nominal < _DEEP * self._operating_point.npsh3_guess
            if cooling > _COOLING_FOR_HALF_STEP and is_deep and not start.restraint.step_halvings:
                start = replace(start, restraint=replace(start.restraint, step_halvings=1))
        point = self._record(number, pressure, self._case.solve(number, start, pressure))
        point = point.model_copy(update={"started_from": start.number or None})
        return self._store(solution.model_copy(update={"points": (*solution.points, point)}))

    def _cooling_strength(self, solution: Solution) -> float:
        """The thermal depression, over the way from the guessed NPSH3 down to a boiling inlet."""
        guess, boiling = self._operating_point.npsh3_guess, solution.inlet_velocity_head
        if boiling is None:
            return 0.0
        return self._operating_point.thermal_depression / max(guess - boiling, 0.1 * guess)

    def _criteria(self, planner: PointPlanner) -> list[Criterion]:
        if self._short_down_to is not None:
            return inception_criteria(planner)
        return criteria_of(planner, self._case.settings.mode == "curve")

    def _save_starts(self, solution: Solution) -> None:
        planner = self._planner(solution)
        criteria = self._criteria(planner) if planner else []
        points = [starting_point(criterion, tried_points(solution)) for criterion in criteria]
        numbers = {REFERENCE, *(point.number for point in points if point)} if solution.reference.converged else ()
        for number in numbers:
            save_fields(self._case.folder / str(number), self._mesh, start_file(self._folder, number))

    def _set_up(self) -> None:
        self.close()
        for stale in (_PROGRESS, "solution.json", "log.solver"):
            (self._folder / stale).unlink(missing_ok=True)
        for stale in ("case", "history", STARTS_FOLDER, NOSE_FOLDER, ISOTHERMAL_FOLDER, POSITIONS_FOLDER):
            shutil.rmtree(self._folder / stale, ignore_errors=True)
        shutil.copytree(self._mesh_folder / "constant", self._case.folder / "constant")
        self._case.prepare()

    def _planner(self, solution: Solution) -> PointPlanner | None:
        """None if there is nothing to sweep."""
        head, lowest = solution.reference.head, solution.npsh_lowest_pressure
        if solution.settings.mode == "screening" or lowest is None or head is None or head <= 0:
            return None
        inception, refining = self._inception, self._refining
        return PointPlanner(
            head,
            lowest,
            max(self._operating_point.npsh3_guess, self._least_guess),
            inception_length=inception.length if inception and not self._handover else None,
            npsh3_tolerance=refining.bracket if refining else NPSH3_TOLERANCE,
            inception_tolerance=(refining and refining.inception_bracket) or SIDE_TOLERANCE,
            site_npsh=inception.site_npsh if inception else None,
            near_boiling=solution.npsh_near_boiling,
            chosen_drop=solution.settings.head_drop,
            handover=self._handover,
        )

    def _guess_from_guide(self, number: int, outlet_pressure: float) -> None:
        assert self._guide
        fields = mapped_fields(start_file(self._guide, number), self._mesh, self._operating_point.domain)
        self._case.guess(fields, outlet_pressure)

    def _record(self, number: int, pressure: float, outcome: PointOutcome) -> SolvedPoint:
        point = self._operating_point.point(number, pressure, outcome)
        write_whole(history_file(self._folder, point), self._operating_point.history_csv(outcome.history))
        if self._inception is None or point.state == "diverged":
            return point
        vapour = read_cells(self._case.folder / str(number) / "alpha.vapour", np.arange(self._mesh.cells))
        return point.model_copy(update={"cavity_length": self._inception.gauge(vapour)})

    @cached_property
    def _mesh(self) -> PolyMesh:
        return PolyMesh.read(self._mesh_folder)

    def _on_blades(self, y_plus: dict[str, YPlus]) -> YPlus | None:
        blades = [patch for patch in self._operating_point.domain.with_role("blade") if patch.name in y_plus]
        if not blades:
            return None
        mean = np.average([y_plus[patch.name].mean for patch in blades], weights=[patch.area for patch in blades])
        return YPlus(mean=float(mean), max=max(y_plus[patch.name].max for patch in blades))

    def _store(self, solution: Solution) -> Solution:
        write_whole(self._folder / _PROGRESS, solution.model_dump_json().encode())
        return solution
