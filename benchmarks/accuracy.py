"""Does the error that `accuracy` states hold? Seeded cases against limits extrapolated from other, finer meshes."""

import json
import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
import yaml

from benchmarks.design_duties import duty_at
from benchmarks.evidence import markdown_table, percent, record
from benchmarks.reference_pump import STUDY
from npshlab import api

FIRST_SEED, CASES = 201, 12
DRAWN_CASES = 4  # the fewest that are recorded as drawn, where one takes 20 CPU minutes
AIM = 0.9  # of the cases, in which each interval must hold
FLOWS = ((0.5, 0.8), (0.95, 1.05), (1.05, 1.2))  # the seeds take these in turn
QUANTITIES = {"head": "m", "npsh3": "m", "npshi": "m", "cavity_at_site": "mm"}
TITLES = {"head": "Head", "npsh3": "NPSH3", "npshi": "NPSHi", "cavity_at_site": "Cavity at the site"}
_SITE_SUCTION_SPEED = 130  # gives a site about twice the usual NPSH3


def drawn_case(seed: int) -> dict[str, Any]:
    """Even seeds are sized wheels. Odd ones change the reference blade, whose curves mostly creep."""
    random = np.random.default_rng(seed)
    if seed % 2 == 0:
        duty = duty_at(70 * 3 ** random.random(), 20 * 50 ** random.random(), float(random.choice([1480, 2950])))
        study: dict[str, Any] = {
            "duty": {
                "flow": f"{duty.flow * 3600:.0f} m3/h",
                "head": f"{duty.head:.1f} m",
                "speed": f"{duty.speed:g} rpm",
                "npsh_allowed": f"{(duty.speed * math.sqrt(duty.flow) / _SITE_SUCTION_SPEED) ** (4 / 3):.1f} m",
            },
            "impeller": {"make": str(random.choice(["ideal", "machined", "sand-cast"]))},
            "variants": [str(random.choice(["base", "v02", "v03"]))],
        }
    else:
        study = yaml.safe_load(STUDY.read_text())
        del study["accuracy"]
        study["impeller"]["thickness"] = f"{random.uniform(3.5, 5.5):.1f} mm"
        study["impeller"]["inlet_angle"]["shroud"] = f"{random.uniform(14, 19):.1f} deg"
        study["variants"] = [str(random.choice(["base", "v01", "v02"]))]
    flows = {"flows": [round(random.uniform(*FLOWS[seed % len(FLOWS)]), 2)], "curve_flows": []}
    return study | flows | {"compare": [], "keep": "none", "report": {"figures": False}}


def extrapolate(scales: Sequence[float], values: Sequence[float]) -> float:
    """The limit f of the fit f + a / scale^p with the least squares, for p from 1 to 2; NaN for under three values.

    Finer meshes weigh more. Unlike the estimator on test, it always gives a limit.

    >>> round(extrapolate([1, 2, 4, 8], [10 + 3 / scale**1.5 for scale in (1, 2, 4, 8)]), 6)
    10.0
    """
    is_known = np.isfinite(values)
    if is_known.sum() < 3:
        return math.nan
    x, y = np.asarray(scales, float)[is_known], np.asarray(values, float)[is_known]
    fits = [np.polyfit(x**-order, y, 1, w=np.sqrt(x), full=True)[:2] for order in np.linspace(1, 2, 21)]
    return float(min(fits, key=lambda fit: fit[1].sum())[0][1])


