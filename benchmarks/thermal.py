"""NPSH3 of a small pump in water from 20 to 180 °C, and what the cooling costs: `python -m benchmarks.thermal DIR`."""

from pathlib import Path

import typer

from benchmarks.evidence import markdown_table, percent, record
from impeller.liquid import water
from impeller.models.thermal import stepanoff_credit
from npshlab import api
from solvers.results import Solution

TEMPERATURES = (20, 60, 100, 120, 140, 160, 180)  # °C
STUDY = {
    "duty": {"flow": "60 m3/h", "head": "32 m", "speed": "2900 rpm"},
    "impeller": {"make": "sand-cast"},
    "keep": "none",
    "report": {"figures": False},
    "sweep": {
        "parameters": {"liquid.temperature": [f"{each} degC" for each in TEMPERATURES], "solver.thermal": [False, True]}
    },
}


def solver_seconds(solution: Solution | None) -> float:
    return solution.cpu_seconds if solution else 0.0


def cost_ratios(run: Path) -> list[tuple[float, float]]:
    """Of a thermal case over the plain one, by rising temperature: its own solve, and with that without heat."""
    solutions = [Solution.load(file.parent) for file in run.glob("work/solves/*/solution.json")]
    solutions.sort(key=lambda solution: (solution.conditions.vapour_pressure, solution.settings.thermal))
    seconds = [
        (solver_seconds(plain), solver_seconds(thermal), solver_seconds(thermal.isothermal))
        for plain, thermal in zip(solutions[::2], solutions[1::2], strict=True)
    ]
    return [(own / plain, (own + second) / plain) for plain, own, second in seconds]


def main(out: Path, cores: int = 1) -> None:
    """The run goes into `out`, and resumes."""
    summary = api.run(STUDY, out, cores=cores, prune=True, quiet=True).summary
    plain, thermal = (
        summary[summary["thermal"] == is_thermal].sort_values("liquid.temperature [degC]")
        for is_thermal in (False, True)
    )
    costs = cost_ratios(out)
    bounds = ["≤ " * ("upper bound of" in warnings and "NPSH3" in warnings) for warnings in thermal["warnings"]]
    rows = [
        ["NPSH3 without heat, m", *(f"{npsh:.2f}" for npsh in plain["npsh3_m"])],
        ["With heat, m", *(f"{bound}{npsh:.2f}" for bound, npsh in zip(bounds, thermal["npsh3_m"], strict=True))],
        ["Credit, m", *(f"{credit:z.2f}" for credit in thermal["thermal_credit_m"])],
        ["Stepanoff's, uncapped", *(f"{stepanoff_credit(water(273.15 + each)):.2f}" for each in TEMPERATURES)],
        ["Cost over a plain solve", *(f"{own:.2f}" for own, _ in costs)],
        ["With the second solve, without heat", *(f"{whole:.2f}" for _, whole in costs)],
    ]
    record(
        "thermal",
        "python -m benchmarks.thermal DIR",
        "Whole curves of a sand-cast pump of 60 m³/h, 32 m and 2,900 rpm on the coarse mesh. The cost is the solver's "
        "CPU time",
        trend=markdown_table(["Water, °C", *map(str, TEMPERATURES)], rows),
        cold_change=percent(thermal["npsh3_m"].iloc[0] / plain["npsh3_m"].iloc[0] - 1, 2, signed=True),
    )


if __name__ == "__main__":
    typer.run(main)
