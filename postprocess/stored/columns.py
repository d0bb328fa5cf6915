"""The columns of every stored table, with their types. meanings.yaml says what they mean.

Columns are only ever added: a run stored before a column existed opens with it blank.
"""

TEXT, NUMBER, COUNT, FLAG = "str", "float64", "Int64", "boolean"
LIMITS, MAY_LIMIT, DOES_NOT_LIMIT = "limits", "may limit", "does not limit"  # what erosion does to the required life


def _typed(dtype: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), dtype)


_WHERE = {"variant": TEXT, "flow_ratio": NUMBER}
_WHICH = _typed(TEXT, "design mesh case") | {"primary": FLAG}
_PERFORMANCE = _typed(NUMBER, "flow_m3h head_m power_kw efficiency")
_PUMP = _typed(NUMBER, "pump_flow_m3h pump_head_m pump_power_kw pump_efficiency stage_head_m disc_friction_kw")
_TYPICAL = _typed(NUMBER, "npshr_typical_m npshr_typical_low_m npshr_typical_high_m")
_EYE = {"recirculation": FLAG, "backflow": NUMBER, "recirculation_at_inlet": FLAG}
_CASING_PARTS = _typed(NUMBER, "inlet_loss_m impeller_loss_m outlet_loss_m radial_force_n radial_force_deg")
_CASING = {
    "solved_casing": TEXT,
    **_CASING_PARTS,
    "rotor_positions": COUNT,
    **_typed(NUMBER, "head_spread_m efficiency_spread radial_force_spread_n npsh_lowest_pressure_spread_m"),
}
_LIFE = {
    **_typed(TEXT, "material erosion_status"),
    **_typed(NUMBER, "erosion_life_h erosion_life_low_h erosion_life_high_h required_life_h erosion_life_npsh_m"),
    **_typed(NUMBER, "erosion_rate_mm_per_h erosion_thickness_mm erosion_cavity_error"),
    "erosion_place_side": TEXT,
    **_typed(NUMBER, "erosion_place_mm erosion_place_span npsh_40000h_m npsh_40000h_high_m npsh_40000h_vlaming_m"),
    **_typed(NUMBER, "hours_share service_life_h service_life_low_h service_life_high_h"),
    "service_status": TEXT,
}

