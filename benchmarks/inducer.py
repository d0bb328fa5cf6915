"""Inducers against theory, a measurement and the wheel alone. `python -m benchmarks.inducer --help` lists them."""

import math
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from benchmarks.evidence import cpu_seconds, markdown_table, percent, record
from impeller.duty import Duty
from impeller.geometry import ImpellerDesign
from impeller.inducer.helix import draw_helix
from impeller.inducer.settings import InducerSettings
from impeller.inducer.sizing import size_inducer
from impeller.liquid import LiquidSettings
from impeller.models.inducer import npsh_thin_cascade
from impeller.settings import ImpellerSettings
from impeller.variants import Variant
from meshing.passage import build_mesh
from meshing.settings import MeshSettings
from npshio.constants import GRAVITY
from npshlab import api
from postprocess.criteria import read_criteria
from solvers.foam.openfoam import run_tool
from solvers.results import Solution
from solvers.settings import Conditions, SolverSettings
from solvers.sweep.next_point import PointPlanner
from solvers.sweep.solve import Sweep
from solvers.sweep.starts import tried_points

TIP, SPEED = 0.15, 3000.0  # m and rpm; Thor's own size is not known
TIP_SPEED = math.pi * TIP * SPEED / 60
THOR_DROP = 0.1
CHOKED_DROP = 0.3  # a cavity at the nose costs a tenth of the head well before the row chokes
FIRST_TAU, BRACKET = 0.05, 0.04
THICKNESSES = (0.016, 0.008, 0.004)  # of the diameter
FLOWS = [0.6, 0.8, 1.0, 1.2, 1.4]
# NASA SP-8052, table I. The head coefficient is g H / u^2, and tau = 2 g NPSH / u^2 at a tenth's loss of head.
THOR = {"blades": 4, "hub_ratio": 0.31, "inlet_angle": math.radians(14.15), "sweep": 0.0}
THOR_FLOW_COEFFICIENT, THOR_HEAD_COEFFICIENT, THOR_TAU = 0.116, 0.075, 0.042
THOR_HEIGHT = (1 - THOR["hub_ratio"]) * TIP / 2
THOR_UNKNOWNS: dict[str, dict[str, float]] = {
    "thin, tight": {"solidity": 2.5, "thickness": 0.01 * TIP, "tip_gap": 0.005 * THOR_HEIGHT},
    "usual": {"solidity": 2.5, "thickness": 0.015 * TIP, "tip_gap": 0.02 * THOR_HEIGHT},
    "thick, short, loose": {"solidity": 2.0, "thickness": 0.025 * TIP, "tip_gap": 0.03 * THOR_HEIGHT},
}
PUMPS = (
    {"flow": "100 m3/h", "head": "50 m", "speed": "2950 rpm"},
    {"flow": "30 m3/h", "head": "45 m", "speed": "2900 rpm"},
    {"flow": "500 m3/h", "head": "30 m", "speed": "1480 rpm"},
)

app = typer.Typer(add_completion=False, help=__doc__)


@app.command()
def thin_helix(refinement: float = 1.0) -> None:
    """A shrouded helix of constant lead approaches the choked cascade as its blades grow thin."""
    angle, flow_coefficient, hub_ratio = math.radians(14), 0.16, 0.7
    mean = math.sqrt((1 + hub_ratio**2) / 2)
    theory = 2 * GRAVITY * (npsh_thin_cascade(flow_coefficient, mean, math.atan(math.tan(angle) / mean)) or math.nan)
    rows = []
    for share in THICKNESSES:
        keys = {"hub_ratio": hub_ratio, "inlet_angle": angle, "sweep": 0.0, "tip_gap": 0.0, "thickness": share * TIP}
        _, tau = _solve_alone(flow_coefficient, keys, refinement, CHOKED_DROP)
        rows.append((percent(share, 1), f"{tau:.4f}", f"{tau / theory:.2f}"))
    record(
        "thin_helix",
        "python -m benchmarks.inducer thin-helix",
        f"A shrouded helix of 14 deg at a flow coefficient of 0.16 and a hub ratio of 0.7; refinement {refinement:g}",
        theory=f"{theory:.4f}",
        table=markdown_table(["Thickness / diameter", "τ at a 30 % drop", "Over the theory"], rows),
    )


@app.command()
def thor(refinement: float = 1.0) -> None:
    """An inducer like Thor's, over what is not known of it."""
    solved = {
        name: _solve_alone(THOR_FLOW_COEFFICIENT, THOR | keys, refinement, THOR_DROP)
        for name, keys in THOR_UNKNOWNS.items()
    }
    rows = [
        (
            f"{keys['solidity']:g}",
            percent(keys["thickness"] / TIP, 1),
            percent(keys["tip_gap"] / THOR_HEIGHT, 1),
            f"{head:.2f}",
            f"{tau:.3f}",
        )
        for keys, (head, tau) in zip(THOR_UNKNOWNS.values(), solved.values(), strict=True)
    ]
    rows.append(("Measured", "", "", f"{THOR_HEAD_COEFFICIENT}", f"{THOR_TAU}"))
    record(
        "thor",
        "python -m benchmarks.inducer thor",
        f"A helix with the angle, hub, blades and flow of Thor's in NASA SP-8052, table I; refinement {refinement:g}",
        table=markdown_table(["Solidity", "Thickness / diameter", "Gap / height", "gH / u²", "τ at 10 %"], rows),
    )


