"""From a study to its plan. Nothing is written here, and every design is checked."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import asdict
from importlib import metadata
from itertools import product
from pathlib import Path

from impeller.leakage import WearRing
from meshing.settings import MeshSettings
from npshio.errors import InputError
from npshlab.pipeline.planning.designs import PlannedDesign, Shape, survey, without_inducer
from npshlab.pipeline.planning.estimates import mesh_cost, solve_cost
from npshlab.pipeline.planning.jobs import MeshJob, SolveJob, digest
from npshlab.pipeline.planning.numerics import Stage, numerics_of
from npshlab.pipeline.planning.plan import Plan, PlannedCase
from npshlab.pipeline.planning.series import MeshSeries
from npshlab.study.accuracy import FIRST_MESHES, SHAPE_MESH
from npshlab.study.model import Study
from npshlab.study.sweep import SweepSample, expand
from postprocess.outside import compared_files, read_outside
from postprocess.service import ErosionSettings
from postprocess.settings import Keep
from solvers.results import Solution
from solvers.settings import Conditions, Heats, Refining

_REFUSALS_SHOWN = 5


class StudyPlanner:
    """Holds the `plan`, and for each of its geometries a design that builds it."""

    def __init__(self, study: Study, source: Path | None, samples: list[SweepSample] | None = None) -> None:
        """`samples` stand in for those of the study's sweep; each may have its own variants, flows and solver."""
        self._study, self._source = study, source
        self._series: list[MeshSeries] = []  # those that may still go on to a finer mesh
        self._cases: list[PlannedCase] = []
        self._meshes: dict[str, MeshJob] = {}
        self._solves: dict[str, SolveJob] = {}
        self.geometries: dict[str, PlannedDesign] = {}
        is_whole_study, samples = not samples, samples or expand(study, source or "study")
        for table in study.compare:
            read_outside(table, list(study.variants))
        designs = [PlannedDesign(sample, variant) for sample in samples for variant in sample.study.variants]
        designs += [alone for sample in samples if is_whole_study for alone in without_inducer(sample)]
        shapes = survey(designs)
        self._refuse_impossible(designs, shapes)
        for design, shape in zip(designs, shapes, strict=True):
            self._add_design(design, shape)
        self._first_cases = len(self._cases)
        self.plan = self._finish()

    def refining_solves(self) -> set[str]:
        """The solves on whose solutions it depends whether the plan grows."""
        return {job.name for series in self._series for job in series.solves}

    def refine(self, solution_of: Callable[[SolveJob], Solution | None], awaited: Container[str] = ()) -> list[str]:
        """Give the next mesh to each case that is not yet accurate enough, unless a solve of it is `awaited`.

        Returns a line for each.
        """
        lines = []
        for series in [one for one in self._series if not any(job.name in awaited for job in one.solves)]:
            while step := series.next_step(solution_of):
                guide = series.solves[-1]
                case = self._add_case(series.design, series.shape, series.flow_ratio, step.mesh, guide.name)
                series.solves.append(self._solves[str(case.solve)])
                lines.append(f"{case.design}, {case.flow_ratio:g} Qd: {step.reason}; on to the {step.mesh} mesh")
            if len(series.solves) == len(series.design.sample.study.meshes) or solution_of(series.solves[-1]):
                self._series = [other for other in self._series if other is not series]
        if lines:
            # In an order of their own, not in that in which the solves happened to end.
            self._cases[self._first_cases :] = sorted(
                self._cases[self._first_cases :], key=lambda case: (case.mesh_scale, case.label)
            )
            self.plan = self._finish()
        return lines

    def notices(self) -> list[str]:
        """What is assumed, and swept settings that reach no solve and would pass for ones that do not matter."""
        columns = self._cases[0].parameters
        assumed = [*self._study.duty.assumptions(), *self._study.liquid.assumptions()]
        assumed += [line for case in self._cases for line in case.assumptions]
        return list(dict.fromkeys(assumed)) + [
            f"{column} changes neither the geometry nor the solves; another setting of the study may override it."
            for column in columns
            if self._has_no_effect(column)
        ]

    def _has_no_effect(self, column: str) -> bool:
        """Whether cases that differ in this parameter alone exist, and always share their solve."""
        groups = defaultdict(list)
        for case in self._cases:
            others = tuple(value for name, value in case.parameters.items() if name != column)
            groups[case.variant, case.mesh, case.flow_ratio, case.limit, others].append(case)
        compared = [group for group in groups.values() if len({case.parameters[column] for case in group}) > 1]
        return bool(compared) and all(len({case.solve for case in group}) == 1 for group in compared)

    def _refuse_impossible(self, designs: list[PlannedDesign], shapes: list[Shape | InputError]) -> None:
        refusals = [
            f"{design.sample.origin}: variant {design.variant}: {shape}"
            for design, shape in zip(designs, shapes, strict=True)
            if isinstance(shape, InputError)
        ]
        sweep = self._study.sweep
        others_go_on = sweep is not None and len(refusals) < len(designs)
        if not refusals or (others_go_on and sweep and sweep.impossible == "skip"):
            return
        lines = refusals[:_REFUSALS_SHOWN]
        if others_go_on:
            lines.append(
                f"{len(refusals)} of {len(designs)} designs are impossible. "
                "Narrow the sweep, or run the others with 'impossible: skip' under sweep."
            )
        raise InputError("\n".join(lines))

    def _add_design(self, design: PlannedDesign, shape: Shape | InputError) -> None:
        study = design.sample.study
        flows = dict.fromkeys((*study.flows, *study.curve_flows))
        if study.accuracy is None:
            for mesh, ratio in product(study.meshes, flows):
                self._add_case(design, shape, ratio, mesh)
            return
        for ratio in flows:
            if ratio in study.flows and isinstance(shape, Shape):
                cases = [self._add_case(design, shape, ratio, mesh) for mesh in FIRST_MESHES]
                self._series.append(MeshSeries(design, shape, ratio, [self._solves[str(one.solve)] for one in cases]))
            else:
                self._add_case(design, shape, ratio, SHAPE_MESH)

    def _add_case(
        self, design: PlannedDesign, shape: Shape | InputError, ratio: float, label: str, guide: str | None = None
    ) -> PlannedCase:
        study = design.sample.study
        mesh, curve_only = study.meshes[label], ratio not in study.flows
        solver, keep, refining = study.solver.effective(study.impeller.make, single_phase=curve_only), study.keep, None
        if study.accuracy and not curve_only:
            refining = study.accuracy.refining(label)
            if label == FIRST_MESHES[0]:  # it only measures the next one's errors
                keep = "none"
        case = PlannedCase(
            variant=design.variant,
            design=design.name,
            mesh=label,
            level=mesh.level,
            mesh_scale=mesh.scale,
            flow_ratio=ratio,
            curve_only=curve_only,
            parameters=design.sample.parameters,
            duty=study.duty,
            conditions=_conditions(study, ratio, shape.ring if isinstance(shape, Shape) else None, solver.thermal),
            solver=solver,
            make=study.impeller.make,
            limit=design.sample.limit,
            service=(study.erosion or ErosionSettings()).service(study.impeller.material, study.liquid, ratio),
            accuracy=study.accuracy.allowed if study.accuracy else None,
            assumptions=shape.assumptions if isinstance(shape, Shape) else (),
            refusal=str(shape) if isinstance(shape, InputError) else "",
        )
        if isinstance(shape, Shape):
            self.geometries.setdefault(shape.digest, design)
            with_nose = study.has_nose_mesh(mesh) and not shape.is_drawn
            mesh = mesh.for_flow(
                shape.eye_diameter / 2, case.conditions.angular_speed, case.conditions.kinematic_viscosity
            )
            mesh_job = self._add_mesh(f"{design.name}, {label}", shape, mesh, shape.cells[label], with_nose)
            case = case.model_copy(update={"inception_length": study.inception.length_for(shape.eye_diameter)})
            site = design.sample.site_npsh or case.service.site_npsh or study.duty.npsh_allowed
            job = self._add_solve(case, mesh_job, keep, refining, guide, site if solver.mode == "curve" else None)
            case = case.model_copy(update={"solve": job.name})
        self._cases.append(case)
        return case

    def _add_mesh(self, label: str, shape: Shape, settings: MeshSettings, cells: int, with_nose: bool) -> MeshJob:
        slot = shape.ring is not None
        cost = mesh_cost(cells, shape.is_drawn or settings.method == "as-drawn", with_nose)
        job = MeshJob(
            label=label,
            cells=cells,
            cost=cost,
            geometry=shape.digest,
            settings=settings,
            slot=slot,
            with_nose=with_nose,
        ).named()
        return self._meshes.setdefault(job.name, job)

    def _add_solve(
        self,
        case: PlannedCase,
        mesh: MeshJob,
        keep: Keep,
        refining: Refining | None,
        guide: str | None,
        site: float | None,
    ) -> SolveJob:
        assert case.inception_length is not None
        cluster = self._study.cluster
        ranks = max(1, min(mesh.cells // cluster.cells_per_rank, cluster.max_ranks))
        job = SolveJob(
            label=case.label,
            cells=mesh.cells,
            cost=solve_cost(mesh.cells, ranks, case.solver, keep, case.conditions.rotor_positions),
            mesh=mesh.name,
            conditions=case.conditions,
            settings=case.solver,
            inception_length=case.inception_length,
            site_npsh=site,
            keep=keep,
            ranks=ranks,
            launcher=cluster.launcher,
            refining=refining,
            guide=guide,
        ).named()
        return self._solves.setdefault(job.name, job)

    def _finish(self) -> Plan:
        study, source = self._study, self._source
        name = source.stem if source else "study"
        document = study.model_dump(mode="json")
        outside = [
            hashlib.sha256(file.read_bytes()).hexdigest() for table in study.compare for file in compared_files(table)
        ]
        cases = [(case.solve, case.parameters) for case in self._cases]
        stages: set[Stage] = {"extraction", "tables", "mesh"}
        stages.update(stage for job in self._solves.values() for stage in job.stages)
        numerics = {stage: numerics_of(stage) for stage in sorted(stages)}
        return Plan(
            name=name,
            source=source.resolve() if source else None,
            study=document,
            stamp=digest(metadata.version("npshlab"), numerics, name, document, cases, outside),
            numerics=numerics,
            compare=study.compare,
            report=study.report,
            cluster=study.cluster,
            cases=self._cases,
            meshes=self._meshes,
            solves=self._solves,
        )


def _conditions(study: Study, flow_ratio: float, ring: WearRing | None, thermal: bool) -> Conditions:
    liquid = study.liquid.properties()
    heats = Heats(temperature=liquid.temperature, **asdict(liquid.thermal)) if thermal and liquid.thermal else None
    flow, angular_speed = flow_ratio * study.duty.eye_flow, study.speed * math.pi / 30
    return Conditions(
        flow=flow,
        angular_speed=angular_speed,
        density=liquid.density,
        kinematic_viscosity=liquid.kinematic_viscosity,
        vapour_pressure=liquid.vapour_pressure,
        vapour_density=liquid.vapour_density,
        pre_swirl=study.duty.pre_swirl,
        leakage=ring.flow(flow, angular_speed, liquid.kinematic_viscosity) if ring else 0.0,
        leakage_swirl=ring.settings.swirl if ring else 0.0,
        heats=heats,
        casing_roughness=study.casing.roughness if study.casing else None,
        rotor_positions=study.casing.rotor_positions if study.casing else 1,
    )
