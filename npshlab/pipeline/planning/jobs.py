"""The two kinds of job. A job is named by a hash of all that decides its result, so a name is never stale."""

import hashlib
import json
from functools import cache
from typing import Any, Literal, Self

from meshing.settings import MeshSettings
from npshlab.pipeline.planning.estimates import Cost
from npshlab.pipeline.planning.fingerprint import source_stamp
from npshlab.pipeline.planning.numerics import Stage, numerics_of
from postprocess.settings import Keep
from solvers.settings import Conditions, Frozen, Refining, SolverSettings

RESULTS = "results"  # the name of the last job, which writes the tables and the report
_SOURCES = source_stamp()  # taken before any digest, so that it is never newer than they are


class MeshJob(Frozen):
    stage: Literal["mesh"] = "mesh"
    name: str = ""
    sources: str = ""  # the stamp of the files from which the name was worked out
    label: str
    cells: int  # as estimated
    cost: Cost
    geometry: str  # the impeller's digest
    settings: MeshSettings
    slot: bool = False  # for the wear ring's leakage
    with_nose: bool = False  # whether a nose mesh is made too
    ranks: Literal[1] = 1
    stamp: Literal[""] = ""

    @property
    def inputs(self) -> tuple[Any, ...]:
        return self.geometry, self.settings.model_dump(), self.slot

    @property
    def stages(self) -> tuple[Stage, ...]:
        return ("mesh",)

    def named(self) -> Self:
        """With the name that the installed code gives it."""
        return self.model_copy(
            update={"name": "mesh-" + digest(_code_of("mesh"), self.inputs, self.with_nose), "sources": _SOURCES}
        )


class SolveJob(Frozen):
    stage: Literal["solve"] = "solve"
    name: str = ""
    sources: str = ""  # the stamp of the files from which the name was worked out
    label: str
    cells: int
    cost: Cost
    mesh: str  # the name of its mesh's job
    conditions: Conditions
    settings: SolverSettings
    inception_length: float
    site_npsh: float | None = None  # at which a whole curve gets a point
    keep: Keep
    ranks: int
    launcher: str
    refining: Refining | None = None
    guide: str | None = None  # the name of the solve on the mesh before, which it starts from
    stamp: str = ""  # of the extraction, which can be repeated without solving while all fields are kept

    @property
    def inputs(self) -> tuple[Any, ...]:
        steered_by = self.inception_length if self.settings.mode == "curve" else None
        refining = (self.refining.model_dump(exclude_none=True),) if self.refining else ()
        return self.conditions.model_dump(), self.settings.model_dump(), steered_by, *refining

    @property
    def stages(self) -> tuple[Stage, ...]:
        return ("steady", "transient") if self.settings.backend == "transient" else ("steady",)

    def named(self) -> Self:
        """With the name and the stamp that the installed code gives it."""
        name = "solve-" + digest(_code_of(*self.stages), self.mesh, self.guide, self.inputs, self.site_npsh)
        return self.model_copy(update={"name": name, "stamp": _code_of("extraction"), "sources": _SOURCES})


Job = MeshJob | SolveJob


def digest(*parts: Any) -> str:
    """A short hash. Numbers count to 12 digits, since the last ones differ between machines."""
    rounded = json.loads(json.dumps(parts), parse_float=lambda text: f"{float(text):.12g}")
    return hashlib.sha256(json.dumps(rounded, sort_keys=True).encode()).hexdigest()[:16]


@cache
def _code_of(*stages: Stage) -> str:
    return digest(*map(numerics_of, stages))