TABLES: dict[str, dict[str, str]] = {
    "summary": {
        **_WHERE,
        **_PERFORMANCE,
        **_typed(NUMBER, "npshi_m npsh1_m npsh3_m npsh3_model_m cavity_at_npsh3_mm"),
        "status": TEXT,
        **_typed(NUMBER, "npshr_m npsh_breakdown_m npsh_lowest_pressure_m"),
        **_typed(NUMBER, "npshi_uncertainty npsh1_uncertainty npsh3_uncertainty"),
        **_typed(NUMBER, "cavity_at_npshi_mm cavity_at_npsh1_mm"),
        **_typed(TEXT, "side_at_npshi side_at_npsh1 side_at_npsh3"),
        **_typed(NUMBER, "rudnev_c suction_specific_speed suction_specific_speed_us"),
        **_typed(NUMBER, "npsh3_model_low_m npsh3_model_high_m npsh3_deviation"),
        **_typed(NUMBER, "npshi_model_m npshi_model_low_m npshi_model_high_m npshi_deviation"),
        **_typed(NUMBER, "cavity_at_npsh3_model_mm cavity_at_npsh3_deviation"),
        **_typed(NUMBER, "rudnev_c_model suction_specific_speed_model"),
        **_typed(NUMBER, "erosion_npsh_m erosion_cavity_mm erosion_index erosion_risk screening_depression_m"),
        **_EYE,
        "oscillating": FLAG,
        **_typed(NUMBER, "y_plus_mean y_plus_max speed_rpm npsh_allowed_m density_kgm3"),
        **_typed(NUMBER, "leakage tip_gap_mm gap_npsh_lowest_pressure_m gap_vapour_at_npsh3"),
        **_typed(COUNT, "stages entries"),
        **_WHICH,
        **_typed(TEXT, "level mesh_id mode backend turbulence cavitation_model model_constants warnings log"),
        **_typed(NUMBER, "npsh3_error head_error npsh3_low_m npsh3_high_m"),
        "cavity_needs_transient": FLAG,
        **_typed(TEXT, "make main_tolerance"),
        **_typed(NUMBER, "roughness_mm npsh3_tolerance_low_m npsh3_tolerance_high_m npsh3_cascade_m"),
        **_TYPICAL,
        **_typed(TEXT, "breakdown_mesh erosion_side"),
        **_typed(NUMBER, "erosion_cavity_suction_mm erosion_cavity_pressure_mm"),
        **_LIFE,
        **_PUMP,
        **_typed(NUMBER, "npsh3_stage_m npsh3_calibrated_m npsh3_calibrated_low_m npsh3_calibrated_high_m"),
        "calibrated_on": TEXT,
        **_typed(NUMBER, "inducer_head_m impeller_head_m inducer_head_at_npsh3_m impeller_head_at_npsh3_m"),
        **_typed(NUMBER, "inducer_cavity_at_npsh3_mm impeller_cavity_at_npsh3_mm"),
        **_typed(NUMBER, "npsh3_without_inducer_m inducer_gain inducer_helps_from inducer_helps_to"),
        **_typed(NUMBER, "npsh_brumfield_m npsh_thin_cascade_m npsh_unstable_m"),
        "thermal": FLAG,
        **_typed(NUMBER, "npsh3_isothermal_m npsh3_isothermal_error npsh3_isothermal_tolerance_high_m"),
        **_typed(NUMBER, "thermal_credit_m thermal_credit_cap_m npsh3_credited_m"),
        **_typed(NUMBER, "head_uncertainty_m npshi_error npshi_low_m npshi_high_m screening_depression_error"),
        **_typed(NUMBER, "site_npsh_m cavity_at_site_mm cavity_at_site_error"),
        **_typed(NUMBER, "cavity_at_site_low_mm cavity_at_site_high_mm"),
        **_typed(NUMBER, "npshx_head_drop npshx_m npshx_uncertainty npshx_error cavity_at_npshx_mm"),
        "side_at_npshx": TEXT,
        **_CASING,
        "npshi_resolved": FLAG,
    },
    "points": {
        **_WHERE,
        **_typed(NUMBER, "npsh_m head_m cavity_mm mass_imbalance"),
        "converged": FLAG,
        "state": TEXT,
        "recirculation": FLAG,
        "point": COUNT,
        **_typed(NUMBER, "head_drop head_swing_m power_kw efficiency outlet_pressure_kpa vapour_volume_cm3"),
        "side": TEXT,
        **_typed(NUMBER, "cavity_suction_mm cavity_pressure_mm cavity_model_mm erosion_index"),
        **_typed(NUMBER, "head_from_fields_m torque_imbalance gap_vapour_volume_cm3"),
        **_typed(COUNT, "iterations retries"),
        "cpu_seconds": NUMBER,
        **_WHICH,
        "cavity_needs_transient": FLAG,
        **_typed(NUMBER, "inducer_head_m impeller_head_m inducer_cavity_mm impeller_cavity_mm head_uncertainty_m"),
        "on_nose_mesh": FLAG,
    },
    "curves": {
        **_WHERE,
        **_PERFORMANCE,
        **_typed(TEXT, "status state"),
        **_EYE,
        **_typed(NUMBER, "speed_rpm leakage"),
        **_WHICH,
        **_typed(TEXT, "warnings log"),
        **_PUMP,
        "head_uncertainty_m": NUMBER,
        "impeller_head_m": NUMBER,
        **_CASING,
    },
    "positions": {
        **_WHERE,
        **_typed(NUMBER, "position_deg head_m power_kw efficiency impeller_head_m"),
        **_CASING_PARTS,
        "npsh_lowest_pressure_m": NUMBER,
        **_typed(TEXT, "state design mesh case"),
    },
    "blades": {
        **_WHERE,
        "point": COUNT,
        "npsh_m": NUMBER,
        "row": TEXT,
        "blade": COUNT,
        **_typed(NUMBER, "blade_angle_deg cavity_suction_mm cavity_pressure_mm npsh_lowest_pressure_m"),
        **_typed(TEXT, "design mesh case"),
    },
    "meshes": {
        "variant": TEXT,
        "cells": COUNT,
        **_typed(NUMBER, "max_non_orthogonality max_skewness"),
        "passed": FLAG,
        **_typed(NUMBER, "share_over_70_deg nose_cell_mm y_plus_mean y_plus_max"),
        "sectors": COUNT,
        **_typed(TEXT, "design mesh level mesh_id status method"),
        "distance_from_blades_mm": NUMBER,
    },
    "models": {
        **_WHERE,
        **_typed(NUMBER, "flow_m3h npsh3_model_m npsh3_model_low_m npsh3_model_high_m"),
        **_typed(NUMBER, "npshi_model_m npshi_model_low_m npshi_model_high_m"),
        "design": TEXT,
        "npsh3_cascade_m": NUMBER,
        **_TYPICAL,
        "npsh_40000h_vlaming_m": NUMBER,
    },
    "tolerances": {
        **_WHERE,
        **_typed(TEXT, "tolerance deviation"),
        **_typed(NUMBER, "npsh3_m npsh3_drawn_m npsh3_deviation npsh3_uncertainty head_deviation"),
        **_typed(TEXT, "status design mesh case log"),
    },
    "grid": {
        **_WHERE,
        "quantity": TEXT,
        **_typed(NUMBER, "finest extrapolated gci order noise"),
        **_typed(COUNT, "levels cells"),
        **_typed(TEXT, "behaviour design mesh"),
        "error": NUMBER,
    },
    "refinement": {
        **_WHERE,
        "mesh": TEXT,
        "cells": COUNT,
        **_typed(NUMBER, "head_m npshi_m npsh3_m npsh3_error head_error"),
        **_typed(NUMBER, "grid_error remeshing_error bracket_error cpu_seconds"),
        "primary": FLAG,
        **_typed(TEXT, "status design case log"),
        **_typed(NUMBER, "npshi_error cavity_at_site_mm cavity_at_site_error"),
    },
    "refinement_points": {**_WHERE, **_typed(NUMBER, "npsh_m head_m head_drop"), **_typed(TEXT, "mesh design case")},
    "ranking": {
        **_WHERE,
        "quantity": TEXT,
        "rank": COUNT,
        **_typed(NUMBER, "value lead uncertainty"),
        **_typed(TEXT, "verdict basis next_design design mesh lead_mesh"),
        "error": NUMBER,
    },
    "comparison": {
        **_WHERE,
        "quantity": TEXT,
        **_typed(NUMBER, "outside ours deviation"),
        **_typed(TEXT, "note source design"),
        "outside_uncertainty": NUMBER,
        "measured": FLAG,
    },
    "comparison_points": {**_WHERE, **_typed(NUMBER, "npsh_m head_m head_drop"), "source": TEXT},
    "warnings": {**_WHERE, **_typed(TEXT, "kind message design mesh case")},
}

# These tables also have a column for each swept parameter.
WITH_PARAMETERS = ("summary", "points", "curves", "meshes")
