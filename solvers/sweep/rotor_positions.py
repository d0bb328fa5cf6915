"""A frozen rotor's flow without cavitation at further positions, evenly spaced over its period."""

import shutil
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from meshing.assembly import turned
from meshing.domain import Domain
from meshing.polymesh import PolyMesh
from npshio.writing import write_whole
from solvers.case.fields import VELOCITY, fields_of
from solvers.case.flow_case import FIRST_GUESS, Start
from solvers.case.operating_point import OperatingPoint
from solvers.foam.files import read_cells
from solvers.results import RotorPosition, Solution
from solvers.settings import Parallel
from solvers.steady.case import SteadyCase

POSITIONS_FOLDER = "positions"


def with_positions(solution: Solution, mesh_folder: Path, folder: Path, parallel: Parallel) -> Solution:
    """Each starts from the cavitation-free fields in the solve's `folder`, turned with the rotor, and keeps none."""
    count, domain = solution.conditions.rotor_positions, Domain.load(mesh_folder)
    if domain.rotor_period is None or not solution.reference.converged:
        return solution
    positions = []
    for number in range(1, count):
        own, angle = folder / POSITIONS_FOLDER / str(number), domain.rotor_period * number / count
        file = own.with_suffix(".json")
        with suppress(FileNotFoundError, ValueError):
            positions.append(RotorPosition.model_validate_json(file.read_bytes()))
            continue
        shutil.rmtree(own, ignore_errors=True)
        positions.append(_solve_at(angle, solution, domain, folder, own, parallel))
        write_whole(file, positions[-1].model_dump_json().encode())
        shutil.rmtree(own)
    return solution.model_copy(update={"positions": tuple(positions)})


def _solve_at(
    angle: float, solution: Solution, domain: Domain, folder: Path, own: Path, parallel: Parallel
) -> RotorPosition:
    mesh, reference = PolyMesh.read(folder / "case"), solution.reference
    cells = np.concatenate([mesh.cell_zones[zone.name] for zone in domain.zones if zone.rotating])
    points, moved = mesh.points.copy(), np.unique(mesh.faces[np.flatnonzero(np.isin(mesh.owner, cells))].corners)
    points[moved] = turned(points[moved], angle)
    replace(mesh, points=points).write(own, domain)

    time, everywhere = folder / "case" / str(reference.number), np.arange(mesh.cells)
    fields = {field.name: read_cells(time / field.name, everywhere).copy() for field in fields_of(solution.settings)}
    fields[VELOCITY.name][cells] = turned(fields[VELOCITY.name][cells], angle)
    point = OperatingPoint(domain, solution.conditions)
    physics = point.physics()
    with closing(SteadyCase(own, physics, solution.settings, folder / "log.solver", parallel)) as case:
        case.prepare()
        case.guess(fields, physics.outlet_pressure)
        outcome = case.solve(reference.number, Start(FIRST_GUESS), physics.outlet_pressure, cavitating=False)
    solved = point.point(reference.number, physics.outlet_pressure, outcome)
    lowest = outcome.npsh_lowest_pressure if solved.converged else None
    return RotorPosition(angle=angle, point=solved, npsh_lowest_pressure=lowest)
