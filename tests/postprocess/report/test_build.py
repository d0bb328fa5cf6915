import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest
from PIL import Image
from typer.testing import CliRunner

from meshing.report import MeshReport
from npshio.errors import InputError
from npshlab.cli.app import build_app
from postprocess.report.build import write_report
from postprocess.report.files import files_named_like_figures, report_files, report_folder
from tests.postprocess.conftest import CURVE
from tests.postprocess.report.synthetic import AWKWARD_NAME, Study

GRAPHS = "ranking npshr-typical head-npsh head-drop npsh-flow cavity-length erosion blade-loading blade-loading-npsh3"
GRAPHS += " pump-curves"
GRAPHS += (
    " eye-velocities comparison convergence grid-convergence inlet-edges channel channel-area conformal blade-plan"
)
GRAPHS += " dimensions noses meridional-1 meridional-1.2 inlet-triangles-1 inlet-triangles-1.2"
PICTURES = "cavity cavity-criteria-1 cavity-criteria-1.2 blade-pressure designs mesh"
PICTURES += "".join(
    f" blade-to-blade-{name}-{flow}" for name in ("pressure", "velocity", "vapour") for flow in (1, 1.2)
)


@pytest.fixture
def page(full_report):
    return (full_report / "report.html").read_text(encoding="utf-8")


