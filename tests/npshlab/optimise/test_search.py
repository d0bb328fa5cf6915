"""The search itself, on a formula in place of the solver."""

import numpy as np
import pytest

from npshio.errors import InputError
from npshlab.optimise.finalists import rank_finalists
from npshlab.optimise.goals import Goals
from npshlab.optimise.history import SearchHistory, Standings, Trial
from npshlab.optimise.proposals import expected_improvement
from npshlab.optimise.search import InletSearch
from npshlab.optimise.surrogate import Surrogate
from npshlab.study.optimise_settings import OptimiseSettings
from postprocess.mesh_error import LEAST_INCEPTION_ERROR

CUTS = {"vary": [], "parameters": {"variant.cut_back": {"from": 0, "to": 10}}, "batch": 2}


def formula(hub, middle, shroud):
    """NPSH3 falls with the shroud's cut. The hub's breaks the limit at overload, unless the middle's is as deep."""
    return {
        "npsh3 at 1": 2 * (1 - 0.3 * shroud - 0.1 * hub + 0.05 * middle),
        "npshi at 1": 8 - shroud,
        "head at 1": 30.0,
        "efficiency at 1": 0.9 + 0.002 * hub - 0.004 * shroud,
        "npsh3 at 1.2": 3 + hub - middle - 0.3 * shroud,
        "backflow at 0.7": 0.0,
    }


def run(problem, history=None, steps=1000, fails=lambda point: False):
    history = history or SearchHistory(question="", source=None)
    search = InletSearch(problem.space, problem.settings, history)
    if not history.designs:
        search.begin(problem.variants, "study")

    def solve(evaluations):
        for evaluation in evaluations:
            figures = {} if fails(evaluation.design.point) else formula(*evaluation.design.point)
            yield (
                {key: value for key, value in figures.items() if float(key.split()[-1]) in evaluation.modes},
                "no mesh",
            )

    while steps and search.step(solve, lambda: None):
        steps -= 1
    return search


def best_change(search):
    return search.standings.changes(search.standings.front()[0])[0]


@pytest.fixture(scope="module")
def finished(pose):
    return run(pose(budget=14, **CUTS))


def test_it_finds_the_optimum_on_the_limit_and_beats_a_hypercube(pose, finished):
    lowest = -0.365  # hub and shroud at 1, and the middle at 0.7
    assert lowest <= best_change(finished) < lowest + 0.02
    assert best_change(finished) < best_change(run(pose(budget=14, method="latin-hypercube", **CUTS))) - 0.02
    finalist = rank_finalists(finished.space, finished.history, finished.standings)[0]
    assert formula(*finalist.point)["npsh3 at 1.2"] <= 3


def test_the_yardsticks_begin_with_the_same_guesses_as_the_search(pose):
    choices = ({"budget": 5}, {"budget": 12}, {"budget": 12, "method": "latin-hypercube"})
    searches = [run(pose(vary=["cut_back", "nose"], **choice), steps=0) for choice in choices]
    alone, *others = ([design.point for design in search.history.designs[1:5]] for search in searches)
    assert others == [alone, alone] and alone == searches[0].space.first_guesses().tolist()


def test_a_design_with_a_margin_on_npshi_is_confirmed_before_one_at_the_limit(pose):
    problem = pose(**CUTS)
    history = SearchHistory(question="", source=None)
    for place, cut in enumerate(np.linspace(0, 1, 8)):  # NPSH3 falls with the cut, while NPSHi climbs back
        figures = formula(0, 0, 0) | ({"npsh3 at 1": 1.3 - 0.1 * cut, "npshi at 1": 5 + 2.9 * cut} if place else {})
        history.designs.append(Trial(name=str(place), point=[0, 0, cut], flows=[0.7, 1, 1.2], figures=figures))
    standings = Standings(history, problem.goals)
    first = rank_finalists(problem.space, history, standings)[0]
    assert standings.front() == history.designs[-1:]
    assert first.figures["npshi at 1"] < 8 * (1 - LEAST_INCEPTION_ERROR)


