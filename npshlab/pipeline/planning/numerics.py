"""The numerics of each stage, as digests of its code. They go into the jobs' names, so none can be forgotten."""

import json
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import cache_from_source
from pathlib import Path
from typing import Literal

from npshio.writing import write_whole
from npshlab.pipeline.planning.fingerprint import Definition, compiled_code, reachable_code, source_stamp

Stage = Literal["mesh", "steady", "transient", "extraction", "tables"]
Numerics = dict[Stage, dict[str, str]]

_ENTRIES: dict[Stage, list[Definition]] = {
    "mesh": [("meshing.mesher", "mesh_machine"), ("meshing.mesher", "mesh_noses")],
    "steady": [("solvers.sweep.solve", "solve"), ("postprocess.cavity", "CavityGauge")],
    "transient": [("solvers.transient.case", "TransientCase"), ("solvers.transient.numerics", "Stepping")],
    "extraction": [("postprocess.extract", "extract_case")],
    "tables": [("postprocess.collect", "collect_run")],
}
_TRANSIENT = "solvers/transient/"  # all other C++ counts as the steady solver's
# What these read or convert is in a job's name as values; the last three only find and start OpenFOAM.
_NO_NUMERICS = (
    *("npshio.errors", "npshio.locks", "npshio.reading", "npshio.settings", "npshio.units", "npshio.writing"),
    *("solvers.foam.openfoam", "solvers.foam.debian_source", "solvers.transient.stock_probe"),
)
_TITLES: dict[Stage, str] = {
    "mesh": "the mesher",
    "steady": "the solver",
    "transient": "the transient back end",
    "extraction": "the reading of the fields",
}
_FILES_SHOWN = 3
_KEPT = Path(cache_from_source(__file__)).parent


class NumericsChanged(OSError):
    """A job has started under other code than it was planned for."""

    def __init__(self) -> None:
        super().__init__("npshlab's numerics changed while this job waited. Run the same command again.")


@cache
def numerics_of(stage: Stage) -> dict[str, str]:
    """A digest for each file that takes part. They take a second, so they are kept beside the bytecode."""
    file, stamp = _KEPT / f"numerics-{stage}.json", source_stamp()
    with suppress(OSError, ValueError, LookupError):
        return json.loads(file.read_bytes())[stamp]
    digests = _take_digests(stage)
    if source_stamp() == stamp:
        with suppress(OSError):  # the installation may be read-only
            write_whole(file, json.dumps({stamp: digests}).encode())
    return digests


def _take_digests(stage: Stage) -> dict[str, str]:
    left_out = (*_NO_NUMERICS, "solvers.transient") if stage == "steady" else _NO_NUMERICS
    files = reachable_code(_ENTRIES[stage], left_out)
    if stage in ("steady", "transient"):
        compiled = compiled_code().items()
        files |= {name: code for name, code in compiled if name.startswith(_TRANSIENT) == (stage == "transient")}
    return files | ({"gmsh": metadata.version("gmsh")} if stage == "mesh" else {})


def describe_changes(earlier: Numerics, present: Numerics) -> str:
    """Which stages differ, and in which files; empty if none does."""
    if not earlier:
        return "the mesher and the solver"  # a plan of format 1 holds no digests
    changes = []
    for stage in (stage for stage in _TITLES if stage in earlier and stage in present):
        files = sorted({name for name, _ in earlier[stage].items() ^ present[stage].items()})
        more = f" and {len(files) - _FILES_SHOWN} more" if len(files) > _FILES_SHOWN else ""
        if files:
            changes.append(f"{_TITLES[stage]} ({', '.join(files[:_FILES_SHOWN])}{more})")
    return "; ".join(changes)
