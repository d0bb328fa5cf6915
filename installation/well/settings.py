"""The well file."""

import math
import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from impeller.liquid import by_volume
from installation.pumps.run_pump import Allowance
from installation.well.conventions import DAY, MPA
from installation.well.motors import SubmersibleMotor
from npshio.settings.model import Settings
from npshio.settings.paths import UserPath
from npshio.units.fields import (
    MASS_FLOW,
    Angle,
    Density,
    DynamicViscosity,
    Flow,
    Fraction,
    InUnits,
    Length,
    Power,
    Pressure,
    Speed,
    Temperature,
)
from npshio.units.numerals import parse_number, split_number
from npshio.units.quantity import Kind

_ANNULUS_OVER_LINE = 0.1 * MPA  # to open the check valve that vents the annulus


def _per_hundred(value: Any) -> Any:
    """Geologists write a gradient as in "1.8 °C/100 m"."""
    if not isinstance(value, str):
        return value
    return re.sub(r"/\s*100\s*(m|м|ft)$", r"*percent/\1", re.sub(r"°\s*([CF])", r"deg\1", value.replace("°С", "°C")))


def _from_api_gravity(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    number, unit = split_number(value)
    if number and re.fullmatch(r"(°|deg)?\s*API", unit, re.IGNORECASE) and parse_number(number) > 0:
        return f"{141.5e3 / (131.5 + parse_number(number))!r} kg/m^3"
    return value


Productivity = Annotated[float, InUnits(Kind("productivity", "m^3/s/Pa", "22 m3/d/MPa"))]
TemperatureGradient = Annotated[
    float, InUnits(Kind("temperature gradient", "K/m", "18 K/km")), BeforeValidator(_per_hundred)
]
GasOilRatio = Annotated[float, InUnits(Kind("gas-oil ratio", "", "50 m3/m3"))]
GasSolubility = Annotated[float, InUnits(Kind("gas solubility", "1/Pa", "0.15 m3/m3/MPa"))]


def _require(holds: bool, cure: str) -> None:
    if not holds:
        raise ValueError(cure)


class ReservoirSettings(Settings):
    pressure: Pressure = Field(ge=0.05 * MPA, le=150 * MPA, description="At rest")
    temperature: Temperature = Field(ge=273.15, le=473.15, description="At the perforations")
    productivity: Productivity = Field(
        ge=1e-3 / DAY / MPA, le=1e8 / DAY / MPA, description="Flow for each unit of drawdown"
    )
    inflow: Literal["linear", "vogel"] = Field("linear", description="Or `vogel` below the bubble point")
    gradient: TemperatureGradient | None = Field(None, ge=0, le=0.2, description="Geothermal")
    surface_temperature: Temperature | None = Field(
        None, ge=200, description="Of the ground 25 m down, in place of `gradient`"
    )

    @model_validator(mode="after")
    def _has_one_gradient(self) -> Self:
        _require(
            (self.gradient is None) != (self.surface_temperature is None),
            "give either gradient, as in '18 K/km', or surface_temperature",
        )
        _require((self.surface_temperature or 0) <= self.temperature, "surface_temperature must not exceed temperature")
        return self


class HoleSettings(Settings):
    depth: Length = Field(gt=25, le=12e3, description="Vertical, to the top perforations")
    inclination: Angle = Field(0.0, description="Mean, from the vertical")
    casing_bore: Length = Field(ge=0.02, le=2, description="Inside")
    tubing_bore: Length = Field(ge=0.01, le=2, description="Inside")
    roughness: Length = Field(15e-6, ge=0, le=0.005, description="Of the tubing")
    wellhead_pressure: Pressure = Field(le=150 * MPA, description="That of the line")
    annulus_pressure: Pressure | None = Field(
        None, le=150 * MPA, description="`1 atm` if the annulus is open; else 0.1 MPa above the wellhead's"
    )

    @property
    def annulus(self) -> float:
        """The pressure of its gas cap."""
        return self.annulus_pressure or self.wellhead_pressure + _ANNULUS_OVER_LINE

    @field_validator("wellhead_pressure", "annulus_pressure")
    @classmethod
    def _is_absolute(cls, pressure: float | None) -> float | None:
        _require(pressure is None or pressure >= 0.05 * MPA, "pressures are absolute: an open outlet has 0.1 MPa")
        return pressure

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        _require(self.tubing_bore < self.casing_bore, "tubing_bore must be less than casing_bore")
        _require(
            0 <= self.inclination <= math.radians(60.001),
            "inclination is from the vertical, and must be 0 to 60 deg: the slip formulas are for rising flow",
        )
        return self


class LaboratoryPoint(Settings):
    """Oil at reservoir temperature, saturated at `pressure`."""

    pressure: Pressure = Field(ge=1e3, le=150 * MPA)
    gas_oil_ratio: GasOilRatio = Field(ge=1e-3, le=2000)
    volume_factor: float = Field(ge=0.9, le=4)
    density: Density = Field(ge=300, le=1100)
    viscosity: DynamicViscosity = Field(ge=5e-5, le=1000)


class OilSettings(Settings):
    density: Annotated[Density, BeforeValidator(_from_api_gravity)] = Field(
        ge=600, le=1100, description="In the stock tank. Leave `oil` out if all is water"
    )
    bubble_point: Annotated[Pressure, Field(ge=1e3, le=100 * MPA)] | None = Field(None, description="Required with gas")
    gas_oil_ratio: GasOilRatio | None = Field(
        None, ge=0, le=2000, description="Without laboratory points; 0 for dead oil"
    )
    volume_factor: float | None = Field(
        None, ge=0.9, le=4, description="At the bubble point and reservoir temperature; else Standing's"
    )
    viscosity: DynamicViscosity | None = Field(
        None, ge=5e-5, le=1000, description="There too; else Beggs and Robinson's"
    )
    laboratory: list[LaboratoryPoint] = Field(
        default_factory=list,
        description="In place of those three: points of `pressure`, `gas_oil_ratio`, `volume_factor`, `density`, "
        "`viscosity` at reservoir temperature",
    )

    @property
    def has_gas(self) -> bool:
        return bool(self.laboratory or self.gas_oil_ratio)

    @model_validator(mode="after")
    def _is_described_once(self) -> Self:
        if self.laboratory:
            twice = [key for key in ("gas_oil_ratio", "volume_factor", "viscosity") if getattr(self, key) is not None]
            _require(not twice, f"{', '.join(twice)} comes from the laboratory points; remove it here")
        else:
            _require(
                self.gas_oil_ratio is not None,
                "give gas_oil_ratio (0 for dead oil), or laboratory points; with gas, add bubble_point and gas.density",
            )
        _require(
            self.bubble_point is not None or not self.has_gas, "oil that holds gas needs bubble_point and gas.density"
        )
        _require(not 0 < (self.gas_oil_ratio or 0) < 1e-3, "gas_oil_ratio is under 0.001 m3/m3; write 0 for dead oil")
        return self


class GasSettings(Settings):
    density: Density = Field(
        ge=0.66, le=2.2, description="If the oil holds gas: at 20 °C and 1 atm (gravity × 1.205 kg/m³)"
    )
    nitrogen: Fraction = Field(0.0, ge=0, le=0.5, description="Mole fraction")


class WaterSettings(Settings):
    cut: Fraction = Field(0.0, ge=0, le=1, description="Of the liquid")
    density: Density = Field(1000.0, ge=950, le=1400, description="Of the produced water")
    gas_solubility: GasSolubility = Field(0.15 / MPA, ge=0, le=5 / MPA, description="Of the gas in it")


class KillFluidSettings(Settings):
    density: Density = Field(ge=600, le=2500, description="Leave `kill_fluid` out if the well is not killed")
    viscosity: DynamicViscosity = Field(1.5e-3, ge=5e-5, le=10, description="Dynamic")
    productivity_factor: Fraction = Field(0.5, ge=0.01, le=1, description="1 for an oil-based fluid")


class IntakeSettings(Settings):
    depth: Length | None = Field(
        None, ge=1, le=25e3, description="Along the hole, to check a depth of your own; else the least allowed"
    )
    min_pressure: Pressure = Field(
        1.5 * MPA, ge=0, le=150 * MPA, description="Use 2.5 to 3 MPa if the reservoir may decline"
    )
    submergence: Length = Field(100.0, ge=0.01, le=12e3, description="Lower both for a shallow well")
    separator: bool = Field(False, description="Of gas")
    separator_power: Power | None = Field(None, ge=0, le=1e6, description="Else 1, 2.3 or 3.6 kW by diameter")


class ScreeningSettings(Settings):
    gas_fraction: Fraction = Field(
        0.15,
        ge=0,
        le=0.9,
        description="The gas that the 33-step hand method allows at the intake; the selection does not use it",
    )


class CurvePoint(Settings):
    flow: Flow
    head: Length
    efficiency: Fraction | None = Field(None, le=1)
    npshr: Length | None = None


class WellPumpSettings(Settings):
    name: str | None = Field(None, coerce_numbers_to_str=True, description="A label")
    diameter: Length = Field(ge=0.01, le=2, description="Of the housing and its intake screen")
    stages: int = Field(ge=1, le=5000, description="Before trimming")
    curve_stages: int | None = Field(
        None, ge=1, le=5000, description="Those that `curve` or `points` are for, if not `stages`"
    )
    speed: Speed | None = Field(None, ge=100, le=30000, description="Required for a table; a run is scaled to it")
    curve: UserPath | None = Field(
        None,
        description="A table on water, for all stages: `flow`, `head`, `efficiency` or `power`, and `npshr` if known",
    )
    points: list[CurvePoint] = Field(
        default_factory=list, description="The same in the file: `flow`, `head`, `efficiency`, `npshr`"
    )
    run: UserPath | None = Field(None, description="A stored run, whose impeller is the stage")
    variant: str | None = Field(None, coerce_numbers_to_str=True, description="Of the run; else all are tried")
    allowance: Allowance | None = Field(
        None, description="[For casing, leakage and disc friction](installation.md#a-stored-run)"
    )
    shortfall: Fraction | None = Field(
        None,
        ge=0,
        le=0.5,
        description="How far a delivered pump is below its curve, as a share of the best point's head. Else the "
        "book's, 13 % at 130 m³/d; give 0 for a tested pump",
    )
    motor: str | None = Field(None, coerce_numbers_to_str=True, description="The name of the unit's standard one")

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        sources = [source for source in (self.curve, self.points, self.run) if source]
        _require(len(sources) == 1, "give one of curve (a table's file), points, or run (a stored run)")
        if self.run is None:
            _require(self.speed is not None, "add speed, the one that the curve was taken at")
            _require(self.variant is None and self.allowance is None, "variant and allowance go with run only")
        _require(self.run is None or self.curve_stages is None, "curve_stages goes with curve or points only")
        return self


class WellSettings(Settings):
    reservoir: ReservoirSettings
    well: HoleSettings
    oil: OilSettings | None = None
    gas: GasSettings | None = None
    water: WaterSettings = Field(default_factory=WaterSettings)
    flow: Flow = Field(ge=1e-6, le=10, description="Liquid, at standard conditions, or its mass flow (`105 t/d`)")
    kill_fluid: KillFluidSettings | None = None
    intake: IntakeSettings = Field(default_factory=IntakeSettings)
    pumps: list[WellPumpSettings] = Field(min_length=1, max_length=500, description="A list, as below")
    motors: list[SubmersibleMotor] = Field(
        default_factory=list,
        max_length=100,
        description="A list of `name`, `power`, `diameter`, `efficiency`, `max_temperature`, `cooling_velocity`; "
        "else the Soviet PED series, for pumps up to 92, 103 and 114 mm",
    )
    trim: Literal["stages", "choke"] = Field("stages", description="Or `choke`")
    screening: ScreeningSettings = Field(default_factory=ScreeningSettings)

    @field_validator("flow", mode="before")
    @classmethod
    def _from_mass_flow(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str) or not MASS_FLOW.measures(value):
            return value
        oil, water = info.data.get("oil"), info.data.get("water")
        if water is None or (oil is None and water.cut < 1):
            raise ValueError("a mass flow needs the densities of the oil and the water")
        return by_volume(value, water.cut * water.density + (1 - water.cut) * (oil.density if oil else 0.0))

    @model_validator(mode="after")
    def _describes_every_phase(self) -> Self:
        _require(
            self.oil is not None or self.water.cut == 1,
            "oil: missing; add its density and gas_oil_ratio (if above 0, also its bubble_point and gas.density), "
            "or write 'water: {cut: 100 %}'",
        )
        if self.oil is not None and self.oil.has_gas:
            _require(self.gas is not None, "gas: missing; oil that holds gas needs 'gas: {density: 1.1 kg/m3}'")
        return self
