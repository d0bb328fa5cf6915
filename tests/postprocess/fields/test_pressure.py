import numpy as np
import pyvista as pv
from pytest import approx

from impeller.liquid import GRAVITY
from postprocess.fields.pressure import screening_depression, total_head


def test_total_pressure_is_weighted_by_flow_not_by_area():
    patch = pv.Plane(i_resolution=2, j_resolution=1)
    patch.cell_data["U"] = [[0, 0, 1.0], [4, 0, 3.0]]
    patch.cell_data["p"] = [100.0, 200.0]
    assert total_head(patch) == approx((1 * 100.5 + 3 * 212.5) / 4 / GRAVITY)


def paddle(suction):
    """A radial plate at one radius, with `suction(x)` along one side and no load on the other."""
    side = pv.Plane(center=(1, 0, 0), direction=(0, 1, 0), i_resolution=1, j_resolution=1)
    x = (np.arange(2000) + 0.5) / 2000
    strips = pv.PolyData.from_regular_faces(side.points, np.tile(side.regular_faces, (len(x), 1)))
    return strips, -suction(x)


def test_the_screening_depression_cuts_three_percent_off_a_triangular_load():
    assert screening_depression(*paddle(lambda x: 10 * (1 - x))) == approx(10 * (1 - 0.03**0.5), rel=1e-3)


def test_a_narrow_peak_at_the_nose_hardly_moves_the_screening_depression():
    peaked = paddle(lambda x: np.where(x < 0.001, 30, 10 * (1 - x)))
    assert screening_depression(*peaked) == approx(10 * (1 - 0.03**0.5), rel=0.02)
