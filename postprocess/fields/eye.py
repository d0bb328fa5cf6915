"""The flow in the eye: its profile, and how far any recirculation reaches upstream."""

import numpy as np
import pyvista as pv

from postprocess.fields.reader import Snapshot, values
from postprocess.stored.views import EyeProfile

RADII = 40
_GAP = 0.04  # from the plane to the blades' foremost point, in eye radii
_FLARE = 1.02  # the plane lies where the shroud has not yet left the eye's radius by more


class Eye:
    """The inlet duct of a mesh, from the inlet to a plane just ahead of the blades."""

    def __init__(self, snapshot: Snapshot) -> None:
        inlet, shroud = snapshot.patches["inlet"].points, snapshot.patches["shroud"].points
        self.radius = float(_radius(inlet).max())
        self.inlet_z = float(inlet[:, 2].max())
        flared = shroud[_radius(shroud) > _FLARE * self.radius, 2]
        foremost = min(snapshot.patches["blade"].bounds.z_min, flared.min(initial=np.inf))
        self.z = max(foremost - _GAP * self.radius, (foremost + self.inlet_z) / 2)
        cells = snapshot.cells
        corners = np.asarray(cells.points)[cells.cell_connectivity]
        starts = pv.convert_array(cells.GetCells().GetOffsetsArray())[:-1]
        self._front = np.minimum.reduceat(corners[:, 2], starts)
        self._back = np.maximum.reduceat(corners[:, 2], starts)
        self._in_duct = (self._front <= self.z) & (np.minimum.reduceat(_radius(corners), starts) < self.radius)

    def profile(self, snapshot: Snapshot) -> EyeProfile:
        """Means around circles at the middles of equally wide rings."""
        near = snapshot.cells.extract_cells(self._in_duct & (self._back >= self.z))
        plane = near.slice(normal="z", origin=(0, 0, self.z))
        x, y, _ = plane.cell_centers().points.T
        velocity = values(plane, "U")
        plane.clear_data()
        plane.cell_data["meridional"] = velocity[:, 2]
        plane.cell_data["swirl"] = (x * velocity[:, 1] - y * velocity[:, 0]) / np.hypot(x, y)
        plane.point_data["radius"] = radius = _radius(plane.points)
        height = (np.arange(RADII) + 0.5) / RADII
        radii = radius.min() + height * np.ptp(radius)
        means = _circle_means(plane, radii)
        return EyeProfile(*(array.astype(np.float32) for array in (radii, height, *means)))

    def clearance(self, snapshot: Snapshot) -> float | None:
        """From the inlet to the nearest cell that flows back, in eye diameters; None if none in the duct does."""
        reversed_cells = self._in_duct & (values(snapshot.cells, "U")[:, 2] < 0)
        if not reversed_cells.any():
            return None
        return float(self._front[reversed_cells].min() - self.inlet_z) / (2 * self.radius)


def backflow(profile: EyeProfile) -> float:
    """What runs back through the plane, as a share of the net flow.

    Taken from the means around the circle, in which the eddy at a single blade's nose cancels.
    """
    rings = profile.meridional * profile.radius
    return float(np.sum(np.maximum(-rings, 0)) / abs(np.sum(rings)))


def _radius(points: np.ndarray) -> np.ndarray:
    return np.hypot(points[:, 0], points[:, 1]).astype(float)


def _circle_means(plane: pv.PolyData, radii: np.ndarray) -> list[np.ndarray]:
    arcs = plane.contour(radii, "radius").compute_cell_sizes(length=True, area=False, volume=False)
    arc_radii = np.asarray(arcs.point_data["radius"])[arcs.lines.reshape(-1, 3)[:, 1]]
    circle = np.abs(arc_radii[:, None] - radii).argmin(axis=1)
    lengths = values(arcs, "Length")
    return [
        np.bincount(circle, lengths * values(arcs, name), len(radii)) / np.bincount(circle, lengths, len(radii))
        for name in ("meridional", "swirl")
    ]
