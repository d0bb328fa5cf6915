import numpy as np
import pytest

from meshing.spacing import geometric_fractions, limit_growth, place_nodes


@pytest.mark.parametrize("seed", range(20))
def test_limited_sizes_are_the_largest_that_respect_the_growth(seed):
    random = np.random.default_rng(seed)
    distance, size, growth = np.sort(random.random(50)), random.random(50), random.uniform(0.05, 5)
    every_limit = size + growth * np.abs(distance[:, None] - distance)
    assert limit_growth(distance, size, growth) == pytest.approx(every_limit.min(axis=1))


def test_a_size_that_grows_with_the_distance_gives_a_geometric_series():
    distance = np.linspace(0, 1, 2001)
    nodes = place_nodes(distance, 1 + 7 * distance, 3)
    assert nodes == pytest.approx([0, 1 / 7, 3 / 7, 1], abs=1e-5)
    assert nodes == pytest.approx(geometric_fractions(3, 8), abs=1e-5)
