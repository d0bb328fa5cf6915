"""The short cavities of a blunt nose, whose suction peak the usual wall cells hide."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import pyvista as pv

from meshing.report import NOSE_FOLDER
from npshlab import api
from postprocess.criteria import read_criteria
from solvers.results import Solution
from solvers.sweep.short_cavities import handover_npsh, with_short_cavities

STUDY = {
    "duty": {"flow": "198 m3/h", "head": "37.6 m", "speed": "1480 rpm", "npsh_allowed": "6 m"},
    "impeller": {"make": "sand-cast"},
    "flows": [0.8],
    "report": {"figures": False},
}
MESHES = {
    "default": {"refinement": 0.6},
    "thick": {"refinement": 0.6, "nose_wall_cell": 1},
    "resolved": {"refinement": 0.6, "nose_wall_cell": 1 / 16},
}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    out = tmp_path_factory.mktemp("short")
    run = api.run(STUDY | {"mesh": list(MESHES.values())}, out, cores=1, quiet=True)
    rows = dict(zip(MESHES, (row for _, row in run.summary.iterrows()), strict=True))
    (nose,) = out.glob(f"work/solves/*/{NOSE_FOLDER}")
    points = run.points[run.points["case"] == rows["default"]["case"]]
    return SimpleNamespace(out=out, run=run, points=points, solution=Solution.load(nose.parent), **rows)


def test_npshi_is_that_of_a_resolved_nose_and_npsh3_that_of_the_usual_mesh(solved):
    assert solved.default["npshi_m"] == pytest.approx(solved.resolved["npshi_m"], rel=0.01)
    assert solved.default["npshi_m"] > 1.3 * solved.thick["npshi_m"]
    assert solved.default["npshi_m"] < solved.default["npsh_lowest_pressure_m"]
    assert solved.default["head_m"] == solved.thick["head_m"] != solved.resolved["head_m"]
    assert solved.default["npsh3_m"] == pytest.approx(solved.thick["npsh3_m"], rel=0.02)


def test_only_the_npshi_of_thick_cells_is_marked(solved):
    assert list(solved.run.summary["npshi_resolved"]) == [True, False, True]
    warnings = solved.run.warnings
    assert list(warnings[warnings["kind"] == "unresolved_nose"]["case"]) == [solved.thick["case"]]
    assert not {"head_check", "reference_check"} & set(warnings["kind"])


def test_the_two_meshes_give_one_curve(solved):
    short, long = (solved.points[solved.points["on_nose_mesh"] == flag] for flag in (True, False))
    assert short["npsh_m"].min() > long["npsh_m"].max()
    assert np.all(np.diff(solved.points["cavity_mm"].head(len(short) + 2)) >= 0)
    assert short["head_drop"].abs().max() <= abs(long["head_drop"].iloc[0])
    assert short["efficiency"].to_numpy() == pytest.approx(solved.default["efficiency"], abs=0.003)
    assert short["cavity_mm"].to_numpy() == pytest.approx(short["cavity_suction_mm"], rel=1e-3)
    assert solved.points["point"].is_unique
    assert "shortest cavities are from a second mesh" in (solved.out / "report.html").read_text(encoding="utf-8")
    assert (short["npsh_m"] / 6 - 1).abs().min() <= 0.01


def test_paraview_gets_the_fields_of_inception_from_the_nose_mesh(solved, tmp_path):
    written = api.paraview(solved.out, tmp_path / "wheel.vtm", mesh=solved.default["mesh"], at="npshi")
    meshes = solved.run.meshes.set_index("mesh").loc[solved.resolved["mesh"]]
    assert written.npsh == pytest.approx(solved.default["npshi_m"], rel=0.08)
    assert pv.read(written.fluid).n_cells == meshes["cells"] * meshes["sectors"]


def test_a_nose_mesh_that_misses_inception_hands_nothing_over(solved):
    nose = solved.solution.nose
    npshi = read_criteria(nose, 0.003).npshi.npsh
    assert handover_npsh(nose, 0.003) < npshi
    lost = tuple(
        one.model_copy(update={"state": "unconverged"}) if one.cavity_length > 0.003 else one for one in nose.points
    )
    assert handover_npsh(nose.model_copy(update={"points": lost}), 0.003) is None


def test_the_nose_mesh_gives_npshi_and_no_head_drop_whatever_the_usual_one_has_solved(solved):
    whole = solved.solution
    broken_down = tuple(one for one in whole.points if one.head < 0.97 * whole.reference.head)
    joined = with_short_cavities(whole.model_copy(update={"points": broken_down}), whole.nose)
    criteria = read_criteria(joined, 0.003)
    assert criteria.npsh1.npsh is None and criteria.npsh3.npsh is None
    assert criteria.npshi.npsh == read_criteria(whole, 0.003).npshi.npsh


def test_a_lost_nose_mesh_is_made_again(solved, tmp_path):
    shutil.copytree(solved.out, tmp_path / "run", symlinks=True)
    (nose,) = tmp_path.glob(f"run/work/meshes/*/{NOSE_FOLDER}")
    shutil.rmtree(nose)
    api.run(STUDY | {"mesh": list(MESHES.values())}, tmp_path / "run", cores=1, quiet=True)
    assert (nose / "constant").is_dir()
