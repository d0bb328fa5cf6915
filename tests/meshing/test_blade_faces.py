import numpy as np
import pytest

from meshing.report import BLADE_FACES_FILE


def test_each_face_of_the_patch_lies_where_the_table_says(reference_mesh):
    mesh = reference_mesh("v01")
    table = dict(np.load(mesh.folder / BLADE_FACES_FILE))
    centres = mesh.patches["blade"].cell_centers().points
    assert len(centres) == len(table["row"])
    assert set(table["blade"]) == {0, 1}
    for blade, row in set(zip(table["blade"], table["row"], strict=True)):
        chosen = (table["blade"] == blade) & (table["row"] == row)
        start, end = table["start"][chosen], table["end"][chosen]
        assert np.all(start < end)
        assert np.sort(start)[1:] == pytest.approx(np.sort(end)[:-1])
        middle = (start + end) / 2
        position = middle / np.where(middle > 0, end.max(), -start.min())
        expected = mesh.impeller.blade_grid(blade, table["span"][chosen][0], position)[0]
        assert np.linalg.norm(centres[chosen] - expected, axis=1).max() < 0.5e-3


def test_positive_distances_are_on_the_side_that_trails_in_the_rotation(reference_mesh):
    mesh = reference_mesh("base")
    table = np.load(mesh.folder / BLADE_FACES_FILE)
    patch = mesh.patches["blade"].compute_normals(point_normals=False, consistent_normals=False)
    # Normals leave the fluid, so behind the blade they point the way it moves.
    forwards = np.cross(patch.cell_centers().points, patch.cell_data["Normals"])[:, 2]
    on_flank = (abs(table["start"]) > 0.02) & (abs(table["start"]) < 0.2)
    assert np.array_equal(forwards[on_flank] > 0, table["start"][on_flank] > 0)
