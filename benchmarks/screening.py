"""How well the screening figure ranks a stored run's designs: `python -m benchmarks.screening DIR_OR_ZIP`."""

import sys
from itertools import combinations
from pathlib import Path

import pandas as pd
import typer

from npshio.errors import InputError
from postprocess.stored.run import StoredRun


def solved_designs(run: StoredRun) -> pd.DataFrame:
    return run.summary[run.summary.primary.fillna(False)].dropna(subset=["npsh3_m", "screening_depression_m"])


def pairs_in_order(rows: pd.DataFrame) -> list[bool]:
    """For each two designs, whether screening orders them as NPSH3 does."""
    pairs = combinations(rows.itertuples(), 2)
    return [(a.npsh3_m < b.npsh3_m) == (a.screening_depression_m < b.screening_depression_m) for a, b in pairs]


def main(run: Path) -> None:
    """Compare the order by `screening_depression_m` with the order by NPSH3, at each flow."""
    solved = solved_designs(StoredRun.open(run))
    if solved.empty:
        raise InputError(f"{run}: no design has an NPSH3 to compare with; run it with the mode npsh3 or curve")
    for flow, rows in solved.groupby("flow_ratio"):
        pairs = pairs_in_order(rows)
        best = int((rows.screening_depression_m <= rows.screening_depression_m[rows.npsh3_m.idxmin()]).sum())
        ratios = rows.screening_depression_m / rows.npsh3_m
        print(
            f"{flow:g} Qd, {len(rows)} designs: {sum(pairs)} of {len(pairs)} pairs in the same order; screening puts "
            f"the best design in place {best}; its figure is {ratios.min():.2f} to {ratios.max():.2f} times NPSH3"
        )


if __name__ == "__main__":
    try:
        typer.run(main)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
