from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest
from scipy.optimize import brentq

from solvers.sweep.guided_points import criteria_of, next_guided
from solvers.sweep.head_curve import HeadCurve
from solvers.sweep.next_point import (
    FEWEST_POINTS,
    MOST_FAILURES,
    MOST_POINTS,
    SITE_TOLERANCE,
    PointPlanner,
    Step,
    TriedPoint,
    best_start,
    has_strayed,
    solved_points,
)

INCEPTION = 0.004


class MadeUpPump:
    """A head drop that creeps and then breaks down, solved at a pressure as the solver does."""

    def __init__(self, seed, reach=(0.7, 1.05)):
        self.reach = reach
        self.random = np.random.default_rng(seed)
        self.head, self.npsh3, self.steepness = self.random.uniform((8, 1, 1.5), (120, 6, 12))
        self.inception = self.npsh3 * self.random.uniform(2, 7)
        guess, lowest = self.npsh3 * self.random.uniform(0.6, 1.6), self.inception * self.random.uniform(0.9, 1.5)
        self.planner = PointPlanner(self.head, lowest, guess, INCEPTION)

    def drop(self, npsh):
        return 0.03 * (self.npsh3 / npsh) ** self.steepness

    def solve(self, step, samples):
        asked, start, *_ = step
        if start is None:
            start = best_start([sample.nominal for sample in samples if sample.converged] or [asked], asked)
        nominal = start + (asked - start) * (1 if step.is_exact else self.random.uniform(*self.reach))
        npsh = brentq(lambda npsh: npsh - self.head * self.drop(npsh) - nominal, 1e-2, 1e3)
        cavity = max(INCEPTION * (5 * self.inception / npsh - 4), 0)
        return TriedPoint(nominal, asked, True, npsh, self.drop(npsh), cavity, start, number=len(samples) + 2)


def follow(next_step, solve):
    samples = []
    while (step := next_step(samples)) is not None:
        samples.append(solve(step, samples))
    return samples


def diverge(step, _):
    return TriedPoint(step.nominal, step.nominal, False)


def highest(samples, quantity, target):
    return HeadCurve(solved_points(samples)).crossing(target, attrgetter(quantity))


@pytest.mark.parametrize("seed", range(40))
def test_a_curve_brackets_every_criterion(seed):
    pump = MadeUpPump(seed)
    samples = follow(pump.planner.next_for_curve, pump.solve)
    assert FEWEST_POINTS <= len(samples) < MOST_POINTS
    assert highest(samples, "drop", 0.03).uncertainty <= 0.02
    assert highest(samples, "drop", 0.03).npsh == pytest.approx(pump.npsh3, rel=0.02)
    assert highest(samples, "drop", 0.01).uncertainty <= 0.08
    assert highest(samples, "cavity", INCEPTION).npsh == pytest.approx(pump.inception, rel=0.08)


@pytest.mark.parametrize("seed", range(40))
def test_the_usual_mesh_goes_on_where_the_short_cavities_end(seed):
    pump = MadeUpPump(seed)
    site = pump.random.uniform(1.1 * pump.npsh3, pump.inception)
    planner, down_to = replace(pump.planner, site_npsh=site), pump.inception * pump.random.uniform(0.6, 1)
    short = follow(lambda samples: planner.next_for_short_cavities(samples, down_to), pump.solve)
    last = min(short, key=attrgetter("npsh"))
    assert highest(short, "cavity", INCEPTION).npsh == pytest.approx(pump.inception, rel=0.08)
    assert last.drop >= 0.03 or (last.npsh <= down_to and last.cavity >= 2 * INCEPTION)

    handover = min(sample.npsh for sample in short if sample.drop < 0.01 or sample.cavity < INCEPTION)
    rest = follow(replace(planner, inception_length=None, handover=handover).next_for_curve, pump.solve)
    assert highest(rest, "drop", 0.03).npsh == pytest.approx(pump.npsh3, rel=0.02)
    assert highest(rest, "drop", 0.01).uncertainty <= 0.08
    top = max(sample.npsh for sample in rest)
    curve = [*rest, *(sample for sample in short if sample.npsh > top)]
    assert top > 0.45 * handover
    assert site > planner.npsh_lowest_pressure or min(abs(one.npsh / site - 1) for one in curve) <= SITE_TOLERANCE


