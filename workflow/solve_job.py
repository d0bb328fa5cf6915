"""The job that solves one case, draws its light files from the fields, and drops the fields that are not kept."""

import sys
from collections.abc import Callable
from itertools import product

from meshing.report import NOSE_FOLDER
from npshlab.pipeline.planning.jobs import SolveJob
from npshlab.pipeline.storage.files import SPARE_MB, free_mb, remove, require_space
from npshlab.pipeline.storage.folder import RunFolder
from npshlab.pipeline.storage.job_files import EXTRACT_FOLDER, JobFiles
from postprocess.cavity import CavityGauge
from postprocess.criteria import case_status, points_to_keep
from postprocess.extract import extract_case
from solvers.results import Solution, SolvedPoint
from solvers.settings import Parallel
from solvers.sweep.solve import Inception, solve
from solvers.sweep.solve_folder import ISOTHERMAL_FOLDER, STARTS_FOLDER, prune_fields


def solve_case(folder: RunFolder, job: SolveJob, ranks: int, say: Callable[[str], None]) -> None:
    files = folder.files(job.name)
    if _can_reuse(files, job):
        solution = Solution.load(files.folder)
    else:
        _drop_pruned_case(files)
        solution = _solve(folder, job, ranks, say)
    status = case_status(solution, job.inception_length)
    products = [files.folder / "solution.json", files.folder / EXTRACT_FOLDER]
    products += files.folder.glob(STARTS_FOLDER)
    products += [
        path
        for part, name in product((NOSE_FOLDER, ISOTHERMAL_FOLDER), (STARTS_FOLDER, "solution.json"))
        for path in files.folder.glob(f"{part}/{name}")
    ]
    files.record_outcome(products, stamp=job.stamp, keep=job.keep, reason="" if status == "ok" else status)
    prune_fields(files.folder, points_to_keep(solution, job.inception_length, job.keep))
    if status != "ok":
        print(f"{status}\nThe solver's own log is {files.folder / 'log.solver'}", file=sys.stderr)


def _can_reuse(files: JobFiles, job: SolveJob) -> bool:
    """Whether the case is solved and extracted, and at most has more fields than are now wanted."""
    outcome = files.intact_outcome()
    return outcome is not None and outcome.stamp == job.stamp and outcome.kept_at_least(job.keep)


def _drop_pruned_case(files: JobFiles) -> None:
    """Extraction needs the fields of every point."""
    outcome = files.outcome()
    if files.record.exists() and not (outcome and outcome.kept_at_least("all")):
        remove(files.folder)
    files.record.unlink(missing_ok=True)


def _solve(folder: RunFolder, job: SolveJob, ranks: int, say: Callable[[str], None]) -> Solution:
    files, mesh = folder.files(job.name), folder.files(job.mesh).folder

    def on_point(point: SolvedPoint) -> None:
        require_space(files.work, job.cost.disk_mb)
        say(_describe(point))

    require_space(files.work, job.cost.disk_mb)
    is_resumed = (files.folder / "history").exists()
    say(f"{'resuming' if is_resumed else 'starting'} on {ranks} rank{'s' if ranks > 1 else ''}")
    files.folder.mkdir(parents=True, exist_ok=True)
    has_nose = job.settings.mode == "curve" and (mesh / NOSE_FOLDER).is_dir()
    nose_gauge = CavityGauge.load(mesh / NOSE_FOLDER) if has_nose else None
    try:
        solution = solve(
            mesh,
            job.conditions,
            job.settings,
            files.folder,
            inception=Inception(job.inception_length, CavityGauge.load(mesh), job.site_npsh, nose_gauge),
            parallel=Parallel(ranks=ranks, launcher=job.launcher),
            on_point=on_point,
            refining=job.refining,
            guide=folder.files(job.guide).folder if job.guide else None,
        )
        extract_case(files.folder, mesh, files.folder / EXTRACT_FOLDER)
    finally:
        # OpenFOAM does not report a write that fails, so nothing written onto a full disk can be trusted.
        if free_mb(files.work) < SPARE_MB:
            remove(files.folder)
            require_space(files.work, needed_mb=float("inf"))
    return solution


def _describe(point: SolvedPoint) -> str:
    figures = ["no cavitation"] if point.number == 1 else [] if point.npsh is None else [f"NPSH {point.npsh:.2f} m"]
    figures += [] if point.head is None else [f"head {point.head:.2f} m"]
    return ", ".join([f"point {point.number}", *figures, f"{point.state} after {point.iterations} iterations"])
