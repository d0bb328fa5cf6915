"""Iterate a case with npshlabFoam until one outlet pressure is solved, more gently if it diverges."""

import math
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from solvers.case import Physics, write_mass_transfer, write_physics
from solvers.convergence import Judge, Monitor, Verdict, average
from solvers.decomposition import decomposed
from solvers.foam_files import check_complete
from solvers.governor import Governor
from solvers.numerics import write_control, write_numerics
from solvers.openfoam import SERIAL
from solvers.results import YPlus
from solvers.settings import Parallel, SolverSettings
from solvers.steering import Diverged, SteeredSolver, steered_solver

BLOCK = 5  # iterations between two looks at the history
RETRY_STEPS = (1.0, 0.4, 0.15)  # of the pseudo-time step
WINDOW = 40  # iterations, on a mesh of 20,000 cells at the default step
MOST_CALMINGS = 3  # halvings of the step
# Where a curve creeps through 3 %, a thousandth of the head is worth 3 % of NPSH3. So the head's drift is held to a
# share of its limit: smallest without cavitation, since every drop is counted from there.
DRIFT_SHARE = {True: 1 / 2, False: 1 / 3}


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    history: list[Monitor]
    retries: int
    cpu_seconds: float
    y_plus: dict[str, YPlus] = field(default_factory=dict)
    outlet_pressure: float | None = None  # where the governor left it
    calmings: int = 0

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
    governed: bool = True  # may a point end near the outlet pressure asked for, rather than at it?
    calmings: int = 0  # halvings of the step to begin with

    def prepare(self) -> None:
        write_physics(self.folder, self.physics, self.settings)
        write_numerics(self.folder)
        (self.folder / "case.foam").touch()

    def solve(self, number: int, start: int, outlet_pressure: float, cavitating: bool = True) -> Outcome:
        """Solve state `number` from state `start`, at or near `outlet_pressure`. A diverged one leaves no fields."""
        shutil.rmtree(self.folder / str(number), ignore_errors=True)
        write_mass_transfer(self.folder, self.physics, self.settings, cavitating)
        write_control(self.folder, start)
        with decomposed(self.folder, self.parallel.ranks, str(start)):
            outcome = self._attempts(number, outlet_pressure, start == 0, cavitating)
        if outcome.verdict.state != "diverged":
            check_complete(self.folder / str(number))
        return outcome

    def _attempts(self, number: int, outlet_pressure: float, from_rest: bool, cavitating: bool) -> Outcome:
        spent = 0.0
        for retries, gentleness in enumerate(RETRY_STEPS):
            history: list[Monitor] = []
            step = self.settings.pseudo_time_step * gentleness
            judge = self._judge(step / 2**self.calmings, cavitating)
            with steered_solver(self.folder, self.log, self.parallel) as solver:
                try:
                    if from_rest:
                        solver.pace(step / 4)
                        history += solver.iterate(2 * BLOCK, outlet_pressure)
                    solver.pace(step / 2**self.calmings)
                    if retries:
                        history += solver.iterate(judge.window, outlet_pressure)
                    else:
                        solver.shift(outlet_pressure)
                    governor = Governor(outlet_pressure, judge.window, judge.least_head, cavitating and self.governed)
                    verdict, calmings = self._settle(solver, history, governor, step, cavitating)
                    y_plus = solver.write(number)
                    spent += solver.cpu_seconds
                    return Outcome(verdict, history, retries, spent, y_plus, governor.pressure, calmings)
                except Diverged:
                    spent += solver.cpu_seconds
        return Outcome(Verdict("diverged"), history, retries, spent)

    def _settle(
        self, solver: SteeredSolver, history: list[Monitor], governor: Governor, step: float, cavitating: bool
    ) -> tuple[Verdict, int]:
        calmings = self.calmings
        judge = self._judge(step / 2**calmings, cavitating)
        next_calming = len(history) + 2.25 * judge.window
        earliest_verdict = 0  # the window that is judged must lie wholly after the last change of step
        while True:
            block = solver.iterate(BLOCK, governor.pressure)
            history += block
            if not np.all(np.abs(block) < 1e6 * (abs(governor.pressure) + judge.least_head)):
                raise Diverged
            # Flicker from one iteration to the next is not the flow's. It raises the head, and a shorter step ends it.
            rough = calmings < MOST_CALMINGS and (judge.flickers(history) or judge.leaks(history))
            verdict = judge(history)
            if rough or not governor.holding or len(history) < earliest_verdict:
                verdict = replace(verdict, state="unconverged")
            if verdict.state != "unconverged" or len(history) >= judge.limits.max_iterations:
                return verdict, calmings
            if rough and len(history) >= next_calming:
                calmings += 1
                judge = self._judge(step / 2**calmings, cavitating)
                next_calming = earliest_verdict = len(history) + judge.window
                solver.pace(step / 2**calmings)
            governor.respond(block)

    def _judge(self, step: float, cavitating: bool) -> Judge:
        # News crosses a finer mesh, or a shorter step, in more iterations.
        window = round(WINDOW * max(self.cells / 20_000, 1) ** (1 / 3) / math.sqrt(min(step, 1)))
        limits = self.settings.convergence
        limits = limits.model_copy(update={"head_drift": limits.head_drift * DRIFT_SHARE[cavitating]})
        least_head, least_vapour = self.physics.velocity_scale**2 / 4, (self.length_scale / 50) ** 3
        return Judge(
            limits, window, self.physics.vapour_pressure, least_head, least_vapour, bool(self.physics.angular_speed)
        )
