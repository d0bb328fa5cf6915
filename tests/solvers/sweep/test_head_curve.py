import pytest
from pytest import approx

from solvers.sweep.head_curve import CurvePoint, HeadCurve, cavity_length


def test_crossings_come_highest_first_and_are_never_extrapolated():
    dipping = [(8, 100), (6, 96), (4, 98), (2, 90)]
    curve = HeadCurve.of_heads(dipping, 100)
    assert [crossing.npsh for crossing in curve.crossings(0.03)] == approx([6.5, 3.75])
    assert curve.crossings(0.2) == HeadCurve.of_heads(dipping[1:], 100).crossings(0.03) == []


def test_a_vertical_breakdown_is_one_crossing_even_if_its_deeper_point_has_the_higher_npsh():
    (crossing,) = HeadCurve([CurvePoint(2.0, 0.0), CurvePoint(0.980, 0.005), CurvePoint(0.982, 0.04)]).crossings(0.03)
    assert 0.980 < crossing.npsh < 0.982
    assert crossing.uncertainty < 0.002


def test_a_crossing_names_its_points_and_passes_over_those_that_lack_the_quantity():
    points = [CurvePoint(9, 0, 0.002, 2), CurvePoint(8, 0, None, 3), CurvePoint(7, 0, 0.006, 4)]
    crossing = HeadCurve(points).crossing(0.004, cavity_length)
    assert (crossing.npsh, crossing.above.number, crossing.below.number) == (approx(8), 2, 4)


FOLD = [(2.368, 0.67, 96.7), (2.112, 1.64, 106.6), (2.084, 1.93, 107), (2.067, 3.26, 109.3), (2.123, 6.88, 118.8)]


def test_a_curve_that_turns_back_in_its_breakdown_is_read_along_itself():
    curve = HeadCurve(CurvePoint(npsh, drop / 100, cavity) for npsh, drop, cavity in FOLD)
    assert [point.npsh for point in curve] == [npsh for npsh, *_ in FOLD]
    assert curve.crossing(0.03).npsh == approx(2.07, abs=0.002)
    assert curve.crossing(0.03).uncertainty < 0.01


@pytest.mark.parametrize(("npsh", "cavity"), [(2.123, 100), (2.123, None), (2.35, 118.8)])
def test_a_dip_is_not_taken_for_a_fold(npsh, cavity):
    curve = HeadCurve(CurvePoint(at, drop / 100, length) for at, drop, length in [*FOLD[:-1], (npsh, 6.88, cavity)])
    assert curve.crossing(0.03).npsh > npsh
