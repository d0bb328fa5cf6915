"""The second promise: what a release stored opens whole, by every command that reads a run.

Each released folder is a study and its results as that release left them, with the machine's names replaced in the
logs and the plan. Neither they nor the archives in examples/ are ever packed again.
"""

import hashlib
import json
import tarfile
import zipfile

import pytest
import pyvista
import yaml

from npshlab import api
from postprocess.report.build import write_report
from tests.promises import surface
from tests.promises.surface import EXAMPLES, RELEASES

ARCHIVE_NPSH3 = {"210a12f": 1.980, "694c1de": 2.244}  # of the base variant at the design flow
ARCHIVE_ROWS = {"210a12f": (12, 28), "694c1de": (12, 28)}  # of summary.csv and curves.csv
FOLDER_NPSH3 = {"210a12f": 1.54, "694c1de": 2.42}
LATEST_ARCHIVE = EXAMPLES / "reference-resolved.zip"
LATEST_SHA256 = "bce862e7f49c7a241aaffdd18a5a678e31bdf544bcf420e6566b6b539a7d15bc"


@pytest.fixture(params=RELEASES)
def commit(request):
    return request.param


@pytest.fixture
def release(commit):
    return RELEASES[commit]


@pytest.fixture
def results(release, tmp_path):
    with tarfile.open(release.folder) as archive:
        for member in archive:
            if member.isfile():
                (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    return tmp_path / "results"


@pytest.fixture(params=["archive", "unpacked"])
def reference_run(request, release, tmp_path):
    if request.param == "archive":
        return release.archive
    with zipfile.ZipFile(release.archive) as archive:
        archive.extractall(tmp_path / "unpacked")
    return tmp_path / "unpacked"


def assert_opens_whole(run, release):
    assert set(release.record["run_attributes"]) <= set(dir(run))
    for table, columns in release.record["tables"].items():
        assert set(columns) <= set(getattr(run, table))
    for row in run.summary.itertuples():
        assert run.impeller(row.design).outlet_diameter > 0
        assert len(run.mesh_view(row.mesh_id).blade.faces) > 0
        assert set(run.points[run.points.case == row.case].point) < set(run.case_view(row.case).points)


def test_no_archive_in_examples_was_packed_again():
    found = {file: hashlib.sha256(file.read_bytes()).hexdigest() for file in EXAMPLES.glob("*.zip")}
    released = {release.archive: release.record["reference_sha256"] for release in RELEASES.values()}
    assert found == released | {LATEST_ARCHIVE: LATEST_SHA256}


def test_the_latest_archive_opens_whole_with_its_errors():
    run = api.open_run(LATEST_ARCHIVE)
    assert_opens_whole(run, RELEASES["694c1de"])
    assert len(run.summary) == 12 and set(run.summary.status) == {"ok"}
    assert run.summary.npshi_resolved.all()
    assert run.summary[["npsh3_error", "npshi_error", "head_error"]].notna().all(axis=None)
    base = run.summary.set_index(["variant", "flow_ratio"]).loc["base", 1.0]
    assert (base.npsh3_m, base.npshi_m) == pytest.approx((2.29, 22.25), abs=0.01)


def test_the_reference_run_opens_whole(commit, release):
    run = api.open_run(release.archive)
    assert_opens_whole(run, release)
    assert run.format_version == 1
    assert (len(run.summary), len(run.curves)) == ARCHIVE_ROWS[commit] and set(run.summary.status) == {"ok"}
    npsh3 = run.summary.set_index(["variant", "flow_ratio"]).npsh3_m
    assert npsh3["base", 1.0] == pytest.approx(ARCHIVE_NPSH3[commit], abs=1e-3)
    assert [run.impeller(design).outlet_diameter for design in run.summary.design] == pytest.approx(
        [0.33] * 12, abs=1e-3
    )


def test_the_reference_run_is_redrawn_with_the_same_files_and_no_openfoam(release, call_npshlab, tmp_path):
    nothing_installed = {"PATH": str(tmp_path), "WM_PROJECT_DIR": str(tmp_path), "DISPLAY": ""}
    out = tmp_path / "out"
    call_npshlab("report", release.archive, "-o", out, env=nothing_installed)
    assert "v03" in (out / "report.html").read_text(encoding="utf-8")
    drawn = surface.files_and_columns(out / "figures")
    for name, columns in release.record["figures"].items():
        assert set(columns) <= set(drawn[name]), name
    with zipfile.ZipFile(release.archive) as archive:
        for table in release.record["tables"]:
            assert (out / f"{table}.csv").read_bytes() == archive.read(f"{table}.csv")


def test_the_reference_run_gives_its_status_and_is_packed_with_the_same_files(commit, release, reference_run, tmp_path):
    shown = surface.run_module("npshlab", "status", reference_run)
    assert f"{ARCHIVE_NPSH3[commit]:.2f}" in shown and "This is a stored run" in shown
    surface.run_module("npshlab", "pack", reference_run, "-o", tmp_path / "again.zip")
    with zipfile.ZipFile(tmp_path / "again.zip") as again, zipfile.ZipFile(release.archive) as archive:
        assert {one.filename: one.CRC for one in again.filelist} == {one.filename: one.CRC for one in archive.filelist}


def test_commands_that_need_meshes_or_fields_say_that_the_reference_run_has_none(reference_run, tmp_path):
    with pytest.raises(api.InputError, match="export from the study"):
        api.export(reference_run, tmp_path / "passage.msh", variant="base")
    with pytest.raises(api.InputError, match="holds no fields"):
        api.paraview(reference_run, tmp_path / "wheel.vtm", variant="base")


def test_the_reference_run_is_read_as_the_pump_of_a_well_which_it_does_not_fit(release, tmp_path, capsys):
    """As the pump of a plant, it is among the recorded JSON answers."""
    well = yaml.safe_load(release.record["json"]["well"]["file"])
    well["pumps"] = [{"run": str(release.archive), "variant": "v03", "diameter": "92 mm", "stages": 50}]
    (tmp_path / "well.yaml").write_text(json.dumps(well))
    with pytest.raises(SystemExit, match="2"):
        surface.run_module("npshlab", "well", tmp_path / "well.yaml")
    assert "impeller alone is 330 mm across" in capsys.readouterr().err


def test_a_released_folder_gives_its_status(release, results):
    assert "3 done" in surface.run_module("npshlab", "status", results)
    status = api.status(results)
    assert set(release.record["status_columns"]) <= set(status)
    assert status.state.tolist() == ["done"] * 3


def test_a_released_folder_is_reported_in_place_and_packed(commit, release, results):
    stored = (results / "summary.csv").read_bytes()
    (results / "report.html").unlink()
    write_report([api.open_run(results)], results, "metric", figures=False)
    assert f"{FOLDER_NPSH3[commit]:.2f}" in (results / "report.html").read_text(encoding="utf-8")
    assert (results / "summary.csv").read_bytes() == stored
    surface.run_module("npshlab", "pack", results)
    packed = api.open_run(results.with_suffix(".zip"))
    assert_opens_whole(packed, release)
    assert packed.summary.npsh3_m[0] == pytest.approx(FOLDER_NPSH3[commit], abs=0.005)


def test_a_released_folder_exports_its_mesh(results, tmp_path):
    report = api.export(results, tmp_path / "passage.vtu")
    assert all(hasattr(report, name) for name in RELEASES["694c1de"].record["returned"]["export"])
    assert report.cells == api.open_run(results).meshes.cells[0] <= pyvista.read(tmp_path / "passage.vtu").n_cells


@pytest.mark.parametrize("commit", ["694c1de"])  # the folder of 210a12f kept no fields
def test_a_released_folder_is_written_for_paraview(commit, release, results, tmp_path):
    wheel = api.paraview(results, tmp_path / "wheel.vtm")
    assert all(hasattr(wheel, name) for name in release.record["returned"]["paraview"])
    assert wheel.npsh == pytest.approx(FOLDER_NPSH3[commit], abs=0.02)
    assert pyvista.read(wheel.surfaces)["cavity"].n_cells > 0


def test_a_released_folder_resumes_and_says_why_if_it_solves_again(commit, release, results, call_npshlab):
    study = results.parent / "study.yaml"
    (results / "notes.txt").write_text("mine")
    pending = api.dry_run(study, results)
    assert set(release.record["dry_run_columns"]) <= set(pending)

    said = call_npshlab("run", study, "-o", results, "--cores", 1).stderr
    assert ("numerics" in said) == ("solve" in set(pending.job))
    assert "The study has changed" not in said
    assert api.dry_run(study, results).empty and (results / "notes.txt").exists()
    run = api.open_run(results)
    assert_opens_whole(run, release)
    assert run.summary.status.tolist() == ["ok"]
    # The mesh is tiny, and the numerics move.
    assert run.summary.npsh3_m[0] == pytest.approx(FOLDER_NPSH3[commit], rel=0.15)
