"""The ERCOFTAC centrifugal impeller of Ubaldi et al. (1996), through the product's geometry input and mesher."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from impeller.geometry import build_impeller
from impeller.inputs.model import validate
from impeller.liquid import Liquid
from impeller.settings import Duty, ImpellerSettings
from meshing.passage import build_mesh
from meshing.settings import MeshSettings
from solvers.openfoam import run_tool
from solvers.passage import Passage
from solvers.results import Point
from solvers.settings import Conditions, SolverSettings
from solvers.steady import SteadyCase

MEASURED_EULER_COEFFICIENT = 0.76
DUTY = Duty(flow=0.289, head=64, speed=2000)
AIR = Liquid(density=1.2, kinematic_viscosity=1.55e-5, vapour_pressure=0.0, vapour_density=1e-3)  # never cavitates
OUTLET_RADIUS = 0.210
SPAN_MM = 40
# Six of the 28 stations in the case description by J. F. Combes: radius (mm) and angle (deg) of both sides.
KEY_STATIONS = {
    0: (120.00, 0.00, 120.00, 0.00),
    3: (121.74, 4.79, 126.76, 4.10),
    6: (124.31, 9.43, 132.95, 7.96),
    15: (162.49, 44.79, 171.81, 43.54),
    24: (201.02, 76.61, 210.42, 75.66),
    27: (209.53, 79.42, 210.47, 79.33),
}


def solve_ercoftac(folder: Path, blade_table: Path | None, mesh: MeshSettings) -> Point:
    """With the measured blade if its table is given, otherwise with its key stations."""
    folder.mkdir(parents=True, exist_ok=True)
    blade = _curve_files(folder, _blade_sides(blade_table))
    settings = validate(ImpellerSettings, {"blades": 7, **blade}, "the ERCOFTAC impeller").relative_to(folder)
    report = build_mesh(build_impeller(DUTY, AIR, settings), mesh, folder / "mesh", run_tool)
    if not report.passed:
        raise RuntimeError(f"The ERCOFTAC mesh did not pass: {report.reason}")
    conditions = Conditions(flow=DUTY.flow, angular_speed=DUTY.angular_speed, **vars(AIR))
    passage = Passage(report, conditions)
    # The impeller is open: what we mesh as a shroud is its casing, which stands still.
    physics = replace(passage.physics(), stationary_walls=("shroud",))
    case = SteadyCase(folder / "mesh", physics, SolverSettings(), report.cells, report.eye_radius, folder / "log")
    case.prepare()
    return passage.point(1, physics.outlet_pressure, case.solve(1, 0, physics.outlet_pressure, cavitating=False))


def euler_coefficient(point: Point) -> float:
    """2 r c_u / (r2 U2) behind the impeller, weighted by flow."""
    swirl = (point.euler_torque or math.nan) / (AIR.density * DUTY.flow)
    return 2 * swirl / (DUTY.angular_speed * OUTLET_RADIUS**2)


def _walls() -> dict[str, list[tuple[float, float]]]:
    """(z, r) in mm. The source only draws its inlet duct, so this bend ahead of the parallel walls is ours."""
    quarter = [(math.sin(angle), math.cos(angle)) for angle in np.linspace(0, math.pi / 2, 9)]
    return {
        "hub": [(-100, 25), *((SPAN_MM - 80 + 80 * sin, 105 - 80 * cos) for sin, cos in quarter), (SPAN_MM, 260)],
        "shroud": [(-100, 92), *((-25 + 25 * sin, 117 - 25 * cos) for sin, cos in quarter), (0, 260)],
    }


def _blade_sides(table: Path | None) -> NDArray[np.float64]:
    if table:
        return np.loadtxt(table, delimiter=",", skiprows=1)
    stations = np.arange(max(KEY_STATIONS) + 1)
    return np.column_stack(
        [np.interp(stations, [*KEY_STATIONS], side) for side in zip(*KEY_STATIONS.values(), strict=True)]
    )


def _curve_files(folder: Path, sides: NDArray[np.float64]) -> dict[str, Any]:
    radius, degrees = np.vstack([sides[:, :2], sides[:0:-1, 2:]]).T
    outline = radius * np.exp(1j * np.radians(degrees))
    sections = ["# Profile\n" + "".join(f"{at.real} {at.imag} {z}\n" for at in outline) for z in (0, SPAN_MM)]
    (folder / "profile.curve").write_text("".join(sections))
    for name, wall in _walls().items():
        (folder / f"{name}.curve").write_text("".join(f"{r} 0 {z}\n" for z, r in wall))
    return {"curve_files": {"unit": "mm", **{name: f"{name}.curve" for name in ("hub", "shroud", "profile")}}}
