"""Have batches of designs solved by the workflow, and read their figures from its files."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from impeller.machine import Machine
from npshlab.optimise.goals import Figures, Quantity, figure_key
from npshlab.optimise.history import CUT_SHORT
from npshlab.optimise.problem import InletProblem
from npshlab.optimise.search import Evaluation
from npshlab.pipeline.planning.jobs import SolveJob
from npshlab.pipeline.planning.plan import Plan, PlannedCase
from npshlab.pipeline.planning.planner import StudyPlanner
from npshlab.pipeline.running.driver import Driver, RunOptions
from npshlab.pipeline.running.engine import RunFailed, run_jobs
from npshlab.pipeline.storage.folder import RunFolder
from npshlab.pipeline.storage.study_cases import study_case
from npshlab.pipeline.watching.progress import Progress
from npshlab.study.sweep import SweepSample
from postprocess.criteria import OK
from postprocess.tables.cavities import cavity_at
from postprocess.tables.life import life_columns
from postprocess.tables.loading import load_result
from postprocess.tables.performance import performance_columns
from postprocess.tables.result import Result


@dataclass
class MeshFigures:
    """One design on one mesh."""

    scale: float
    figures: Figures = field(default_factory=dict)
    brackets: Figures = field(default_factory=dict)  # of those that have one, as fractions of the figure
    failure: str = ""


@dataclass(frozen=True)
class BatchSolver:
    problem: InletProblem
    folder: RunFolder
    options: RunOptions
    engine_lock: int

    def __call__(self, evaluations: Sequence[Evaluation]) -> list[tuple[Figures, str]]:
        samples = [sample for evaluation in evaluations for sample in self._samples(evaluation)]
        planner = StudyPlanner(samples[0].study, self.problem.source, samples)
        with Progress(self.folder, quiet=self.options.quiet, each_job=False) as progress:
            driver = Driver(planner, self.folder, self.options, progress)
            run_jobs(driver, self.engine_lock, "solves")
        if any(self.folder.state(job)[0] in ("waiting", "running") for job in driver.scheduled.values()):
            # That says nothing about their designs, so nothing may be learnt from it.
            raise RunFailed(f"Snakemake left jobs undone; see {self.folder.engine_log}. The same command goes on.")
        read = read_figures(self.folder, self.problem.site_npsh)
        return [(one.figures, one.failure) for each in evaluations for one in read[each.design.name].values()]

    def _samples(self, evaluation: Evaluation) -> list[SweepSample]:
        study = self.problem.study_of(evaluation.design).on_meshes([self.problem.search_mesh])
        samples = []
        for flow, mode in evaluation.modes.items():
            solver = study.solver.model_copy(update={"mode": mode})
            one = study.model_copy(update={"flows": [flow], "curve_flows": [], "solver": solver, "keep": "none"})
            samples.append(SweepSample(one, self.problem.origin, site_npsh=self.problem.site_npsh))
        return samples


def read_figures(folder: RunFolder, site_npsh: float | None) -> dict[str, dict[str, MeshFigures]]:
    """Of the folder's latest plan, by design and mesh."""
    plan, read = folder.plan(), dict[str, dict[str, MeshFigures]]()
    assert plan
    for planned in plan.cases:
        case = study_case(folder, plan, planned)
        has_life = case.service.metal and case.solver.mode == "curve"
        file = case.impeller_file if has_life else None
        inlet = Machine.load(file).first_row.inlet(case.duty.pre_swirl) if file else None
        result = load_result(case, inlet)
        on_mesh = read.setdefault(planned.design, {}).setdefault(planned.mesh, MeshFigures(planned.mesh_scale))
        flow, criteria = planned.flow_ratio, result.criteria
        known = {name: value for name, value in _figures(result, site_npsh).items() if value is not None}
        if _has_lost_nose_mesh(plan, planned, result):  # so low an NPSHi would pass for a gain
            known.pop("npshi", None)
        on_mesh.figures |= {figure_key(name, flow): float(value) for name, value in known.items()}
        for name, reading in (("npsh3", criteria.npsh3), ("npshi", criteria.npshi)):
            if reading.uncertainty is not None:
                on_mesh.brackets[f"{name} at {flow:g}"] = reading.uncertainty
        if criteria.status != OK and planned.solve and _was_cut_short(folder, plan.solves[planned.solve]):
            on_mesh.failure = f"{CUT_SHORT} at {flow:g} Qd: {criteria.status}"
        elif criteria.status != OK:
            on_mesh.failure = on_mesh.failure or f"at {flow:g} Qd, {criteria.status}"
        elif site_npsh and "npshi" in known and "cavity" not in known:
            on_mesh.failure = on_mesh.failure or f"at {flow:g} Qd, the head breaks down above the site's NPSH"
        elif has_life and "life" not in known:
            on_mesh.failure = on_mesh.failure or f"at {flow:g} Qd, {life_columns(result)['erosion_status']}"
    return read


def _has_lost_nose_mesh(plan: Plan, planned: PlannedCase, result: Result) -> bool:
    return bool(planned.solve and plan.meshes[plan.solves[planned.solve].mesh].with_nose) and not result.resolves_nose


def _was_cut_short(folder: RunFolder, solve: SolveJob) -> bool:
    """A solve that diverges has still finished, and a mesh that is refused has failed for a reason of its own."""
    mesh = folder.files(solve.mesh)
    return not folder.is_finished(solve) and (mesh.is_done() or not mesh.failure.exists())


def _figures(result: Result, site_npsh: float | None) -> dict[Quantity, float | None]:
    if result.reference is None or result.extracted is None:
        return {}
    performance = performance_columns(result.case, result.reference)
    # Only a curve from inception has points close enough to interpolate a cavity.
    cavity = cavity_at(result, site_npsh) if result.criteria.npshi.crossing else None
    return {
        "head": performance["head_m"],
        "efficiency": performance.get("efficiency"),
        "backflow": result.extracted.backflow,
        "npsh3": result.criteria.npsh3.npsh,
        "npshi": result.criteria.npshi.npsh,
        "cavity": cavity.length if cavity else None,
        "life": life_columns(result).get("erosion_life_h"),
    }