def test_only_promising_designs_are_solved_off_design(finished):
    standings = finished.standings
    assert len(standings.designs) == 14
    assert 1 < sum(map(standings.is_checked, standings.designs)) < 14


def test_it_tells_what_mattered(finished):
    surrogate = Surrogate(finished.space, finished.history, finished.standings)
    [model] = surrogate.aims
    assert surrogate.importance(model) == pytest.approx([0.1, 0.02, 0.88], abs=0.06)
    assert model.explained() > 0.9


def test_a_resumed_search_goes_on_as_it_would_have_and_takes_more_budget(pose, finished):
    stopped = run(pose(budget=14, **CUTS), steps=4).history
    resumed = run(pose(budget=14, **CUTS), SearchHistory.model_validate_json(stopped.model_dump_json()))
    assert resumed.history == finished.history
    longer = run(pose(budget=15, **CUTS), resumed.history).history
    assert [one.point for one in longer.designs[:-1]] == [one.point for one in finished.history.designs]
    assert run(pose(budget=14, seed=1, **CUTS), steps=4).history != stopped


def test_it_learns_from_failures(pose):
    search = run(pose(budget=16, **CUTS), fails=lambda point: point[2] > 0.7)
    failed = [search.standings.has_failed(design) for design in search.standings.designs]
    assert len(failed) == 16 and any(failed) and best_change(search) < -0.2
    surrogate = Surrogate(search.space, search.history, search.standings)
    deep, shallow = surrogate.chance_to_solve(search.space.features(np.array([[0.5, 0.5, 1], [0.5, 0.5, 0.3]])))
    assert deep < 0.4 < 0.6 < shallow
    assert search.standings.verdict(search.standings.designs[failed.index(True)]) == "failed: no mesh"


def test_two_aims_give_a_front_whose_ends_are_confirmed_first(pose):
    search = run(pose(budget=12, aim=["npsh3", "efficiency"], **CUTS))
    front = search.standings.front()
    npsh3, losses = np.array([search.standings.changes(design) for design in front]).T
    assert len(front) >= 3 and np.all(np.diff(npsh3) > 0) and np.all(np.diff(losses) < 0)
    ends = rank_finalists(search.space, search.history, search.standings)[:2]
    assert ends == [front[0], front[-1]]


def test_bounds_that_hold_no_design_are_refused_before_any_solve(pose):
    with pytest.raises(InputError, match="no design within the bounds can be built; most often, the edge is thinner"):
        run(pose(budget=2, vary=[], parameters={"variant.thickness.hub": ["0.3 mm", "0.5 mm"]}), steps=0)


def test_the_expected_gain_in_area_is_that_of_sampling():
    best, mean, deviation = np.array([[0.0, 0.0], [-1.0, 0.5], [0.2, 0.3]]), [-0.6, -0.1], [0.5, 0.3]
    predictions = [(np.array([middle]), np.array([spread])) for middle, spread in zip(mean, deviation, strict=True)]
    random = np.random.default_rng(0)
    places = random.uniform(-3, [0.3, 0.6], (400_000, 2))
    is_free = ~(places[:, None] >= best).all(axis=2).any(axis=1)
    is_gained = is_free & (random.normal(mean, deviation, places.shape) <= places).all(axis=1)
    expected = expected_improvement(predictions, best, np.array([0.1, 0.1]))
    assert expected[0] == pytest.approx(3.3 * 3.6 * is_gained.mean(), rel=0.03)


def test_each_flow_gets_the_cheapest_solve_that_will_do():
    assert Goals.of(OptimiseSettings()).modes() == {1.0: "curve", 1.2: "npsh3", 0.7: "screening"}
    weighted = Goals.of(OptimiseSettings(flows={0.8: 1, 1.0: 3}, limits={"npshi": "off", "backflow": False}))
    assert weighted.modes() == {0.8: "npsh3", 1.0: "npsh3", 1.2: "npsh3"}
    assert weighted.aims[0].value({"npsh3 at 0.8": 2.0, "npsh3 at 1": 4.0}) == 3.5
