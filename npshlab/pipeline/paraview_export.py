"""One kept point of a run, chosen by its names and written for ParaView as the whole wheel."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from meshing.export.released_meshes import read_domain
from meshing.polymesh import PolyMesh
from meshing.report import NOSE_FOLDER
from npshio.errors import InputError
from npshio.outputs.guard import OutputFolder
from npshlab.pipeline.mesh_export import chosen_name
from npshlab.pipeline.storage.folder import RunFolder
from postprocess.fields.meshed_domain import MeshedDomain
from postprocess.fields.reader import CaseReader
from postprocess.fields.whole_wheel import fluid_file, write_whole_wheel
from postprocess.stored.run import StoredRun
from solvers.results import Solution
from solvers.sweep.solve_folder import time_folder

CRITERIA = ("npsh3", "npsh1", "npshi")
_MOST_BYTES_A_CELL = 200  # with its fields, and its share of the surfaces
_CAVITATION_FREE = 1


@dataclass(frozen=True)
class ParaviewFiles:
    surfaces: Path
    fluid: Path
    case: str
    point: int  # as in points.csv
    npsh: float | None  # None without cavitation


def export_wheel(
    folder: RunFolder, out: Path, *, variant: str | None, flow: float | None, mesh: str | None, at: str | None
) -> ParaviewFiles:
    if out.suffix != ".vtm":
        raise InputError(f"{out}: end the name in .vtm")
    output = OutputFolder(out.parent, "paraview")
    output.check([out.name, fluid_file(out).name])
    if (plan := folder.plan()) is None:
        raise InputError(f"{folder.root}: holds no fields; give the output folder of a run, with its work/ folder")
    run = StoredRun.open(folder.root)
    row = _chosen_case(run, variant, flow, mesh)
    planned = next(
        case
        for case in plan.cases
        if (case.design, case.mesh) == (row["design"], row["mesh"]) and np.isclose(case.flow_ratio, row["flow_ratio"])
    )
    solved = folder.files(planned.solve).folder if planned.solve else None
    if solved is None or not (kept := _kept_fields(solved)):
        cure = "run it again with 'keep: key'" if row["status"] == "ok" else f"it failed: {row['status']}"
        raise InputError(f"{folder.root}: has no fields of {planned.label}; {cure}")
    points = run.points[(run.points["case"] == row["case"]) & run.points["converged"].fillna(False)]
    npsh = points.set_index("point")["npsh_m"]
    number = _chosen_point(row, npsh[npsh.index.isin(list(kept))], at)
    mesh_folder = folder.files(plan.solves[str(planned.solve)].mesh).folder
    case, polyhedra = kept[number].parent, PolyMesh.read(kept[number].parent)
    if case.parent != solved:
        mesh_folder /= NOSE_FOLDER
    meshed = MeshedDomain(polyhedra, read_domain(mesh_folder, polyhedra))
    if (snapshot := CaseReader(case, meshed).snapshot(int(kept[number].name))) is None:
        raise InputError(f"{folder.root}: has no fields of point {number} of {planned.label}")
    whole_cells = meshed.domain.cells * max(zone.sectors for zone in meshed.domain.zones)
    with output.staged(_MOST_BYTES_A_CELL * whole_cells) as stage:
        write_whole_wheel(snapshot, planned.conditions, stage / out.name)
    return ParaviewFiles(out, fluid_file(out), planned.label, number, npsh.get(number))


def _kept_fields(solved: Path) -> dict[int, Path]:
    """Their time folders, by the points' numbers."""
    if not (solved / "solution.json").is_file():
        return {}
    solution = Solution.load(solved)
    times = {point.number: time_folder(solved, point) for point in (solution.reference, *solution.points)}
    return {number: time for number, time in times.items() if time.is_dir()}


def _chosen_case(run: StoredRun, variant: str | None, flow: float | None, mesh: str | None) -> pd.Series:
    """By default on the finest mesh, and at the swept flow that is nearest to the design flow."""
    rows = pd.concat([run.summary, run.curves]).drop_duplicates("case")
    if rows.empty:
        raise InputError(f"{run.path}: nothing was solved in this run")
    rows = rows[rows["design"] == chosen_name("variant", variant, list(rows["design"]))]
    if flow is None:
        flow = min((rows if run.summary.empty else run.summary)["flow_ratio"], key=lambda ratio: abs(ratio - 1))
    if not (at_flow := np.isclose(rows["flow_ratio"], flow)).any():
        flows = ", ".join(f"{ratio:g}" for ratio in sorted(set(rows["flow_ratio"])))
        raise InputError(f"--flow: {flow:g} was not solved; name one of {flows}")
    rows = rows[at_flow].sort_values("primary", ascending=False)
    return rows.iloc[0] if mesh is None else rows[rows["mesh"] == chosen_name("mesh", mesh, list(rows["mesh"]))].iloc[0]


def _chosen_point(row: pd.Series, kept_npsh: pd.Series, at: str | None) -> int:
    """Without `at`, the point nearest to NPSH3, or else the lowest that is kept."""
    if at is None and pd.isna(row["npsh3_m"]):
        return _CAVITATION_FREE if kept_npsh.empty else int(kept_npsh.idxmin())
    wanted = (at or "npsh3").lower()
    numbers = [str(number) for number in sorted({_CAVITATION_FREE, *kept_npsh.index})]
    if wanted in numbers:
        return int(wanted)
    known = [name for name in CRITERIA if pd.notna(row[f"{name}_m"]) and not kept_npsh.empty]
    if wanted not in known:
        raise InputError(f"--at: this case has no kept point at {wanted!r}; name one of {', '.join(known + numbers)}")
    return int((kept_npsh - row[f"{wanted}_m"]).abs().idxmin())
