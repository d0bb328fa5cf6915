"""Rows of `points.csv`."""

from impeller.models.cavitation import cavity_length
from postprocess.stored.tables import Row
from postprocess.tables.cavities import cavities_of, cavity_curve, has_rough_cavity, longer_side
from postprocess.tables.inducer import row_columns
from postprocess.tables.performance import performance_columns, recirculates
from postprocess.tables.result import Result
from postprocess.tables.rows import deviation, scaled
from solvers.results import SolvedPoint


def point_rows(result: Result) -> list[Row]:
    """Every cavitating point, converged or not, by falling outlet pressure."""
    if result.extracted is None:
        return []
    points = sorted(result.extracted.solution.points, key=lambda point: (-point.outlet_pressure, point.number))
    return [_solved_columns(result, point) | _field_columns(result, point) for point in points]


def _solved_columns(result: Result, point: SolvedPoint) -> Row:
    reference_head = result.reference.head if result.reference else None
    row = result.labels() | performance_columns(result.case, point)
    row |= {
        "point": point.number,
        "on_nose_mesh": point.nose_number is not None,
        "state": point.state,
        "converged": point.converged,
        "recirculation": recirculates(result),
        "outlet_pressure_kpa": point.outlet_pressure / 1000,
        "iterations": point.iterations,
        "retries": point.retries,
        "cpu_seconds": point.cpu_seconds,
    }
    if point.state == "diverged":
        return row
    return (
        row
        | row_columns(result, point)
        | {
            "npsh_m": point.npsh,
            "head_drop": scaled(deviation(point.head, reference_head), -1),
            "head_swing_m": point.head_swing,
            "head_uncertainty_m": point.head_uncertainty,
            "mass_imbalance": point.mass_imbalance,
            "torque_imbalance": deviation(point.euler_torque, point.torque),
            "vapour_volume_cm3": scaled(point.vapour_volume * 1e6, result.sectors),
            "cavity_mm": scaled(point.cavity_length, 1000),
            "cavity_needs_transient": has_rough_cavity(result, point),
            "cavity_model_mm": scaled(_model_cavity(result, point), 1000),
        }
    )


def _model_cavity(result: Result, point: SolvedPoint) -> float | None:
    npshi, npsh3 = result.criteria.npshi.npsh, result.criteria.npsh3.npsh
    if result.inlet is None or point.npsh is None or npshi is None or npsh3 is None:
        return None
    return cavity_length(point.npsh, npshi, npsh3, result.inlet.pitch)


def _field_columns(result: Result, point: SolvedPoint) -> Row:
    measured = result.measured(point)
    if measured is None or point.npsh is None:
        return {}
    curve, cavities = cavity_curve(result), cavities_of(result, point, point.npsh)
    return {
        "side": longer_side(result, point),
        "cavity_suction_mm": measured.cavity_suction * 1000,
        "cavity_pressure_mm": measured.cavity_pressure * 1000,
        "head_from_fields_m": None if point.nose_number else measured.head,
        "gap_vapour_volume_cm3": scaled(measured.gap_vapour, scaled(result.sectors, 1e6)),
        "erosion_index": curve.index(cavities) if curve and cavities else None,
    }
