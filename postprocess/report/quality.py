"""How far the numbers can be trusted, in tables and plain words: convergence, meshes, failures and warnings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from postprocess.report.results import QUANTITIES, Results, is_set
from postprocess.report.table import ReportTable, TableBuilder
from postprocess.report.wording import flow_label, percent, plus_minus

_MOST_LOGS = 12
_LOG_LINES = 30
_BEHAVIOURS = {
    "monotonic": "converges steadily",
    "oscillating": "swings from level to level, so it is not extrapolated",
    "diverging": "does not settle as the mesh is refined, so it is not extrapolated",
    "two levels": "two levels only, so first order is assumed",
    "one level": "one level only",
}


@dataclass(frozen=True)
class Log:
    title: str
    text: str


def convergence_words(results: Results) -> str:
    points = results.points
    if points.empty:
        return "No cavitating point was solved."
    states = points["state"].value_counts()
    outcomes = {
        "steady": "converged",
        "oscillating": "oscillated and were averaged",
        "unconverged": "did not converge",
        "diverged": "diverged",
    }
    counts = ", ".join(f"{states[state]:,} {words}" for state, words in outcomes.items() if state in states)
    imbalance = points.loc[is_set(points["converged"]), "mass_imbalance"].max()
    balance = "" if pd.isna(imbalance) else f" In those used, outflow matches inflow within {100 * imbalance:.2g} %."
    nose = ""
    if on_nose := is_set(points["on_nose_mesh"]).sum():
        nose = (
            f" NPSHi and the {on_nose:,} shortest cavities are from a second mesh, which resolves the suction peak on "
            "the nose; every head and every picture of pressure is the usual mesh's."
        )
    return f"Of {len(points):,} cavitating points, {counts}.{balance}{nose}"


def mesh_words(results: Results) -> str:
    meshes = results.meshes
    passed = meshes[is_set(meshes["passed"])]
    words = f"{len(passed):,} of {len(meshes):,} meshes passed OpenFOAM's checks."
    if not passed.empty:
        words += (
            f" At worst, {percent(passed['share_over_70_deg'].max())} of a mesh's faces are more than 70° from "
            "orthogonal; such faces cost accuracy."
        )
    y_plus = results.summary["y_plus_mean"].dropna()
    if not y_plus.empty:
        means = " to ".join(dict.fromkeys(f"{value:.0f}" for value in (y_plus.min(), y_plus.max())))
        words += f" The mean y+ on the blades, the first cell's distance from the wall in viscous units, is {means}."
        if not (results.warnings["kind"] == "y_plus").any():
            words += " That suits the wall functions."
    return words


def mesh_table(results: Results) -> ReportTable | None:
    table = TableBuilder(results.meshes, results.units)
    table.name("name", "Design")
    table.name("mesh", "Mesh")
    table.number("cells", "Cells", "d")
    table.number("sectors", "Sectors", "d")
    table.number("max_non_orthogonality", "Largest, deg", ".1f", "Non-orthogonality")
    table.number("share_over_70_deg", "Faces over 70°", ".3%", "Non-orthogonality")
    table.number("max_skewness", "Largest skewness", ".2f")
    table.quantity("nose_cell_mm", "Nose cell")
    table.number("y_plus_mean", "Mean", ".0f", "y+ on the blades")
    table.number("y_plus_max", "Largest", ".0f", "y+ on the blades")
    table.cells("Result", results.meshes["status"].replace("ok", "passed"), style="text")
    return table.build()


def grid_table(results: Results) -> ReportTable | None:
    rows, units = results.grid, results.units
    table = TableBuilder(rows, units)
    table.whose()
    names = (units.label(QUANTITIES.get(quantity, quantity), quantity) for quantity in rows["quantity"])
    table.cells("Quantity", names, style="name")
    table.number("levels", "Levels", "d")
    for column, heading in (("finest", "Finest mesh"), ("extrapolated", "Extrapolated")):
        table.cells(heading, map(units.number, rows["quantity"], rows[column]))
    table.share("gci", "Convergence index")
    table.share("error", "Whole error")
    table.number("order", "Order", ".1f")
    table.share("noise", "Remeshing spread")
    table.cells("Behaviour", rows["behaviour"].replace(_BEHAVIOURS), style="text")
    return table.build()


def refinement_table(results: Results) -> ReportTable | None:
    rows = results.refinement
    table = TableBuilder(rows, results.units)
    table.whose()
    table.number("cells", "Cells", "d")
    table.quantity("npsh3_m", "NPSH3", style="key")
    for part, heading in (("npsh3", "In all"), ("grid", "Grid"), ("remeshing", "Remeshing"), ("bracket", "Bracket")):
        table.cells(heading, map(plus_minus, rows[f"{part}_error"]), "Error of NPSH3")
    table.quantity("npshi_m", "NPSHi")
    table.error("npshi_m", "Its error")
    table.quantity("head_m", "Head")
    table.error("head_m", "Its error")
    table.number("cpu_seconds", "CPU, s", ".0f")
    reported = np.where(is_set(rows["primary"]), "reported", "")
    table.cells("Note", np.where(rows["status"] == "ok", reported, rows["status"]), style="text")
    return table.build()


def _failed_cases(results: Results) -> pd.DataFrame:
    """Neither a flow of the pump curves alone nor the end of a tolerance has a row in the summary."""
    limits = results.tolerances
    limits = limits.assign(name=limits["name"] + " (" + limits["tolerance"] + " " + limits["deviation"] + ")")
    cases = pd.concat([results.summary, results.curves, limits]).drop_duplicates(["name", "case"])
    return cases[cases["status"] != "ok"]


def failure_table(results: Results) -> ReportTable | None:
    rows = _failed_cases(results)
    table = TableBuilder(rows, results.units)
    table.whose(results.parameters)
    table.cells("Reason", rows["status"], style="text")
    return table.build()


def failure_logs(results: Results) -> list[Log]:
    """The first few, which is enough to see what went wrong; the stored run has them all."""
    failed = _failed_cases(results)
    logs = []
    for _, row in failed[failed["log"] != ""].head(_MOST_LOGS).iterrows():
        lines = results.runs[row["run"]].log(row["case"]).splitlines()[-_LOG_LINES:]
        logs.append(Log(f"{row['name']}, {flow_label(row['flow_ratio'])}, {row['mesh']}", "\n".join(lines)))
    return logs
