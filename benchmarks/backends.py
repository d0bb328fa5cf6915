"""NPSH3 of the reference pump from both back ends: `python -m benchmarks.backends -o FOLDER`."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Annotated

import typer

from benchmarks.reference_pump import PumpCase, reference_case
from benchmarks.stock_sweep import SweepLevels
from benchmarks.verdicts import Deviation, Line
from npshio.pages.export import save_figure
from npshio.pages.style import MUTED, new_figure, series_style, styled
from postprocess.criteria import Criteria, read_criteria
from solvers.results import Solution
from solvers.sweep.head_curve import NPSH3_DROP, HeadCurve
from solvers.sweep.solve import Sweep

FLOWS = (1.0, 1.2, 0.5)
AIM = 0.07
LOWEST_FLOW_WITH_AIM = 1.0  # at part load the steady solution is the doubtful one


@dataclass(frozen=True)
class Agreement:
    flow: float  # as a multiple of the design flow
    steady: Solution
    transient: Solution

    @property
    def deviation(self) -> float | None:
        """Of the steady NPSH3 from the transient one."""
        steady, transient = _criteria(self.steady).npsh3.npsh, _criteria(self.transient).npsh3.npsh
        return steady / transient - 1 if steady and transient else None

    @property
    def passed(self) -> bool | None:
        if self.flow < LOWEST_FLOW_WITH_AIM:
            return None
        return self.deviation is not None and abs(self.deviation) <= AIM

    @property
    def line(self) -> Line:
        if self.passed is None or self.deviation is None:
            return Line(str(self), is_sound=self.passed)
        return Line(str(self), (Deviation(f"back ends at {self.flow:.1f} Qd, NPSH3", self.deviation, AIM),))

    def __str__(self) -> str:
        apart = "" if self.deviation is None else f", {self.deviation:+.1%}"
        found = f"steady {_npsh3_text(self.steady)}, transient {_npsh3_text(self.transient)}"
        return f"NPSH3 at {self.flow:.1f} Qd: {found}{apart}"


def compare_backends(folder: Path, flows: Sequence[float] = FLOWS) -> Iterator[Agreement]:
    """The base impeller on the coarse mesh, each back end with its defaults. It resumes from what `folder` holds."""
    for flow in flows:
        case = reference_case(folder, flow=flow)
        steady = _find_npsh3(case, "steady", folder / f"steady-{flow:g}", first_level=None)
        # Transient points are dear, so their search begins where the steady one ended.
        first_level = SweepLevels.around(steady).at(0) if _criteria(steady).npsh3.npsh else None
        yield Agreement(flow, steady, _find_npsh3(case, "transient", folder / f"transient-{flow:g}", first_level))


@styled()
def plot_backends(agreements: Sequence[Agreement], stem: Path) -> None:
    """Write `stem.png`."""
    figure, axes = new_figure(1, len(agreements), size=(3.1 * len(agreements), 3.5), sharey=True)
    for panel, agreement in zip(axes[0], sorted(agreements, key=lambda agreement: agreement.flow), strict=True):
        for index, solution in enumerate((agreement.steady, agreement.transient)):
            curve = HeadCurve.of(solution)
            label = f"{solution.settings.backend}: {_npsh3_label(solution)}"
            shares = [100 * (1 - point.drop) for point in curve]
            panel.plot([point.npsh for point in curve], shares, label=label, **series_style(index))
        panel.axhline(100 * (1 - NPSH3_DROP), color=MUTED, linestyle="--", linewidth=0.8)
        panel.set(title=f"{agreement.flow:.1f} Qd", xlabel="NPSH, m")
        panel.legend()
    axes[0, 0].set_ylabel("Head, % of its own without cavitation")
    save_figure(figure, stem, formats=("png",))


def _find_npsh3(case: PumpCase, backend: str, folder: Path, first_level: float | None) -> Solution:
    settings = case.settings.model_copy(update={"backend": backend, "mode": "npsh3"})
    sweep = Sweep(case.mesh_folder, case.conditions, settings, folder / case.mesh_folder.name, case.inception)
    solution = sweep.resume() or sweep.start()
    if first_level is not None and solution.reference.converged and not solution.points:
        solution = sweep.add_point(solution, first_level)
    while (step := sweep.next_step(solution)) is not None:
        solution = sweep.add_point(solution, *step)
    return solution


def _criteria(solution: Solution) -> Criteria:
    return read_criteria(solution, inception_length=None)


def _npsh3_text(solution: Solution) -> str:
    criteria = _criteria(solution)
    if not criteria.npsh3.npsh:
        return f"none ({criteria.status})"
    cavity = fmean(point.cavity_length or 0.0 for point in criteria.npsh3.bracket)
    return f"{criteria.npsh3.npsh:.2f} m (cavity {1000 * cavity:.0f} mm, head {solution.reference.head:.2f} m)"


def _npsh3_label(solution: Solution) -> str:
    """Without a tight bracket, say what the converged points do show."""
    if npsh3 := _criteria(solution).npsh3.npsh:
        return f"{npsh3:.2f} m"
    if not (curve := HeadCurve.of(solution)):
        return "no NPSH3"
    if found := curve.crossing(NPSH3_DROP):
        return f"{found.below.npsh:.2f} to {found.above.npsh:.2f} m"
    return f"above {curve.points[0].npsh:.2f} m" if curve.points[0].drop >= NPSH3_DROP else "no NPSH3"


def main(out: Annotated[Path, typer.Option("--out", "-o", help="For the cases and backends.png")]) -> None:
    """Compare the two back ends' NPSH3. The exit code is 1 if they differ by more than the aim."""
    agreements = []
    for agreement in compare_backends(out):
        print(agreement, flush=True)
        agreements.append(agreement)
    plot_backends(agreements, out / "backends")
    raise typer.Exit(1 if any(agreement.passed is False for agreement in agreements) else 0)


if __name__ == "__main__":
    try:
        typer.run(main)
    except (RuntimeError, OSError) as error:
        sys.exit(str(error))
