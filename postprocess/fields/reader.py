"""The fields of each solved point of an OpenFOAM case."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyvista as pv

VAPOUR = "alpha.vapour"
_FIELDS = ("p", "U", VAPOUR)
_PATCHES = ("inlet", "outlet", "blade", "hub", "shroud")


@dataclass(frozen=True)
class Snapshot:
    """Cell and face values: `p` is absolute pressure over the liquid's density, and `U` the absolute velocity."""

    cells: pv.UnstructuredGrid
    patches: dict[str, pv.PolyData]

    @property
    def inlet_radii(self) -> tuple[float, float]:
        radii = np.hypot(*self.patches["inlet"].points[:, :2].T)
        return float(radii.min()), float(radii.max())

    @property
    def sectors(self) -> int:
        """How many copies of the mesh make up the wheel."""
        hub, eye = self.inlet_radii
        return round(np.pi * (eye**2 - hub**2) / self.patches["inlet"].area)


class CaseReader:
    def __init__(self, case: Path) -> None:
        self._reader = pv.OpenFOAMReader(case / "case.foam")
        self._reader.cell_to_point_creation = False
        self._reader.disable_all_patch_arrays()
        for name in self._reader.patch_array_names:
            if name == "internalMesh" or name.removeprefix("patch/") in _PATCHES:
                self._reader.enable_patch_array(name)

    def snapshot(self, number: int) -> Snapshot | None:
        """None if the point's fields were not kept."""
        if number not in self._reader.time_values:
            return None
        self._reader.set_active_time_value(float(number))
        self._reader.disable_all_cell_arrays()
        for name in set(_FIELDS) & set(self._reader.cell_array_names):
            self._reader.enable_cell_array(name)
        blocks = self._reader.read()
        return Snapshot(blocks["internalMesh"], {name: blocks["boundary"][name] for name in _PATCHES})


def values(data: pv.DataSet, name: str) -> np.ndarray:
    return np.asarray(data.cell_data[name], dtype=float)


def vapour_fraction(data: pv.DataSet) -> np.ndarray:
    """A single-phase solution need not have the field."""
    return values(data, VAPOUR) if VAPOUR in data.cell_data else np.zeros(data.n_cells)
