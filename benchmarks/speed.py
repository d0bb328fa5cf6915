"""CPU time of the stock transient solver against ours, on one mesh: `./run benchmark`. The last line is JSON."""

import json
import math
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from benchmarks.evidence import cpu_seconds, markdown_table, record
from benchmarks.reference_pump import PumpCase, reference_case
from benchmarks.stock_settings import USUAL, describe, fastest, trials
from benchmarks.stock_sweep import StockSweep, SweepLevels, interpolated_npsh3, steady_sweep
from npshio.pages.export import save_figure
from npshio.pages.style import COLOURS, MUTED, new_figure, series_style, styled
from solvers.build import steady_solver
from solvers.results import Solution
from solvers.sweep.head_curve import NPSH3_DROP, HeadCurve
from solvers.sweep.solve import Sweep
from solvers.sweep.starts import nominal_npsh
from solvers.transient.numerics import Stepping
from solvers.transient.stock_probe import stock_solver

CURVE = (5.0, 3.0, 1.8, 1.1, 0.6, 0.3, -0.1, -0.4)  # from inception to breakdown; see `Levels.at`


@dataclass
class TimedSweep:
    """A sweep with all that it has cost: its start without cavitation, its Python and every program that it ran."""

    label: str
    sweep: Sweep
    cpu_seconds: float = 0.0

    def start(self) -> None:
        with self._timed():
            self.solution: Solution = self.sweep.start()
        if not self.solution.reference.converged:
            raise RuntimeError(f"{self.label}: the cavitation-free point did not converge.")

    def add_point(self, level: float, start_level: float | None = None) -> None:
        with self._timed():
            self.solution = self.sweep.add_point(self.solution, level, start_level)
        point = self.solution.points[-1]
        figures = "" if point.npsh is None else f"NPSH {point.npsh:5.2f} m, head {point.head:.2f} m, "
        print(
            f"{self.label:16} {figures}{point.state}, {point.iterations} steps, {point.cpu_seconds:.1f} s", flush=True
        )

    def forgive_failures(self) -> None:
        """Charge a point that ran to its limit unconverged no more than the median converged one."""
        usual = statistics.median(point.cpu_seconds for point in self.solution.points if point.converged)
        failed = [point for point in self.solution.points if not point.converged]
        self.cpu_seconds -= sum(max(point.cpu_seconds - usual, 0) for point in failed)

    @contextmanager
    def _timed(self) -> Iterator[None]:
        before = cpu_seconds()
        yield
        self.cpu_seconds += cpu_seconds() - before


def time_npsh3(case: PumpCase, folder: Path) -> TimedSweep:
    quick = TimedSweep("ours, NPSH3 only", steady_sweep(case, folder / "npsh3"))
    quick.start()
    while (step := quick.sweep.next_step(quick.solution)) is not None:
        quick.add_point(step.nominal, step.start)
    return quick


def time_curves(case: PumpCase, levels: SweepLevels, stepping: Stepping, folder: Path) -> tuple[TimedSweep, TimedSweep]:
    """The two solvers take turns, so that whatever else loads the machine slows them alike."""
    ours = TimedSweep(f"ours, {len(CURVE)} points", steady_sweep(case, folder / "curve"))
    stock = TimedSweep(f"stock, {len(CURVE)} points", StockSweep(case, folder / "stock", stepping, steady_starts=False))
    for timed in (ours, stock):
        timed.start()
    for offset in CURVE:
        ours.add_point(levels.at(offset))
        # Ours may land beside the level that it was asked for, so the stock solver is sent where it did.
        stock.add_point(nominal_npsh(ours.solution.points[-1].outlet_pressure, stock.solution))
    stock.forgive_failures()
    return ours, stock


def search_stepping(case: PumpCase, levels: SweepLevels, folder: Path) -> Stepping:
    done = []
    for trial in trials(case, levels, folder / "search"):
        done.append(trial)
        error = trial.error(done[0])
        found = "no NPSH3" if error is None else f"NPSH3 {trial.npsh3:.3f} m ({error:+.1%})"
        print(f"{describe(trial.stepping)}: {found}, {trial.turns} turns, {trial.cpu_seconds:.0f} s", flush=True)
    return fastest(done).stepping


