"""gmsh fills the space between the blades' wall layers with quadrilaterals, on one stream surface."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import gmsh
import numpy as np
from scipy.spatial import KDTree

from meshing.errors import MeshError
from meshing.pattern import Pattern
from meshing.resolution import Resolution
from meshing.spacing import cells_along, place_nodes

GROWTH = 0.3
INLET_CELL, OUTLET_CELL = 1.5, 1.0  # multiples of the cell between the blades
WIDEST_CORNER = np.radians(140)  # a quadrilateral with a wider one becomes two triangles
GMSH_DECIMALS = 4  # gmsh would turn the last digits, which differ between machines, into another pattern of cells
GMSH_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 8,  # frontal-Delaunay for quadrilaterals
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 1,  # blossom
    "Mesh.Smoothing": 5,
}


@dataclass(frozen=True)
class Core:
    """The first nodes are those of the rims, in their order. `inlet` and `outlet` are lines of constant m'."""

    pattern: Pattern
    points: np.ndarray
    inlet: np.ndarray
    outlet: np.ndarray


class _Nodes:
    """Hands out node numbers, and remembers where the nodes are."""

    def __init__(self) -> None:
        self.points = np.empty((0, 2))

    def add(self, points: np.ndarray) -> np.ndarray:
        self.points = np.vstack([self.points, points])
        return np.arange(len(self.points) - len(points), len(self.points))


