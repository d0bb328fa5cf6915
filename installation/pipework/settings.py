"""The installation file."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from impeller.liquid import FlowOfLiquid, LiquidSettings
from impeller.models.margins import Service
from installation.pipework.pipes.settings import Level, Pipes, as_list
from installation.pumps.catalogue import find_pump
from installation.pumps.derating import Solids, ViscousFactors
from installation.pumps.run_pump import Allowance
from npshio.settings.model import Settings, plain_word
from npshio.settings.paths import UserPath
from npshio.units.fields import Flow, Fraction, GaugePressure, InUnits, Length, Pressure, Speed, Time, Velocity
from npshio.units.quantity import Kind, pressure_datum

Control = Literal["throttle", "orifice", "bypass", "speed", "trim"]
Arrangement = Literal["parallel", "series"]
Outlet = Literal["submerged", "free"]
Inertia = Annotated[float, InUnits(Kind("moment of inertia", "kg*m^2", "0.5 kg m2"))]
_HIGHEST_PRESSURE = 100e6  # Pa
_MOST_BRANCHES = 50
_SOURCE_BY_SUFFIX = dict.fromkeys([".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".ods"], "curve") | {".zip": "run"}


class Site(Settings):
    """The barometer, by altitude or as measured. Sea level unless given."""

    altitude: Length | None = Field(None, ge=-2000, le=6000)
    pressure: Pressure | None = Field(None, ge=40e3, le=130e3)

    @model_validator(mode="after")
    def _has_one_of_them(self) -> Self:
        if self.altitude is not None and self.pressure is not None:
            raise ValueError("give altitude or pressure, not both")
        return self


class Levels(Settings):
    """Heights above any one datum: the two liquid surfaces, and the centre of the impeller's eye."""

    source: Level
    pump: Level
    destination: Level | None = Field(None, description="Left out where the delivery has branches.")


class Tank(Settings):
    """`open`, `saturated`, or a pressure that says its datum, such as `2 barg` or `150 kPa(a)`."""

    gauge: GaugePressure | None = Field(None, le=_HIGHEST_PRESSURE)
    absolute: Pressure | None = Field(None, ge=1, le=_HIGHEST_PRESSURE)
    saturated: bool = False

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, data: Any) -> Any:
        if isinstance(data, dict | Tank):
            return data
        text = str(data).strip()
        if plain_word(text) in ("open", "atmospheric", "vented", "saturated"):
            return {"saturated": plain_word(text) == "saturated"}
        datum = pressure_datum(text)
        if datum not in ("gauge", "absolute"):
            raise ValueError(f"'{text}' could be gauge or absolute; write open, saturated, '2 barg' or '3 bara'")
        return {datum: text}

    @model_validator(mode="after")
    def _has_one_pressure(self) -> Self:
        if sum([self.gauge is not None, self.absolute is not None, self.saturated]) > 1:
            raise ValueError("give only one of gauge, absolute and saturated")
        return self


class Tanks(Settings):
    source: Tank = Tank()
    destination: Tank = Tank()


class Branch(Settings):
    """Pipes from a junction to a destination at `level`, or on to further `branches`."""

    name: str | None = Field(None, coerce_numbers_to_str=True)
    pipes: Pipes = Field(min_length=1)
    level: Level | None = None
    tank: Tank = Tank()
    outlet: Outlet = "submerged"
    flow: Flow | None = Field(None, ge=1e-7, le=1000, description="Wanted at this destination.")
    branches: tuple["Branch", ...] = ()

    @property
    def wanted_flow(self) -> float | None:
        """Through its pipes, if every destination beyond says what it wants."""
        flows = [each.wanted_flow for each in self.branches]
        return sum(filter(None, flows)) if flows and all(flows) else self.flow

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for key in ("level", "tank", "outlet", "flow") if self.branches else ():
            if key in self.model_fields_set:
                raise ValueError(f"{key} goes with a destination, and this line branches again; move it to a branch")
        if not self.branches and self.level is None:
            raise ValueError("needs the level of its destination, or further branches")
        if sum(pipe.length for pipe in self.pipes) < 0.01:
            raise ValueError("the flow divides by the branches' losses, so its pipes need a length")
        if self.wanted_flow is None and any(pipe.bore is None and pipe.dn is None for pipe in self.pipes):
            raise ValueError("give each pipe a bore or dn, or each destination the flow that it wants")
        _check_end(self.pipes, self.level, self.outlet)
        return self


def _check_end(pipes: Pipes, level: float | None, outlet: Outlet) -> None:
    if outlet == "free" and pipes[-1].has_fitting("exit"):
        raise ValueError("outlet: a free outlet already counts the velocity head; remove the 'exit' fitting")
    end = pipes[-1].end_level
    if end is not None and level is not None and (end > level or (outlet == "free" and end != level)):
        raise ValueError(
            "end_level: the last pipe ends at its destination's level or, if submerged, below it; correct or remove it"
        )


