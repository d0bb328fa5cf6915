"""The variants of a stored run as plain curves, for the pipework and well commands."""

from pathlib import Path
from typing import TYPE_CHECKING

from impeller.inputs.errors import InputError
from installation.curve import Curve
from installation.run_pump import ImpellerCurves

if TYPE_CHECKING:
    import pandas as pd

    from postprocess.stored.run import StoredRun


def read_impeller_curves(path: Path) -> dict[str, ImpellerCurves]:
    """Each design that has a solved head, on its finest mesh. Outside a sweep, a design's name is its variant's."""
    from postprocess.stored.run import StoredRun

    run = StoredRun.open(path)
    curves = run.curves[run.curves.primary.fillna(False) & run.curves.head_m.notna()]
    summary = run.summary[run.summary.primary.fillna(False)]
    if curves.empty:
        raise InputError(f"{path}: this run has no solved head; see why with `npshlab status`")
    return {
        str(design): _impeller_curves(run, str(design), rows, summary[summary.design == design])
        for design, rows in curves.groupby("design", sort=False)
    }


def _impeller_curves(run: "StoredRun", design: str, rows: "pd.DataFrame", summary: "pd.DataFrame") -> ImpellerCurves:
    nearest = rows.loc[(rows.flow_ratio - 1).abs().idxmin()]
    design_flow = float(nearest.flow_m3h / nearest.flow_ratio / 3600)

    def curve(table: "pd.DataFrame", column: str) -> Curve:
        values = table.groupby("flow_ratio")[column].first()
        return Curve.through(zip(values.index * design_flow, values, strict=True))

    head, impeller = curve(rows, "head_m"), run.impeller(design)
    return ImpellerCurves(
        name=design,
        speed=float(nearest.speed_rpm),
        design_flow=design_flow,
        design_head=head.at(design_flow) or float(nearest.head_m),
        head=head,
        efficiency=curve(rows, "efficiency"),
        npsh3=curve(summary, "npsh3_m"),
        npshi=curve(summary, "npshi_m"),
        stages=int(summary.stages.max()),
        entries=int(summary.entries.max()),
        outlet_diameter=impeller.outlet_diameter if impeller else None,
        notes=_doubts(design, summary),
    )


def _doubts(design: str, summary: "pd.DataFrame") -> tuple[str, ...]:
    doubtful = summary[summary.recirculation.fillna(False) | summary.oscillating.fillna(False)]
    if doubtful.empty:
        return ()
    flows = ", ".join(f"{ratio:g}" for ratio in doubtful.flow_ratio)
    return (f"{design}: the run recirculates or oscillates at {flows} of the design flow; its NPSH is doubtful there.",)
