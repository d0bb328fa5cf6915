from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks.foil import AIM, STEADY, CavityComparison, FoilCavity, compare_cavities, plot_cavities, solve_foil


def test_a_short_cavity_closes_alike_in_both_back_ends(tmp_path):
    (comparison,) = compare_cavities(tmp_path, 5.0, [1.4])
    assert not comparison.steady.marked
    # The stock solver's eddies do not spread its vapour beyond the closure.
    assert 1 < comparison.steady.length / comparison.transient.length < 1.6
    assert comparison.same_model.reach == approx(comparison.transient.reach, rel=AIM), str(comparison)
    plot_cavities([[comparison]], tmp_path / "foil")
    assert (tmp_path / "foil.png").is_file()


def test_an_oscillating_cavity_is_a_mean_and_a_long_one_is_read_in_full_and_marked(tmp_path):
    _, swinging, lifted = solve_foil(tmp_path, 5.0, [0.9, 0.6, 0.4], STEADY)
    assert swinging.state == "oscillating" and swinging.marked
    # One iteration's cavity ends within a few faces. The mean of many fades out.
    assert np.count_nonzero((swinging.vapour > 0.2) & (swinging.vapour < 0.8)) > 10
    assert swinging.length == approx(0.745, rel=0.15)  # the transient back end's
    assert lifted.state == "steady" and 0.5 < lifted.length < lifted.reach and lifted.marked


def cavity(length, state="steady"):
    distance = np.linspace(0, 1, 201)
    return FoilCavity(5.0, 1.0, state, distance, 1.0 * (distance < length), 1.0 * (distance > length))


@pytest.mark.parametrize(
    ("steady", "same_model", "passed"),
    [
        (cavity(0.22), cavity(0.3), True),
        (cavity(0.3), cavity(0.3), False),
        (cavity(0.3), cavity(0.2), None),
        (cavity(0.3, "oscillating"), cavity(0.3), True),
        (cavity(0.6), cavity(0.6), True),
        (replace(cavity(0.3), margin=cavity(0.6).margin), cavity(0.3), True),
        (replace(cavity(0.3), margin=cavity(0.2).margin), cavity(0.3), True),
        (cavity(0.2, "unconverged"), cavity(0.3), False),
    ],
)
def test_a_cavity_must_agree_or_be_marked(steady, same_model, passed):
    assert CavityComparison(steady, same_model, cavity(0.2)).line.passed is passed


def test_a_miss_on_record_is_known_until_it_grows():
    known, grown = (CavityComparison(cavity(length), cavity(length), cavity(0.2)).line for length in (0.25, 0.3))
    record = {each.name: each.error for each in known.deviations}
    assert known.is_worse({}) and "known miss" in known.marked(record) and not known.is_worse(record)
    assert grown.is_worse(record)
