"""The study file: one model for all its sections."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar, cast

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    field_serializer,
    field_validator,
    model_serializer,
    model_validator,
)

from impeller.casing.settings import CasingSettings
from impeller.duty import Duty, DutyInLiquid
from impeller.inducer.settings import Inducer
from impeller.leakage import Leakage
from impeller.liquid import LiquidSettings
from impeller.settings import ImpellerSettings
from impeller.variants import PRESETS, Variant
from meshing.settings import MeshSettings, Method
from npshio.errors import InputError, suggest
from npshio.reading.yaml_file import read_yaml
from npshio.settings.model import Settings, plain_word, validate
from npshio.units.fields import Fraction, Speed
from npshlab.study.accuracy import Accuracy
from npshlab.study.optimise_settings import OptimiseSettings
from npshlab.study.solver_settings import ClusterSettings, StudySolverSettings
from npshlab.study.sweep_settings import SweepSettings, as_list
from npshlab.study.tolerances import Tolerances
from postprocess.report.settings import ReportSettings
from postprocess.service import ErosionSettings
from postprocess.settings import CompareSettings, InceptionSettings, Keep

if TYPE_CHECKING:
    from impeller.drawn.design import DrawnDesign
    from impeller.geometry import ImpellerDesign
    from impeller.machine import Machine
    from impeller.machine_design import MachineDesign

_FILE_NAME = re.compile(r'(?![. ])[^\x00-\x1f\x7f/\\:*?"<>|]{1,60}')
_BARE_PRESET = r"variants(\[\d+\])?\.[^.]+"
_LOWEST_FLOW, _HIGHEST_FLOW = 0.05, 2.0


def _is_a_flow_ratio(ratio: float, lowest: float) -> float:
    if not lowest <= ratio <= _HIGHEST_FLOW:
        limits = f"{lowest:g} to {_HIGHEST_FLOW:g}"
        raise ValueError(f"should be a multiple of the design flow, from {limits}, not {ratio:g}")
    return ratio


def _without_repeats(values: list[Any]) -> list[Any]:
    if any(value in values[:index] for index, value in enumerate(values)):
        raise ValueError("has the same entry twice; keep one")
    return values


def _levels_as_meshes(value: Any) -> Any:
    return [{"level": mesh} if isinstance(mesh, str) else mesh for mesh in as_list(value) or []]


FlowRatio = Annotated[Fraction, AfterValidator(partial(_is_a_flow_ratio, lowest=_LOWEST_FLOW))]
FlowRatioFromShutOff = Annotated[Fraction, AfterValidator(partial(_is_a_flow_ratio, lowest=0))]
Ratio = TypeVar("Ratio")
FlowRatios = Annotated[
    list[Ratio],
    Field(max_length=100),
    BeforeValidator(as_list),
    AfterValidator(_without_repeats),
]
Meshes = Annotated[
    list[MeshSettings],
    Field(min_length=1, max_length=100),
    BeforeValidator(_levels_as_meshes),
    AfterValidator(_without_repeats),
]


class Study(Settings):
    """A cavitation study. Only `duty` is required."""

    liquid: LiquidSettings = Field(
        default_factory=LiquidSettings,
        description="[A temperature, a name, or properties](liquids.md); else water at 25 °C",
    )
    duty: DutyInLiquid = Field(description="`flow`, `head`, `speed` and more: see [the impeller](impeller.md)")
    impeller: ImpellerSettings = Field(
        default_factory=ImpellerSettings,
        description="[Sized from the duty](impeller.md), or adopted values, contours, curve files or a [CAD "
        "file](cad-import.md). Also its [`make`](real-pumps.md#makes), [`material`](erosion.md) and "
        "[`tip_gap`](gaps.md#open-impellers)",
    )
    casing: CasingSettings | None = Field(
        None, description="[An inlet, a volute or your own](casing.md), solved with the wheel"
    )
    inducer: Inducer = Field(None, description="`true`, or [its settings or file](inducer.md)")
    leakage: Leakage = Field(
        None,
        description="Flow back through the [wear ring](gaps.md#wear-ring-leakage): `{clearance: 0.3 mm}` on the "
        "diameter, or a share such as `4 %`",
    )
    variants: dict[str, Variant] = Field(
        default_factory=lambda: {"base": PRESETS["base"]},
        min_length=1,
        description="A list of presets (`base`, the default, `v01`, `v02`, `v03`), or names with descriptions",
    )
    flows: FlowRatios[FlowRatio] = Field(
        [1.0], description="Multiples of the design flow, from 0.05 to 2, at which cavitation is solved"
    )
    curve_flows: FlowRatios[FlowRatioFromShutOff] = Field(
        [],
        description="Further multiples, down to 0, solved without cavitation for the head, power and efficiency curves",
    )
    operating_speed: Annotated[Speed, Field(gt=0)] | None = Field(
        None,
        description="At which the impeller runs, if not the duty's. The impeller and the flows in m³/h stay as "
        "they are",
    )
    mesh: Meshes = Field(
        default_factory=lambda: [MeshSettings()],
        description="A level, `coarse` by default, [its settings](meshing.md), or a list of either",
    )
    accuracy: Accuracy = Field(
        None,
        description="In place of `mesh`: [the error](accuracy.md) down to which each case is refined, such as `3 "
        "%` or `{npsh3: 3 %, npshi: 10 %}`",
    )
    solver: StudySolverSettings = Field(
        default_factory=StudySolverSettings,
        description="[Models and convergence limits](solver.md); [`thermal`](liquids.md#thermal-suppression)",
    )
    inception: InceptionSettings = Field(
        default_factory=InceptionSettings, description="`length` of the first visible cavity; else 4 mm on a 204 mm eye"
    )
    erosion: ErosionSettings | None = Field(
        None, description="The service for which the [life](erosion.md) is worked out"
    )
    sweep: SweepSettings | None = Field(None, description="See [Sweeps](study.md#sweeps)")
    tolerances: Tolerances = Field(
        None, description="`true`, or your own: [the spread of NPSH3](real-pumps.md#tolerances) from errors of making"
    )
    optimise: OptimiseSettings | None = Field(
        None, description="What [`npshlab optimise`](optimise.md) varies, and what it aims for; `run` passes over it"
    )
    compare: Annotated[list[CompareSettings], BeforeValidator(as_list)] = Field(
        [],
        description="A [test](pump-test.md) or a table of [outside results](results.md#outside-results), or a "
        "list of these",
    )
    keep: Keep = Field("key", description="[Whose fields stay on disk](running.md#kept-fields): `none`, `key` or `all`")
    cluster: ClusterSettings = Field(
        default_factory=ClusterSettings, description="[MPI and SLURM](cluster.md#settings)"
    )
    report: ReportSettings = Field(default_factory=ReportSettings, description="[Units and figures](report.md)")

    @field_validator("variants", mode="before")
    @classmethod
    def _name_each_variant(cls, value: Any) -> Any:
        named: dict[str, Any] = {}
        taken = set()
        for entry in as_list(value) or []:
            pairs = entry.items() if isinstance(entry, Mapping) else [(str(entry).lower(), None)]
            for key, description in pairs:
                name = str(key).strip()
                if not _FILE_NAME.fullmatch(name):
                    raise ValueError(f"{name!r} cannot name a file; use up to 60 letters, digits, spaces and dashes")
                if name.casefold() in taken:
                    raise ValueError(f"'{name}' is given twice; rename one")
                taken.add(name.casefold())
                named[name] = _described(name, description)
        return named

    @field_serializer("duty", when_used="json")
    def _duty_for_every_sample(self, duty: Duty) -> dict[str, Any]:
        """A sweep may change the liquid, and with it the volume of a mass flow."""
        return duty.as_written() if self.sweep else duty.model_dump(mode="json")

    @model_validator(mode="after")
    def _has_a_flow(self) -> Self:
        if not self.flows and not self.curve_flows:
            raise ValueError("flows: is empty; give at least one, as in [1.0]")
        return self

    @model_validator(mode="after")
    def _can_reach_its_accuracy(self) -> Self:
        names_method_alone = [mesh.model_fields_set for mesh in self.mesh] == [{"method"}]
        if self.accuracy and "mesh" in self.model_fields_set and not names_method_alone:
            raise ValueError(
                "accuracy: chooses the meshes itself; remove either mesh or accuracy, or give mesh its method alone"
            )
        if self.accuracy and (self.solver.mode == "screening" or not self.flows):
            raise ValueError(
                "accuracy: is that of NPSH3, which this study does not solve; "
                "give it flows and the solver.mode npsh3 or curve, or write 'mesh: coarse' in place of accuracy"
            )
        if self.accuracy and self.accuracy.npshi and self.solver.mode != "curve":
            raise ValueError("accuracy.npshi: only the solver.mode curve solves NPSHi; choose that, or remove npshi")
        return self

    @model_validator(mode="after")
    def _can_work_out_its_life(self) -> Self:
        if self.erosion:
            self.erosion.check(self.impeller.material, self.flows, self.solver.mode)
        return self

    @model_serializer(mode="wrap")
    def _with_mesh_or_accuracy(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        document = dump(self)
        if self.accuracy and document.pop("mesh", None) and self.mesh_method != "auto":
            document["mesh"] = [{"method": self.mesh_method}]
        return document

    @model_validator(mode="after")
    def _meshes_a_file_one_way(self) -> Self:
        if self.impeller.cad and len({mesh.method for mesh in self.mesh}) > 1:
            raise ValueError("mesh: a CAD wheel's meshes must share their method; sweep mesh.method to compare the two")
        return self

    @model_validator(mode="after")
    def _can_have_its_inducer(self) -> Self:
        if self.inducer and self.solver.backend == "transient":
            raise ValueError("inducer: only the steady solver joins two rows; remove solver.backend")
        if self.inducer and any(mesh.method == "as-drawn" for mesh in self.mesh):
            raise ValueError("inducer: two rows are meshed as passages only; remove mesh.method")
        for name, variant in self.variants.items():
            if variant.row == "inducer" and not self.inducer:
                raise ValueError(f"variants.{name}.row: the study has no inducer; add 'inducer: true'")
        return self

    @model_validator(mode="after")
    def _can_have_its_casing(self) -> Self:
        if self.casing is None:
            return self
        if self.solver.backend == "transient":
            raise ValueError("casing: only the steady solver couples it to the wheel; remove solver.backend")
        if self.duty.pre_swirl and (self.casing.inlet or self.casing.cad):
            raise ValueError("duty.pre_swirl: a solved inlet gives the flow its own swirl; remove one of the two")
        return self

    @model_validator(mode="after")
    def _can_cool_its_liquid(self) -> Self:
        if self.solver.thermal and self.solver.backend == "transient":
            raise ValueError("solver.thermal: only the steady solver cools the liquid; remove solver.backend")
        if self.solver.thermal and self.liquid.properties().thermal is None:
            raise ValueError(
                "solver.thermal: the liquid's latent heat is not known. Give a pure liquid by its name and "
                "temperature alone, as in 'liquid: {name: propane, temperature: 20 degC}', or remove solver.thermal"
            )
        return self

    @property
    def mesh_method(self) -> Method:
        return self.mesh[0].method

    @property
    def meshes(self) -> dict[str, MeshSettings]:
        """By their labels. With an `accuracy`, all that a case may come to need."""
        if self.accuracy:
            return self.accuracy.meshes(self.mesh_method)
        return dict(zip(_mesh_labels(self.mesh), self.mesh, strict=True))

    def has_nose_mesh(self, mesh: MeshSettings) -> bool:
        """Whether that mesh gets a second one for short cavities. A transient step would shrink with its cells."""
        finds_inception = bool(self.flows) and (self.solver.mode, self.solver.backend) == ("curve", "steady")
        return finds_inception and not (self.casing or mesh.nose_wall_cell or mesh.method == "as-drawn")

    def impeller_design(self, method: Method | None = None) -> "ImpellerDesign | DrawnDesign":
        """What its variants are built from. A CAD file is read for it."""
        from impeller.geometry import ImpellerDesign  # both are slow to import

        if self.impeller.cad is None:  # it has only its sections, however it is meshed
            return ImpellerDesign(self.duty, self.liquid.properties(), self.impeller)
        from impeller.drawn.route import choose_route

        return choose_route(self.duty, self.liquid.properties(), self.impeller, method or self.mesh_method)

    def machine_design(self) -> "MachineDesign":
        """Its rows as sections on stream surfaces, with any inducer."""
        from impeller.machine_design import MachineDesign

        return MachineDesign(cast("ImpellerDesign", self.impeller_design("passage")), self.inducer, self.casing)

    def design(self) -> "MachineDesign | DrawnDesign":
        """What every variant is built from. Behind an inducer, a wheel is always rebuilt."""
        from impeller.geometry import ImpellerDesign

        if self.inducer is None and not isinstance(drawn := self.impeller_design(), ImpellerDesign):
            return drawn
        return self.machine_design()

    def machine(self, design: "MachineDesign | DrawnDesign", variant: Variant) -> "Machine":
        """With its casing. Raises InputError for an impossible design."""
        from impeller.casing.layout import in_casing
        from impeller.machine import IMPELLER
        from impeller.machine_design import MachineDesign

        if isinstance(design, MachineDesign):
            return design.build(variant)
        return in_casing({IMPELLER: design.build(variant)}, self.casing, design, self.liquid.properties().density)

    def on_meshes(self, meshes: list[MeshSettings]) -> Self:
        """The same study with these in place of its own meshes, or of its accuracy. `auto` gives way to its method."""
        method = {"method": self.mesh_method}
        meshes = [mesh.model_copy(update=method) if mesh.method == "auto" else mesh for mesh in meshes]
        return self.model_copy(update={"mesh": meshes, "accuracy": None})

    @property
    def speed(self) -> float:
        """The operating speed, in rpm."""
        return self.operating_speed or self.duty.speed

    def relative_to(self, folder: Path) -> Self:
        """The same study, with the files that it names looked for from `folder`."""
        sweep = self.sweep
        if sweep and sweep.file:
            sweep = sweep.model_copy(update={"file": folder / sweep.file})
        compare = [table.relative_to(folder) for table in self.compare]
        casing = self.casing and self.casing.relative_to(folder)
        moved = {
            "impeller": self.impeller.relative_to(folder),
            "inducer": self.inducer and self.inducer.relative_to(folder),
            "casing": casing,
            "compare": compare,
            "sweep": sweep,
        }
        return self.model_copy(update=moved)


def _described(name: str, description: Any) -> Any:
    """A name alone is a preset's. A preset's name must not pass for that preset while describing another blade."""
    preset = PRESETS.get(name.lower())
    if description is None:
        if preset is None:
            raise ValueError(f"'{name}' is not a preset and has no description; {suggest(name, PRESETS)}")
        return name
    if preset and isinstance(description, Mapping):
        keys = {plain_word(str(key)) for key in description}
        if "preset" not in keys and not preset.model_fields_set <= keys:
            raise ValueError(f"'{name}' has a preset's name but not its cut; add 'preset: {name}', or rename it")
    return description


def read_study(path: Path | str) -> Study:
    """Read and check a study file. Raises InputError, which names the key at fault."""
    document = read_yaml(path, may_be_blank=_BARE_PRESET, takes_null=True)  # a stored run's study has nulls
    _refuse_null_temperature(document, path)
    return validate(Study, document, path).relative_to(Path(path).absolute().parent)


def _refuse_null_temperature(document: dict[str, Any], path: Path | str) -> None:
    """Elsewhere null means none, or computed. Here it would mean 25 degC, which only a stored run's study intends."""
    for section, liquid in document.items():
        if plain_word(str(section)) == "liquid" and isinstance(liquid, Mapping):
            given = {plain_word(str(key)): value for key, value in liquid.items()}
            if given.get("temperature", "") is None and "density" not in given:
                raise InputError(f"{path}: liquid.temperature: has no value; give one, or remove the key")


def _mesh_labels(meshes: list[MeshSettings]) -> list[str]:
    """The level's name; among meshes of one level, with the settings that are not at their defaults."""
    levels = Counter(mesh.level for mesh in meshes)
    labels = []
    for mesh in meshes:
        knobs = mesh.model_dump(exclude={"level"}, exclude_defaults=True) if levels[mesh.level] > 1 else {}
        words = (value if key == "method" else f"{key}={value:g}" for key, value in knobs.items())
        labels.append(" ".join([mesh.level, *words]))
    return labels