@pytest.mark.parametrize("seed", range(10))
def test_a_curve_that_starts_too_low_climbs_though_the_outlets_control_carries_it_back(seed):
    pump = MadeUpPump(seed)
    planner = replace(pump.planner, inception_length=None, handover=1.3 * pump.npsh3)

    def solve(step, samples):
        top = max((sample.nominal for sample in samples), default=np.inf)
        if step.nominal > top and not step.is_exact:
            return replace(pump.solve(Step(top - 0.01 * len(samples), is_exact=True), samples), asked=step.nominal)
        return pump.solve(step, samples)

    assert highest(follow(planner.next_for_curve, solve), "drop", 0.01) is not None


@pytest.mark.parametrize("seed", range(20))
def test_an_unconverged_point_inside_a_tight_bracket_is_left_outside_or_superseded(seed):
    pump = MadeUpPump(seed)
    samples = follow(pump.planner.next_for_npsh3, pump.solve)
    tight = highest(samples, "drop", 0.03)
    inside = (tight.above.nominal + tight.below.nominal) / 2
    lost = TriedPoint(inside, inside, False, number=len(samples) + 2)
    samples.append(lost)
    while step := pump.planner.next_for_npsh3(samples):
        samples.append(pump.solve(step, samples))
    found = highest(samples, "drop", 0.03)
    assert found.supersedes(lost.number) or not found.below.nominal < inside < found.above.nominal
    assert found.npsh == pytest.approx(pump.npsh3, rel=0.02)


@pytest.mark.parametrize("seed", range(20))
def test_a_bracket_closes_even_if_every_step_into_it_goes_the_wrong_way(seed):
    pump = MadeUpPump(seed)

    def solve(step, samples):
        pump.reach = (-0.8, -0.3) if highest(samples, "drop", 0.03) else (0.7, 1.05)
        return pump.solve(step, samples)

    samples = follow(pump.planner.next_for_npsh3, solve)
    assert highest(samples, "drop", 0.03).uncertainty <= 0.02
    assert len(samples) < MOST_POINTS / 2


def test_a_wide_gap_above_npsh3_is_filled():
    samples = [TriedPoint(npsh - 30 * drop, npsh, True, npsh, drop) for npsh, drop in ((9, 0), (2, 0.02), (1.98, 0.06))]
    assert 3 < PointPlanner(30, 10, 2, None).next_for_curve(samples).nominal < 8


def test_npsh3_alone_takes_a_few_solves():
    counts = []
    for pump in map(MadeUpPump, range(60)):
        samples = follow(pump.planner.next_for_npsh3, pump.solve)
        assert highest(samples, "drop", 0.03).uncertainty <= 0.02
        assert highest(samples, "drop", 0.03).npsh == pytest.approx(pump.npsh3, rel=0.02)
        counts.append(len(samples))
    assert np.median(counts) <= 5


@pytest.mark.parametrize("seed", range(10))
def test_points_that_overshoot_their_step_still_close_the_bracket(seed):
    pump = MadeUpPump(seed, reach=(2, 2.3))
    samples = follow(pump.planner.next_for_npsh3, pump.solve)
    assert highest(samples, "drop", 0.03).uncertainty <= 0.02
    assert len(samples) <= 10


def test_an_allowance_for_falling_short_keeps_the_start_that_it_was_made_for():
    above = TriedPoint(0.998, 0.823, True, 2.003, 0.02946)
    below = TriedPoint(0.874, 0.791, True, 1.931, 0.03145, start=above.nominal)
    step = PointPlanner(32, 12, 1.9, None).next_for_npsh3([above, below])
    assert best_start([above.nominal, below.nominal], step.nominal) == below.nominal
    assert step.start == above.nominal


@pytest.mark.parametrize("mode", ["next_for_curve", "next_for_npsh3"])
def test_an_unconverged_point_past_the_drop_does_not_end_the_search(mode):
    samples = [TriedPoint(npsh - 30 * drop, npsh, True, npsh, drop) for npsh, drop in ((3, 0), (2.4, 0.011), (2, 0.02))]
    samples.append(TriedPoint(-2.5, 0.0, False, 1.5, 0.12))
    step = getattr(PointPlanner(30, 10, 2, None), mode)(samples)
    assert samples[3].nominal < step.nominal < samples[2].nominal


