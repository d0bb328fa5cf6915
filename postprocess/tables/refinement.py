"""Rows of `refinement.csv` and `refinement_points.csv`, and the errors that a case's meshes add to the summary."""

from collections.abc import Iterator

from postprocess.stored import layout
from postprocess.stored.tables import Row
from postprocess.tables.result import Result

_INTERVALS = {"npsh3": ("m", 1), "npshi": ("m", 1), "cavity_at_site": ("mm", 1000)}  # with their units


def error_columns(result: Result) -> Row:
    row: Row = {f"{name}_error": error.size for name, error in result.errors.items()}
    for name, (unit, factor) in _INTERVALS.items():
        if (error := result.errors.get(name)) and (ends := error.interval):
            row |= {f"{name}_low_{unit}": ends[0] * factor, f"{name}_high_{unit}": ends[1] * factor}
    if cavity := result.errors.get("cavity_at_site"):
        row |= {"site_npsh_m": result.case.site_npsh, "cavity_at_site_mm": cavity.value * 1000}
    return row


def refinement_rows(answer: Result) -> Iterator[Row]:
    for result in answer.series:
        row = result.labels() | error_columns(result)
        row |= {
            "cells": result.mesh.cells if result.mesh else None,
            "head_m": result.reference.head if result.reference else None,
            "npshi_m": result.criteria.npshi.npsh,
            "npsh3_m": result.criteria.npsh3.npsh,
            "status": result.criteria.status,
            "log": layout.log_file(result.case.key) if result.log_file else "",
        }
        if (error := result.errors.get("npsh3")) and error.interval:
            parts = {"grid": error.grid, "remeshing": max(error.remeshing), "bracket": error.reading}
            row |= {f"{name}_error": error.share(part) for name, part in parts.items()}
        if result.extracted:
            row["cpu_seconds"] = result.extracted.solution.cpu_seconds
        yield row


def other_meshes_points(answer: Result) -> Iterator[Row]:
    """The converged curves of the meshes that do not give the answer. The coarse one goes on to the breakdown."""
    for result in answer.series:
        for point in result.curve if result.reference and not result.primary else ():
            if (solved := result.solved(point)) is not result.reference:
                yield result.labels() | {"npsh_m": point.npsh, "head_m": solved.head, "head_drop": point.drop}
