"""The study's `accuracy`, and the series of meshes that it climbs."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from meshing.settings import LEVEL_RATIO, MeshSettings, Method
from npshio.settings.model import Settings
from npshio.units.fields import Fraction
from postprocess.settings import AllowedErrors
from solvers.settings import Refining

_SERIES: dict[str, dict[str, Any]] = {
    "very-coarse": {"level": "coarse", "refinement": 1 / LEVEL_RATIO},
    "coarse": {"level": "coarse"},
    "medium": {"level": "medium"},
    "fine": {"level": "fine"},
    "very-fine": {"level": "fine", "refinement": LEVEL_RATIO},
}
SHAPE_MESH = "coarse"  # the one on which a curve is followed to its breakdown
FIRST_MESHES = ("very-coarse", SHAPE_MESH)  # every case is solved on these, side by side
_USUAL_BRACKET, _TIGHT_BRACKET = 0.015, 0.007  # two fixed ones, so that asking for a little more solves nothing again
_INCEPTION_BRACKET = 0.02


class AccuracySettings(Settings):
    """Each case is solved on finer meshes until its NPSH3 and NPSHi are as sure as this."""

    npsh3: Annotated[Fraction, Field(ge=0.01, le=0.5)] | None = Field(
        None, description="The largest error of NPSH3, from 1 to 50 %"
    )
    npshi: Annotated[Fraction, Field(ge=0.03, le=0.5)] | None = Field(
        None,
        description="The largest error of NPSHi, such as 10 %. It needs the mode `curve`",
    )
    finest: Literal["coarse", "medium", "fine", "very-fine"] = Field(
        "fine", description="The cap, whatever error is left: `coarse`, `medium`, `fine` or `very-fine`"
    )
    wall_cell: float = MeshSettings.model_fields["wall_cell"]  # type: ignore[assignment]

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if not (self.npsh3 or self.npshi):
            raise ValueError("needs npsh3 or npshi, as in {npsh3: 3 %, npshi: 10 %}")
        return self

    @property
    def allowed(self) -> AllowedErrors:
        return AllowedErrors(npsh3=self.npsh3, npshi=self.npshi)

    def refining(self, mesh: str) -> Refining:
        """What is asked of the solve on the mesh of this label."""
        return Refining(
            bracket=_TIGHT_BRACKET if self.npsh3 and self.npsh3 <= 1.5 * _USUAL_BRACKET else _USUAL_BRACKET,
            finds_shape=mesh == SHAPE_MESH,
            inception_bracket=_INCEPTION_BRACKET if self.npshi else None,
        )

    def meshes(self, method: Method = "auto") -> dict[str, MeshSettings]:
        """By their labels, from the coarsest to `finest`."""
        labels = list(_SERIES)[: list(_SERIES).index(self.finest) + 1]
        shared: dict[str, Any] = {"wall_cell": self.wall_cell, "method": method}
        return {label: MeshSettings(**_SERIES[label], **shared) for label in labels}


def _share_as_section(value: Any) -> Any:
    return value if value is None or isinstance(value, dict | AccuracySettings) else {"npsh3": value}


Accuracy = Annotated[
    AccuracySettings | None,
    BeforeValidator(_share_as_section, json_schema_input_type=AccuracySettings | str | float | None),
]
