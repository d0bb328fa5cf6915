"""The flow in the eye: its profile, and how far any recirculation reaches upstream."""

import numpy as np
import pyvista as pv

from postprocess.fields.reader import Snapshot, values
from postprocess.stored.views import EyeProfile

_HEIGHTS = (np.arange(40) + 0.5) / 40
_GAP = 0.04  # from the plane to the blades' foremost point, in eye radii
_FLARE = 1.02  # the plane lies where the shroud has not yet left the eye's radius by more


class Eye:
    """The inlet duct of a mesh, from the inlet to a plane just ahead of the blades."""

    def __init__(self, snapshot: Snapshot) -> None:
        inlet, shroud = snapshot.patches["inlet"].points, snapshot.patches["shroud"].points
        self.radius = snapshot.inlet_radii[1]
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
        """Interpolated between the cells, to be drawn."""
        return _profile(_circles(self._plane(snapshot).cell_data_to_point_data()).point_data_to_cell_data())

    def backflow(self, snapshot: Snapshot) -> float:
        """What runs back through the plane, as a share of the net flow.

        Taken from the means around the circle, in which the eddy at a single blade's nose cancels.
        """
        profile = _profile(_circles(self._plane(snapshot)).point_data_to_cell_data())
        rings = profile.meridional * profile.radius
        return float(np.sum(np.maximum(-rings, 0)) / abs(np.sum(rings)))

    def clearance(self, snapshot: Snapshot) -> float | None:
        """From the inlet to the nearest cell that flows back, in eye diameters; None if none in the duct does."""
        reversed_cells = self._in_duct & (values(snapshot.cells, "U")[:, 2] < 0)
        if not reversed_cells.any():
            return None
        return float(self._front[reversed_cells].min() - self.inlet_z) / (2 * self.radius)

    def _plane(self, snapshot: Snapshot) -> pv.PolyData:
        near = snapshot.cells.extract_cells(self._in_duct & (self._back >= self.z))
        plane = near.slice(normal="z", origin=(0, 0, self.z))
        x, y, _ = plane.cell_centers().points.T
        velocity = values(plane, "U")
        plane.clear_data()
        plane.cell_data["meridional"] = velocity[:, 2]
        plane.cell_data["swirl"] = (x * velocity[:, 1] - y * velocity[:, 0]) / np.hypot(x, y)
        return plane


def _radius(points: np.ndarray) -> np.ndarray:
    return np.hypot(points[:, 0], points[:, 1]).astype(float)


def _circles(plane: pv.PolyData) -> pv.PolyData:
    """Arcs along the middles of equally wide rings."""
    plane.point_data["radius"] = radius = _radius(plane.points)
    plane.point_data["height"] = (radius - radius.min()) / np.ptp(radius)
    return plane.contour(_HEIGHTS, "height")


def _profile(arcs: pv.PolyData) -> EyeProfile:
    circle = (values(arcs, "height") * len(_HEIGHTS)).astype(int)
    lengths = values(arcs.compute_cell_sizes(length=True, area=False, volume=False), "Length")
    means = {
        name: np.bincount(circle, lengths * values(arcs, name)) / np.bincount(circle, lengths)
        for name in ("radius", "height", "meridional", "swirl")
    }
    return EyeProfile(**{name: mean.astype(np.float32) for name, mean in means.items()})
