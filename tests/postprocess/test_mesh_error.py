import math

import numpy as np
import pytest
from pytest import approx

from postprocess.mesh_error import MeshSolution, cavity_error, head_error, npsh3_error, npshi_error

SCALES = (1 / 1.37, 1, 1.37, 1.37**2)
CLIFF = [(2.5, 0, 20), (2.001, 0.02, 80), (1.999, 0.04, 100), (1.99, 0.08, 140)]
CREEP = [(3, 0.022, 40), (2.02, 0.0299, 80), (1.98, 0.0301, 82), (1.4, 0.036, 100), (1.38, 0.08, 140)]
WHOLE = [(10.1, 0, 3), (9.9, 0, 5), (6, 0, 12), (5, 0, 14), (3, 0, 18), *CLIFF]


@pytest.fixture
def series(make_solution):
    def make(curve, npsh_factors, heads=(30,) * 4, method="passage"):
        """The finest mesh, and the others."""
        mode = "curve" if curve is WHOLE else "npsh3"
        *coarser, finest = (
            MeshSolution(
                s, make_solution(curve, scale=f, head=h, mode=mode).model_copy(update={"mesh_method": method}), 0.004
            )
            for s, f, h in zip(SCALES, npsh_factors, heads, strict=False)
        )
        return finest, coarser

    return make


def test_one_mesh_has_no_error(series, make_solution):
    assert npsh3_error(*series(CLIFF, [1])).size is None
    finest, coarser = series(CLIFF, [1, 1])
    assert npsh3_error(MeshSolution(1.37, make_solution(CLIFF[:2])), [*coarser, finest]) is None


def test_two_meshes_that_agree_by_chance_do_not_claim_to_be_exact(series):
    meshes = series(WHOLE, [1, 1])
    assert 0.02 <= npsh3_error(*meshes).size < 0.025 and head_error(*meshes).size > 0.005
    assert npshi_error(*meshes).size == approx(math.hypot(0.15, 0.01, 0.01))


def test_npshi_is_in_doubt_where_a_short_cavity_hardly_grows(make_solution):
    curve = [(14, 0, 2.5), (10.1, 0, 3.9), (9.9, 0, 4.1), (6, 0, 5.1), *WHOLE[3:]]
    coarser, own = (MeshSolution(scale, make_solution(curve), 0.004) for scale in SCALES[:2])
    assert npshi_error(own, [coarser]).remeshing == approx((3.61, 2.61), abs=0.01)


def test_an_earlier_large_change_still_counts_after_a_lucky_small_one(series):
    for last in (0.999, 1, 1.001):
        assert npsh3_error(*series(CLIFF, [0.8, 1, last])).size > 5 * npsh3_error(*series(CLIFF, [1, 1, 1])).size


def test_a_creeping_curve_has_a_wide_interval_that_narrows_with_the_mesh(series):
    coarse, medium = (npsh3_error(*series(CREEP, [1] * count)) for count in (2, 3))
    assert max(coarse.remeshing) > max(medium.remeshing) > 0.2
    assert coarse.interval[0] == approx(1.49, abs=0.02)  # where the curve has dropped by 3.5 %


def test_a_dip_just_short_of_the_line_opens_the_interval_upwards(series):
    low, high = npsh3_error(*series([(8, 0, 5), (5, 0.028, 30), (3, 0.01, 50), *CLIFF[1:]], [1, 1])).interval
    assert high > 5 and low > 1.94


@pytest.mark.parametrize("order", [0.9, 1, 1.5, 2, 3])
def test_the_limit_of_a_series_is_covered_whatever_its_order(series, order):
    for npsh_term, head_term in np.random.default_rng(1).uniform((-0.2, -0.02), (0.2, 0.02), (8, 2)):
        factors, heads = ([1 + term / scale**order for scale in SCALES] for term in (npsh_term, head_term))
        for count in (2, 3, 4):
            meshes = series(WHOLE, factors[:count], heads)
            errors = {2: npsh3_error(*meshes), 10: npshi_error(*meshes), 1: head_error(*meshes)}
            for limit, error in (errors | {0.013: cavity_error(*meshes, 5.5)}).items():
                assert error.interval[0] <= limit <= error.interval[1]


def test_meshes_as_drawn_are_never_credited_with_second_order(series):
    factors = [1 + 0.1 / scale**2 for scale in SCALES[:3]]
    passage, drawn = (npsh3_error(*series(CLIFF, factors, method=method)) for method in ("passage", "as-drawn"))
    assert passage.grid == approx(1.25 * 2 * (factors[2] - 1)) and drawn.grid > 2 * passage.grid


def test_a_finer_mesh_with_two_close_points_on_a_cliff_has_no_remeshing_error(series, make_solution):
    near = MeshSolution(1.37, make_solution([(2.001, 0.029, 80), (1.999, 0.032, 90)], mode="npsh3"))
    finest, coarser = series(CLIFF, [1, 1])
    assert max(npsh3_error(near, [*coarser, finest]).remeshing) < 0.004


def test_a_cavity_that_only_a_coarser_mesh_has_is_not_ruled_out(series):
    error = cavity_error(*series(WHOLE, [1.2, 1]), 15.5)
    assert (error.value, error.size, error.interval[0]) == (0, None, 0) and error.interval[1] > 0.002


def test_a_very_coarse_mesh_with_another_flow_counts_only_until_two_finer_ones_agree(make_solution):
    def on_meshes(*npsh_scales):
        meshes = [MeshSolution(1.37**level, make_solution(scale=each)) for level, each in enumerate(npsh_scales, -1)]
        return npsh3_error(meshes[-1], meshes[:-1])

    assert on_meshes(7, 1).size > 1
    assert on_meshes(7, 1, 1.3).size > 1
    assert (on_meshes(7, 1, 1.01).levels, on_meshes(1.5, 1, 1.01).levels) == (2, 3)
