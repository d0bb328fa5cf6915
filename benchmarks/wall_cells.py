"""How far NPSHi and NPSH3 move with the wall cells: `python -m benchmarks.wall_cells DIR`."""

from pathlib import Path
from typing import Any

import pandas as pd
import typer
import yaml

from benchmarks.evidence import markdown_table, percent, record
from benchmarks.reference_pump import STUDY
from npshlab import api

_REFERENCE = {key: value for key, value in yaml.safe_load(STUDY.read_bytes()).items() if key != "accuracy"}
_ORDINARY = {"duty": {"flow": "200 m3/h", "head": "32 m", "speed": "1480 rpm"}}
PUMPS: dict[str, dict[str, Any]] = {
    "200 m³/h, 32 m, investment-cast": _ORDINARY | {"impeller": {"make": "investment-cast"}},
    "The same, sand-cast": _ORDINARY | {"impeller": {"make": "sand-cast"}},
    "420 m³/h, 310 m, 165 °C": {
        "duty": {"flow": "420 m3/h", "head": "310 m", "speed": "2980 rpm", "shaft": "through"},
        "impeller": {"make": "investment-cast"},
        "liquid": {"temperature": "165 degC"},
        "leakage": {"clearance": "0.5 mm"},
    },
    "The reference `base`": _REFERENCE | {"variants": ["base"]},
    "The reference `v03`": _REFERENCE | {"variants": ["v03"]},
}
MESHES: dict[str, dict[str, float]] = {
    "Default": {},
    "`wall_cell: 0.25`": {"wall_cell": 0.25},
    "`nose_wall_cell: 1`": {"nose_wall_cell": 1},
    "`nose_wall_cell: 0.03125`": {"nose_wall_cell": 1 / 32},
}


def _beside_default(values: pd.Series) -> list[str]:
    default, *others = values
    changes = (percent(value / default - 1, 1, signed=True) if pd.notna(value) else "none" for value in others)
    return [f"{default:.2f}", *changes]


def main(out: Path, cores: int = 1) -> None:
    """The runs go into `out`, and resume."""
    shared = {"mesh": list(MESHES.values()), "keep": "none", "report": {"figures": False}}
    summaries = {
        name: api.run(pump | shared, out / str(number), cores=cores, quiet=True).summary
        for number, (name, pump) in enumerate(PUMPS.items())
    }
    tables = {
        value.lower(): markdown_table(
            [f"{value}, m", *MESHES],
            [(name, *_beside_default(summary[f"{value.lower()}_m"])) for name, summary in summaries.items()],
        )
        for value in ("NPSHi", "NPSH3")
    }
    record("wall_cells", "python -m benchmarks.wall_cells DIR", "Whole curves on the coarse level", **tables)


if __name__ == "__main__":
    typer.run(main)
