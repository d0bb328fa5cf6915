"""Solids of the wheel and of its fluid passage, in millimetres as STEP and STL readers expect."""

from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepPrimAPI import BRepPrimAPI_MakeRevol
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp, gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from scipy.interpolate import make_interp_spline

from impeller.blade import POSITIONS, SPANS
from impeller.channel import EYE, OUTLET, STATIONS
from impeller.curves import Array, arc_length, resample
from impeller.wheel import Impeller

MM = 1e3
DISC_THICKNESS = 1.25  # blade thicknesses
ROOT_DEPTH = 0.4  # how far a blade reaches into hub and shroud, in blade thicknesses
ORIGIN, AXIS = (0, 0, 0), (0, 0, 1)


class CadError(RuntimeError):
    """The CAD kernel could not make one valid solid of this geometry."""


def blade_solid(impeller: Impeller, blade: int = 0) -> cq.Solid:
    """One blade, a little longer than the span at both ends so that it joins hub and shroud cleanly."""
    grid = impeller.blade_grid(blade, SPANS, POSITIONS) * MM
    depth = ROOT_DEPTH * impeller.thickness * MM
    roots = []
    for end, inner in ((grid[0], grid[1]), (grid[-1], grid[-2])):
        rise = np.linalg.norm(_meridional(end) - _meridional(inner), axis=-1).mean()
        roots.append(end + (end - inner) * depth / rise)
    grid = np.concatenate([[roots[0]], grid, [roots[1]]])
    nose = len(POSITIONS) // 2
    suction, pressure = grid[:, nose:], grid[:, nose::-1]
    across = arc_length(grid.reshape(len(grid), -1))
    faces = [_spline_face(side, across) for side in (suction, pressure)]
    faces += [_spline_face(np.array([suction[end], pressure[end]]), np.arange(2.0)) for end in (0, -1)]
    return cq.Solid.makeSolid(cq.Shell.makeShell(faces)).fix()


def wheel_solid(impeller: Impeller, bore: float = 0.0) -> cq.Solid:
    """Blades, hub and shroud as one solid, with a bore of that diameter. A double-entry wheel has both sides."""
    hub, shroud = (wall[EYE : OUTLET + 1] * MM for wall in (impeller.channel.hub, impeller.channel.shroud))
    disc = DISC_THICKNESS * impeller.thickness * MM
    back = hub[:, 0].max() + disc / impeller.entries
    inner = min(bore * MM / 2, 0.9 * hub[:, 1].min())
    parts = [
        _revolved([hub, [back, hub[-1, 1]], [back, inner], [hub[0, 0], inner]]),
        _shroud_disc(shroud, disc),
    ]
    blades = [blade_solid(impeller, blade) for blade in range(len(impeller.blades))]
    turns = np.degrees(impeller.sector_angle) * np.arange(impeller.sectors)
    parts += [blade.rotate(ORIGIN, AXIS, turn) for blade in blades for turn in turns]
    wheel = parts[0].fuse(*parts[1:])
    if impeller.entries == 2:
        wheel = wheel.fuse(wheel.mirror("XY", (0, 0, back)), glue=True)
    return _one_valid_solid(wheel, "wheel")