def fill_core(rims: list[np.ndarray], limits: tuple[float, float], sector_angle: float, resolution: Resolution) -> Core:
    """Mesh from the first blade to its copy one sector on. A second blade is a hole in between."""
    m_inlet, m_outlet = limits
    nodes = _Nodes()
    first, *others = (nodes.add(rim) for rim in rims)
    sizes = _RimSizes(rims, sector_angle, resolution)

    def line(
        start: np.ndarray, end: np.ndarray, largest: float, at_least: int, parity: int | None = None
    ) -> np.ndarray:
        along = np.linspace(0, 1, 201)
        size = np.minimum(sizes.near(start + along[:, None] * (end - start)), largest * resolution.cell)
        size /= np.linalg.norm(end - start)
        cells = resolution.count(cells_along(along, size)[-1], at_least)
        if parity is not None:
            cells += (cells + parity) % 2
        return start + place_nodes(along, size, cells)[:, None] * (end - start)

    def end_of_core(column: int, m: float, largest: float, parity: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        foot = np.array([m, rims[0][column, 1]])
        cut = line(rims[0][column], foot, largest, at_least=1)
        across = line(foot, foot + np.array([0, sector_angle]), largest, at_least=5, parity=parity)
        return nodes.add(cut[1:-1]), nodes.add(across[:-1])

    front, back = int(rims[0][:, 0].argmin()), int(rims[0][:, 0].argmax())
    front_cut, inlet = end_of_core(front, m_inlet, INLET_CELL)
    # Only a boundary of an even number of sides can be filled with quadrilaterals alone.
    back_cut, outlet = end_of_core(back, m_outlet, OUTLET_CELL, parity=sum(map(len, rims)) + len(inlet))
    clockwise = np.roll(first[::-1], front + 1)  # from the front, over the pressure side
    at_back = (front - back) % len(first)
    pieces = [
        (np.r_[inlet[0], front_cut[::-1], clockwise[: at_back + 1], back_cut, outlet], 0),
        (np.r_[outlet[0], back_cut[::-1], clockwise[at_back:], clockwise[0], front_cut, inlet[0]], 1),
        (inlet[:0:-1], 0),
    ]
    outer = np.vstack([np.column_stack([piece, np.full(len(piece), turn)]) for piece, turn in pieces])
    holes = [np.column_stack([hole, np.zeros_like(hole)]) for hole in others]
    pattern = _mesh_polygon([outer, *holes], nodes, sector_angle)
    pattern = _split_flat_corners(pattern, nodes.points)
    return Core(_centre_on_blades(pattern, nodes.points, sizes), nodes.points, inlet, outlet)


class _RimSizes:
    """The coarse level's cell size near the rims, and which copy of the blades is nearest."""

    def __init__(self, rims: list[np.ndarray], sector_angle: float, resolution: Resolution) -> None:
        spacing = [np.linalg.norm(np.roll(rim, 1, axis=0) - np.roll(rim, -1, axis=0), axis=1) / 2 for rim in rims]
        turns = np.arange(-2, 3)
        points = np.vstack(rims)
        self._turn = np.repeat(turns, len(points))
        self._size = np.tile(np.concatenate(spacing), len(turns)) * resolution.scale
        self._tree = KDTree(np.vstack([points + np.array([0, turn * sector_angle]) for turn in turns]))

    def near(self, points: np.ndarray) -> np.ndarray:
        distance, nearest = self._tree.query(points)
        return self._size[nearest] + GROWTH * distance

    def nearest_turn(self, points: np.ndarray) -> np.ndarray:
        return self._turn[self._tree.query(points)[1]]


@contextmanager
def _gmsh_session() -> Iterator[None]:
    # A user's own gmsh options must not change the mesh, and the signal handler is not ours to replace.
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in GMSH_OPTIONS.items():
            gmsh.option.setNumber(name, value)
        yield
    finally:
        gmsh.finalize()


def _mesh_polygon(loops: list[np.ndarray], nodes: _Nodes, sector_angle: float) -> Pattern:
    """Each loop lists (node, turn). Its sides become the sides of cells, undivided."""
    with _gmsh_session():
        vertices, curve_loops = [], []
        for loop in loops:
            polygon = nodes.points[loop[:, 0]] + loop[:, 1:] * [0, sector_angle]
            tags = [gmsh.model.geo.addPoint(m, theta, 0) for m, theta in polygon.round(GMSH_DECIMALS)]
            lines = [gmsh.model.geo.addLine(start, end) for start, end in zip(tags, np.roll(tags, -1), strict=True)]
            for line in lines:
                gmsh.model.geo.mesh.setTransfiniteCurve(line, 2)
            vertices += tags
            curve_loops.append(gmsh.model.geo.addCurveLoop(lines))
        surface = gmsh.model.geo.addPlaneSurface(curve_loops)
        gmsh.model.geo.synchronize()
        try:
            gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing more specific
            raise MeshError(f"gmsh could not mesh the passage between the blades: {error}") from error

        inner_tags, inner_points, _ = gmsh.model.mesh.getNodes(2, surface)
        corner = np.zeros((gmsh.model.mesh.getMaxNodeTag() + 1, 2), dtype=int)
        corner[[gmsh.model.mesh.getNodes(0, vertex)[0][0] for vertex in vertices]] = np.vstack(loops)
        corner[inner_tags, 0] = nodes.add(inner_points.reshape(-1, 3)[:, :2])
        triangles = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3)
        quadrilaterals = gmsh.model.mesh.getElementsByType(3)[1].reshape(-1, 4)
    cells = corner[np.vstack([quadrilaterals, triangles[:, [0, 1, 2, 2]]])]
    return Pattern(cells[..., 0], cells[..., 1], sector_angle)


def _split_flat_corners(pattern: Pattern, points: np.ndarray) -> Pattern:
    """A nearly flat corner would fold over on other stream surfaces."""
    corners = pattern.corners(points) @ [1, 1j]
    ahead, behind = np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners
    angle = np.angle(behind * ahead.conj()) % (2 * np.pi)
    flat = (angle.max(axis=1) > WIDEST_CORNER) & ~pattern.is_triangle
    widest = angle[flat].argmax(axis=1)[:, None]

    def split(values: np.ndarray) -> np.ndarray:
        halves = [np.take_along_axis(values[flat], (widest + half) % 4, 1) for half in ([0, 1, 2, 2], [2, 3, 0, 0])]
        return np.vstack([values[~flat], *halves])

    return Pattern(split(pattern.nodes), split(pattern.turns), pattern.sector_angle)


def _centre_on_blades(pattern: Pattern, points: np.ndarray, sizes: _RimSizes) -> Pattern:
    """Move whole cells by a sector, so that the periodic boundary runs midway between blades, clear of cavities."""
    turn = sizes.nearest_turn(pattern.corners(points).mean(axis=1))
    return Pattern(pattern.nodes, pattern.turns - turn[:, None], pattern.sector_angle)
