"""Make the views of a solved case, from which the report draws. Each may fail by itself."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from meshing.polygons import Labels
from postprocess.cavity import CavityGauge
from postprocess.fields.casing import discharge_plane, eye_plane
from postprocess.fields.eye import Eye
from postprocess.fields.meshed_domain import MeshedDomain
from postprocess.fields.pressure import blade_pressure
from postprocess.fields.reader import VAPOUR, Snapshot
from postprocess.fields.sections import Sections
from postprocess.fields.surfaces import MAX_CAVITY_TRIANGLES, CavitySurfaces, wall_surface
from postprocess.stored.arrays import rounded
from postprocess.stored.views import HISTORY_COLUMNS, SPANS, CaseView, LoadingStations, MeshView, PointView, Surface
from solvers.results import Solution
from solvers.sweep.head_curve import NPSH3_DROP, HeadCurve
from solvers.sweep.solve_folder import history_file

HISTORY_ROWS = 80
_PRESSURE_BITS = 10
_BLADES_IN_DETAIL = 6  # with more in one mesh, their cavities share the triangles


def history_view(solve_folder: Path, solution: Solution) -> CaseView:
    """What needs no fields."""
    points = {}
    for point in (solution.reference, *solution.points):
        points[point.number] = PointView()
        with _left_out_on_failure(f"the history of point {point.number}"):
            points[point.number] = PointView(_history(history_file(solve_folder, point)))
    return CaseView(points=points)


class ViewMaker:
    """Takes the fields of one point after another, the cavitation-free one first. Sections are of the last row."""

    def __init__(self, solution: Solution, meshed: MeshedDomain, gauge: CavityGauge, eye: Eye, case: CaseView) -> None:
        self._solution, self._meshed, self._gauge, self._eye = solution, meshed, gauge, eye
        self.case = case
        self.walls: MeshView | None = None
        self._surfaces: dict[int, CavitySurfaces] = {}  # by the id of their mesh
        self._nose_faces: Labels | None = None

    def add(self, number: int, snapshot: Snapshot) -> None:
        if number == self._solution.reference.number:
            self._add_reference(snapshot)
        self._add_blades(number, snapshot, self._gauge, slice(None))
        if self.case.section_flow and number == _nearest_to_npsh3(self._solution):
            with _left_out_on_failure("the vapour on the sections"):
                on_sections, meridional = self._sections.vapour(snapshot)
                self._change_point(number, section_vapour=on_sections, meridional_vapour=meridional)

    def add_from_nose(self, number: int, snapshot: Snapshot, gauge: CavityGauge) -> None:
        """Each of the blades' faces shows what the nearest face of the nose mesh has."""
        if self._nose_faces is None:
            nose, own = (one.mesh.surface(one.faces("blade")).face_centres for one in (snapshot.meshed, self._meshed))
            self._nose_faces = _nearest(nose, own)
        self._add_blades(number, snapshot, gauge, self._nose_faces)

    def _add_blades(self, number: int, snapshot: Snapshot, gauge: CavityGauge, faces: Labels | slice) -> None:
        with _left_out_on_failure(f"the blade loading of point {number}"):
            loading = blade_pressure(snapshot)[faces][self._loading[0]]
            self._change_point(number, loading=rounded(loading, _PRESSURE_BITS))
        with _left_out_on_failure(f"the vapour on the blades at point {number}"):
            vapour = gauge.film(snapshot.cells(VAPOUR))[faces][self._blade[1]].clip(max=1)
            self._change_point(number, blade_vapour=(np.round(vapour * 64) / 64).astype(np.float16))
        with _left_out_on_failure(f"the cavity of point {number}"):
            if (vapour := snapshot.cells(VAPOUR)).any():
                self._change_point(number, cavity=self._cavity_surfaces(snapshot.meshed)(vapour))

    def _add_reference(self, reference: Snapshot) -> None:
        meshed = self._meshed
        with _left_out_on_failure("the walls"):
            hub = meshed.faces("hub")
            shroud = np.concatenate([meshed.faces("shroud", "casing", row=row) for row in meshed.domain.rows])
            self.walls = MeshView(self._blade[0], wall_surface(meshed, hub)[0], wall_surface(meshed, shroud)[0])
            on_blades = rounded(blade_pressure(reference)[self._blade[1]], _PRESSURE_BITS)
            self.case = replace(self.case, blade_pressure=on_blades)
        with _left_out_on_failure("the eye's profile"):
            self.case = replace(self.case, eye=self._eye.profile(reference))
        with _left_out_on_failure("the flow in the casing"):
            self.case = replace(self.case, eye_plane=eye_plane(reference), discharge_plane=discharge_plane(reference))
        with _left_out_on_failure("the places of the blade loading"):
            self.case = replace(self.case, stations=self._loading[1])
        with _left_out_on_failure("the sections"):
            on_sections, meridional = self._sections.flow(reference, self._solution.conditions.angular_speed)
            self.walls = self.walls and replace(self.walls, sections=self._sections.mesh())
            self.case = replace(self.case, section_flow=on_sections, meridional=meridional)

    def _change_point(self, number: int, **parts: Any) -> None:
        self.case = replace(self.case, points=self.case.points | {number: replace(self.case.points[number], **parts)})

    @cached_property
    def _blade(self) -> tuple[Surface, Labels]:
        return wall_surface(self._meshed, self._meshed.faces("blade"))

    @cached_property
    def _sections(self) -> Sections:
        return Sections(self._meshed, self._meshed.domain.rows[-1])

    def _cavity_surfaces(self, meshed: MeshedDomain) -> CavitySurfaces:
        if id(meshed) not in self._surfaces:
            blades = len({(section.row, section.blade) for section in self._gauge.sections})
            self._surfaces[id(meshed)] = CavitySurfaces(meshed, MAX_CAVITY_TRIANGLES * min(blades, _BLADES_IN_DETAIL))
        return self._surfaces[id(meshed)]

    @cached_property
    def _loading(self) -> tuple[Labels, LoadingStations]:
        """The faces at which loading is kept, and where they lie."""
        parts = []
        for row, name in enumerate(row.name for row in self._meshed.domain.rows):
            for blade in sorted({section.blade for section in self._gauge.sections if section.row == name}):
                own = [section for section in self._gauge.sections if (section.row, section.blade) == (name, blade)]
                for span in SPANS:
                    nearest = own[np.abs([section.span - span for section in own]).argmin()].span
                    pieces = sorted((one for one in own if one.span == nearest), key=lambda one: one.distance[0])
                    parts += [np.broadcast_arrays(one.faces, blade, span, one.distance, row) for one in pieces]
        faces, blades, spans, distance, rows = map(np.concatenate, zip(*parts, strict=True))
        return faces, LoadingStations(blades.astype(np.uint8), spans, rounded(distance, 12), rows.astype(np.uint8))


