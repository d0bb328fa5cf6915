"""A solved case to light files, after which its fields may be deleted."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from meshing.domain import TIP_GAP
from meshing.report import NOSE_FOLDER
from npshio.writing import write_whole
from postprocess.case_views import ViewMaker, history_view
from postprocess.cavity import CavityGauge, longest_sides
from postprocess.extracted import (
    CASE_VIEW_FILE,
    EXTRACT_FILE,
    LOG_FILE,
    MESH_VIEW_FILE,
    Extracted,
    LowestPressures,
    Measured,
)
from postprocess.fields import pressure
from postprocess.fields.casing import blade_places, casing_vapour
from postprocess.fields.eye import Eye
from postprocess.fields.meshed_domain import MeshedDomain
from postprocess.fields.reader import VAPOUR, CaseReader, Snapshot
from postprocess.stored.arrays import encode
from postprocess.stored.privacy import log_end
from solvers.results import Solution


def extract_case(solve_folder: Path, mesh_folder: Path, out_folder: Path) -> None:
    """Points that did not converge, or whose fields were pruned, keep their history alone.

    A view that cannot be made is left out, and takes no number with it.
    """
    solution = Solution.load(solve_folder)
    extracted, view, walls = Extracted(solution=solution), history_view(solve_folder, solution), None
    if solution.reference.converged and (solve_folder / "case" / str(solution.reference.number)).is_dir():
        reader = CaseReader(solve_folder / "case", MeshedDomain.read(mesh_folder))
        gauge, eye = CavityGauge.of(reader.meshed), Eye(reader.meshed, reader.meshed.domain.rows[0])
        views, measured = ViewMaker(solution, reader.meshed, gauge, eye, view), {}
        for number, snapshot in _snapshots(reader, solution):
            measured[number] = _measure_point(snapshot, solution, gauge, eye)
            if number == solution.reference.number:
                extracted = _measure_reference(snapshot, solution, gauge, eye)
            views.add(number, snapshot)
        if solution.nose:
            nose = CaseReader(solve_folder / NOSE_FOLDER / "case", MeshedDomain.read(mesh_folder / NOSE_FOLDER))
            extracted = _with_nose(extracted, nose, measured, views)
        extracted, view, walls = extracted.model_copy(update={"measured": measured}), views.case, views.walls
    (out_folder / MESH_VIEW_FILE).unlink(missing_ok=True)
    if walls:
        write_whole(out_folder / MESH_VIEW_FILE, encode(walls))
    if (log := solve_folder / "log.solver").is_file():
        write_whole(out_folder / LOG_FILE, log_end(log).encode())
    write_whole(out_folder / CASE_VIEW_FILE, encode(view))
    write_whole(out_folder / EXTRACT_FILE, extracted.model_dump_json().encode())


def _snapshots(reader: CaseReader, solution: Solution) -> Iterator[tuple[int, Snapshot]]:
    for point in (solution.reference, *solution.points):
        if point.converged and not point.nose_number and (snapshot := reader.snapshot(point.number)):
            yield point.number, snapshot


def _with_nose(extracted: Extracted, nose: CaseReader, measured: dict[int, Measured], views: ViewMaker) -> Extracted:
    """Add the points of the nose mesh to `measured` and the `views`."""
    solution = extracted.solution
    gauge, eye = CavityGauge.of(nose.meshed), Eye(nose.meshed, nose.meshed.domain.rows[0])
    for point in solution.points:
        if point.nose_number and (snapshot := nose.snapshot(point.nose_number)):
            measured[point.number] = _measure_point(snapshot, solution, gauge, eye)
            views.add_from_nose(point.number, snapshot, gauge)
    reference = nose.snapshot(solution.reference.number) if extracted.lowest_pressures else None
    return extracted.model_copy(update={"lowest_pressures": _lowest_pressures(reference)}) if reference else extracted


def _measure_point(snapshot: Snapshot, solution: Solution, gauge: CavityGauge, eye: Eye) -> Measured:
    meshed = snapshot.meshed
    cavities, gap = gauge.cavities(gauge.film(snapshot.cells(VAPOUR))), meshed.cell_sets.get(TIP_GAP)
    lengths = longest_sides(cavities)
    return Measured(
        head=pressure.head(snapshot),
        cavity_suction=lengths.suction,
        cavity_pressure=lengths.pressure,
        cavities=tuple(cavities),
        cavity_reach=gauge.reach(pressure.blade_margin(snapshot, solution.conditions)),
        inlet_clearance=eye.clearance(snapshot),
        gap_vapour=None if gap is None else float(snapshot.cells(VAPOUR)[gap] @ meshed.mesh.cell_volumes[gap]),
        casing_vapour=casing_vapour(snapshot),
    )


def _lowest_pressures(reference: Snapshot) -> LowestPressures | None:
    gap = reference.meshed.cell_sets.get(TIP_GAP)
    if gap is None or not len(gap):
        return None
    depths = pressure.depressions(reference)
    return LowestPressures(gap=depths[gap].max(), passage=np.delete(depths, gap).max())


def _measure_reference(reference: Snapshot, solution: Solution, gauge: CavityGauge, eye: Eye) -> Extracted:
    return Extracted(
        solution=solution,
        blade_length=gauge.blade_length,
        backflow=eye.backflow(reference),
        screening_depression=pressure.screening_depression(reference),
        lowest_pressures=_lowest_pressures(reference),
        blades=blade_places(reference, gauge) if reference.meshed.domain.rotor_period else (),
    )