@dataclass(frozen=True)
class Check:
    finest: str
    scales: Sequence[float]
    mode: str
    method: str
    cores: int

    @property
    def names(self) -> list[str]:
        return list(QUANTITIES)[: None if self.mode == "curve" else 2]

    def of_case(self, seed: int, folder: Path) -> dict[str, Any]:
        """A value, an error or a limit that is missing counts as a miss."""
        study = drawn_case(seed)
        study["solver"] = study.get("solver", {}) | {"mode": self.mode}
        accuracy = {"npsh3": "3 %", "finest": self.finest} | ({"npshi": "10 %"} if self.mode == "curve" else {})
        answer = self._summary(study | {"accuracy": accuracy, "mesh": {"method": self.method}}, folder / f"{seed}")
        meshes = [{"method": self.method, "refinement": scale, "variation": 1} for scale in self.scales]
        series = self._summary(study | {"mesh": meshes}, folder / f"{seed}-series")
        row = {"seed": seed, "flow": study["flows"][0], "mesh": answer.mesh.iloc[0]}
        for name in self.names:
            column = f"{name}_{QUANTITIES[name]}"
            row[name] = _judged(answer.iloc[0], name, extrapolate(self.scales, series[column].tolist()))
            row[name]["series"] = series[column].round(4).tolist()
        return row

    def _summary(self, study: dict[str, Any], folder: Path) -> pd.DataFrame:
        return api.run(study, folder, cores=self.cores, quiet=True, overwrite=True).summary


def _judged(answer: pd.Series, name: str, limit: float) -> dict[str, Any]:
    unit = QUANTITIES[name]
    value, error = answer[f"{name}_{unit}"], answer[f"{name}_error"]
    low, high = (
        answer.get(f"{name}_{end}_{unit}", value * (1 + way * error)) for end, way in (("low", -1), ("high", 1))
    )
    figures = {"value": value, "error": error, "limit": limit, "missed_by": limit / value - 1 if value else math.nan}
    return {key: round(float(figure), 4) for key, figure in figures.items()} | {
        "holds": bool(low <= max(limit, 0) <= high)
    }


def main(
    first: int = FIRST_SEED,
    cases: int = CASES,
    finest: Annotated[str, typer.Option(help="Of the study on test: coarse, medium or fine")] = "medium",
    scales: Annotated[str, typer.Option(help="The refinements of the meshes that give the limit")] = "1,1.45,2.1",
    mode: Annotated[str, typer.Option(help="curve, or npsh3 to leave out NPSHi and the cavity")] = "curve",
    method: Annotated[str, typer.Option(help="passage or as-drawn")] = "passage",
    cores: int = 1,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="Keep the runs here, to go on from them")] = None,
) -> None:
    """One line of JSON for each case, and the totals. The exit code is 1 if an interval holds in under 9 of 10."""
    check, rows = Check(finest, [float(scale) for scale in scales.split(",")], mode, method, cores), []
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(first, first + cases):
            rows.append(check.of_case(seed, out or Path(scratch)))
            print(json.dumps(rows[-1]), flush=True)
    held = {name: sum(row[name]["holds"] for row in rows) for name in check.names}
    table = []
    for name, count in held.items():
        error, miss = (pd.Series([row[name][key] for row in rows]).abs().median() for key in ("error", "missed_by"))
        table.append((TITLES[name], f"{count} of {cases}", percent(error, 1), percent(miss, 1)))
    shown = markdown_table(["Value", "Interval holds", "Median error stated", "Median error found"], table)
    if (mode, method) == ("npsh3", "as-drawn") and cases >= DRAWN_CASES:
        record(
            "accuracy_drawn",
            f"python -m benchmarks.accuracy --method as-drawn --mode npsh3 --first {first} --cases {cases} -o DIR",
            f"{cases} more seeded cases",
            table=shown,
        )
    elif cases < CASES or (mode, method) != ("curve", "passage"):
        print(*shown, sep="\n")
    else:
        record(
            "accuracy",
            "python -m benchmarks.accuracy -o DIR",
            f"{cases} seeded cases, a third of them at part load, on meshes up to {finest}. The limit is extrapolated "
            f"from meshes of another pattern, at the scales {scales.replace(',', ', ')}",
            table=shown,
        )
    raise typer.Exit(min(held.values()) < AIM * cases)


if __name__ == "__main__":
    typer.run(main)