@contextmanager
def _left_out_on_failure(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        print(f"The report will lack {what}: {error!r}", file=sys.stderr)


def _nearest(points: np.ndarray, places: np.ndarray) -> Labels:
    """The index of the point nearest to each place. scipy's tree takes longer to import than this does to run.

    >>> _nearest(np.eye(3), np.array([[0.1, 0.0, 0.9], [0.6, 0.5, 0.0]])).tolist()
    [2, 0]
    """
    squares, blocks = (points**2).sum(axis=1), np.array_split(places, len(places) // 200 + 1)
    return np.concatenate([(squares - 2 * block @ points.T).argmin(axis=1) for block in blocks])


def _nearest_to_npsh3(solution: Solution) -> int | None:
    """The number of that point; of the lowest if the head never drops so far."""
    curve = HeadCurve.of(solution)
    if not curve:
        return None
    npsh3 = crossing.npsh if (crossing := curve.crossing(NPSH3_DROP)) else min(point.npsh for point in curve)
    return min(curve, key=lambda point: abs(point.npsh - npsh3)).number


def _history(file: Path) -> np.ndarray | None:
    """Evenly thinned, first and last iteration included. Blank or overflowed figures become NaN."""
    header, *lines = file.read_text().splitlines() if file.is_file() else [""]
    if not lines:
        return None
    kept = [lines[index] for index in np.unique(np.linspace(0, len(lines) - 1, HISTORY_ROWS).astype(int))]
    columns = [header.split(",").index(name) for name in HISTORY_COLUMNS]
    table = np.genfromtxt(kept, delimiter=",", usecols=columns, ndmin=2)
    return rounded(np.where(np.abs(table) < 1e30, table, np.nan), 16)
