"""Iterate a case with npshlabFoam until one outlet pressure is solved, more gently if it diverges."""

import math
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from solvers.case import Physics, write_mass_transfer, write_physics
from solvers.convergence import Judge, Monitor, Verdict, average
from solvers.decomposition import decomposed
from solvers.foam_files import check_complete
from solvers.numerics import write_control, write_numerics
from solvers.openfoam import SERIAL
from solvers.results import YPlus
from solvers.settings import Parallel, SolverSettings
from solvers.steering import Diverged, SteeredSolver, steered_solver

BLOCK = 10  # iterations between two looks at the history
PUSH = 0.7
RETRY_STEPS = (1.0, 0.4, 0.15)  # of the pseudo-time step
WINDOW = 40  # iterations, on a mesh of 20,000 cells at the default step
_WINDOWS_WITH_PUSH = 6  # the push can keep a closure rocking, so a point that takes longer goes on without it


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    history: list[Monitor]
    retries: int
    cpu_seconds: float
    y_plus: dict[str, YPlus] = field(default_factory=dict)

    @property
    def result(self) -> Monitor:
        samples = np.array(self.history[-self.verdict.averaged :])
        return Monitor(*average(samples, tapered=self.verdict.state != "steady").tolist())


@dataclass(frozen=True)
class SteadyCase:
    """A case folder that already holds its mesh. Solved states are numbered time folders; 0 is the first guess."""

    folder: Path
    physics: Physics
    settings: SolverSettings
    cells: int
    length_scale: float  # of the body that cavitates
    log: Path
    parallel: Parallel = SERIAL

    def prepare(self) -> None:
        write_physics(self.folder, self.physics, self.settings)
        write_numerics(self.folder)
        (self.folder / "case.foam").touch()

    def solve(self, number: int, start: int, outlet_pressure: float, cavitating: bool = True) -> Outcome:
        """Solve state `number` from state `start`. A diverged one leaves no fields."""
        shutil.rmtree(self.folder / str(number), ignore_errors=True)
        write_mass_transfer(self.folder, self.physics, self.settings, cavitating)
        write_control(self.folder, start)
        with decomposed(self.folder, self.parallel.ranks, str(start)):
            outcome = self._attempts(number, outlet_pressure, from_rest=start == 0)
        if outcome.verdict.state != "diverged":
            check_complete(self.folder / str(number))
        return outcome

    def _attempts(self, number: int, outlet_pressure: float, from_rest: bool) -> Outcome:
        spent = 0.0
        for retries, gentleness in enumerate(RETRY_STEPS):
            history: list[Monitor] = []
            with steered_solver(self.folder, self.log, self.parallel) as solver:
                step = self.settings.pseudo_time_step * gentleness
                try:
                    self._approach(solver, history, outlet_pressure, step, from_rest, ramp=retries > 0)
                    verdict = self._settle(solver, history, outlet_pressure, step, PUSH if retries == 0 else 0.0)
                    y_plus = solver.write(number)
                    return Outcome(verdict, history, retries, spent + solver.cpu_seconds, y_plus)
                except Diverged:
                    spent += solver.cpu_seconds
        return Outcome(Verdict("diverged"), history, retries, spent)

    def _approach(
        self, solver: SteeredSolver, history: list[Monitor], pressure: float, step: float, from_rest: bool, ramp: bool
    ) -> None:
        if from_rest:
            solver.pace(step / 4, 0.0)
            history += solver.iterate(BLOCK, pressure)
        elif ramp:
            solver.pace(step, 0.0)
            history += solver.iterate(2 * self._window(step), pressure)
        else:
            solver.shift(pressure)

    def _settle(
        self, solver: SteeredSolver, history: list[Monitor], pressure: float, step: float, push: float
    ) -> Verdict:
        window, scale = self._window(step), self.physics.velocity_scale**2
        limits = self.settings.convergence
        judge = Judge(limits, window, self.physics.vapour_pressure, scale / 4, (self.length_scale / 50) ** 3)
        solver.pace(step, push)
        while True:
            history += solver.iterate(BLOCK, pressure)
            last = history[-1]
            if not all(map(math.isfinite, last)) or abs(last.inlet_total_pressure - pressure) > 1e5 * scale:
                raise Diverged
            verdict = judge(history)
            if verdict.state != "unconverged" or len(history) >= limits.max_iterations:
                return verdict
            if push and len(history) >= _WINDOWS_WITH_PUSH * window:
                push = 0.0
                solver.pace(step, push)

    def _window(self, step: float) -> int:
        """News crosses a finer mesh, or a shorter step, in more iterations."""
        return round(WINDOW * max(self.cells / 20_000, 1) ** (1 / 3) / math.sqrt(min(step, 1)))
