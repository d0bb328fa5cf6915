"""Our wheels, mirrored, moved and read back from STEP and STL: `python -m benchmarks.cad_round_trip DIR`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks.evidence import cpu_seconds
from impeller.cad.solids import wheel_solid, write_stl
from impeller.geometry import build_impeller
from impeller.importers.cad.cad_import import read_cad
from impeller.importers.cad.settings import CadFile
from npshio.reading.yaml_file import read_yaml
from npshio.settings.model import validate
from npshlab import api
from npshlab.study.model import Study

_QUICK = read_yaml(Path(__file__).parents[1] / "config" / "quick.yaml")
_SMALL = {"flow": "100 m3/h", "head": "40 m", "speed": "2900 rpm"}
WHEELS: dict[str, dict[str, Any]] = {
    "reference": {"duty": _QUICK["duty"], "impeller": _QUICK["impeller"]},
    "narrow": {"duty": {"flow": "30 m3/h", "head": "48 m", "speed": "2900 rpm"}},
    "wide": {"duty": {"flow": "600 m3/h", "head": "19 m", "speed": "1450 rpm"}},
    "splitters": {"duty": _SMALL, "impeller": {"blades": 4}, "variants": {"split": {"splitter": {"length": 0.6}}}},
    "open": {"duty": _SMALL, "impeller": {"tip_gap": "0.4 mm"}},
}
SOLVE = {"mesh": "coarse", "solver": {"mode": "npsh3"}, "keep": "none", "report": {"figures": False}}


def main(out: Path, wheel: Annotated[list[str] | None, typer.Option()] = None, cores: int = 1) -> None:
    """The runs go into `out`, and resume."""
    for name in wheel or WHEELS:
        keys, folder = WHEELS[name], out.resolve() / name
        files = _export(validate(Study, keys, name), folder)
        drawn = api.run(keys | SOLVE, folder / "drawn", cores=cores, overwrite=True, quiet=True).summary.iloc[0]
        print(f"{name}: head {drawn['head_m']:.2f} m, NPSH3 {drawn['npsh3_m']:.3f} m", flush=True)
        for cad in files:
            start = cpu_seconds()
            found = read_cad(cad).comparison
            seconds = cpu_seconds() - start
            impeller = {"cad": cad.model_dump(mode="json"), "tip_gap": keys.get("impeller", {}).get("tip_gap")}
            study = {"duty": keys["duty"], "impeller": impeller} | SOLVE
            back = api.run(study, folder / cad.file.suffix[1:], cores=cores, overwrite=True, quiet=True).summary.iloc[0]
            head, npsh3 = (back[column] / drawn[column] - 1 for column in ("head_m", "npsh3_m"))
            print(
                f"  {cad.file.name}: head {head:+.2%}, NPSH3 {npsh3:+.1%}; blade within {1e3 * found.blade.metres:.2f} "
                f"mm, nose {1e3 * found.nose.metres:.2f} mm; read in {seconds:.1f} CPU s",
                flush=True,
            )


def _export(study: Study, folder: Path) -> list[CadFile]:
    impeller = build_impeller(study.duty, study.liquid.properties(), study.impeller, *study.variants.values())
    solid = wheel_solid(impeller, 0.8 * impeller.hub_diameter)
    solid = solid.mirror("XZ").rotate((0, 0, 0), (1, 2, 0.5), 71).translate((300, -120, 55))
    folder.mkdir(parents=True, exist_ok=True)
    solid.exportStep(str(folder / "wheel.step"))
    write_stl(solid, folder / "wheel.stl", impeller.outlet_diameter)
    return [CadFile(file=folder / "wheel.step"), CadFile(file=folder / "wheel.stl", unit="mm")]


if __name__ == "__main__":
    typer.run(main)