def summarise(stock: TimedSweep, ours: TimedSweep, quick: TimedSweep) -> dict[str, float | None]:
    return {
        "speedup_curve": stock.cpu_seconds / ours.cpu_seconds,
        "speedup_npsh3": stock.cpu_seconds / quick.cpu_seconds,
        "npsh3_m": interpolated_npsh3(quick.solution),
        "npsh3_curve_m": interpolated_npsh3(ours.solution),
        "npsh3_stock_m": interpolated_npsh3(stock.solution),
        "cpu_stock_s": stock.cpu_seconds,
        "cpu_curve_s": ours.cpu_seconds,
        "cpu_npsh3_s": quick.cpu_seconds,
        "unconverged": sum(not point.converged for timed in (ours, quick) for point in timed.solution.points),
        "unconverged_stock": sum(not point.converged for point in stock.solution.points),
    }


def record_speed(case: PumpCase, stepping: Stepping, stock: TimedSweep, ours: TimedSweep, quick: TimedSweep) -> None:
    rows = [
        (
            timed.label[0].upper() + timed.label[1:],
            f"{timed.cpu_seconds:.1f} s",
            f"{stock.cpu_seconds / timed.cpu_seconds:.0f}",
            f"{interpolated_npsh3(timed.solution) or math.nan:.2f} m",
            sum(not point.converged for point in timed.solution.points),
        )
        for timed in (stock, ours, quick)
    ]
    record(
        "speed",
        "./run benchmark",
        f"The reference base blade at design flow, on {case.cells:,} cells. Both solvers take the same outlet "
        "pressures in turn, to the same limits, and each time includes the cavitation-free start",
        stock_settings=describe(stepping),
        curve=rows[1][2],
        npsh3=rows[2][2],
        table=markdown_table(["Sweep", "CPU time", "Speed-up", "NPSH3", "Unconverged points"], rows),
    )


@styled()
def plot_speed(stock: TimedSweep, ours: TimedSweep, quick: TimedSweep, stem: Path) -> None:
    figure, axes = new_figure(1, 2, size=(9, 3.4))
    times, curves = axes[0]
    for index, timed in ((1, stock), (0, ours), (2, quick)):
        faster = "" if timed is stock else f", {stock.cpu_seconds / timed.cpu_seconds:.1f} times less"
        bar = times.barh(timed.label, timed.cpu_seconds, height=0.55, color=COLOURS[index])
        times.bar_label(bar, [f"{timed.cpu_seconds:.0f} s{faster}"], padding=4)
        curve = HeadCurve.of(timed.solution)
        shares = [100 * (1 - point.drop) for point in curve]
        curves.plot([point.npsh for point in curve], shares, label=timed.label, **series_style(index))
    times.invert_yaxis()
    times.grid(False, axis="y")
    times.set(title="Cost", xlabel="CPU time, s", xlim=(0, 1.15 * stock.cpu_seconds))
    curves.axhline(100 * (1 - NPSH3_DROP), color=MUTED, linestyle="--", linewidth=0.8)
    curves.set(title="Answer", xlabel="NPSH, m", ylabel="Head, % of its own without cavitation", xlim=(0, None))
    curves.legend(loc="lower right")
    save_figure(figure, stem, formats=("png",))


def benchmark(
    search: Annotated[bool, typer.Option(help="First search again for the stock solver's fastest settings")] = False,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="Keep the cases and speed.png here")] = None,
) -> None:
    """Time the stock transient solver against ours, on the reference pump's coarse mesh at the design flow."""
    for build in (steady_solver, stock_solver):  # building them is no part of the race
        build()
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch)
        case = reference_case(folder)
        quick = time_npsh3(case, folder)
        levels = SweepLevels.around(quick.solution)
        stepping = search_stepping(case, levels, folder) if search else USUAL
        print(f"{case.cells} cells. Stock settings: {describe(stepping)}", flush=True)
        ours, stock = time_curves(case, levels, stepping, folder)
    if out:
        plot_speed(stock, ours, quick, out / "speed")
    figures = summarise(stock, ours, quick)
    record_speed(case, stepping, stock, ours, quick)
    print(json.dumps({name: value and round(value, 3) for name, value in figures.items()}))


if __name__ == "__main__":
    try:
        typer.run(benchmark)
    except (RuntimeError, OSError) as error:
        sys.exit(str(error))
