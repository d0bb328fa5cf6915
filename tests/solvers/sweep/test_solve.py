import math
import shutil
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.reference_pump import reference_case
from meshing.settings import MeshSettings
from postprocess.criteria import read_criteria
from postprocess.fields.meshed_domain import MeshedDomain
from postprocess.fields.reader import CaseReader
from solvers.case.flow_case import Start
from solvers.case.outcome import Diverged, Restraint
from solvers.settings import Convergence, Refining
from solvers.steady import case as steady
from solvers.steady.process import SteeredSolver
from solvers.sweep.solve import Sweep, solve
from solvers.sweep.solve_folder import prune_fields

SITE_NPSH = 5.0


@pytest.fixture(scope="module")
def pump(tmp_path_factory):
    return reference_case(tmp_path_factory.mktemp("pump"), mesh=MeshSettings(refinement=0.6))


@pytest.fixture(scope="module")
def curve(pump, tmp_path_factory):
    folder = tmp_path_factory.mktemp("curve") / "мій насос"
    inception = replace(pump.inception, site_npsh=SITE_NPSH)
    solution = solve(pump.mesh_folder, pump.conditions, pump.settings, folder, inception=inception)
    return SimpleNamespace(folder=folder, solution=solution)


def sweep_of(pump, folder, conditions=None, **settings):
    conditions, settings = pump.conditions.model_copy(update=conditions), pump.settings.model_copy(update=settings)
    return Sweep(pump.mesh_folder, conditions, settings, folder, pump.inception)


def test_a_curve_brackets_inception_and_both_drops(pump, curve):
    criteria = read_criteria(curve.solution, pump.inception.length)
    converged = [point for point in curve.solution.points if point.converged]
    assert criteria.status == "ok"
    assert len(converged) >= 8
    assert all(point.mass_imbalance < 0.002 for point in converged)
    assert criteria.npshi.npsh > criteria.npsh1.npsh > criteria.npsh3.npsh
    assert criteria.npsh3.crossing.uncertainty <= 0.02
    assert min(abs(point.npsh / SITE_NPSH - 1) for point in converged) <= 0.01


def test_a_finished_sweep_solves_nothing_again(pump, curve):
    solved = []
    again = solve(
        pump.mesh_folder, pump.conditions, pump.settings, curve.folder, inception=pump.inception, on_point=solved.append
    )
    assert (again, solved) == (curve.solution, [])


def test_progress_under_other_conditions_is_not_taken_up(pump, curve):
    assert sweep_of(pump, curve.folder, {"flow": 0.07}).resume() is None


def test_schnerr_sauer_with_sst_gives_a_like_cavity(pump, curve, tmp_path):
    sweep = sweep_of(pump, tmp_path, cavitation="schnerr-sauer", turbulence="k-omega-sst")
    point = sweep.add_point(sweep.start(), 3.0).points[0]
    zwart = sorted((other.npsh, other.cavity_length) for other in curve.solution.points)
    assert point.converged
    assert point.cavity_length == pytest.approx(np.interp(point.npsh, *zip(*zwart, strict=True)), rel=0.25)


def test_rough_walls_cost_efficiency(pump, curve, tmp_path):
    rough, usual = sweep_of(pump, tmp_path, roughness=3e-4).start().reference, curve.solution.reference
    assert rough.head / rough.torque < 0.99 * usual.head / usual.torque


def test_pre_swirl_enters_at_its_angle_and_lowers_the_head(pump, curve, tmp_path):
    swirled = sweep_of(pump, tmp_path, {"pre_swirl": math.radians(20)}).start().reference
    meshed = MeshedDomain.read(pump.mesh_folder)
    inlet, snapshot = meshed.faces("inlet"), CaseReader(tmp_path / "case", meshed).snapshot(1)
    (x, y, _), (u, v, w) = meshed.mesh.face_centres[inlet].T, snapshot.on(inlet, "U").T
    assert (x * v - y * u) / np.hypot(x, y) / w == pytest.approx(math.tan(math.radians(20)), rel=0.01)
    assert swirled.head < curve.solution.reference.head


def test_a_point_stopped_early_is_not_called_converged(pump, tmp_path):
    reference = sweep_of(pump, tmp_path).start()
    hasty = sweep_of(pump, tmp_path, convergence=Convergence(max_iterations=20))
    assert hasty.add_point(reference, 1.0).points[0].state == "unconverged"


@pytest.mark.parametrize(("failures", "state"), [(1, "steady"), (len(steady.RETRY_STEPS), "diverged")])
def test_a_diverged_point_is_retried_more_gently(pump, tmp_path, monkeypatch, failures, state):
    sweep = sweep_of(pump, tmp_path)
    reference, steps, real_pace = sweep.start(), [], SteeredSolver.pace

    def pace(solver, step):
        steps.append(step)
        if len(steps) <= failures:
            raise Diverged
        real_pace(solver, step)

    monkeypatch.setattr(SteeredSolver, "pace", pace)
    point = sweep.add_point(reference, 6.0).points[0]
    assert (point.state, point.retries) == (state, min(failures, len(steady.RETRY_STEPS) - 1))
    assert steps[1] < steps[0]
    assert (point.head is None) == (state == "diverged") == (not (tmp_path / "case" / "2").exists())


def test_pruning_keeps_the_named_points_and_the_mesh(curve, tmp_path):
    shutil.copytree(curve.folder, tmp_path, dirs_exist_ok=True)
    prune_fields(tmp_path, {1, 8})
    assert sorted(path.name for path in (tmp_path / "case").glob("[0-9]*")) == ["1", "8"]
    assert (tmp_path / "case" / "constant").is_dir()
    prune_fields(tmp_path, set())
    assert not (tmp_path / "case").exists()


def test_a_sweep_guided_by_a_coarser_mesh_finds_what_one_from_rest_does(pump, curve, tmp_path):
    coarser = reference_case(tmp_path, mesh=MeshSettings(refinement=0.55))
    asked = {"conditions": pump.conditions, "settings": pump.settings.model_copy(update={"mode": "npsh3"})}
    asked |= {"refining": Refining(bracket=0.015, finds_shape=False)}
    solve(coarser.mesh_folder, folder=tmp_path / "guide", **asked)
    guided = solve(pump.mesh_folder, folder=tmp_path / "guided", guide=tmp_path / "guide", **asked)
    assert guided.reference.head == pytest.approx(curve.solution.reference.head, rel=5e-4)
    npsh3, from_rest = (read_criteria(one, None).npsh3.npsh for one in (guided, curve.solution))
    assert npsh3 == pytest.approx(from_rest, rel=0.02)


def test_damping_leaves_the_solution_as_it_is(pump, tmp_path):
    sweep = sweep_of(pump, tmp_path, mode="npsh3")
    start = sweep.add_point(sweep.start(), 4.0).points[0]
    lower = start.outlet_pressure / pump.conditions.density - 5
    case = replace(sweep._case, controls_outlet=False)
    free, damped = (case.solve(9, Start(start.number, restraint=Restraint(on)), lower) for on in (False, True))
    assert free.status.state == damped.status.state == "steady" and len(free.history) != len(damped.history)
    heads = [one.result["outletTotalPressure"] - one.result["inletTotalPressure"] for one in (free, damped)]
    assert heads[1] == pytest.approx(heads[0], rel=1e-3)
    assert damped.result["vapourVolume"] == pytest.approx(free.result["vapourVolume"], rel=0.04)