def _every_branch(branches: tuple[Branch, ...]) -> Iterator[Branch]:
    for branch in branches:
        yield branch
        yield from _every_branch(branch.branches)


class PumpSettings(Settings):
    """A catalogue name, or a mapping with one of `name`, `curve` and `run`."""

    name: str | None = None
    curve: UserPath | None = None
    run: UserPath | None = None
    variant: str | None = Field(None, coerce_numbers_to_str=True)
    allowance: Allowance | None = None
    count: int = Field(1, ge=1, le=20)
    speed: Speed | None = Field(None, ge=10, le=200_000, description="To run at, if not that of the curves.")
    trim: Length | None = Field(None, ge=5e-3, le=20, description="The diameter to which the impeller is cut.")
    stages: int | None = Field(None, ge=1, le=5000)
    curve_speed: Speed | None = Field(None, ge=10, le=200_000)
    entries: Literal[1, 2] | None = None
    impeller_diameter: Length | None = Field(None, ge=5e-3, le=20)
    suction_nozzle: Length | None = Field(None, ge=1e-3, le=10)
    viscous_factors: ViscousFactors | None = None
    suction: Pipes = Field((), description="Pipework that this pump has to itself.")
    delivery: Pipes = ()

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, data: Any) -> Any:
        if not isinstance(data, str):
            return data
        return {_SOURCE_BY_SUFFIX.get(PurePath(data.strip()).suffix.lower(), "name"): data}

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.curve is not None and self.run is not None:
            raise ValueError("give curve or run, not both")
        source = "curve" if self.curve else "run" if self.run else "name"
        if source == "name":
            if self.name is None:
                raise ValueError(
                    "needs a catalogue name, a curve table or a run; without 'pump', the catalogue is ranked"
                )
            find_pump(self.name)
        only_with: dict[str, tuple[str, ...]] = dict.fromkeys(
            ["curve_speed", "entries", "impeller_diameter", "suction_nozzle"], ("curve",)
        )
        only_with |= {"variant": ("run",), "allowance": ("run",), "stages": ("curve", "run")}
        for key, sources in only_with.items():
            if getattr(self, key) is not None and source not in sources:
                raise ValueError(f"{key} goes only with {' or '.join(sources)}; remove it")
        if source == "curve" and self.speed is not None and self.curve_speed is None:
            raise ValueError("to change the speed, add curve_speed, at which the table was measured")
        if source == "curve" and self.trim is not None and self.impeller_diameter is None:
            raise ValueError("to trim, add impeller_diameter, with which the table was measured")
        return self


class Margin(Settings):
    """NPSH to keep in hand: the largest of a head, a share of the NPSH required, and what the service asks for."""

    head: Length = Field(0.0, ge=0, le=1000)
    share: Fraction = Field(0.0, ge=0, le=5)
    service: Service | None = Field(None, description="For the margins of ANSI/HI 9.6.1.")


def _names_a_margin(margin: Margin) -> Margin:
    if not margin.model_fields_set:
        raise ValueError("is empty, which would keep no margin; give head, share or service, or remove the key")
    return margin


class DissolvedGas(Settings):
    """Gas in the liquid, which the verdict is to allow for. `true` is air in water, or any gas at its worst."""

    solubility: Fraction | None = Field(
        None, gt=0, le=1000, description="Volume of gas, at its own pressure, over the volume of liquid."
    )
    pressure: Pressure | None = Field(
        None, ge=1, le=_HIGHEST_PRESSURE, description="At which the liquid is saturated; the source's unless given."
    )
    tolerated: Fraction = Field(0.025, gt=0, le=0.1, description="The share of free gas that the pump bears.")


def _gas_or_flag(value: Any) -> Any:
    return ({} if value else None) if isinstance(value, bool) else value


class Intake(Settings):
    diameter: Length | None = Field(None, ge=1e-3, le=20, description="Of the bell mouth; else the suction bore")
    submergence: Length | None = Field(None, ge=0, le=12_000, description="To be checked")


class Sump(Settings):
    inflow: Flow | None = Field(None, ge=1e-9, le=1000, description="Else the worst, half the pump's flow")
    starts_per_hour: float | None = Field(None, ge=0.01, le=1000, description="Else 15, 12 or 10 by the motor's size")


class Motor(Settings):
    reserve: Fraction | None = Field(None, ge=0, lt=1, description="Else 25 % below 22 kW, 15 % to 55 kW, then 10 %")
    drive_efficiency: Fraction = Field(1.0, ge=0.1, le=1, description="Between motor and pump")
    water_test: bool = Field(False, description="Size a lighter liquid's motor on water")


