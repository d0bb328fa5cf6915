"""Record the reference study's figures from its stored run: `python -m benchmarks.reference_study DIR_OR_ZIP`."""

from pathlib import Path

import pandas as pd
import typer

from benchmarks.evidence import markdown_table, percent, record
from benchmarks.screening import pairs_in_order, solved_designs
from postprocess.stored.run import StoredRun

TITLES = {"v01": "v01, alternate blades cut", "v02": "v02, swept", "v03": "v03, sickle"}


def _cell(value: float, digits: int, error: float | None = None) -> str:
    text = f"{value:.{digits}f}" if pd.notna(value) else ""
    return f"{text} ± {percent(error)}" if error is not None and pd.notna(error) else text


def main(stored: Path) -> None:
    run = StoredRun.open(stored)
    published = run.comparison.set_index(["variant", "flow_ratio", "quantity"])["outside"]
    rows = []
    for variant, flows in run.summary.groupby("variant", sort=False):
        for place, (_, row) in enumerate(flows.iterrows()):
            npshi, npsh3 = (published[variant, row.flow_ratio, name] for name in ("npshi_m", "npsh3_m"))
            rows.append(
                (
                    "" if place else TITLES.get(str(variant), variant),
                    f"{row.flow_ratio:.1f}",
                    row.mesh,
                    _cell(row.head_m, 1),
                    f"{_cell(row.npshi_m, 1, row.npshi_error)} ({npshi:.1f})",
                    f"{_cell(row.npsh3_m, 2)} ({npsh3:.2f})",
                    " to ".join(filter(None, (_cell(row.npsh3_low_m, 2), _cell(row.npsh3_high_m, 2)))),
                    _cell(row.npsh_breakdown_m, 2),
                )
            )
    pairs = [is_alike for _, flow in solved_designs(run).groupby("flow_ratio") for is_alike in pairs_in_order(flow)]
    record(
        "reference",
        "python -m benchmarks.reference_study examples/reference-resolved.zip",
        "config/reference.yaml",
        table=markdown_table(["Variant", "Q/Qd", "Mesh", "Head", "NPSHi", "NPSH3", "Its interval", "Breakdown"], rows),
        minutes=f"{run.refinement['cpu_seconds'].sum() / 60:.0f}",
        screening=f"{sum(pairs)} of {len(pairs)}",
    )


if __name__ == "__main__":
    typer.run(main)
