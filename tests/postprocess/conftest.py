"""Solutions and runs whose answers are known in closed form."""

import math

import numpy as np
import pytest

from impeller.duty import Duty
from impeller.geometry import build_impeller
from impeller.liquid import LiquidSettings
from meshing.domain import Domain, Row, Station, Zone
from meshing.report import MeshReport
from npshio.constants import GRAVITY
from postprocess.cases import StudyCase
from postprocess.collect import collect_run
from postprocess.extracted import CASE_VIEW_FILE, EXTRACT_FILE, Extracted, Measured
from postprocess.stored.arrays import encode
from postprocess.stored.views import HISTORY_COLUMNS, CaseView, PointView
from solvers.results import Solution, SolvedPoint, YPlus
from solvers.settings import Conditions, SolverSettings

DUTY = Duty(flow=300 / 3600, head=112, speed=1500, stages=4)  # a wheel of 30 m leaves the casing its share
CELLS = {"coarse": 20_000, "medium": 20_000 * 8, "fine": 20_000 * 64}
# NPSH, head drop and cavity in mm: NPSHi (4 mm) is 10, NPSH1 is 3 and NPSH3 is 2, each midway between two points.
CURVE = [(10.5, 0, 3), (9.5, 0, 5), (5, 0.002, 20), (3.1, 0.008, 40), (2.9, 0.012, 50), (2.02, 0.025, 80)]
CURVE += [(1.98, 0.035, 100), (1.9, 0.1, 140)]


def conditions_at(flow_ratio):
    return Conditions(
        flow=DUTY.flow * flow_ratio,
        angular_speed=DUTY.angular_speed,
        density=1000,
        kinematic_viscosity=1e-6,
        vapour_pressure=3000,
        vapour_density=0.02,
    )


def solution_of(
    curve=CURVE,
    *,
    scale=1.0,
    head=30.0,
    mode="curve",
    flow_ratio=1.0,
    reference_state="steady",
    scatter=0.0,
    cold_scale=None,
):
    """A fourth item of a point is its state. `scale` multiplies every NPSH. The efficiency is 0.9.

    `scatter` is that of the mean head of each point that oscillates, in metres. A `cold_scale` makes it thermal.
    """
    conditions = conditions_at(flow_ratio)
    torque = 1000 * GRAVITY * conditions.flow * head / 0.9 / conditions.angular_speed
    shared = {"torque": torque, "euler_torque": torque, "mass_imbalance": 1e-4}
    unsteady = {"head_uncertainty": scatter, "head_swing": 10 * scatter}
    points = [
        SolvedPoint(
            number=number,
            state=state[0] if state else "steady",
            outlet_pressure=1e4 * (npsh * scale + head),
            npsh=npsh * scale,
            head=head * (1 - drop),
            cavity_length=cavity / 1000,
            **shared | (unsteady if state == ["oscillating"] else {}),
        )
        for number, (npsh, drop, cavity, *state) in enumerate(curve, 2)
    ]
    return Solution(
        conditions=conditions,
        settings=SolverSettings(mode=mode, thermal=bool(cold_scale)),
        reference=SolvedPoint(
            number=1,
            state=reference_state,
            outlet_pressure=1e6,
            head=head,
            **shared | (unsteady if reference_state == "oscillating" else {}),
        ),
        npsh_lowest_pressure=15 * scale,
        y_plus=YPlus(mean=60, max=150),
        points=points,
        openfoam_version="1912",
        isothermal=cold_scale and solution_of(curve, scale=cold_scale, head=head, mode="npsh3", flow_ratio=flow_ratio),
    )


def describe_mesh(folder, level):
    """What a mesher leaves beside its cells."""
    sizes = {name: 0.001 for name, field in MeshReport.model_fields.items() if field.is_required()}
    counts = {name: 6 for name in sizes if MeshReport.model_fields[name].annotation is int}
    MeshReport(**sizes | counts | {"cells": CELLS[level], "passed": True, "reason": "", "nose_wall_cell": 1 / 16}).save(
        folder
    )
    row = Row(
        name="impeller", zone="fluid", inlet="a", outlet="b", eye_radius=0.1, outlet_radius=0.2, hub=(), shroud=()
    )
    zones, stations = [Zone(name="fluid", sectors=6)], [Station(name="a"), Station(name="b")]
    (folder / "constant").mkdir(exist_ok=True)
    Domain(cells=CELLS[level], zones=zones, patches=(), stations=stations, rows=[row]).save(folder, {})


@pytest.fixture
def known_curve():
    return list(CURVE)


@pytest.fixture
def make_solution():
    return solution_of


@pytest.fixture(scope="session")
def default_impeller():
    return build_impeller(DUTY, LiquidSettings().properties())


@pytest.fixture
def make_case(tmp_path, default_impeller):
    """A case with the files that meshing and extraction would have left; other keywords go to `solution_of`."""
    impeller_file = tmp_path / "impeller.json"
    default_impeller.save(impeller_file)

    def make(variant="base", level="coarse", *, case=None, backflow=0.0, clearance=None, side="suction", **solved):
        solution = solution_of(**solved)
        fields = {"variant": variant, "design": variant, "mesh": level, "level": level, "duty": DUTY}
        fields |= {"flow_ratio": solved.get("flow_ratio", 1.0), "conditions": solution.conditions}
        fields |= {"solver": solution.settings, "inception_length": 0.004, "impeller_file": impeller_file}
        fields |= {"mesh_scale": round((CELLS[level] / CELLS["coarse"]) ** (1 / 3))} | (case or {})
        mesh = tmp_path / "work" / f"{variant.encode().hex()}{fields['mesh'].encode().hex()}"
        extract = tmp_path / "work" / StudyCase(**fields | {"mesh_folder": None, "extract_folder": None}).key
        for folder in (mesh, extract):
            folder.mkdir(parents=True, exist_ok=True)
        describe_mesh(mesh, level)
        measured = {
            point.number: Measured(
                head=point.head,
                inlet_clearance=clearance,
                **{"cavity_suction": 0, "cavity_pressure": 0, f"cavity_{side}": point.cavity_length or 0},
            )
            for point in (solution.reference, *solution.points)
            if point.converged
        }
        depression = math.e * solved.get("scale", 1)
        extracted = Extracted(solution=solution, measured=measured, backflow=backflow, screening_depression=depression)
        (extract / EXTRACT_FILE).write_text(extracted.model_dump_json())
        history = np.ones((3, len(HISTORY_COLUMNS)), np.float32)
        (extract / CASE_VIEW_FILE).write_bytes(encode(CaseView(points={1: PointView(history)})))
        return StudyCase(**{"mesh_folder": mesh, "extract_folder": extract} | fields)

    return make


@pytest.fixture
def collect(tmp_path):
    def run(*cases, study=None, **options):
        return collect_run(tmp_path / "run", cases, name="known", study=study or {}, **options)

    return run