@app.command()
def pumps(out: Path = Path("results/inducers"), cores: int = 1) -> None:
    """`inducer: true` lowers the NPSH3 of three ordinary pumps by 40 % or more, each in under 3 CPU minutes."""
    rows = []
    for number, duty in enumerate(PUMPS, start=1):
        began = cpu_seconds()
        row = _solve_stage(duty, [1.0], out / str(number), cores).iloc[0]
        npsh = (row.npsh3_without_inducer_m, row.npsh3_m, row.npsh_thin_cascade_m, row.npsh_brumfield_m)
        name, seconds = ", ".join(duty.values()).replace("m3", "m³"), cpu_seconds() - began
        rows.append((name, *(f"{value:.2f}" for value in npsh), percent(row.inducer_gain), f"{seconds:.0f}"))
    headings = ["Duty", "NPSH3 without, m", "With", "Thin plates", "Brumfield", "Gain", "CPU s"]
    record(
        "inducer_pumps",
        "python -m benchmarks.inducer pumps",
        "Ideal wheels on the coarse mesh, in the mode npsh3. The time is the whole run's, with and without",
        table=markdown_table(headings, rows),
    )


@app.command()
def flows(out: Path = Path("results/inducer-flows"), cores: int = 1) -> None:
    """The first pump's NPSH3 with and without its inducer, and the flows between which it helps."""
    stage = _solve_stage(PUMPS[0], FLOWS, out, cores).sort_values("flow_ratio")
    columns = {"NPSH3 without, m": "npsh3_without_inducer_m", "With": "npsh3_m", "Inducer's head, m": "inducer_head_m"}
    rows = [(title, *(f"{value:.2f}" for value in stage[column])) for title, column in columns.items()]
    record(
        "inducer_flows",
        "python -m benchmarks.inducer flows",
        "The first of the three pumps, on the coarse mesh in the mode npsh3",
        table=markdown_table(["Flow / design flow", *(f"{flow:g}" for flow in FLOWS)], rows),
        helps_to=f"{stage['inducer_helps_to'].max():.2f}",
    )


def _solve_stage(duty: dict[str, str], flows: list[float], folder: Path, cores: int) -> pd.DataFrame:
    study = {"duty": duty, "inducer": True, "flows": flows, "solver": {"mode": "npsh3"}, "report": {"figures": False}}
    return api.run(study, folder, cores=cores, quiet=True, overwrite=True).summary.query("variant == 'base'")


def _solve_alone(flow_coefficient: float, keys: dict[str, Any], refinement: float, drop: float) -> tuple[float, float]:
    """The head coefficient, and tau at this loss of head."""
    water = LiquidSettings().properties()
    flow = flow_coefficient * TIP_SPEED * math.pi / 4 * TIP**2 * (1 - keys["hub_ratio"] ** 2)
    duty = Duty(flow=flow, head=0.1 * TIP_SPEED**2 / GRAVITY, speed=SPEED)
    blank = draw_helix(size_inducer(duty, InducerSettings(tip_diameter=TIP, **keys), TIP, 0.0))
    row = ImpellerDesign(duty, water, ImpellerSettings(eye_coefficient=6), blank).build(Variant())
    properties = {name: value for name, value in vars(water).items() if name in Conditions.model_fields}
    conditions = Conditions(flow=flow, angular_speed=duty.angular_speed, **properties)
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "mesh"
        if not (report := build_mesh(row, MeshSettings(refinement=refinement), mesh, run_tool)).passed:
            raise SystemExit(report.reason)
        settings = SolverSettings(mode="npsh3", head_drop=drop)
        with closing(Sweep(mesh, conditions, settings, Path(folder) / "solve")) as sweep:
            solution = _home_in(sweep, drop)
    head, reading = solution.reference.head or math.nan, read_criteria(solution, None).npshx
    print(f"{report.cells:,} cells; {reading.reason or f'bracketed to {reading.uncertainty:.1%}'}", flush=True)
    return GRAVITY * head / TIP_SPEED**2, 2 * GRAVITY * (reading.npsh or math.nan) / TIP_SPEED**2


def _home_in(sweep: Sweep, drop: float) -> Solution:
    """Without the search for NPSH3 that a study would make first: an inducer alone only creeps through 3 %."""
    solution = sweep.start()
    if not (solution.reference.head and solution.npsh_lowest_pressure):
        return solution
    guess = FIRST_TAU * TIP_SPEED**2 / (2 * GRAVITY)
    planner = PointPlanner(
        solution.reference.head, solution.npsh_lowest_pressure, guess, None, BRACKET, chosen_drop=drop
    )
    step = planner.next_for_npsh3([])
    while step:
        solution = sweep.add_point(solution, *step)
        point = solution.points[-1]
        print(f"  NPSH {point.npsh} m, head {point.head} of {solution.reference.head} m, {point.state}", flush=True)
        step = planner.next_for_chosen_drop(tried_points(solution))
    return solution


if __name__ == "__main__":
    app()
