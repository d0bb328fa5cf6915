"""Mesh one periodic passage of an impeller, and check it."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from impeller.wheel import Impeller
from meshing.check import read_quality, skews_boundary_alone
from meshing.domain import TIP_GAP
from meshing.gap import GapLayers, lay_out_gap, passage_below_gap
from meshing.layout import Layout, lay_out
from meshing.passage_domain import ZONE, describe_passage
from meshing.report import REPORT_FILE, MeshReport
from meshing.resolution import Resolution
from meshing.settings import MeshSettings
from meshing.stacking import stack
from meshing.wall_cells import RESOLVED

RunTool = Callable[[str, list[str], Path], str]
# Factors on the cells at the tail and on hub and shroud, tried in turn. Only short cells escape being skewed at a knife
# edge, and only thin ones where the inlet edge meets a wall at a shallow angle.
ATTEMPTS = ((1.0, 1.0), (0.4, 1.0), (1.0, 0.3), (0.4, 0.1))
ADVICE = (
    "The usual cause is an inlet edge or a blade that leans more than about 60 degrees against hub or shroud: "
    "make the cut shallower or smoother. Another mesh.variation or a finer mesh.level may also pass"
)


def build_mesh(
    impeller: Impeller, settings: MeshSettings, folder: Path, run_tool: RunTool, slot: bool = False
) -> MeshReport:
    """Make `folder` an OpenFOAM case that holds the mesh. A mesh that fails checkMesh is kept, to be looked at.

    A `slot` ahead of the eye lets the wear ring's leakage in.
    """
    (folder / REPORT_FILE).unlink(missing_ok=True)
    impeller = Impeller.from_json(impeller.to_json())  # saving rounds it, and must not change its mesh
    resolution = Resolution.choose(impeller, settings)
    passage = passage_below_gap(impeller)
    # Thin cells round the nose are given up last: such an edge skews them too.
    for nose, (tail, walls) in product(sorted({resolution.nose_wall_cell, 1.0}), ATTEMPTS):
        attempt = replace(resolution, tail_cell=tail * resolution.tail_cell, end_wall_cell=walls * settings.wall_cell)
        attempt = replace(attempt, nose_wall_cell=nose)
        layout = lay_out(passage, attempt, slot)
        gap = lay_out_gap(impeller, layout, attempt) if impeller.is_open else None
        report = _write_and_check(impeller, layout, gap, folder, run_tool, nose * settings.wall_cell < 1.01 * RESOLVED)
        if report.passed:
            break
    report = report.model_copy(update={"nose_wall_cell": nose * settings.wall_cell / settings.scale})
    report.save(folder)
    return report


def _write_and_check(
    impeller: Impeller, layout: Layout, gap: GapLayers | None, folder: Path, run_tool: RunTool, may_skew_walls: bool
) -> MeshReport:
    shutil.rmtree(folder / "constant", ignore_errors=True)
    mesh, gap_cells = stack(layout, gap, ZONE)
    domain = describe_passage(impeller, mesh)
    mesh.write(folder, domain)
    domain.save(folder, {TIP_GAP: gap_cells})

    log = run_tool("checkMesh", [], folder)
    (folder / "log.checkMesh").write_text(log, encoding="utf-8")
    quality = read_quality(log)
    # Under a swept edge, the centres of such thin cells lie far beside their faces on hub and shroud.
    passed = quality.passed or (may_skew_walls and skews_boundary_alone(quality, folder, len(mesh.neighbour)))
    return MeshReport(
        cells=mesh.cells,
        sectors=impeller.sectors,
        inlet_area=mesh.patch_area("inlet"),
        slot_area=mesh.patch_area("slot") if "slot" in mesh.patches else 0.0,
        eye_radius=impeller.eye_diameter / 2,
        outlet_radius=impeller.outlet_diameter / 2,
        radial_inflow=impeller.channel.radial_inflow,
        tip_gap=impeller.tip_gap,
        max_non_orthogonality=quality.max_non_orthogonality,
        mean_non_orthogonality=quality.mean_non_orthogonality,
        max_skewness=quality.max_skewness,
        fraction_over_70=quality.faces_over_70 / len(mesh.neighbour),
        hexahedra_fraction=1 - layout.pattern.is_triangle.mean(),
        nose_cell_size=_nose_cell_size(layout),
        wall_cell_height=_wall_cell_height(layout),
        passed=passed,
        reason="" if passed else f"checkMesh failed: {'; '.join(quality.faults)}. {ADVICE}",
    )


def _nose_cell_size(layout: Layout) -> float:
    distances = (ring.distance for section in layout.sections for ring in section.rings)
    return float(np.median([np.sort(np.abs(distance))[1:3] for distance in distances]))


def _wall_cell_height(layout: Layout) -> float:
    heights = [
        np.linalg.norm(ring.layers[1] - ring.layers[0], axis=1) * section.surface.r(ring.layers[0, :, 0])
        for section in layout.sections
        for ring in section.rings
    ]
    return float(np.median(np.concatenate(heights)))
