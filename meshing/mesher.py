"""The one way from a machine to its mesh, for jobs and exports alike."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from impeller.drawn.from_sections import as_drawn
from impeller.machine import Machine
from impeller.wheel import Impeller
from meshing.drawn.row import build_drawn_mesh
from meshing.errors import MeshError
from meshing.joining import RowMesh, join_rows
from meshing.passage import RunTool, build_mesh
from meshing.report import NOSE_FOLDER, REPORT_FILE, MeshReport
from meshing.settings import MeshSettings


def mesh_machine(
    machine: Machine, settings: MeshSettings, folder: Path, run_tool: RunTool, slot: bool = False
) -> MeshReport:
    """Make `folder` an OpenFOAM case that holds the mesh and its domain. A `slot` lets the wear ring's leakage in."""
    if len(machine.rows) > 2:
        raise MeshError(f"no mesher takes a machine of {', '.join(machine.rows)}")
    if machine.stationary_parts:
        from meshing.casing.pump import build_pump_mesh

        return build_pump_mesh(
            machine, settings, folder, run_tool, lambda rows: mesh_machine(rows, settings, folder, run_tool, slot)
        )
    wheel, front = machine.wheel, machine.first_row
    if len(machine.rows) == 2:
        if not (isinstance(wheel, Impeller) and isinstance(front, Impeller)) or settings.method == "as-drawn":
            raise MeshError("two rows are meshed as passages only")
        return _mesh_two_rows(next(iter(machine.rows)), front, wheel, settings, folder, run_tool, slot)
    if not isinstance(wheel, Impeller) or settings.method == "as-drawn":
        return build_drawn_mesh(as_drawn(wheel), settings, folder, run_tool, slot)
    if settings.method == "passage":
        return build_mesh(wheel, settings, folder, run_tool, slot)
    try:
        report = build_mesh(wheel, settings, folder, run_tool, slot)
        if report.passed:
            return report
        failure = report.reason.partition(". ")[0]
    except MeshError as error:
        failure = str(error)
    report = build_drawn_mesh(as_drawn(wheel), settings, folder, run_tool, slot)
    reason = report.reason and f"{failure}. Then as drawn: {report.reason}"
    report = report.model_copy(update={"fallback": failure, "reason": reason})
    report.save(folder)
    return report


def mesh_noses(machine: Machine, settings: MeshSettings, folder: Path, run_tool: RunTool, slot: bool = False) -> bool:
    """Add the nose mesh to the finished mesh in `folder`: the same, with wall cells that resolve the suction peak.

    False where there is none: in a casing, as drawn, or if such thin cells fail the check.
    """
    nose = folder / NOSE_FOLDER
    if not machine.stationary_parts and MeshReport.load(folder).method == "passage":
        nose.mkdir(exist_ok=True)
        with suppress(MeshError):
            report = mesh_machine(machine, settings.for_nose(), nose, run_tool, slot)
            if report.passed and report.resolves_nose:
                return True
    shutil.rmtree(nose, ignore_errors=True)
    return False


def _mesh_two_rows(
    name: str, front: Impeller, wheel: Impeller, settings: MeshSettings, folder: Path, run_tool: RunTool, slot: bool
) -> MeshReport:
    """Each row is meshed and checked alone. One that fails is left in `folder`, to be looked at."""
    shortened = replace(wheel, channel=wheel.channel.starting_at(front.channel.hub[-1, 0]))
    meshes = []
    for title, row, has_slot in ((name, front, False), ("impeller", shortened, slot)):
        report = build_mesh(row, settings, folder, run_tool, has_slot)
        if not report.passed:
            report = report.model_copy(update={"reason": f"{title}: {report.reason}"})
            report.save(folder)
            return report
        meshes.append(RowMesh.read(folder))
        (folder / REPORT_FILE).unlink()
    return join_rows(name, meshes[0], meshes[1], folder)
