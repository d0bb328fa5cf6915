"""Rows of `summary.csv` and `curves.csv`."""

from impeller.models.cavitation import rudnev_coefficient, suction_specific_speed, suction_specific_speed_us
from postprocess.criteria import OK
from postprocess.stored import layout
from postprocess.stored.tables import Row
from postprocess.tables.casing import casing_columns
from postprocess.tables.cavities import cavity_at, doubted_cavities
from postprocess.tables.inducer import inducer_columns
from postprocess.tables.models import model_columns
from postprocess.tables.performance import performance_columns, recirculates, recirculates_at_inlet
from postprocess.tables.pump import pump_columns, stage_npsh3_column
from postprocess.tables.result import Result
from postprocess.tables.rows import deviation
from postprocess.tables.thermal import thermal_columns
from postprocess.tables.tip_gap import tip_gap_columns
from solvers.settings import SolverSettings


def curve_row(result: Result) -> Row:
    """The cavitation-free point, whatever became of the sweep after it."""
    case, reference, extracted = result.case, result.mean_reference, result.extracted
    row = result.labels() | {
        "flow_m3h": case.conditions.flow * case.duty.entries * 3600,
        "leakage": case.conditions.leakage / case.conditions.flow if case.conditions.flow else None,
        "speed_rpm": result.speed,
        "status": OK if reference else result.criteria.status,
        "state": extracted.solution.reference.state if extracted else "",
        "head_uncertainty_m": reference.head_uncertainty if reference else None,
        "recirculation": recirculates(result),
        "recirculation_at_inlet": recirculates_at_inlet(result),
        "backflow": extracted.backflow if extracted and case.conditions.flow else None,
        "log": layout.log_file(case.key) if result.log_file else "",
    }
    row |= (performance_columns(case, reference) if reference else {}) | casing_columns(result)
    return row | pump_columns(result, row)


def summary_row(result: Result) -> Row:
    case, criteria = result.case, result.criteria
    row = curve_row(result) | model_columns(result, case.conditions.flow, case.conditions.leakage)
    row |= _solver_columns(case.solver)
    row |= _criteria_columns(result) | _reference_columns(result) | tip_gap_columns(result) | inducer_columns(result)
    row |= _suction_columns(result.isothermal, row.get("npsh3_model_m"))
    row |= stage_npsh3_column(result.isothermal, row) | thermal_columns(result)
    pitch = result.inlet.pitch * 1000 if result.inlet else None
    return row | {
        "status": criteria.status,
        "make": case.make,
        "roughness_mm": case.solver.roughness * 1000,
        "npsh_breakdown_m": criteria.breakdown,
        "breakdown_mesh": (result.breakdown_from or result).case.mesh if criteria.breakdown else "",
        "npshi_resolved": result.resolves_nose if criteria.npshi.crossing else None,
        "npsh3_deviation": deviation(result.isothermal.criteria.npsh3.npsh, row.get("npsh3_model_m")),
        "npshi_deviation": deviation(criteria.npshi.npsh, row.get("npshi_model_m")),
        "cavity_at_npsh3_model_mm": pitch,
        "cavity_at_npsh3_deviation": deviation(row.get("cavity_at_npsh3_mm"), pitch),
        "npsh_allowed_m": case.duty.npsh_allowed,
        "density_kgm3": case.conditions.density,
        "stages": case.duty.stages,
        "entries": case.duty.entries,
    }


def _criteria_columns(result: Result) -> Row:
    row: Row = {}
    used = [result.reference] if result.reference else []
    for title, reading in result.criteria.readings.items():
        name = title.lower()
        if reading.crossing:
            row |= {f"{name}_m": reading.npsh, f"{name}_uncertainty": reading.uncertainty}
        if cavity := cavity_at(result, reading.npsh):
            row |= {f"cavity_at_{name}_mm": cavity.length * 1000, f"side_at_{name}": cavity.side}
        used += reading.bracket
    if result.curve:
        row["cavity_needs_transient"] = bool(doubted_cavities(result))
    return row | {"oscillating": any(point.state == "oscillating" for point in used) if used else None}


def _reference_columns(result: Result) -> Row:
    if result.extracted is None or result.reference is None:
        return {}
    solution = result.extracted.solution
    return {
        "npsh_lowest_pressure_m": solution.npsh_first_vapour,
        "screening_depression_m": result.extracted.screening_depression,
        "y_plus_mean": solution.y_plus.mean if solution.y_plus else None,
        "y_plus_max": solution.y_plus.max if solution.y_plus else None,
    }


def _suction_columns(result: Result, npsh3_model: float | None) -> Row:
    duty_point = (result.speed, result.case.conditions.flow)
    row = {}
    for suffix, npsh3 in (("", result.criteria.npsh3.npsh), ("_model", npsh3_model)):
        if npsh3:
            row[f"rudnev_c{suffix}"] = rudnev_coefficient(*duty_point, npsh3)
            row[f"suction_specific_speed{suffix}"] = suction_specific_speed(*duty_point, npsh3)
    if npsh3 := result.criteria.npsh3.npsh:
        row["suction_specific_speed_us"] = suction_specific_speed_us(*duty_point, npsh3)
    return row


def _solver_columns(solver: SolverSettings) -> Row:
    row = {"mode": solver.mode, "backend": solver.backend, "turbulence": solver.turbulence}
    if solver.mode == "screening":
        return row
    constants = solver.zwart if solver.cavitation == "zwart" else solver.schnerr_sauer
    stated = " ".join(f"{name}={value:g}" for name, value in constants.model_dump(exclude_none=True).items())
    return row | {"cavitation_model": solver.cavitation, "model_constants": stated, "npshx_head_drop": solver.head_drop}
