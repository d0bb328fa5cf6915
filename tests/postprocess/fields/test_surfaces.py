import numpy as np
import pyvista as pv
from pytest import approx

from postprocess.fields.surfaces import cavity_surface


def test_a_cavity_that_crosses_the_periodic_sides_meets_itself_there():
    r, angle, z = np.meshgrid([0.1, 0.2], np.linspace(0, np.pi / 2, 7), np.linspace(0, 0.1, 11), indexing="ij")
    cells = pv.StructuredGrid(r * np.cos(angle), r * np.sin(angle), z).cast_to_unstructured_grid()
    x, y, height = cells.cell_centers().points.T
    thicker_at_one_side = np.clip(1 - height / np.where(x > y, 0.04, 0.08), 0, 1)
    points = cavity_surface(cells, thicker_at_one_side, sectors=4).points
    first, second = (points[np.abs(points[:, axis]) < 1e-4, 2] for axis in (0, 1))
    assert len(first) == len(second) == 2
    assert first == approx(second, abs=1e-4)