class Surge(Settings):
    vacuum: Length = Field(8.0, ge=0, le=1000, description="Behind the parted column, in the hand method.")
    wave_speed: Velocity | None = Field(None, ge=10, le=3000, description="Computed for water unless given.")
    inertia: Inertia | None = Field(None, ge=0, le=1e7, description="Of each pump with its motor and any flywheel.")
    valve_delay: Time = Field(0.0, ge=0, le=2, description="From when the flow turns until the check valve is shut.")


class Installation(Settings):
    """A pump, or the duty for one, between a source and one destination or several."""

    liquid: LiquidSettings = Field(LiquidSettings(), description="See [Liquids](liquids.md)")
    flow: FlowOfLiquid = Field(ge=1e-7, le=1000, description="By volume or by mass")
    solids: Solids | None = Field(
        None, description="Median `size`, grain `density`, `concentration` by volume, optional `settling_velocity`"
    )
    dissolved_gas: Annotated[DissolvedGas | None, BeforeValidator(_gas_or_flag)] = Field(
        None, description="Count [the gas](#dissolved-gas) in the verdict"
    )
    site: Site = Field(Site(), description="`altitude` or `pressure`; else sea level")
    levels: Levels = Field(description="`source`, `destination`, and `pump`, the centre of the impeller's eye")
    tanks: Tanks = Field(
        Tanks(),
        description="`source` and `destination`: `open` (the default; or `atmospheric`, `vented`), `saturated`, "
        "`2 barg` or `3 bara`",
    )
    suction: Pipes = Field(min_length=1, description="[Pipes](#pipes) in series")
    delivery: Pipes = Field(min_length=1, description="The same")
    branches: tuple[Branch, ...] = Field(
        (), description="[Several destinations](#branches), in place of `levels.destination`"
    )
    outlet: Outlet = Field(
        "submerged",
        description="`free` adds the velocity head, and `levels.destination` is then the outlet's axis. If "
        "submerged, list an `exit` fitting",
    )
    primed: bool = Field(False, description="Whether other means than the pump fill the delivery")
    pump: Annotated[tuple[PumpSettings, ...], BeforeValidator(lambda value: as_list(value) if value else [])] = Field(
        (), description="See [The pump](#the-pump)"
    )
    arrangement: Arrangement | None = None
    control: Control | None = Field(
        None, description="`throttle`, `orifice`, `bypass`, `speed` or `trim`: run at `flow` by this means"
    )
    margin: Annotated[Margin, AfterValidator(_names_a_margin)] | None = Field(
        None,
        description="NPSH to keep in hand: the largest of `head`, `share` of the NPSH required, and that of a "
        "[`service`](#margins-by-service). Else 1 m and 10 % over NPSH3, and none over an allowable "
        "value",
    )
    intake: Intake = Intake()
    sump: Sump = Sump()
    motor: Motor = Motor()
    surge: Surge = Field(Surge(), description="See [Surge](surge.md#settings)")

    @property
    def uses_catalogue(self) -> bool:
        return not self.pump or any(pump.curve is None and pump.run is None for pump in self.pump)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        count = sum(pump.count for pump in self.pump)
        if count > 1 and self.arrangement is None:
            raise ValueError("arrangement: missing; say whether the pumps are in parallel or in series")
        if count == 1 and self.arrangement is not None:
            raise ValueError("arrangement: needs two pumps or more; add pump.count, or list the pumps")
        own_pipes = [pipe for pump in self.pump for pipe in pump.suction + pump.delivery]
        if any(pipe.end_level is not None for pipe in own_pipes):
            raise ValueError("end_level: a pump's own pipes lie at its level; remove it there")
        if self.suction[-1].end_level not in (None, self.levels.pump):
            raise ValueError("suction: end_level: the last pipe ends at levels.pump; correct or remove it")
        if self.surge.inertia and any(pump.curve and pump.curve_speed is None for pump in self.pump):
            raise ValueError("surge.inertia: needs the pump's speed; add pump.curve_speed")
        _check_end(self.delivery, self.levels.destination, self.outlet)
        return self

    @model_validator(mode="after")
    def _has_one_kind_of_end(self) -> Self:
        if not self.branches and self.levels.destination is None:
            raise ValueError("levels.destination: missing; add this key, or branches")
        given = {
            "levels.destination": self.levels.destination is not None,
            "tanks.destination": "destination" in self.tanks.model_fields_set,
            "outlet": "outlet" in self.model_fields_set,
        }
        if self.branches and any(given.values()):
            keys = ", ".join(key for key, is_given in given.items() if is_given)
            raise ValueError(f"{keys}: with branches, each has its own level, tank and outlet; move it there")
        branches = list(_every_branch(self.branches))
        names = [branch.name for branch in branches if branch.name]
        if len(set(names)) < len(names):
            raise ValueError("branches: two have the same name; rename one")
        if len(branches) > _MOST_BRANCHES:
            raise ValueError(f"branches: at most {_MOST_BRANCHES} are taken; join the small ones")
        return self
