"""A mesh's size and quality, as `api.export` returns them. The stages after it read its `Domain` instead."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

from meshing.wall_cells import RESOLVED
from npshio.writing import write_whole

REPORT_FILE = "mesh.json"
NOSE_FOLDER = "nose"  # within a mesh's folder, for its nose mesh; and within a solve's, for what is solved on that


class MeshReport(BaseModel):
    """Lengths are in metres and angles in degrees, as checkMesh prints them."""

    model_config = ConfigDict(frozen=True)

    cells: int
    sectors: int  # meshed sectors that make up the wheel
    inlet_area: float  # of the sector
    slot_area: float = 0.0  # of the sector; only a mesh for leakage has a slot
    eye_radius: float
    outlet_radius: float  # of the impeller, not of the outlet patch
    radial_inflow: bool = False
    tip_gap: float = 0.0  # the mean along the blade; with one, the patch `shroud` is a casing that stands still
    max_non_orthogonality: float
    mean_non_orthogonality: float
    max_skewness: float
    fraction_over_70: float  # of the faces between cells, by non-orthogonality
    hexahedra_fraction: float
    nose_cell_size: float  # along the surface, median over the span
    wall_cell_height: float  # on the blades, median
    nose_wall_cell: float | None = None  # of a passage: round its leading edges, over a coarse mesh's usual wall cell
    method: Literal["passage", "as-drawn"] = "passage"
    fallback: str = ""  # why the passage's mesh was given up
    distance_from_blades: float | None = None  # as drawn: that 99 % of the points on the blades keep from the mesh
    passed: bool
    reason: str = ""  # why the mesh did not pass, and what to change

    @property
    def resolves_nose(self) -> bool:
        """The limit allows for the coarsest refinement."""
        return self.nose_wall_cell is not None and self.nose_wall_cell < 2 * RESOLVED

    def save(self, folder: Path) -> None:
        write_whole(folder / REPORT_FILE, self.model_dump_json(indent=1).encode())

    @classmethod
    def load(cls, folder: Path) -> "MeshReport":
        return cls.model_validate_json((folder / REPORT_FILE).read_bytes())
