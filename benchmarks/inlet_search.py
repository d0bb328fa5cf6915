"""The inlet search against a Latin hypercube, their first guesses alone, and the presets.

`python -m benchmarks.inlet_search DIR [SEARCH ...]`
"""

import json
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from benchmarks.evidence import cpu_seconds, markdown_table, percent, record
from benchmarks.reference_pump import STUDY as REFERENCE_STUDY
from meshing.settings import LEVEL_RATIO
from npshio.reading.yaml_file import read_yaml
from npshlab import api

# One level under the default: the search is on the very coarse mesh, and the confirmation ends on the coarse one.
REDUCED = {"mesh": [{"refinement": 1 / LEVEL_RATIO}, "coarse"], "flows": [1.0], "report": {"figures": False}}
SMALL = {"duty": {"flow": "60 m3/h", "head": "32 m", "speed": "2900 rpm"}}
DEFAULT = "small-default"
PUMPS: dict[str, dict[str, Any]] = {
    "multistage": {"duty": {"flow": "300 m3/h", "head": "130 m", "speed": "1500 rpm", "stages": 4}},
    "small": SMALL,
    "large": {"duty": {"flow": "1200 m3/h", "head": "50 m", "speed": "1480 rpm"}, "impeller": {"make": "machined"}},
    "reference": {
        key: value for key, value in read_yaml(REFERENCE_STUDY).items() if key not in ("accuracy", "variants")
    },
    DEFAULT: SMALL,
}
ODD_BLADES = ("large",)  # v01 cuts every second blade
METHODS: dict[str, dict[str, Any]] = {
    "search": {},
    "hypercube": {"method": "latin-hypercube"},
    "guesses": {"budget": 5},  # the start and the four first guesses, with which the others begin too
}


def _study(name: str, full: bool) -> dict[str, Any]:
    return PUMPS[name] | ({} if full or name == DEFAULT else REDUCED)


def search(out: Path, name: str, method: str, cores: int, full: bool) -> dict[str, Any]:
    """A pump's searches share a folder, and so the solves of the start. Their results are kept beside it."""
    file = out / f"{name}-{method}.json"
    if not file.exists():
        settings = {"seed": int(method.removeprefix("seed-"))} if method.startswith("seed-") else METHODS[method]
        before = cpu_seconds()
        optimum = api.optimise(_study(name, full) | {"optimise": settings}, out / name, cores=cores, overwrite=True)
        optimum.history.to_csv(file.with_suffix(".csv"), index=False)
        file.write_text(json.dumps(optimum.as_dict() | {"cpu_s": cpu_seconds() - before}, indent=1))
    found = json.loads(file.read_text())
    columns = ("evaluations", "start_npsh3_m", "npsh3_m", "npsh3_error", "gain", "gain_error", "cpu_s")
    return {"pump": name, "by": method} | {key: found.get(key) for key in columns}  # older files have no time


def presets(out: Path, name: str, cores: int, full: bool) -> list[dict[str, Any]]:
    """On the confirmation's finest mesh. They are not held to the limits, which favours them."""
    variants = ["v02", "v03"] if name in ODD_BLADES else ["v01", "v02", "v03"]
    study = PUMPS[name] | {"variants": variants, "mesh": "medium" if full or name == DEFAULT else "coarse"}
    study |= {"flows": [1.0], "solver": PUMPS[name].get("solver", {}) | {"mode": "npsh3"}, "keep": "none"}
    summary = api.run(study | {"report": {"figures": False}}, out / f"{name}-presets", cores=cores).summary
    return [{"pump": name, "by": row.variant, "npsh3_m": row.npsh3_m} for row in summary.itertuples()]


def _record(table: pd.DataFrame) -> None:
    rows = []
    for name, own in table.groupby("pump", sort=False):
        searches, start = own.set_index("by").loc[list(METHODS)], own["start_npsh3_m"].dropna().iloc[0]
        gains = [
            f"{100 * row.gain:.0f} ± {percent(row.gain_error)}" if row.gain > 0 else "none confirmed"
            for row in searches.itertuples()
        ]
        rows.append([name, f"{start:.2f}", *gains, percent(1 - own[~own["by"].isin(METHODS)]["npsh3_m"].min() / start)])
    record(
        "search",
        "python -m benchmarks.inlet_search DIR",
        f"48 designs. `{DEFAULT}` has every default; the others' meshes are one level coarser",
        gains=markdown_table(["Pump", "Start's NPSH3, m", *map(str.capitalize, METHODS), "Best preset"], rows),
        minutes=f"{table.set_index(['pump', 'by']).loc[(DEFAULT, 'search'), 'cpu_s'] / 60:.0f}",
    )


def main(
    out: Path,
    chosen: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PUMP:BY ...]", help="As in small:search, small:seed-1 or small:presets"),
    ] = None,
    cores: int = 1,
    full: Annotated[bool, typer.Option(help="Every pump on the default meshes; give it its own folder.")] = False,
) -> None:
    """Everything goes into `out`, and resumes."""
    rows = []
    for one in chosen or [f"{name}:{by}" for name in PUMPS for by in (*METHODS, "presets")]:
        name, _, by = one.partition(":")
        rows += presets(out, name, cores, full) if by == "presets" else [search(out, name, by, cores, full)]
    table = pd.DataFrame(rows)
    print(table.round(3).to_string(index=False, na_rep=""))
    if not (chosen or full):
        _record(table)


if __name__ == "__main__":
    typer.run(main)
