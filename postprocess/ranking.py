"""The table `ranking.csv`, from the other tables: whether one design beats the next by more than their errors.

A finer mesh moves NPSH by itself, so a lead is always taken between values of one mesh.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from postprocess.stored.tables import Row, make_table

QUANTITIES_OF_MODE = {
    "curve": ("npsh3_m", "npshi_m"),
    "npsh3": ("npsh3_m",),
    "screening": ("screening_depression_m",),
}
CLEAR, TIED, UNPROVEN = "clear", "within uncertainty", "not measured"

_Record = dict[Any, Any]  # a row without its blanks


@dataclass(frozen=True)
class _Entry:
    """One design's value of one quantity at one flow."""

    row: _Record  # of the summary
    value: float
    on_meshes: Mapping[str, float]  # its value on each mesh of its series, from coarse to fine
    errors_on_meshes: Mapping[str, float | None]  # likewise, as fractions
    bracket: float  # this and the next three are fractions of the value
    gci: float | None
    noise: float | None
    error: tuple[float, float] | None  # below and above; it covers all three

    def margin(self, *, upward: bool) -> float:
        if self.error:
            return self.value * self.error[upward]
        return self.value * math.hypot(self.bracket, self.gci or 0, self.noise or 0)


def rank_designs(summary: pd.DataFrame, grid: pd.DataFrame, refinement: pd.DataFrame) -> pd.DataFrame:
    """At each flow, the lowest first."""
    spreads = {(row["design"], row["flow_ratio"], row["quantity"]): row for row in _records(grid)}
    series = {key: _records(meshes) for key, meshes in refinement.groupby(["design", "flow_ratio"])}
    rows: list[Row] = []
    for flow, table in summary[summary["primary"].fillna(False).astype(bool)].groupby("flow_ratio", sort=False):
        designs = _records(table)
        for quantity in dict.fromkeys(name for row in designs for name in QUANTITIES_OF_MODE.get(row["mode"], ())):
            entries = [
                _entry(row, quantity, series.get((row["design"], flow)), spreads.get((row["design"], flow, quantity)))
                for row in designs
                if quantity in row
            ]
            rows += [row | {"quantity": quantity} for row in _ranked(entries, quantity)]
            rows += [_labels(row) | {"quantity": quantity} for row in designs if quantity not in row]
    return make_table("ranking", rows)


def _records(table: pd.DataFrame) -> list[_Record]:
    return [{name: value for name, value in row.items() if pd.notna(value)} for row in table.to_dict("records")]


def _labels(row: _Record) -> Row:
    return {name: row[name] for name in ("variant", "design", "flow_ratio")}


def _entry(row: _Record, quantity: str, series: list[_Record] | None, spread: _Record | None) -> _Entry:
    stem, value, error = quantity.removesuffix("_m"), row[quantity], None
    if (size := row.get(f"{stem}_error")) is not None:
        low, high = row.get(f"{stem}_low_m", value * (1 - size)), row.get(f"{stem}_high_m", value * (1 + size))
        error = (1 - low / value, high / value - 1)
    on_meshes = {mesh["mesh"]: mesh[quantity] for mesh in series or [row] if quantity in mesh}
    errors = {mesh["mesh"]: mesh.get(f"{stem}_error") for mesh in series or [row]}
    gci, noise = ((spread or {}).get(name) for name in ("gci", "noise"))
    return _Entry(row, value, on_meshes, errors, row.get(f"{stem}_uncertainty", 0.0), gci, noise, error)


def _shared_mesh(entries: list[_Entry]) -> str | None:
    """The finest on which all have a value."""
    return next(
        (mesh for mesh in reversed(list(entries[0].on_meshes)) if all(mesh in e.on_meshes for e in entries)), None
    )


def _ranked(entries: list[_Entry], quantity: str) -> Iterator[Row]:
    """On the mesh that all designs share. Only NPSH3 with its error is ranked as it is: no mesh shifts all alike."""
    is_as_it_is = not entries or (quantity == "npsh3_m" and all(entry.error for entry in entries))
    mesh = None if is_as_it_is else _shared_mesh(entries)
    ordered = sorted(entries, key=lambda entry: entry.on_meshes[mesh] if mesh else entry.value)
    for rank, entry in enumerate(ordered, 1):
        value = entry.on_meshes[mesh] if mesh else entry.value
        row = _labels(entry.row) | {"rank": rank, "value": value, "mesh": mesh or entry.row["mesh"]}
        row["error"] = entry.errors_on_meshes.get(mesh or entry.row["mesh"])
        yield row | _lead(entry, ordered[rank], mesh, quantity) if rank < len(ordered) else row


def _lead(better: _Entry, worse: _Entry, mesh: str | None, quantity: str) -> Row:
    """The two errors are taken as independent, which is on the safe side: similar blades share much of theirs."""
    row: Row = {"next_design": worse.row["design"]}
    if (mesh := mesh or _shared_mesh([better, worse])) is None:
        return row | {"verdict": UNPROVEN, "basis": "no shared mesh"}
    if quantity == "npshi_m" and better.row.get("npshi_resolved") != worse.row.get("npshi_resolved"):
        return row | {"verdict": UNPROVEN, "basis": "unlike noses"}
    lead = (worse.on_meshes[mesh] - better.on_meshes[mesh]) / abs(worse.on_meshes[mesh])
    uncertainty = math.hypot(better.margin(upward=True), worse.margin(upward=False)) / abs(worse.value)
    sources = {"grid": (better.gci, worse.gci), "noise": (better.noise, worse.noise)}
    basis = " and ".join(name for name, both in sources.items() if None not in both)
    basis = "error" if better.error and worse.error else basis
    least_lead = min(lead, (worse.value - better.value) / abs(worse.value))  # a finer mesh may have undone it
    verdict = TIED if least_lead <= uncertainty else CLEAR if basis else UNPROVEN
    return row | {
        "lead": lead,
        "lead_mesh": mesh,
        "uncertainty": uncertainty,
        "verdict": verdict,
        "basis": basis or "bracket",
    }
