import pytest

from npshio.constants import GRAVITY
from solvers.results import Solution, SolvedPoint
from solvers.settings import Conditions, SolverSettings
from solvers.sweep.starts import start_for

WATER = {"density": 1000, "kinematic_viscosity": 1e-6, "vapour_pressure": 3000, "vapour_density": 0.02}


def solution_of(*points, **more):
    """Each point is its nominal NPSH, its NPSH and its volume of vapour."""
    reference, *solved = (
        SolvedPoint(
            number=number, state="steady", outlet_pressure=1e3 * GRAVITY * nominal, npsh=npsh, vapour_volume=vapour
        ).model_copy(update=more)
        for number, (nominal, npsh, vapour) in enumerate([(50, 50, 0), *points], 1)
    )
    shared = {"conditions": Conditions(flow=0.03, angular_speed=300, **WATER), "settings": SolverSettings()}
    return Solution(**shared, reference=reference, points=solved, npsh_lowest_pressure=10, y_plus=None)


@pytest.mark.parametrize(
    ("points", "nominal", "earlier"),
    [
        ([(4, 4, 1), (3, 3, 2)], 2.3, 2),
        ([(1.2, 0.9, 11), (0.95, 0.3, 44)], 0.8, None),  # its NPSH would be below zero
        ([(1.2, 0.26, 50), (0.6, 0.23, 94), (1.0, 0.23, 98)], 0.9, None),  # the head has recovered between them
    ],
)
def test_a_start_is_extrapolated_only_from_its_neighbour_and_never_until_the_inflow_boils(points, nominal, earlier):
    start = start_for(solution_of(*points), nominal, points[-1][0], boiling_npsh=0.1)
    assert (start.number, start.earlier) == (len(points) + 1, earlier)


@pytest.mark.parametrize(
    ("state", "halvings", "eased"),
    [("steady", 2, (True, 1)), ("steady", 1, (True, 0)), ("steady", 0, (False, 0)), ("oscillating", 2, (True, 2))],
)
def test_a_restraint_is_eased_by_one_stage_after_a_point_that_came_to_rest(state, halvings, eased):
    solution = solution_of((4, 4, 1), state=state, damped=True, step_halvings=halvings)
    restraint = start_for(solution, 3, None, boiling_npsh=0.1).restraint
    assert (restraint.damped, restraint.step_halvings) == eased
