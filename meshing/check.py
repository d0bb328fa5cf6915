"""Read checkMesh's verdict."""

import re
from dataclasses import dataclass
from pathlib import Path

from meshing.errors import MeshError

NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
MOST_BOUNDARY_SKEWNESS = 20  # OpenFOAM's own limit for meshers; checkMesh holds every face to 4


@dataclass(frozen=True)
class Quality:
    max_non_orthogonality: float
    mean_non_orthogonality: float
    max_skewness: float
    faces_over_70: int
    passed: bool
    faults: list[str]


def skews_boundary_alone(quality: Quality, case: Path, inner_faces: int) -> bool:
    """Whether the only fault is in faces of the boundary, on which nothing is interpolated."""
    file = case / "constant" / "polyMesh" / "sets" / "skewFaces"
    if len(quality.faults) != 1 or quality.max_skewness > MOST_BOUNDARY_SKEWNESS or not file.is_file():
        return False
    listed = re.search(rb"\d+\s*\(([\d\s]+)\)", file.read_bytes().partition(b"}")[2])
    return listed is not None and min(map(int, listed[1].split())) >= inner_faces


def read_quality(log: str) -> Quality:
    angles = re.search(rf"non-orthogonality Max: {NUMBER} average: {NUMBER}", log)
    skewness = re.search(rf"Max skewness = {NUMBER}", log)
    if not (angles and skewness):
        ending = "\n".join(log.strip().splitlines()[-10:])
        raise MeshError(f"checkMesh gave no verdict. Its log ends:\n{ending}")
    # Faces beyond 90 degrees are counted apart from those between 70 and 90.
    counts = re.findall(r"Number of (?:severely non-orthogonal .*faces|non-orthogonality errors): (\d+)", log)
    return Quality(
        max_non_orthogonality=float(angles[1]),
        mean_non_orthogonality=float(angles[2]),
        max_skewness=float(skewness[1]),
        faces_over_70=sum(map(int, counts)),
        passed="\nMesh OK." in log,
        faults=[fault.rstrip(". ") for fault in re.findall(r"^ *\*\*\* *(.+)$", log, re.MULTILINE)],
    )
