"""A pipe as the user describes it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from installation.friction import Correlation
from installation.pipework.pipes.fittings import Fitting, FittingName
from installation.pipework.pipes.materials import MaterialName, NominalSize
from npshio.settings.model import Settings
from npshio.units import fields as units
from npshio.units.fields import Length, Velocity
from npshio.units.numerals import split_number

Level = Annotated[Length, Field(ge=-12_000, le=12_000)]


def as_list(value: Any) -> Any:
    """One item stands for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _read_fittings(value: Any) -> Any:
    if isinstance(value, str) and split_number(value)[1] == "%":
        return units.FRACTION.parse(value)
    if isinstance(value, int | float) or (isinstance(value, str) and split_number(value)[0]):
        raise ValueError("give a list of names, or a share of the friction such as '5 %'; a summed value goes in zeta")
    return () if value is None else as_list(value)


class PipeSettings(Settings):
    """A run of one bore. Without `bore` or `dn`, a standard bore is chosen for `velocity`."""

    length: Length = Field(ge=0, le=5e6, description="Of this bore")
    bore: Length | None = Field(None, ge=1e-3, le=10, description="Inside")
    dn: NominalSize | None = Field(
        None, description="In place of `bore`: `150` or `DN150`, welded steel pipe to ENV 10220"
    )
    velocity: Velocity = Field(1.0, ge=0.01, le=50, description="With neither, a standard bore is chosen for it")
    material: MaterialName | None = Field(
        None,
        description="`new steel` (roughness 0.05 mm; the default), `used steel` (0.5), `rusty steel` (1), `new "
        "cast iron` (0.3), `used cast iron` (1), `plastic` (0.003)",
    )
    roughness: Length | None = Field(None, ge=0, le=0.5, description="Replaces the material's")
    wall: Length | None = Field(None, ge=1e-4, le=1, description="Else 4.5 mm of steel, 8 mm of iron, 7 mm of plastic")
    friction: Correlation | Literal["flow modulus"] = Field(
        "colebrook",
        description="Or `altshul`, `smooth` (Eck), `rough` (Moody), all with 64/Re below Re 2320; or `flow modulus`",
    )
    zeta: float = Field(0.0, ge=0, le=1e6, description="Summed loss coefficients, added to the fittings'")
    fittings: Annotated[tuple[Fitting, ...] | float, BeforeValidator(_read_fittings)] = Field(
        (), description="A list, or a share of the pipe's friction such as `5 %`"
    )
    lines: int = Field(1, ge=1, le=100, description="Equal pipes side by side")
    end_level: Level | None = Field(None, description="Of its far end, which gives [the line](#the-line) its profile")

    def has_fitting(self, name: FittingName) -> bool:
        return isinstance(self.fittings, tuple) and any(fitting.type == name for fitting in self.fittings)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.bore is not None and self.dn is not None:
            raise ValueError("give bore or dn, not both")
        if self.dn is not None and "steel" not in (self.material or "steel"):
            raise ValueError(f"dn gives the bore of steel pipe; for {self.material}, give the bore")
        if self.friction == "flow modulus" and self.material is None:
            raise ValueError("the flow modulus depends on the material; add it, as in 'material: new steel'")
        if isinstance(self.fittings, float) and not 0 <= self.fittings <= 100:
            raise ValueError("the share of the fittings must be 0 to 10 000 % of the friction")
        return self


Pipes = Annotated[tuple[PipeSettings, ...], Field(max_length=2000), BeforeValidator(as_list)]
