"""Walls and cavities as light surfaces."""

import numpy as np
import pyvista as pv
from scipy.spatial import KDTree

from postprocess.cavity import VISIBLE_VAPOUR
from postprocess.stored.arrays import rounded
from postprocess.stored.views import Surface

MAX_CAVITY_TRIANGLES = 1200
_WALL_BITS = 16  # a few micrometres on a wheel of 300 mm, finer than any wall layer
_CAVITY_BITS = 12


def corners(patch: pv.PolyData) -> np.ndarray:
    """Four point indices for each face; a triangle repeats its last."""
    polygons = patch.GetPolys()
    offsets = pv.convert_array(polygons.GetOffsetsArray())
    places = np.minimum(offsets[:-1, None] + np.arange(4), offsets[1:, None] - 1)
    return pv.convert_array(polygons.GetConnectivityArray())[places]


def face_geometry(patch: pv.PolyData) -> tuple[np.ndarray, np.ndarray]:
    """The faces' centres and area vectors."""
    points = np.asarray(patch.points, dtype=float)[corners(patch)]
    return points.mean(axis=1), np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]) / 2


def wall_surface(patch: pv.PolyData) -> Surface:
    return _surface(patch.points, corners(patch), _WALL_BITS)


def cavity_surface(cells: pv.UnstructuredGrid, vapour: np.ndarray, sectors: int) -> Surface | None:
    """Where the vapour in `cells` becomes visible; None if it does nowhere. The surface is open towards the walls."""
    if vapour.max() <= VISIBLE_VAPOUR:
        return None
    grid = pv.UnstructuredGrid()
    grid.copy_structure(cells)
    grid.cell_data["vapour"] = vapour
    grid = grid.cell_data_to_point_data()
    one_side, other_side = _periodic_twins(grid.points, sectors)
    # Each side has seen only its own cells. Unless they agree, the surface is torn where the sectors meet.
    seam = (grid["vapour"][one_side] + grid["vapour"][other_side]) / 2
    grid["vapour"][one_side] = grid["vapour"][other_side] = seam
    cavity = grid.contour([VISIBLE_VAPOUR], "vapour", compute_scalars=False)
    if cavity.n_cells == 0:
        return None
    if cavity.n_cells > MAX_CAVITY_TRIANGLES:
        cavity = cavity.decimate(
            1 - MAX_CAVITY_TRIANGLES / cavity.n_cells, boundary_constraints=True, boundary_weight=100
        )
    return _surface(cavity.points, cavity.regular_faces, _CAVITY_BITS)


def _periodic_twins(points: np.ndarray, sectors: int) -> tuple[np.ndarray, np.ndarray]:
    """The points that a turn by one sector puts onto other points, and those."""
    turned = (points[:, 0] + 1j * points[:, 1]) * np.exp(2j * np.pi / sectors)
    reach = 1e-6 * np.abs(turned).max()
    gaps, twins = KDTree(points).query(np.c_[turned.real, turned.imag, points[:, 2]], distance_upper_bound=reach)
    found = np.flatnonzero(np.isfinite(gaps))
    return found, np.asarray(twins)[found]


def _surface(points: np.ndarray, faces: np.ndarray, bits: int) -> Surface:
    index = np.uint16 if len(points) <= 2**16 else np.uint32
    return Surface(rounded(np.asarray(points), bits), faces.astype(index))
