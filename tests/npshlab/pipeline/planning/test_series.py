import pytest

from npshio.errors import InputError
from npshio.settings.model import validate
from npshlab.pipeline.planning.planner import StudyPlanner
from npshlab.study.accuracy import AccuracySettings
from npshlab.study.model import Study
from solvers.results import Solution, SolvedPoint

DUTY = {"flow": "300 m3/h", "head": "32 m", "speed": "1500 rpm"}


def planned(**sections):
    return StudyPlanner(validate(Study, {"duty": DUTY, "accuracy": "3 %"} | sections, "study"), None)


def solved_as(**npsh3_by_mesh):
    """A cliff at the NPSH given for the job's mesh; the other meshes are not solved."""

    def solution_of(job):
        if (npsh3 := npsh3_by_mesh.get(job.label.split(", ")[1].replace("-", "_"))) is None:
            return None
        reference, *points = (
            SolvedPoint(number=number, state="steady", outlet_pressure=1e5 / number, npsh=npsh * npsh3, head=head)
            for number, (npsh, head) in enumerate([(50, 30), (1.001, 29.5), (0.999, 28.7)], 1)
        )
        known = {"npsh_lowest_pressure": 10, "y_plus": None}
        return Solution(conditions=job.conditions, settings=job.settings, reference=reference, points=points, **known)

    return solution_of


def meshes(planner):
    return [case.mesh for case in planner.plan.cases]


@pytest.mark.parametrize(
    ("solved", "finer"),
    [
        ({}, []),
        ({"very_coarse": 2.01, "coarse": 2}, []),
        ({"very_coarse": 2.1, "coarse": 2}, ["medium"]),
        ({"coarse": 2}, ["medium"]),
        ({"very_coarse": 2.05, "coarse": 2, "medium": 1.98}, ["medium"]),
        ({"very_coarse": 3, "coarse": 2.5, "medium": 2, "fine": 1.5}, ["medium", "fine"]),
    ],
)
def test_a_case_is_refined_until_it_is_accurate_or_reaches_the_cap(solved, finer):
    planner = planned()
    assert len(planner.refine(solved_as(**solved))) == len(finer)
    assert meshes(planner) == ["very-coarse", "coarse", *finer]
    assert planner.refine(solved_as(**solved)) == []


@pytest.mark.parametrize(
    ("accuracy", "coarsest", "finer"),
    [({"npsh3": "3 %"}, 7, []), ({"npsh3": "3 %", "npshi": "10 %"}, 7, ["medium"]), ({"npshi": "20 %"}, 7.9, [])],
)
def test_npshi_steers_the_refinement_if_it_is_asked_for(accuracy, coarsest, finer):
    def solution_of(job):
        if (solution := solved_as(very_coarse=2, coarse=2)(job)) is None:
            return None
        npshi, first = coarsest if "very" in job.label else 8, solution.points[0]
        around = [
            first.model_copy(update={"number": n, "npsh": k * npshi, "cavity_length": job.inception_length / k**9})
            for n, k in ((8, 1.01), (9, 0.99))
        ]
        return solution.model_copy(update={"points": (*around, *solution.points)})

    planner = planned(accuracy=accuracy)
    assert all("NPSHi is 8.00 m" in line for line in planner.refine(solution_of))
    assert meshes(planner) == ["very-coarse", "coarse", *finer]


def test_the_site_s_npsh_reaches_the_solves_of_whole_curves_alone():
    def solves(mode, **site):
        return planned(duty=DUTY | site, solver={"mode": mode}).plan.solves

    assert {job.site_npsh for job in solves("curve", npsh_allowed="5 m").values()} == {5}
    assert solves("curve", npsh_allowed="5 m").keys().isdisjoint(solves("curve"))
    assert solves("npsh3", npsh_allowed="5 m").keys() == solves("npsh3").keys()


def test_each_finer_solve_starts_from_the_one_before_and_keeps_its_name_in_a_resumed_run():
    solved = solved_as(very_coarse=3, coarse=2.5, medium=2)
    in_rounds, resumed = planned(), planned()
    in_rounds.refine(solved_as(very_coarse=3, coarse=2.5))
    for planner in (in_rounds, resumed):
        planner.refine(solved)
    assert in_rounds.plan == resumed.plan
    _, coarse, medium, fine = resumed.plan.solves.values()
    assert (coarse.guide, medium.guide, fine.guide) == (None, coarse.name, medium.name)


def test_head_curves_and_tolerances_take_the_coarse_mesh_alone():
    planner = planned(curve_flows=[0.8], tolerances=True, impeller={"make": "sand-cast"})
    assert {case.mesh for case in planner.plan.cases if case.limit or case.curve_only} == {"coarse"}


def test_a_sweep_keeps_the_accuracy():
    planner = planned(sweep={"parameters": {"impeller.blades": [5, 6]}})
    assert meshes(planner) == ["very-coarse", "coarse"] * 2


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"mesh": "fine"}, "remove either mesh or accuracy"),
        ({"solver": {"mode": "screening"}}, "does not solve"),
        ({"accuracy": "0.1 %"}, "accuracy"),
        ({"accuracy": {"finest": "medium"}}, "needs npsh3 or npshi"),
        ({"accuracy": {"npshi": "10 %"}, "solver": {"mode": "npsh3"}}, "only the solver.mode curve"),
        ({"sweep": {"parameters": {"mesh.refinement": [1, 2]}}}, "chooses the meshes"),
    ],
)
def test_an_accuracy_that_cannot_be_had_is_refused(sections, words):
    with pytest.raises(InputError, match=words):
        planned(**sections)


def test_asking_for_npshi_leaves_the_meshes_of_npsh3_as_they_are():
    assert AccuracySettings(npshi=0.1).meshes() == AccuracySettings(npsh3=0.03).meshes()