def test_a_first_point_just_short_of_the_drop_is_followed_by_a_short_step():
    first = TriedPoint(2.3, 2.3, True, 3.1, 0.0284)
    assert first.nominal - PointPlanner(28, 10, 3, None).next_for_npsh3([first]).nominal < 0.15 * first.npsh


def test_where_the_head_recovers_the_descent_goes_on_from_the_largest_cavity():
    dip, choked = (
        TriedPoint(1.035, 1.0, True, 1.77, 0.02, vapour=4),
        TriedPoint(1.32, 0.5, True, 1.58, -0.002, vapour=7),
    )
    step = PointPlanner(30, 10, 2, None).next_for_npsh3([dip, choked])
    assert step.start == choked.nominal > step.nominal


def test_one_diverged_point_is_stepped_around():
    pump = MadeUpPump(1)

    def solve(step, samples):
        return (diverge if len(samples) == 5 else pump.solve)(step, samples)

    assert highest(follow(pump.planner.next_for_curve, solve), "drop", 0.03).uncertainty <= 0.02


@pytest.mark.parametrize("mode", ["next_for_curve", "next_for_npsh3"])
def test_a_sweep_that_only_diverges_gives_up(mode):
    samples = follow(getattr(MadeUpPump(0).planner, mode), diverge)
    assert 1 < len({sample.asked for sample in samples}) == len(samples) <= MOST_FAILURES


def test_a_point_that_lands_where_it_started_is_not_asked_for_again():
    samples = follow(
        MadeUpPump(0).planner.next_for_npsh3, lambda step, _: TriedPoint(2.0, step.nominal, True, 2.5, 0.02, 0.05)
    )
    assert len({sample.asked for sample in samples}) == len(samples) < MOST_POINTS


def test_a_curve_that_starts_past_its_drop_is_followed_upwards():
    samples = [TriedPoint(0.9, 0.9, True, 1.0, 0.005, vapour=1), TriedPoint(0.1, 0.1, True, 1.05, 0.04, vapour=2)]
    assert PointPlanner(30, 10, 2, None).next_for_npsh3(samples) is not None


def test_a_coarser_curve_guides_a_finer_one_to_its_own_npsh3_in_fewer_points():
    guided, alone = [], []
    for pump in map(MadeUpPump, range(40)):
        coarser = follow(pump.planner.next_for_npsh3, pump.solve)
        pump.npsh3 *= pump.random.uniform(0.95, 1.05)

        def next_step(samples, pump=pump, coarser=coarser):
            step = next_guided(criteria_of(pump.planner, whole_curve=False), coarser, samples)
            return step or pump.planner.next_for_npsh3(samples)

        assert next_step([]).guide_point in {sample.number for sample in coarser}
        samples = follow(next_step, pump.solve)
        assert highest(samples, "drop", 0.03).npsh == pytest.approx(pump.npsh3, rel=0.02)
        guided.append(len(samples))
        alone.append(len(follow(pump.planner.next_for_npsh3, pump.solve)))
    assert np.mean(guided) < np.mean(alone)


@pytest.mark.parametrize(("drops", "goes_on"), [((0.0297, 0.0303), True), ((0.02, 0.04), False)])
def test_only_a_creeping_curve_is_followed_on_to_its_breakdown(drops, goes_on):
    samples = [TriedPoint(n - 30 * drop, n, True, n, drop) for n, drop in zip((2.02, 1.98), drops, strict=True)]
    assert (PointPlanner(30, 10, 2, None).next_around_npsh3(samples) is not None) == goes_on


def test_a_curve_gets_a_point_at_the_site_s_npsh_for_a_solve_or_two_and_keeps_its_others():
    added = []
    for seed in range(40):
        plain, pump = MadeUpPump(seed), MadeUpPump(seed)
        site = np.random.default_rng(seed).uniform(1.1 * pump.npsh3, 0.88 * pump.inception)
        without = follow(plain.planner.next_for_curve, plain.solve)
        samples = follow(replace(pump.planner, site_npsh=site).next_for_curve, pump.solve)
        assert min(abs(sample.npsh / site - 1) for sample in samples) <= SITE_TOLERANCE
        assert samples[: len(without) - 2] == without[:-2]
        added.append(len(samples) - len(without))
    assert np.mean(added) < 1.2