def test_every_figure_is_on_the_page_and_on_disk_with_its_data(full_report, page):
    figures = full_report / "figures"
    names = sorted(f"{GRAPHS} {PICTURES}".split())
    assert sorted(re.findall(r'<figure id="figure-([^"]+)"', page)) == names
    for name in names:
        assert Image.open(figures / f"{name}.png").convert("L").getextrema()[0] < 100
        assert (figures / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert not pd.read_csv(figures / f"{name}.csv").empty
    for name in GRAPHS.split():
        assert ElementTree.parse(figures / f"{name}.svg").getroot().tag.endswith("svg")
    assert set(report_files(full_report)) == {full_report / "report.html", *figures.iterdir()}
    assert set(files_named_like_figures(full_report)) == set(figures.iterdir())


def test_the_page_refers_to_no_other_file(page):
    targets = re.findall(r'(?:src|href)="([^"]*)"', page) + re.findall(r"url\(([^)]*)\)", page)
    assert targets
    assert all(target.startswith(("#", "data:")) for target in targets)


def test_a_users_text_stays_text_on_the_page_and_in_spreadsheets(full_report, page):
    assert "</script><b>" not in page
    assert "=&lt;/script&gt;&lt;b&gt;$x^$&amp;" in page
    assert f"'{AWKWARD_NAME}" in set(pd.read_csv(full_report / "figures" / "head-npsh.csv")["design"])


def test_a_figures_data_are_the_stored_points_of_the_finest_mesh(full_report):
    data = pd.read_csv(full_report / "figures" / "head-drop.csv").query("design == 'base' and flow_ratio == 1")
    ours, outside = data[data["state"] == "steady"], data[data["state"] == "outside: Rig"]
    assert list(ours["npsh_m"]) == pytest.approx([1.5 * npsh for npsh, *_ in CURVE])
    assert list(outside["npsh_m"]) == [9, 6, 5, 4]


def test_outside_points_are_tabled_with_their_deviation(page):
    row = re.sub(r"<[^>]+>", " ", page.partition('<section id="outside">')[2].partition("</table>")[0])
    assert "3.00 4.50 −33 %" in " ".join(row.split())


def test_a_failed_design_is_shown_with_its_reason_and_log(study, page_text):
    text = page_text(study.add("base").add_failure("broken", "the blades overlap", "FOAM FATAL ERROR").collect())
    assert re.search(r"broken 1( –)+ the blades overlap", text)
    assert "FOAM FATAL ERROR" in text


def test_a_value_without_a_converged_bracket_is_a_dash_with_its_reason(study, page_text):
    curve = [(*point, "unconverged") if point[0] == 2.02 else point for point in CURVE]
    text = page_text(study.add("base", curve=curve).collect())
    assert "This run has no NPSH3." in text
    assert re.search(r"base 1 – 10\.00 3\.00 [\d., ]+ no NPSH3: a point inside its bracket did not converge", text)
    assert "7 converged, 1 did not converge" in text


@pytest.mark.parametrize(("cell", "is_warned"), [(1.0, True), (0.25, True), (None, True), (1 / 16, False)])
def test_an_npshi_from_thick_cells_on_the_nose_is_called_low(study, page_text, cell, is_warned):
    mesh = study.add("base").cases[0].mesh_folder
    MeshReport.load(mesh).model_copy(update={"nose_wall_cell": cell}).save(mesh)
    assert ("NPSHi may be up to 60 % too low" in page_text(study.collect())) == is_warned


def test_no_lead_in_npshi_is_stated_between_a_resolved_nose_and_a_thick_one(study, page_text):
    study.add("base")
    mesh = study.add("v03", "v03").cases[1].mesh_folder
    MeshReport.load(mesh).model_copy(update={"nose_wall_cell": 1}).save(mesh)
    run = study.collect()
    lead = run.ranking[run.ranking["quantity"] == "npshi_m"].iloc[0]
    assert (lead["verdict"], lead["basis"]) == ("not measured", "unlike noses")
    assert "Lowest NPSHi" not in page_text(run)


def test_warnings_are_in_plain_words_and_include_a_distorted_mesh_that_passed(study, page_text):
    mesh = study.add("base", backflow=0.1).cases[0].mesh_folder
    MeshReport.load(mesh).model_copy(update={"fraction_over_70": 0.02}).save(mesh)
    text = page_text(study.collect())
    assert "Recirculation at the eye The eye recirculates: 10 % of the flow runs back. 1 Qd: base. What to do." in text
    assert "Distorted cells The coarse mesh passed its checks, but 2.0 % of its faces" in text


def test_the_table_has_every_criterion_in_us_units(study, page_text):
    duty = {"flow": "300 m3/h", "head": "130 m", "speed": 1500, "stages": 4}
    text = page_text(study.add("base").collect(study={"duty": duty}), units="us")
    assert "Qd 1321 gpm, 426.5 ft in 4 stages, run at 1500 rpm" in text
    assert re.search(r"base 1 6\.6 7\.9 32\.8 9\.8 6\.6 98\.4 90\.0 ", text)
    assert "Cavity at NPSH3, in" in text


def test_runs_of_one_name_are_told_apart_and_set_against_each_other(tmp_path, page_text):
    first, second = (
        Study(tmp_path / name).add("base", scale=scale).collect() for name, scale in (("a", 1), ("b", 1.1))
    )
    text = page_text(first, second)
    assert "a against b" in text
    assert re.search(r"b: base 1 30\.00 30\.00 \+0\.0 % 11\.00 10\.00 \+10 % 2\.20 2\.00 \+10 %", text)
    assert (tmp_path / "text/run-2/summary.csv").read_bytes() == (tmp_path / "b/summary.csv").read_bytes()


def test_a_run_in_which_nothing_was_built_still_gets_a_page(study):
    page = write_report([study.add_failure("base", "the blades overlap").collect()], study.folder)
    assert "Reason: the blades overlap." in page.read_text(encoding="utf-8")


def test_a_run_of_head_curves_alone_gets_a_page_with_its_warnings(study, page_text):
    for flow, backflow in ((0.5, 0.2), (1, 0)):
        study.add("base", mode="screening", curve=[], flow_ratio=flow, backflow=backflow, case={"curve_only": True})
    text = page_text(study.collect())
    assert "20 % of the flow runs back. 0.5 Qd: base" in text
    assert "run at 1500 rpm · 1 design at 2 flows, without cavitation" in text
    write_report([study.collect()], study.folder)
    assert list(pd.read_csv(study.folder / "figures" / "pump-curves.csv")["flow_ratio"]) == [0.5, 1]


def test_a_report_never_overwrites_another_run(tmp_path):
    ours, theirs = (Study(tmp_path / name).add(name).collect() for name in ("ours", "theirs"))
    before = (theirs.path / "summary.csv").read_bytes()
    with pytest.raises(InputError, match="holds a run"):
        write_report([ours], theirs.path)
    assert (theirs.path / "summary.csv").read_bytes() == before


def test_figures_that_are_not_drawn_again_go_and_the_users_own_stay(study):
    run = study.add("base").collect()
    with report_folder(run.path).staged() as stage:
        (stage / "figures").mkdir()
        (stage / "figures" / "erosion.png").write_text("an earlier figure")
    (run.path / "figures" / "mine.png").touch()
    write_report([run], run.path, figures=False)
    assert [file.name for file in (run.path / "figures").iterdir()] == ["mine.png"]


def test_the_command_takes_its_units_from_the_study_unless_told(study):
    run = study.add_failure("base", "no mesh").collect(study={"report": {"units": "us"}})
    for options, unit in (([], "gpm"), (["--units", "Metric"], "m³/h")):
        assert CliRunner().invoke(build_app(("report",)), ["report", str(run.path), *options]).exit_code == 0
        assert unit in (run.path / "report.html").read_text(encoding="utf-8").partition("</header>")[0]


def test_an_archive_is_redrawn_without_openfoam_opengl_or_a_display(study, tmp_path):
    study.add("base", mode="npsh3", curve=CURVE[-3:]).collect().pack(tmp_path / "мой run.zip")
    without = "import sys; sys.modules.update(dict.fromkeys(['vtk', 'vtkmodules', 'pyvista', 'gmsh', 'cadquery']))"
    script = f"{without}; from npshlab.cli.app import main; main()"
    environment = {name: value for name, value in os.environ.items() if not re.match("WM_|FOAM_|DISPLAY", name)}
    command = [sys.executable, "-c", script, "report", "мой run.zip", "--units", "us"]
    done = subprocess.run(command, cwd=tmp_path, env=environment | {"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    out = tmp_path / "мой run-report"
    for table in study.folder.glob("*.csv"):
        assert (out / table.name).read_bytes() == table.read_bytes()
    assert pd.read_csv(out / "figures" / "head-npsh.csv")["npsh3_ft"][0] == pytest.approx(2 / 0.3048, rel=1e-5)
    assert "NPSH, ft" in (out / "figures" / "head-npsh.svg").read_text(encoding="utf-8")
    assert (out / "figures" / "cavity.png").is_file()
