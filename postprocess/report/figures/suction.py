"""The suction curves: head against NPSH, and the NPSH criteria against flow."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from npshio.pages.style import BAND, INK, MUTED, WARNING
from postprocess.outside import SAME_FLOW
from postprocess.report.figures.allowed import draw_allowed, margin_is_ratio
from postprocess.report.figures.panels import (
    HOLLOW,
    SMALL,
    CaptionedFigure,
    CasePanels,
    FlowPanels,
    Panels,
    Style,
    logarithmic,
    say,
)
from postprocess.report.figures.performance import FLOW_RATIO, RECIRCULATION, plot_against_flow, plot_outside
from postprocess.report.results import CRITERIA, Results, ShownCase, is_set
from solvers.sweep.head_curve import NPSH3_DROP

LOWEST_RELATIVE_HEAD = 0.92  # deeper into breakdown, the knee of the curve would be lost
MODEL = ["npsh3_model_low_m", "npsh3_model_m", "npsh3_model_high_m"]
_MARKS = {"npsh3_m": (0.96, "v", INK), "npsh1_m": (0.87, "v", "white"), "npshi_m": (0.96, "d", "white")}


def draw_head_npsh(results: Results) -> CaptionedFigure | None:
    cases = [case for case in results.cases if case.converged["head_drop"].notna().any()]
    if not cases:
        return None
    panels = FlowPanels(results, height=2.7, share_y="none")
    for case in cases:
        axes, style = panels.of(case), case.design.style
        panels.plot(axes, case.converged, "npsh_m", "head_m", case.design.label, **style, **SMALL)
        if case.row["mode"] == "npsh3":  # its points start near the drop
            free_head = float(results.units.values("head_m", case.free_head))
            axes.axhline(free_head, color=style["color"], linewidth=0.9, linestyle=":")
            panels.explain("Without cavitation", Line2D([], [], color=INK, linewidth=0.9, linestyle=":"))
    for case in cases:
        at_npsh3 = {"npsh_m": case.row["npsh3_m"], "head_m": (1 - NPSH3_DROP) * case.free_head}
        ring = {"marker": "o", "color": INK, "markersize": 8, "fillstyle": "none", "linestyle": "none"}
        panels.plot(panels.of(case), at_npsh3, "npsh_m", "head_m", "NPSH3", **ring)
    summary = pd.DataFrame(case.row for case in cases)
    allowed = max(draw_allowed(panels, axes, summary, "x", margin_is_ratio(results)) for axes in panels.axes[0])
    for axes, flow in zip(panels.axes[0], results.flows, strict=True):
        rows = summary[summary["flow_ratio"] == flow]
        if rows.empty:
            say(axes, "no converged point")
            axes.set_yticks([])
            continue
        _draw_band(panels, axes, rows)
        heads = [_lowest_relative_head(results) * rows["head_m"].min(), 1.01 * rows["head_m"].max()]
        axes.set_ylim(results.units.values("head_m", heads))
    knees = [np.fmax(case.row["npsh3_m"], case.converged["npsh_m"].min()) for case in cases]
    widest = np.nanmax([2.5 * max(knees), 1.1 * summary["npsh3_model_high_m"].max()])
    widest = np.clip(1.1 * allowed, widest, 3 * widest)  # but the knees must stay apart
    panels.axes[0, 0].set_xlim(results.units.values("npsh_m", [0, widest]))
    panels.label_x("NPSH", "npsh_m")
    panels.label_y("Stage head", "head_m")
    caption = (
        "Converged points near breakdown; a ring marks the 3 % drop. Grey dashes are the designs' analytical "
        "NPSH3, and the band spans their scatter."
    )
    return CaptionedFigure("head-npsh", "Head against NPSH", caption, panels.finish(), _point_data(cases))


def _lowest_relative_head(results: Results) -> float:
    return float(np.fmin(LOWEST_RELATIVE_HEAD, 1 - 1.3 * results.summary["npshx_head_drop"].max()))


def _draw_band(panels: Panels, axes: Axes, rows: pd.DataFrame) -> None:
    low, middles, high = panels.units.values("npsh_m", rows[MODEL].dropna()).T
    if len(middles):
        band = axes.axvspan(low.min(), high.max(), color=BAND, alpha=0.7, linewidth=0, zorder=0)
        panels.explain("Analytical NPSH3 and scatter", band)
    for middle in np.unique(middles):
        axes.axvline(middle, color=MUTED, linewidth=0.7, linestyle="--", zorder=1)


def draw_head_drop(results: Results) -> CaptionedFigure | None:
    if all(case.points["head_drop"].isna().all() for case in results.cases):
        return None
    panels = CasePanels(results)
    data = [_point_data(results.cases)]
    for axes, case in panels:
        _draw_band(panels, axes, pd.DataFrame([case.row]))
        axes.axhline(100 * (1 - NPSH3_DROP), color=MUTED, linewidth=0.7)
        if pd.notna(drop := case.row["npshx_head_drop"]):
            line = axes.axhline(100 * (1 - drop), color=MUTED, linewidth=0.7, linestyle=":")
            panels.explain("The drop of NPSHx", line)
        _draw_points(panels, axes, case)
        data.append(_draw_breakdown(panels, axes, case, results.refinement_points))
        _mark_criteria(panels, axes, case)
        draw_allowed(panels, axes, pd.DataFrame([case.row]), "x", of_npsh3=False)
        data.append(_draw_test_points(panels, axes, case, results.comparison_points))
    logarithmic(panels.axes[0, 0], "x", (1, 2, 5))
    panels.axes[0, 0].set_ylim(100 * _lowest_relative_head(results), 102.5)
    panels.label_x("NPSH", "npsh_m")
    panels.label_y("Head", "relative_head")
    caption = (
        "The solved points, as a share of the cavitation-free head; the NPSH scale is logarithmic. A mesh that was "
        "refined for accuracy stops at the 3 % drop, so the breakdown is the coarse mesh's. "
        "Unconverged points are used for nothing."
    )
    return CaptionedFigure("head-drop", "Head drop of each design", caption, panels.finish(), pd.concat(data))


def _draw_points(panels: Panels, axes: Axes, case: ShownCase) -> None:
    points = case.points.assign(relative_head=1 - case.points["head_drop"])
    converged, style = is_set(points["converged"]), case.design.style | SMALL
    if not converged.any():
        say(axes, "screened only" if case.row["status"] == "ok" else case.row["status"])
    columns = ("npsh_m", "relative_head")
    panels.plot(axes, points[converged], *columns, **style)
    ring = HOLLOW | {"marker": "o", "color": INK}
    panels.plot(axes, points[points["state"] == "oscillating"], *columns, "Oscillating, averaged", **ring)
    panels.plot(axes, points[~converged], *columns, "Not converged", marker="x", color=WARNING, linestyle="none")


def _mark_criteria(panels: Panels, axes: Axes, case: ShownCase) -> None:
    """At heights of their own, since NPSH1 and NPSH3 often coincide."""
    for criterion, (height, marker, fill) in _MARKS.items():
        npsh = float(panels.units.values(criterion, case.row[criterion]))
        if npsh > 0:
            style: Style = {"marker": marker, "color": INK, "markerfacecolor": fill, "linestyle": "none"}
            axes.plot(npsh, height, transform=axes.get_xaxis_transform(), **style)
            panels.explain(CRITERIA[criterion], Line2D([], [], **style))


def _draw_breakdown(panels: Panels, axes: Axes, case: ShownCase, others: pd.DataFrame) -> pd.DataFrame:
    """The curve of the coarser mesh, which alone is followed to the breakdown."""
    row = case.row
    is_own = (others["name"] == row["name"]) & (others["flow_ratio"] == row["flow_ratio"])
    points = others[is_own & (others["mesh"] == "coarse")]
    points = points.assign(relative_head=1 - points["head_drop"], state="converged")
    style: Style = {"color": MUTED, "linewidth": 0.9, "marker": ".", "markersize": 3, "zorder": 1.9}
    label = "The coarse mesh, to breakdown"
    panels.plot(axes, points, "npsh_m", "relative_head", label, **style)
    return case.tagged(points[["npsh_m", "head_m", "head_drop", "state", "mesh"]])


def _draw_test_points(panels: Panels, axes: Axes, case: ShownCase, outside: pd.DataFrame) -> pd.DataFrame:
    own = (outside["run"] == case.row["run"]) & (outside["variant"] == case.row["variant"])
    points = outside[own & np.isclose(outside["flow_ratio"], case.row["flow_ratio"], rtol=SAME_FLOW)]
    points = points.assign(relative_head=1 - points["head_drop"], state="outside: " + points["source"])
    plot_outside(panels, axes, points, "npsh_m", "relative_head", INK)
    return case.tagged(points[["npsh_m", "head_m", "head_drop", "state"]])


def _point_data(cases: list[ShownCase]) -> pd.DataFrame:
    return pd.concat(
        case.tagged(
            case.points[["npsh_m", "head_m", "head_drop", "state"]].assign(**case.row[[*CRITERIA, *MODEL, "mesh"]])
        )
        for case in cases
    )


def draw_npsh_flow(results: Results) -> CaptionedFigure | None:
    summary = results.shown(results.finest)
    criteria = [criterion for criterion in ("npshi_m", "npsh3_m") if summary[criterion].notna().any()]
    if not criteria:
        return None
    models = results.shown(results.models)
    flows = pd.concat([summary["flow_ratio"], results.comparison["flow_ratio"]])
    models = models[models["flow_ratio"].between(flows.min() - 0.11, flows.max() + 0.11)]
    panels = Panels(results.units, 1, len(criteria), height=2.7, share_y="none")
    data = [
        summary[["name", "flow_ratio", *criteria, "recirculation", "npsh3_error", "mesh"]],
        models.filter(regex="^name|flow_ratio|model|cascade"),
    ]
    for axes, criterion in zip(panels.axes[0], criteria, strict=True):
        data.append(plot_against_flow(panels, axes, results, summary, criterion))
        _draw_models(panels, axes, results, models, criterion)
        draw_allowed(panels, axes, summary, "y", of_npsh3=criterion == "npsh3_m" and margin_is_ratio(results))
        axes.set_ylim(bottom=0)
        axes.set_ylabel(results.units.label(CRITERIA[criterion], criterion))
    panels.label_x(FLOW_RATIO, "flow_ratio")
    caption = f"Thin dashes are each design's analytical value, and the shading spans their scatter. {RECIRCULATION}"
    if summary["mesh"].nunique() > 1:
        caption += " The values are from different meshes, which Results names; the ranking compares like with like."
    title = " and ".join(CRITERIA[criterion] for criterion in criteria) + " against flow"
    return CaptionedFigure("npsh-flow", title, caption, panels.finish(), pd.concat(data))


def _draw_models(panels: Panels, axes: Axes, results: Results, models: pd.DataFrame, criterion: str) -> None:
    middle, low, high = (f"{criterion.removesuffix('_m')}_model{part}_m" for part in ("", "_low", "_high"))
    bands = []
    dotted: Style = {"linestyle": ":", "linewidth": 1.1}
    for design in results.designs:
        model = models[models["name"] == design.name]
        line: Style = {"color": design.style["color"], "linestyle": "--", "linewidth": 0.8, "zorder": 1.8}
        panels.plot(axes, model, "flow_ratio", middle, **line)
        if criterion == "npsh3_m" and model["npsh3_cascade_m"].notna().any():
            panels.plot(axes, model, "flow_ratio", "npsh3_cascade_m", **line | dotted)
            panels.explain("Choked cascade", Line2D([], [], color=INK, linewidth=1.1, linestyle=":"))
        lower, upper = (results.units.values(criterion, model[edge]) for edge in (low, high))
        bands.append(axes.fill_between(model["flow_ratio"], lower, upper, color="#e9edf1", linewidth=0, zorder=0))
    panels.explain("Analytical scatter", bands[0])
