"""The validation cases, a line each: `./run validate`."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import backends, ercoftac_measured
from benchmarks.cascade import CASCADES, compare_cascade
from benchmarks.foil import ANGLES, CavityComparison, compare_cavities, plot_cavities
from benchmarks.hemisphere import solve_hemisphere
from benchmarks.hemisphere_measured import SIGMAS, TapComparison, measured_taps, plot_matches
from benchmarks.propeller import mesh_propeller
from benchmarks.propeller_measured import compare_series, compare_variations
from benchmarks.propeller_pictures import plot_blade, plot_breakdown
from benchmarks.propeller_tables import read_series
from benchmarks.verdicts import Line, read_record, record_table, update_record
from meshing.settings import MeshSettings
from npshio.errors import InputError
from npshio.reading.yaml_file import read_yaml
from npshio.settings.model import validate
from solvers.settings import SolverSettings

DEFAULT_TABLES = Path(__file__).resolve().parents[2] / "shared" / "validation"


class ValidationCase(StrEnum):
    HEMISPHERE = "hemisphere"
    CASCADE = "cascade"
    ERCOFTAC = "ercoftac"
    PROPELLER = "propeller"
    FOIL = "foil"
    BACKENDS = "backends"


WITH_TRANSIENT = (ValidationCase.FOIL, ValidationCase.BACKENDS)
WITH_VARIATIONS = (ValidationCase.ERCOFTAC, ValidationCase.PROPELLER)
TABLES = {
    ValidationCase.HEMISPHERE: "hemispherical-head",
    ValidationCase.ERCOFTAC: "ercoftac-pump",
    ValidationCase.PROPELLER: "pptc-propeller",
}
METHODS = {
    ValidationCase.HEMISPHERE: "A wedge round a cylinder with a hemispherical nose, against Rouse and McNown's taps",
    ValidationCase.CASCADE: "One passage of frictionless flat plates on three meshes, against the exact choked flow",
    ValidationCase.ERCOFTAC: "One passage with its tip gap, against Ubaldi's traverse and casing pressures",
    ValidationCase.PROPELLER: "One blade meshed as drawn against SVA's thrust and torque",
}


def check_hemisphere(tables: Path | None, work: Path, out: Path, settings: SolverSettings) -> Iterator[Line]:
    matches = []
    for wall in solve_hemisphere(work / "hemisphere", SIGMAS, settings):
        matches.append(
            TapComparison(wall, measured_taps(tables and tables / TABLES[ValidationCase.HEMISPHERE], wall.sigma))
        )
        yield matches[-1].line
    plot_matches(matches, out / "hemisphere")


def check_cascades(work: Path, settings: SolverSettings) -> Iterator[Line]:
    for number, cascade in enumerate(CASCADES):
        yield compare_cascade(work / f"cascade-{number}", cascade, settings).line


def check_propeller(
    tables: Path | None, work: Path, out: Path, settings: SolverSettings, mesh_settings: MeshSettings, vary: bool
) -> Iterator[Line]:
    assert tables
    folder, comparisons = tables / TABLES[ValidationCase.PROPELLER], []
    all_series = read_series(folder)
    mesh = mesh_propeller(folder, mesh_settings, work / "propeller")
    for series in all_series:
        name = f"propeller-J{series.advance:.3f}"
        found = compare_series(work / "propeller", work / name, series, settings)
        comparisons.append(found)
        yield found.line
        plot_blade(mesh, found.wetted, found.points[len(series.sigmas) - 1], out / name)
    plot_breakdown(comparisons, out / "propeller")
    if vary:
        yield from compare_variations(folder, work, max(all_series, key=lambda series: series.losses[-1]), settings)


def check_foil(work: Path, out: Path) -> Iterator[Line]:
    rows: list[list[CavityComparison]] = []
    for angle in ANGLES:
        rows.append([])
        for comparison in compare_cavities(work / f"foil-{angle:g}", angle):
            rows[-1].append(comparison)
            yield comparison.line
    plot_cavities(rows, out / "foil")


def check_ercoftac(tables: Path | None, work: Path, out: Path, variations: bool) -> Iterator[Line]:
    folder = tables and tables / TABLES[ValidationCase.ERCOFTAC]
    matches = []
    for match in ercoftac_measured.solve_matches(work / "ercoftac", folder, variations):
        matches.append(match)
        # Only the stated operating point is held to the aim. The others show what a miss may be due to.
        yield match.line if len(matches) == 1 else Line(str(match), is_sound=None, cells=match.line.cells)
    ercoftac_measured.plot_matches(matches[:2], folder, out / "ercoftac")


def check_backends(work: Path, out: Path) -> Iterator[Line]:
    agreements = []
    for agreement in backends.compare_backends(work / "backends"):
        agreements.append(agreement)
        yield agreement.line
    backends.plot_backends(agreements, out / "backends")


def cases_to_run(tables: Path | None, only: list[ValidationCase] | None, transient: bool) -> list[ValidationCase]:
    """The propeller has no key figures to fall back on, so without its tables it runs only to say so."""
    cases = list(dict.fromkeys(only or [case for case in ValidationCase if transient or case not in WITH_TRANSIENT]))
    propeller = TABLES[ValidationCase.PROPELLER]
    if ValidationCase.PROPELLER in cases and not (tables and (tables / propeller).is_dir()):
        if only:
            raise InputError(f"The propeller needs a FOLDER that holds {propeller}/: see docs/validation.md.")
        print(f"The propeller is left out: it needs a folder that holds {propeller}/.", file=sys.stderr)
        cases.remove(ValidationCase.PROPELLER)
    needed = [TABLES[case] for case in cases if case in TABLES]
    if tables is None:
        print("No folder of measured tables was given: checking the key figures only.", file=sys.stderr)
    elif lacking := [f"{name}/" for name in needed if not (tables / name).is_dir()]:
        raise InputError(f"{tables} must hold {' and '.join(lacking)}, or choose with --only: see docs/validation.md.")
    return cases


def main(
    folder: Annotated[Path | None, typer.Argument(help="Measured tables; ../shared/validation if it exists")] = None,
    out: Annotated[Path, typer.Option("--out", "-o", help="For the plots")] = Path("results/validation"),
    transient: Annotated[bool, typer.Option(help="Also compare the back ends on foil and pump; slow")] = False,
    variations: Annotated[
        bool, typer.Option(help="Also vary the impeller's and the propeller's meshes and flows")
    ] = False,
    solver: Annotated[Path | None, typer.Option(help="YAML solver settings for head, cascade and propeller")] = None,
    only: Annotated[list[ValidationCase] | None, typer.Option(help="Run this case alone; may be repeated")] = None,
    mesh: Annotated[Path | None, typer.Option(help="YAML mesh settings for the propeller, to refine it")] = None,
    record: Annotated[bool, typer.Option(help="Hold later runs to these errors, and fill the manual")] = False,
) -> None:
    """Check the solver against measurements and exact theory. The exit code is 1 if a case is worse than on record."""
    tables = folder or (DEFAULT_TABLES if DEFAULT_TABLES.is_dir() else None)
    cases = cases_to_run(tables, only, transient)
    if record and (solver or mesh):
        raise InputError("The record is that of the default settings: leave out --record, or --solver and --mesh.")
    settings = validate(SolverSettings, read_yaml(solver), solver) if solver else SolverSettings()
    mesh_settings = validate(MeshSettings, read_yaml(mesh), mesh) if mesh else MeshSettings()
    work = Path(tempfile.mkdtemp(prefix="npshlab-validate-"))
    checks = {
        ValidationCase.HEMISPHERE: check_hemisphere(tables, work, out, settings),
        ValidationCase.CASCADE: check_cascades(work, settings),
        ValidationCase.ERCOFTAC: check_ercoftac(tables, work, out, variations),
        ValidationCase.PROPELLER: check_propeller(tables, work, out, settings, mesh_settings, variations),
        ValidationCase.FOIL: check_foil(work, out),
        ValidationCase.BACKENDS: check_backends(work, out),
    }
    recorded, failed = read_record(), False
    lines: list[Line] = []
    try:
        for case in cases:
            first = len(lines)
            try:
                for line in checks[case]:
                    lines.append(line)
                    print(line.marked(recorded), flush=True)
                if record and tables and case in METHODS and (variations or case not in WITH_VARIATIONS):
                    record_table(case, METHODS[case], lines[first:])
            except RuntimeError as error:
                failed = True
                print(f"FAIL {case}: {error}", flush=True)
    finally:
        if not failed:  # a failure's message names a log in it
            shutil.rmtree(work, ignore_errors=True)
    if record:
        update_record(lines)
        recorded = read_record()
    raise typer.Exit(1 if failed or any(line.is_worse(recorded) for line in lines) else 0)


if __name__ == "__main__":
    try:
        typer.run(main)
    except (InputError, RuntimeError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
