"""Wheels meshed as drawn: `python -m benchmarks.as_drawn routes DIR`, and `... studies DIR STUDY...`."""

import resource
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from benchmarks.evidence import cpu_seconds, markdown_table, percent, record
from npshio.errors import InputError, InternalError
from npshlab import api

WHEELS: dict[str, dict[str, Any]] = {
    "large": {"duty": {"flow": "300 m3/h", "head": "32.5 m", "speed": "1480 rpm"}},
    "cast": {"duty": {"flow": "60 m3/h", "head": "32 m", "speed": "2900 rpm"}, "impeller": {"make": "sand-cast"}},
    "open": {"duty": {"flow": "100 m3/h", "head": "40 m", "speed": "2900 rpm"}, "impeller": {"tip_gap": "0.4 mm"}},
}
SOLVE = {"solver": {"mode": "npsh3"}, "keep": "none", "report": {"figures": False}}
app = typer.Typer()


@app.command()
def routes(out: Path) -> None:
    """Our own wheels by both routes, on the coarse level."""
    rows = []
    for name, wheel in WHEELS.items():
        passage, drawn = (
            _run(wheel | SOLVE | {"mesh": {"method": method}}, out / f"{name}-{method}", cores=1)
            for method in ("passage", "as-drawn")
        )
        if passage is None or drawn is None:
            raise typer.Exit(1)
        changes = (percent(drawn[column] / passage[column] - 1, 1, signed=True) for column in ("head_m", "npsh3_m"))
        costs = f"{drawn['cells']:,}", f"{drawn['seconds']:.0f}", f"{passage['seconds']:.0f}"
        rows.append((f"{name.capitalize()}, {wheel['duty']['flow'].replace('3/', '³/')}", *changes, *costs))
    record(
        "as_drawn",
        "python -m benchmarks.as_drawn routes DIR",
        "Sized wheels at their design flow, on the coarse level and one core; times are those of whole runs.",
        routes=markdown_table(["Wheel", "Head", "NPSH3", "Cells", "CPU s", "CPU s as a passage"], rows),
        memory=f"{_peak_gb():.1f} GB",
    )


@app.command()
def studies(out: Path, files: list[Path], cores: int = 1) -> None:
    """Each study's route, result and cost."""
    solved = [_run(file, out / f"{file.parent.name}-{file.stem}", cores) for file in files]
    print(f"{sum(row is not None and pd.notna(row['npsh3_m']) for row in solved)} of {len(files)} have an NPSH3")


def _run(study: Path | dict[str, Any], folder: Path, cores: int) -> pd.Series | None:
    start = cpu_seconds()
    try:
        run = api.run(study, folder, cores=cores, overwrite=True, quiet=True)
    except (InputError, InternalError) as error:
        print(f"{folder.name}: refused: {error}", flush=True)
        return None
    row, mesh = run.summary.iloc[0], run.meshes.iloc[0]
    seconds = cpu_seconds() - start
    print(
        f"{folder.name}: {mesh['method']}, {mesh['cells']} cells, head {row['head_m']:.4g} m, NPSH3 "
        f"{row['npsh3_m']:.4g} m, {seconds:.0f} CPU s, at most {_peak_gb():.1f} GB so far; {row['status']}",
        flush=True,
    )
    return pd.Series({**row, "cells": mesh["cells"], "seconds": seconds})


def _peak_gb() -> float:
    """Of the largest process so far."""
    return max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) / 1e6


if __name__ == "__main__":
    app()
