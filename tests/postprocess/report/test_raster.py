from dataclasses import replace

import numpy as np
import pytest

from postprocess.report.raster import Body, Camera, render

RED, BLUE = (1, 0, 0), (0, 0, 1)
HEAD_ON = Camera(np.zeros(3), half_width=1, tilt=0)


def square(colour, z=0.0, slope=0.0):
    points = np.array([[x, y, z + slope * x] for x, y in 0.8 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])])
    return Body(points, np.array([[0, 1, 2], [0, 2, 3]]), colour)


def picture(*bodies, camera=HEAD_ON):
    return np.asarray(render(bodies, camera, (100, 100), oversampling=1), dtype=int)


@pytest.mark.parametrize("seed", range(10))
def test_a_triangle_covers_its_own_area(seed):
    points = np.random.default_rng(seed).uniform(-0.95, 0.95, (3, 3))
    area = abs(np.cross(points[1] - points[0], points[2] - points[0])[2]) / 2 * 50**2
    covered = picture(Body(points, np.array([[0, 1, 2]]), RED))[:, :, 1] == 0
    assert covered.sum() == pytest.approx(area, abs=15)


def test_of_two_crossing_surfaces_the_nearer_shows_in_either_order():
    bodies = square(RED), square(BLUE, slope=0.5)
    for pixels in (picture(*bodies), picture(*reversed(bodies))):
        assert (pixels[50, 25].argmax(), pixels[50, 75].argmax()) == (2, 0)


def test_a_lifted_film_wins_over_its_wall_but_not_over_what_lies_well_in_front():
    film = replace(square(BLUE, z=0.01), lift=0.02)
    assert picture(square(RED), film)[50, 50].argmax() == 2
    assert picture(square(RED, z=-0.1), film)[50, 50].argmax() == 0


def test_a_hidden_body_can_show_through():
    red, _, blue = picture(square(RED), replace(square(BLUE, z=0.5), shows_through=True))[50, 50]
    assert red > blue > 50


def test_the_wheel_is_seen_from_its_eye_and_not_in_a_mirror():
    right, up, away = np.eye(3)[0], -np.eye(3)[1], np.eye(3)[2]
    seen = replace(HEAD_ON, tilt=0.6, turn=1.0).project(np.array([[0, 0, 0], right, -up, away]), 2, 2)
    assert np.linalg.det(seen[1:] - seen[0]) == pytest.approx(1)
    assert seen[3, 2] > 0 and seen[3, 1] > seen[0, 1]  # downstream is farther away, and lower