def passage_solid(impeller: Impeller) -> cq.Solid:
    """The fluid of one periodic sector round its blades, from an eye radius upstream to the end of the outlet duct."""
    side = _periodic_side(impeller) * MM
    face = _spline_face(side, SPANS, along=arc_length(_meridional(side[len(side) // 2])))
    sector = cq.Shape.cast(BRepPrimAPI_MakeRevol(face.wrapped, gp.OZ_s(), impeller.sector_angle).Shape()).fix()
    blades = [blade_solid(impeller, blade) for blade in range(len(impeller.blades))]
    return _one_valid_solid(sector.cut(*blades), "fluid passage")


def write_solids(impeller: Impeller, folder: Path, bore: float = 0.0) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    wheel = wheel_solid(impeller, bore)
    wheel.exportStep(str(folder / "wheel.step"))
    passage_solid(impeller).exportStep(str(folder / "passage.step"))
    tolerance = 3e-4 * impeller.outlet_diameter * MM
    if not wheel.exportStl(str(folder / "wheel.stl"), tolerance, angularTolerance=0.4, relative=False):
        raise OSError(f"could not write into {folder}")


def _periodic_side(impeller: Impeller) -> Array:
    """A sheet midway between the first blade and its neighbour on the suction side, straight in the ducts."""
    first, last = impeller.blades[0], impeller.blades[-1]
    gap = impeller.sector_angle - (last.camber(0.5, 1.0)[1] - first.camber(0.5, 1.0)[1])
    middle = impeller.surface(0.5)
    start = middle.m_at_z(impeller.channel.duct_z - impeller.eye_diameter / 2)
    distances = np.linspace(middle.distance(start), middle.distance(middle.m_outlet), 100)
    stations = np.clip(middle.station(middle.m_at_distance(distances)), 0, STATIONS - 1)
    rows = []
    for span, camber in zip(SPANS, first.cambers, strict=True):
        surface = impeller.surface(span)
        m = surface.m_at_station(stations)
        # Averaging over a short reach rounds the corners at nose and tail.
        reach = np.linspace(-1, 1, 15)[:, None] * gap / 8
        rows.append(surface.xyz(m, np.interp(m + reach, *camber.T).mean(axis=0) - gap / 2))
    return np.array(rows)


def _shroud_disc(shroud: Array, thickness: float) -> cq.Solid:
    """The outer face is the inner one shifted, which unlike an offset cannot fold in a tight bend."""
    outer = shroud + thickness * np.array([-1, 1])
    outer = outer[(outer[:, 0] > shroud[0, 0]) & (outer[:, 1] < shroud[-1, 1])]
    outer[0, 0], outer[-1, 1] = shroud[0, 0], shroud[-1, 1]
    return _revolved([shroud, outer[::-1]])


def _revolved(outline: list) -> cq.Solid:
    """A solid of revolution. Each item of the outline is a point (z, r) or a curve of them; lines join them."""
    pieces = [np.atleast_2d(item) for item in outline]
    edges = []
    for piece, following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        if len(piece) > 1:
            edges.append(cq.Edge.makeSpline([_vector(point) for point in resample(piece, np.linspace(0, 1, 120))]))
        edges.append(cq.Edge.makeLine(_vector(piece[-1]), _vector(following[0])))
    return cq.Solid.revolve(cq.Wire.assembleEdges(edges), [], 360, ORIGIN, AXIS)


def _vector(point: Array) -> cq.Vector:
    return cq.Vector(point[1], 0, point[0])


def _meridional(points: Array) -> Array:
    return np.stack([points[..., 2], np.hypot(points[..., 0], points[..., 1])], axis=-1)


def _spline_face(grid: Array, across: Array, along: Array | None = None) -> cq.Face:
    """The B-spline face through every point of the grid. Equal parameters make neighbouring faces meet exactly."""
    along = np.linspace(0, 1, grid.shape[1]) if along is None else along / along[-1]
    first = make_interp_spline(across / across[-1], grid, k=min(3, len(grid) - 1))
    second = make_interp_spline(along, first.c.transpose(1, 0, 2))
    poles = TColgp_Array2OfPnt(1, grid.shape[0], 1, grid.shape[1])
    for column, row in np.ndindex(second.c.shape[:2]):
        poles.SetValue(row + 1, column + 1, gp_Pnt(*second.c[column, row]))
    (first_knots, first_repeats), (second_knots, second_repeats) = _knots(first.t), _knots(second.t)
    surface = Geom_BSplineSurface(poles, first_knots, second_knots, first_repeats, second_repeats, first.k, second.k)
    return cq.Face(BRepBuilderAPI_MakeFace(surface, 1e-6).Face())


def _knots(sequence: Array) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    values, counts = np.unique(sequence, return_counts=True)
    knots, repeats = TColStd_Array1OfReal(1, len(values)), TColStd_Array1OfInteger(1, len(values))
    for index, (value, count) in enumerate(zip(values, counts, strict=True), start=1):
        knots.SetValue(index, float(value))
        repeats.SetValue(index, int(count))
    return knots, repeats


def _one_valid_solid(shape: cq.Shape, name: str) -> cq.Solid:
    solids = shape.Solids()
    if len(solids) != 1 or not solids[0].isValid():
        raise CadError(f"the {name} did not come out as one valid solid; a slightly different thickness may cure it")
    return solids[0]
