"""The manual's tables of keys and columns, from the settings' own descriptions and the stored run's."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel

from benchmarks.evidence import markdown_table
from impeller.casing.settings import CasingSettings
from impeller.importers.settings import CurveFiles
from impeller.leakage import LeakageSettings
from installation.pipework.pipes.settings import PipeSettings
from installation.pipework.settings import Installation
from installation.well.settings import WellPumpSettings, WellSettings
from meshing.settings import MeshSettings
from npshio.settings.model import Settings
from npshlab.study.accuracy import AccuracySettings
from npshlab.study.model import Study
from npshlab.study.optimise_settings import LimitSettings, OptimiseSettings
from npshlab.study.solver_settings import ClusterSettings, StudySolverSettings
from npshlab.study.sweep_settings import SweepSettings
from postprocess.service import ErosionSettings
from postprocess.settings import CompareSettings
from postprocess.stored.meanings import sections

SECTIONS: dict[str, type[BaseModel]] = {
    "accuracy": AccuracySettings,
    "casing": CasingSettings,
    "cluster": ClusterSettings,
    "compare": CompareSettings,
    "curve_files": CurveFiles,
    "erosion": ErosionSettings,
    "leakage": LeakageSettings,
    "limits": LimitSettings,
    "mesh": MeshSettings,
    "optimise": OptimiseSettings,
    "solver": StudySolverSettings,
    "sweep": SweepSettings,
}
OTHERS: dict[str, type[BaseModel]] = {
    "study": Study,
    "plant": Installation,
    "pipe": PipeSettings,
    "well": WellSettings,
    "well_pump": WellPumpSettings,
}


def key_tables() -> dict[str, list[str]]:
    titles = {name: f"Under `{name}`" for name in SECTIONS} | dict.fromkeys(OTHERS, "Key")
    return {
        f"keys.{name}": markdown_table([titles[name], "Default", "Meaning"], _rows(model, nests=name in OTHERS))
        for name, model in (SECTIONS | OTHERS).items()
    }


def column_tables() -> dict[str, list[str]]:
    return {
        f"columns.{section}": markdown_table(
            ["Column", "Meaning"], [(", ".join(f"`{name}`" for name in names), text) for names, text in rows.items()]
        )
        for section, rows in sections().items()
    }


def _rows(model: type[BaseModel], prefix: str = "", *, nests: bool = False) -> Iterator[tuple[str, str, str]]:
    """A key without a description is a section, whose keys follow if the table `nests`, or is explained beside it."""
    schema = model.model_json_schema()
    for (key, field), own in zip(schema["properties"].items(), model.model_fields.values(), strict=True):
        if own.description:
            default = "required" if own.is_required() else _default(field.get("default"))
            yield f"`{prefix}{key}`", default, own.description + ("" if nests or prefix else _limits(field))
        elif nests:
            for inner in (own.annotation, *get_args(own.annotation)):
                if isinstance(inner, type) and issubclass(inner, Settings):
                    yield from _rows(inner, f"{key}.")


def _limits(field: dict[str, Any]) -> str:
    """Of a plain number."""
    return f". From {field['minimum']:g} to {field['maximum']:g}" if {"minimum", "maximum"} <= set(field) else ""


def _default(value: Any) -> str:
    """
    >>> [_default(value) for value in (None, {}, 0.005, True, ["npsh3"], "1.44e+08 s", "600 s")]
    ['', '', '0.005', 'true', 'npsh3', '40000 h', '10 min']
    """
    if isinstance(value, str) and value.partition(" ")[2] == "s":
        minutes = float(value.removesuffix(" s")) / 60
        return f"{minutes / 60:g} h" if minutes >= 60 else f"{minutes:g} min"
    if isinstance(value, list | dict):
        is_section = isinstance(value, dict) and not all(isinstance(one, float) for one in value.values())
        return "" if is_section else ", ".join(map(_default, value))
    if isinstance(value, str) and value.endswith(" m") and float(value[:-2]) < 0.01:
        return f"{float(value[:-2]) * 1000:g} mm"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
