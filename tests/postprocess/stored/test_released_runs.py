"""The packed reference run was stored in format 1. It must open whole in every later release: never repack it."""

import zipfile
from pathlib import Path

import pytest

from postprocess.stored.run import StoredRun

ARCHIVE = Path(__file__).parents[3] / "examples" / "reference.zip"


def test_every_part_of_a_format_1_run_opens():
    run = StoredRun.open(ARCHIVE)
    assert run.format_version == 1
    assert (len(run.summary), len(run.curves), set(run.summary.status)) == (12, 28, {"ok"})
    assert run.summary.set_index(["variant", "flow_ratio"]).npsh3_m["base", 1.0] == pytest.approx(1.980, abs=1e-3)
    for row in run.summary.itertuples():
        assert run.impeller(row.design).outlet_diameter == pytest.approx(0.33, abs=1e-3)
        assert len(run.mesh_view(row.mesh_id).blade.faces) > 0
        assert set(run.points[run.points.case == row.case].point) < set(run.case_view(row.case).points)


def test_its_report_is_redrawn_with_identical_tables_and_no_openfoam(call_npshlab, tmp_path):
    nothing_installed = {"PATH": str(tmp_path), "WM_PROJECT_DIR": str(tmp_path), "DISPLAY": ""}
    call_npshlab("report", ARCHIVE, "-o", tmp_path / "out", env=nothing_installed)
    assert "v03" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out" / "figures" / "cavity.png").is_file()
    with zipfile.ZipFile(ARCHIVE) as archive:
        for name in ("summary.csv", "points.csv", "meshes.csv"):
            assert (tmp_path / "out" / name).read_bytes() == archive.read(name)
