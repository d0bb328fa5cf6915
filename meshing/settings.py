"""What a user can ask of a mesh, and what it will cost."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field

from meshing.wall_cells import RESOLVED, nose_wall_cell
from npshio.settings.model import Settings

if TYPE_CHECKING:
    from impeller.wheel import Impeller

Method = Literal["auto", "passage", "as-drawn"]
LEVELS = ("coarse", "medium", "fine")
LEVEL_RATIO = 1.37  # a grid convergence index needs at least 1.3
COARSE_CELLS_PER_BLADE, COARSE_CELLS_PER_RADIAN = 12_000, 9_000
AXIAL_CELLS_PER_BLADE = 24_000


class MeshSettings(Settings):
    method: Method = Field(
        "auto",
        description="`passage`: on blade sections; `as-drawn`: on its own surfaces; `auto`: the first that works",
    )
    level: Literal["coarse", "medium", "fine"] = Field(
        "coarse", description="`coarse`, `medium` or `fine`: about 20,000, 50,000 or 120,000 cells a blade"
    )
    refinement: float = Field(
        1.0, ge=0.55, le=6, description="Multiplies the level's number of cells in each of the three directions"
    )
    wall_cell: float = Field(
        1.0,
        ge=0.25,
        le=2,
        description="Multiplies the height of the cells on the walls, and adds or drops layers to suit",
    )
    nose_wall_cell: float | None = Field(
        None,
        ge=RESOLVED / 2,
        le=1,
        description="A further factor round a passage's leading edges, which then gets no nose mesh",
    )
    variation: int = Field(
        0, ge=0, description="Each number gives another mesh of the same level; the spread of results is mesh noise"
    )

    @property
    def scale(self) -> float:
        """Cells along any direction, as a multiple of the coarse level's."""
        return LEVEL_RATIO ** LEVELS.index(self.level) * self.refinement

    def for_flow(self, eye_radius: float, angular_speed: float, viscosity: float) -> Self:
        """With the wall cells that the user left to the Reynolds number. A mesher takes open ones as 1."""
        factor = self.nose_wall_cell or nose_wall_cell(eye_radius, angular_speed, viscosity, self.wall_cell)
        return self.model_copy(update={"nose_wall_cell": factor})

    def for_nose(self) -> Self:
        """Of the nose mesh. Its cells on the nose have the same height whatever those on the flanks."""
        return self.model_copy(update={"nose_wall_cell": RESOLVED / self.wall_cell, "method": "passage"})


def estimate_cells(impeller: "Impeller", settings: MeshSettings) -> int:
    """The number of cells to expect, without meshing."""
    coarse = COARSE_CELLS_PER_BLADE * len(impeller.blades) + COARSE_CELLS_PER_RADIAN * impeller.sector_angle
    if impeller.is_axial:
        coarse = AXIAL_CELLS_PER_BLADE * len(impeller.blades) * (1.25 if impeller.is_open else 1)
    return round(coarse * settings.scale**3)
