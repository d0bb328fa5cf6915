"""The Python interface. What needs a solve is tried by the example notebook."""

import ast
import io
import json
import shutil
from pathlib import Path

import nbformat
import pytest
import yaml
from PIL import Image

from npshlab import api
from npshlab.cli.app import COMMANDS
from tests.promises.surface import run_module

CHECKOUT = Path(__file__).parents[2]
ARCHIVE = CHECKOUT / "examples" / "reference-refined.zip"
DUTY = {"duty": {"flow": "60 m3/h", "head": "32 m", "speed": "2900 rpm"}}


def test_every_command_has_its_function():
    assert set(COMMANDS) <= set(api.__all__)
    assert all(callable(getattr(api, name)) for name in api.__all__)


@pytest.mark.parametrize(("command", "file"), [("design", "quick"), ("installation", "installation"), ("well", "well")])
def test_a_dict_and_its_file_give_what_the_command_prints(command, file):
    path = CHECKOUT / "config" / f"{file}.yaml"
    printed = json.loads(run_module("npshlab", command, path, "--json"))
    assert getattr(api, command)(path) == printed == getattr(api, command)(yaml.safe_load(path.read_text()))


def test_results_are_attributes_with_tables_as_data_frames():
    sized = api.design(DUTY | {"variants": {"mine": "v03"}})
    table = next(key for key, value in sized.items() if isinstance(value, list) and value and "variant" in value[0])
    assert sized.blades == sized["blades"] and set(getattr(sized, table).variant) == {"mine"}
    assert "<td>mine</td>" in sized._repr_html_()
    with pytest.raises(AttributeError, match="outlet_diameter_m"):
        _ = sized.outlet_diameter


def test_a_plant_writes_its_page_and_gives_its_figures(tmp_path):
    result = api.installation(CHECKOUT / "config" / "installation.yaml", tmp_path)
    assert json.loads((tmp_path / "installation.json").read_text()) == result
    assert "<svg" in (tmp_path / "installation.html").read_text() and result.figures()[0].axes


def test_a_new_study_can_be_designed_and_a_run_packed(tmp_path):
    assert api.design(api.init(tmp_path)).outlet_diameter_m > 0
    run = api.StoredRun.open(ARCHIVE)
    assert api.open_run(api.pack(run, tmp_path / "again.zip")).summary.equals(run.summary)


def test_a_run_is_reported_from_python(tmp_path, monkeypatch):
    monkeypatch.setattr("postprocess.report.build.write_figures", lambda *_: {})  # the command's tests draw them
    page = api.report(api.open_run(ARCHIVE), tmp_path, units="us")
    assert page == tmp_path / "report.html" and "gpm" in page.read_text()


def test_a_figure_comes_in_the_units_asked_for():
    run = api.open_run(ARCHIVE)
    metric, us = (run.figure_data("npsh-flow", units) for units in (None, "us"))
    assert us.npsh3_ft.max() * 0.3048 == pytest.approx(metric.npsh3_m.max())
    assert set(run.summary.npsh3_m) <= set(metric.npsh3_m)
    assert run.figure("inlet-triangles-1.2").axes
    with pytest.raises(api.InputError, match="use metric or us"):
        run.figure("npsh-flow", "imperial")


def test_a_users_text_stays_text_in_a_notebook():
    run = api.open_run(ARCHIVE)
    run.name = run.summary["design"] = run.warnings["message"] = "<script>"
    assert "&lt;script&gt;" in run._repr_html_() and "<script>" not in run._repr_html_()


def test_errors_name_arguments_and_not_flags(tmp_path):
    shutil.unpack_archive(ARCHIVE, tmp_path / "my -output")
    with pytest.raises(api.InputError, match=r"my -output holds .* give `out` another folder, or add overwrite=True"):
        api.run(DUTY, tmp_path / "my -output")


def test_the_example_notebook_runs_and_shows_its_results(tmp_path, monkeypatch):
    notebook = nbformat.read(CHECKOUT / "examples" / "notebook.ipynb", as_version=4)
    nbformat.validate(notebook)
    shutil.copy(ARCHIVE.with_name("reference-resolved.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    names, shown = {}, []
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        *statements, last = map(ast.unparse, ast.parse(cell.source).body)
        exec("\n".join(statements), names)
        shown.append(eval(last, names))
    pictures = [Image.open(io.BytesIO(one._repr_png_()[0])) for one in shown if hasattr(one, "_repr_png_")]
    assert len(pictures) == 2 and all(picture.width > 1000 for picture in pictures)
    run, changed = names["run"], names["changed"]
    assert f"{run.summary.npsh3_m[0]:.4g}" in run._repr_html_() and "NPSH" in shown[-1]._repr_html_()
    assert changed.summary.flow_ratio.tolist() == [1.1] and changed.summary.head_m[0] < run.summary.head_m[0]
    assert api.dry_run(names["study"] | {"flows": [1.0]}, changed.path).empty
    with pytest.raises(api.InputError, match="was run again"):
        run.figure("head-npsh")
