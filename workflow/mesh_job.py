"""The job that meshes one geometry."""

from collections.abc import Callable

from impeller.machine import Machine
from meshing.errors import MeshError
from meshing.mesher import mesh_machine, mesh_noses
from meshing.report import NOSE_FOLDER, REPORT_FILE
from npshlab.pipeline.planning.jobs import MeshJob
from npshlab.pipeline.storage.files import remove, require_space
from npshlab.pipeline.storage.folder import RunFolder
from solvers.foam.openfoam import run_tool


def make_mesh(folder: RunFolder, job: MeshJob, say: Callable[[str], None]) -> None:
    if folder.is_finished(job):
        return
    files = folder.files(job.name)
    files.record.unlink(missing_ok=True)
    remove(files.folder)
    require_space(folder.work, job.cost.disk_mb)
    say(f"meshing about {job.cells:,} cells")
    geometry = folder.impeller_file(job.geometry)
    files.folder.mkdir(parents=True)
    try:
        machine = Machine.load(geometry)
        report = mesh_machine(machine, job.settings, files.folder, run_tool, job.slot)
        if job.with_nose and report.passed and not mesh_noses(machine, job.settings, files.folder, run_tool, job.slot):
            say("there is no nose mesh, so NPSHi will be low")
    finally:
        require_space(folder.work)  # a full disk is the true cause of whatever else went wrong
    if report.fallback:
        say(f"meshed as drawn, since the passage's mesh failed: {report.fallback}")
    if not report.passed:
        raise MeshError(report.reason)
    say(f"{report.cells:,} cells, non-orthogonality up to {report.max_non_orthogonality:.0f} deg")
    nose = files.folder.glob(f"{NOSE_FOLDER}/constant")
    files.record_outcome([geometry, files.folder / "constant", files.folder / REPORT_FILE, *nose])
