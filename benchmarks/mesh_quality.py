"""Quality and cost of the reference pump's meshes, as Markdown tables. Exits with 1 if a mesh misses its aim."""

import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import typer

from benchmarks.reference_pump import reference_case
from impeller.variants import PRESETS
from meshing.report import MeshReport
from meshing.settings import LEVELS, MeshSettings

MOST_OVER_70 = 0.001
REFINEMENTS = (1.0, 2.25, 3.85)

app = typer.Typer(add_completion=False, help=__doc__)


@app.command()
def levels() -> None:
    """Every variant at every level."""
    _print_heading("Variant", "Level", "Cells", "Non-orthogonality: max, mean", "Over 70°", "Skewness", "Nose, mm")
    worst = 0.0
    for variant in PRESETS:
        for level in LEVELS:
            mesh = _mesh(variant, MeshSettings.model_validate({"level": level}))
            angles = f"{mesh.max_non_orthogonality:.0f}°, {mesh.mean_non_orthogonality:.0f}°"
            figures = f"{mesh.fraction_over_70:.3%}", f"{mesh.max_skewness:.1f}", f"{1000 * mesh.nose_cell_size:.2f}"
            _print_row(variant, level, f"{mesh.cells:,}", angles, *figures)
            worst = max(worst, mesh.fraction_over_70)
    raise typer.Exit(int(worst >= MOST_OVER_70))


@app.command()
def cost() -> None:
    """Time and memory up to a million cells, with imports and checkMesh."""
    _print_heading("Refinement", "Cells", "CPU, s", "Memory, MB")
    for refinement in REFINEMENTS:
        # Peak memory is kept per process, so each mesh gets a new one.
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            _print_row(*process.submit(_measure_cost, refinement).result())


def _measure_cost(refinement: float) -> list[str]:
    mesh = _mesh("base", MeshSettings(refinement=refinement))
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    seconds = sum(usage.ru_utime + usage.ru_stime for usage in usages)
    megabytes = max(usage.ru_maxrss for usage in usages) / 1024
    return [f"{refinement:g}", f"{mesh.cells:,}", f"{seconds:.0f}", f"{megabytes:.0f}"]


def _mesh(variant: str, settings: MeshSettings) -> MeshReport:
    with tempfile.TemporaryDirectory() as folder:
        return MeshReport.load(reference_case(Path(folder), variant, settings).mesh_folder)


def _print_heading(*names: str) -> None:
    _print_row(*names)
    print("|" + "---|" * len(names))


def _print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    app()
