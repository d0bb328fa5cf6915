import numpy as np
import pytest

from impeller.machine import Machine
from meshing.check import Quality, skews_boundary_alone
from meshing.mesher import mesh_machine, mesh_noses
from meshing.report import NOSE_FOLDER, MeshReport
from meshing.resolution import Resolution
from meshing.settings import MeshSettings
from meshing.wall_cells import THINNEST, nose_wall_cell
from meshing.wall_layers import build_rings, count_columns
from solvers.foam.openfoam import run_tool


def test_a_higher_reynolds_number_or_a_thicker_wall_cell_never_thickens_the_nose_cells():
    for radius, speed, viscosity, wall_cell in np.exp(np.random.default_rng(0).normal([-2.5, 5, -13, 0], 1, (200, 4))):
        factor = nose_wall_cell(radius, speed, viscosity, wall_cell)
        assert THINNEST <= nose_wall_cell(radius, speed, viscosity / 3, wall_cell) <= factor <= 1
        assert nose_wall_cell(radius, speed, viscosity, 2 * wall_cell) <= factor


@pytest.mark.parametrize("factor", [0.5, 0.25, THINNEST])
def test_only_the_cells_round_the_leading_edge_are_thinner(reference_impeller, factor):
    impeller, heights = reference_impeller(), []
    for settings in (MeshSettings(), MeshSettings(nose_wall_cell=factor)):
        resolution = Resolution.choose(impeller, settings)
        (ring,) = build_rings(impeller, 0.5, count_columns(impeller, 0.5, resolution), resolution, None)
        heights.append(np.linalg.norm(ring.layers[1] - ring.layers[0], axis=1))
    ratio, distance = heights[1] / heights[0], np.abs(ring.distance[:-1])
    flank = ratio[distance > 0.04]  # thinner too where a layer is added
    assert flank == pytest.approx(1 if factor > THINNEST else 0.77, rel=0.05)
    assert ratio[distance < 0.002] / flank.mean() == pytest.approx(factor, rel=0.15)


def test_a_users_factor_is_kept_and_an_open_one_follows_the_flow():
    water = (0.1, 310, 0.2e-6)
    assert MeshSettings().for_flow(*water).nose_wall_cell == 0.125
    assert MeshSettings(wall_cell=0.25).for_flow(*water).nose_wall_cell == 0.5
    assert MeshSettings(nose_wall_cell=1).for_flow(*water).nose_wall_cell == 1


@pytest.mark.parametrize("wall_cell", [0.25, 1, 2])
def test_the_nose_mesh_has_one_height_of_cell_on_the_nose(wall_cell):
    nose = MeshSettings(wall_cell=wall_cell).for_nose()
    assert nose.nose_wall_cell * nose.wall_cell == 1 / 16


def test_a_sickle_gets_its_nose_mesh_though_it_skews_faces_on_the_shroud(reference_impeller, tmp_path):
    machine, settings = Machine.of(reference_impeller("v03")), MeshSettings()
    mesh_machine(machine, settings, tmp_path, run_tool)
    assert mesh_noses(machine, settings, tmp_path, run_tool)
    nose = MeshReport.load(tmp_path / NOSE_FOLDER)
    assert nose.resolves_nose and nose.max_skewness > 4
    assert not MeshReport.load(tmp_path).resolves_nose


@pytest.mark.parametrize(
    ("faces", "skewness", "faults", "is_excused"),
    [("2(100 130)", 5, 1, True), ("2\n(\n130\n99\n)", 5, 1, False), ("1(100)", 25, 1, False), ("1(100)", 5, 2, False)],
)
def test_only_skewed_faces_of_the_boundary_are_excused(tmp_path, faces, skewness, faults, is_excused):
    (sets := tmp_path / "constant/polyMesh/sets").mkdir(parents=True)
    (sets / "skewFaces").write_text("FoamFile { class faceSet; }\n" + faces)
    quality = Quality(60, 10, skewness, 0, False, ["a fault"] * faults)
    assert skews_boundary_alone(quality, tmp_path, 100) == is_excused
