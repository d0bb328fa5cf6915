"""The pipeline on real gmsh and OpenFOAM: what a run gives, and what a second one does again."""

import shutil

import pytest
import pyvista

from npshlab import api


def test_a_duty_is_taken_to_npsh3(finished):
    [row] = finished.table().to_dict("records")
    assert (row["variant"], row["flow_ratio"], row["flow_m3h"], row["status"]) == ("base", 1, 300, "ok")
    assert 32.5 < row["head_m"] < 1.25 * 32.5
    assert 0.5 < row["npsh3_m"] / row["npsh3_model_m"] < 1.5
    points = finished.table("points").query("converged")
    assert (points.mass_imbalance < 0.002).all()
    assert points.head_m.min() <= 0.97 * row["head_m"] <= points.head_m.max()
    assert finished.table("meshes").passed.all()


def test_status_shows_every_job_as_done(finished, call_npshlab):
    assert "3 done. The run has ended." in call_npshlab("status", finished.out).stdout
    assert api.status(finished.out).state.tolist() == ["done"] * 3


def test_a_kept_case_opens_in_paraview_s_reader(finished):
    reader = pyvista.OpenFOAMReader(finished.out / "work" / "cases" / "base_coarse_1_Qd" / "case.foam")
    assert len(reader.time_values) == 2  # without cavitation, and nearest to NPSH3
    reader.set_active_time_value(reader.time_values[-1])
    assert reader.read()["internalMesh"].cell_data["alpha.vapour"].max() > 0.1


def test_a_new_comment_runs_nothing(project, call_npshlab):
    project.study.write_text("# a comment\n" + project.study.read_text())
    assert "Nothing has changed" in call_npshlab(*project.command).stderr


def test_new_plots_and_fewer_kept_fields_solve_nothing(project, rewrite, call_npshlab):
    before, npsh3 = project.finishing_times(), project.table().npsh3_m
    rewrite(report={"units": "us"}, keep="none")
    call_npshlab(*project.command)
    assert project.finishing_times() == before
    assert project.table().npsh3_m.equals(npsh3)
    assert "gpm" in (project.out / "report.html").read_text()
    assert list(project.out.glob("figures/*.png"))
    assert not list(project.out.glob("work/solves/*/case"))


def test_a_further_flow_is_solved_alone_from_python(project, rewrite):
    before = project.finishing_times()
    rewrite(curve_flows=[1.2])
    assert api.dry_run(project.study, project.out).case.tolist() == ["base, coarse, 1.2 Qd"]
    run = api.run(project.study, project.out, cores=1, quiet=True)
    after = project.finishing_times()
    assert after.items() > before.items() and len(after) == len(before) + 1
    heads = run.curves.set_index("flow_ratio").head_m
    assert heads[1.2] < heads[1.0]


def test_a_changed_study_leaves_no_stale_number_and_can_be_changed_back(project, finished, rewrite, call_npshlab):
    (project.out / "notes.txt").write_text("mine")
    rewrite(liquid={"temperature": "60 degC"})
    assert "1 of the 1 earlier solves leave the tables" in call_npshlab(*project.command, "--until", "mesh").stderr
    assert project.table().npsh3_m.isna().all() and project.table("points").empty
    assert not (project.out / "report.html").exists() and (project.out / "notes.txt").exists()
    rewrite()
    assert api.dry_run(project.study, project.out).empty
    rewrite(liquid={"temperature": "60 degC"})
    call_npshlab(*project.command, "--until", "mesh", "--prune")
    assert not list(project.out.glob("work/solves/*")) and len(list(project.out.glob("work/meshes/*"))) == 1


def test_the_results_of_another_study_are_replaced_only_on_request(project, finished, write_study, call_npshlab):
    other = write_study(project.root / "other.yaml", flows=[1.1])
    command = "run", other, "-o", project.out, "--until", "mesh"
    assert "results of another study" in call_npshlab(*command, code=2).stderr
    assert project.table().equals(finished.table())
    call_npshlab(*command, "--overwrite")
    assert project.table().flow_ratio.tolist() == [1.1]


def test_a_stored_run_without_its_work_is_shown_but_not_replaced(project, call_npshlab):
    shutil.rmtree(project.folder.work)
    assert "This is a stored run" in call_npshlab("status", project.out).stdout
    with pytest.raises(api.InputError, match="holds files that this run would replace"):
        api.run(project.study, project.out)
