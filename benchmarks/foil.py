"""Cavities on a foil, from short to over half the chord: the steady solver's mean against the transient back end's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyvista
from numpy.typing import NDArray

from benchmarks.foil_mesh import CHORD, THICKNESS, foil_mesh, foil_point
from benchmarks.plane import tunnel_physics
from benchmarks.verdicts import Deviation, Line
from npshio.pages.export import save_figure
from npshio.pages.style import COLOURS, new_figure, styled
from postprocess.cavity import CavityGauge, is_rough_length
from solvers.case.flow_case import FlowCase, Start
from solvers.foam.files import cells_beside, read_cells
from solvers.results import State
from solvers.settings import Convergence, SolverSettings
from solvers.steady.case import SteadyCase
from solvers.transient.case import TransientCase
from solvers.transient.numerics import Stepping

ANGLES = (4.0, 5.0, 6.0)
SIGMAS = (1.4, 1.2, 0.9, 0.6, 0.4)
SPEED = 12.0
AIM = 0.15
TURN = 3 * CHORD / SPEED  # stands for an impeller's turn, in which the flow passes about three blade lengths
STEPPING = Stepping(steps_per_turn=110)  # a collapsing cavity blows up at the impeller's 60
_PATIENCE = Convergence(max_iterations=6000)  # a cavity that sheds clouds is slow to give a mean
STEADY = SolverSettings(convergence=_PATIENCE)
SAME_MODEL = SolverSettings(cavitation="schnerr-sauer", convergence=_PATIENCE)
TRANSIENT = SolverSettings(backend="transient", convergence=_PATIENCE)


@dataclass(frozen=True)
class FoilCavity:
    """Lengths are in chords, and measured as on a blade."""

    angle: float
    sigma: float
    state: State
    distance: NDArray[np.float64]  # of the suction side's faces from the nose, rising
    vapour: NDArray[np.float64]  # the mean fraction on them
    margin: NDArray[np.float64]  # the mean pressure on them, above the vapour pressure, over the dynamic pressure

    @property
    def length(self) -> float:
        return self._gauge(self.vapour)

    @property
    def reach(self) -> float:
        return self._gauge.reach(self.margin)

    @property
    def marked(self) -> bool:
        """Whether a pump's result would say of this cavity that its length is rough."""
        return is_rough_length(self.state, self.length, 1.0, self.reach)

    @property
    def _gauge(self) -> CavityGauge:
        return CavityGauge.along(self.distance)


@dataclass(frozen=True)
class CavityComparison:
    steady: FoilCavity
    same_model: FoilCavity  # steady too, but with the transient back end's model of mass transfer
    transient: FoilCavity

    def deviation(self, cavity: FoilCavity) -> float:
        """Of where the pressure recovers, which is what taps measure. Only our eddies spread vapour beyond it."""
        return cavity.reach / self.transient.reach - 1

    @property
    def line(self) -> Line:
        """It has no verdict where the two models of mass transfer differ, and not the back ends."""
        if self.steady.marked:
            return Line(str(self))
        if "unconverged" in (self.steady.state, self.transient.state):
            return Line(str(self), is_sound=False)
        own, same_model = self.deviation(self.steady), self.deviation(self.same_model)
        if abs(own) > AIM >= abs(same_model) and self.same_model.state != "unconverged":
            return Line(str(self), is_sound=None)
        name = f"foil at {self.steady.angle:g} deg, sigma {self.steady.sigma}, length"
        return Line(str(self), (Deviation(name, own, AIM),))

    def __str__(self) -> str:
        steady, transient = self.steady, self.transient
        return (
            f"foil at {steady.angle:g} deg, sigma {steady.sigma}: vapour pressure over {steady.reach:.3f} of the chord "
            f"({steady.state}) against the transient {transient.reach:.3f} ({transient.state}), "
            f"{self.deviation(steady):+.0%}{', marked as rough' if steady.marked else ''}; "
            f"{self.deviation(self.same_model):+.0%} with Schnerr-Sauer; "
            f"vapour over {steady.length:.2f} against {transient.length:.2f}"
        )


def solve_foil(folder: Path, angle: float, sigmas: Sequence[float], settings: SolverSettings) -> Iterator[FoilCavity]:
    """Each cavitation number in turn, which is that of the outlet's pressure."""
    mesh = foil_mesh(angle)
    physics = tunnel_physics(mesh.domain, SPEED, CHORD, width=CHORD * (THICKNESS + np.sin(np.radians(angle))))
    mesh.write(folder)
    shared = (folder, physics, settings, folder / "log.solver")
    case: FlowCase = SteadyCase(*shared, controls_outlet=False)
    if settings.backend == "transient":
        case = TransientCase(*shared, period=TURN, stepping=STEPPING)
    case.prepare()
    distance, wall = _distances_from_nose(folder, angle), cells_beside(folder, "suction")
    order = np.argsort(distance)
    for number, sigma in enumerate(sigmas, start=1):
        outcome = case.solve(number, Start(number - 1), physics.vapour_pressure + sigma * SPEED**2 / 2)
        if outcome.status.state == "diverged":
            raise RuntimeError(f"The foil diverged at {angle:g} deg and sigma {sigma}; see {case.log}")
        vapour, pressure = (read_cells(folder / str(number) / name, wall)[order] for name in ("alpha.vapour", "p"))
        margin = (pressure - physics.vapour_pressure) / (SPEED**2 / 2)
        yield FoilCavity(angle, sigma, outcome.status.state, distance[order], vapour, margin)


def _distances_from_nose(folder: Path, angle: float) -> NDArray[np.float64]:
    centres = pyvista.OpenFOAMReader(folder / "case.foam").read()["boundary"]["suction"].cell_centers().points
    return np.linalg.norm(centres[:, :2] - foil_point(0, 1, angle), axis=1) / CHORD


def compare_cavities(folder: Path, angle: float, sigmas: Sequence[float] = SIGMAS) -> Iterator[CavityComparison]:
    ways = {"steady": STEADY, "same-model": SAME_MODEL, "transient": TRANSIENT}
    solved = [solve_foil(folder / name, angle, sigmas, settings) for name, settings in ways.items()]
    for cavities in zip(*solved, strict=True):
        yield CavityComparison(*cavities)


@styled()
def plot_cavities(rows: Sequence[Sequence[CavityComparison]], stem: Path) -> None:
    """A row of panels for each angle."""
    size = (2.1 * len(rows[0]), 1.9 * len(rows) + 0.4)
    figure, axes = new_figure(len(rows), len(rows[0]), size=size, sharex=True, sharey=True)
    for panels, row in zip(axes, rows, strict=True):
        for panel, comparison in zip(panels, row, strict=True):
            steady = comparison.steady
            backends = {"Steady": steady, "Transient": comparison.transient}
            for (name, cavity), colour in zip(backends.items(), COLOURS, strict=False):
                panel.plot(cavity.distance, cavity.vapour, color=colour, label=f"{name}: vapour fraction")
                panel.plot(cavity.distance, cavity.margin, "--", color=colour, linewidth=1, label=f"{name}: Cp + sigma")
            title = f"{steady.angle:g}°, sigma {steady.sigma}{', marked' if steady.marked else ''}"
            panel.set(title=title, xlim=(0, 1), ylim=(-0.05, 1.1))
    for panel in axes[-1]:
        panel.set_xlabel("Distance / chord")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    save_figure(figure, stem, formats=("png",))
