"""The files in which the meshing stage describes a mesh, and what is read of them here."""

from pathlib import Path

from pydantic import BaseModel

BLADE_FACES_FILE = "blade_faces.npz"


class MeshQuality(BaseModel):
    cells: int
    sectors: int
    max_non_orthogonality: float
    max_skewness: float
    fraction_over_70: float
    nose_cell_size: float
    passed: bool
    reason: str


def read_quality(mesh_folder: Path) -> MeshQuality | None:
    """None if no mesh was made."""
    file = mesh_folder / "mesh.json"
    return MeshQuality.model_validate_json(file.read_bytes()) if file.is_file() else None