@pytest.mark.parametrize("site", [0.5, 100])
def test_no_point_is_spent_on_a_site_below_npsh3_or_free_of_vapour(site):
    plain, pump = MadeUpPump(3), MadeUpPump(3)
    with_site = follow(replace(pump.planner, site_npsh=site).next_for_curve, pump.solve)
    assert with_site == follow(plain.planner.next_for_curve, plain.solve)


@pytest.mark.parametrize("mode", ["next_for_curve", "next_for_npsh3"])
def test_a_head_that_holds_is_followed_down_to_where_the_inflow_would_boil_and_no_further(mode):
    for pump in map(MadeUpPump, range(20)):
        pump.npsh3, pump.steepness = 0.01, 3
        samples = follow(getattr(replace(pump.planner, near_boiling=(0.55, 0.63)), mode), pump.solve)
        assert 0.5 < min(sample.npsh for sample in samples) <= 0.63 and len(samples) < MOST_POINTS


@pytest.mark.parametrize("drop", [0.005, 0.02, 0.1, 0.3])
@pytest.mark.parametrize("mode", ["next_for_curve", "next_for_npsh3"])
def test_a_chosen_drop_is_bracketed_beside_npsh3(mode, drop):
    for pump in map(MadeUpPump, range(20)):
        planner = replace(pump.planner, chosen_drop=drop)
        samples = follow(lambda done, p=planner: getattr(p, mode)(done) or p.next_for_chosen_drop(done), pump.solve)
        found = highest(samples, "drop", drop)
        assert found.uncertainty <= planner.chosen_tolerance
        assert found.npsh == pytest.approx(pump.npsh3 * (0.03 / drop) ** (1 / pump.steepness), rel=found.uncertainty)
        assert highest(samples, "drop", 0.03).npsh == pytest.approx(pump.npsh3, rel=0.02)


def test_a_point_strays_only_if_it_misses_by_several_steps_and_much_of_the_head():
    def strays(asked, ended):
        return has_strayed([TriedPoint(ended, asked, True, start=1.0)], head=12)

    assert (strays(1.7, -0.1), strays(1.7, 1.0), strays(1.01, 0.9)) == (True, False, False)


@pytest.mark.parametrize("mode", ["next_for_curve", "next_for_npsh3"])
def test_a_choked_inducer_is_followed_by_a_step_of_the_heads_size(mode):
    states = ((0.9, -0.008, 11), (0.293, -0.022, 44), (0.287, -0.0227, 46))
    samples = [TriedPoint(npsh - 66 * drop, npsh, True, npsh, drop, vapour=vapour) for npsh, drop, vapour in states]
    step = getattr(PointPlanner(66, 18, 1, None), mode)(samples)
    assert 0.5 < (samples[-1].nominal - step.nominal) / (66 * (0.03 + 0.0227)) < 1


def test_a_failure_far_past_the_drop_is_followed_by_a_point_near_the_drop():
    samples = [TriedPoint(1, 1, True, 1, 0.0, vapour=1), TriedPoint(-29, 0, False, 1, 0.6, vapour=2)]
    assert PointPlanner(50, 18, 1, None).next_for_npsh3(samples).nominal == pytest.approx(1 - 50 * 0.03, abs=0.2)


@pytest.mark.parametrize("mode", ["next_for_curve", "next_for_npsh3"])
def test_a_failed_point_with_a_boiling_inflow_draws_no_others_below_it(mode):
    for pump in map(MadeUpPump, range(20)):
        pump.npsh3, pump.steepness = 0.01, 3

        def solve(step, samples, pump=pump):
            failed = TriedPoint(-50, step.nominal, False, -0.7, 1.5, 0.1, vapour=1, number=3)
            return failed if len(samples) == 1 else pump.solve(step, samples)

        samples = follow(getattr(replace(pump.planner, near_boiling=(0.55, 0.63)), mode), solve)
        assert 0.4 < min(sample.npsh for sample in samples if sample.converged) <= 0.63
