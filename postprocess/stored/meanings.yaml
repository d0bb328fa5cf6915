# What the stored columns mean, by the manual's sections. A table's own section comes first, and then the others in order.

keys:
  variant design: >-
    The variant's name; the same with its sweep sample
  flow_ratio: >-
    Flow over the design flow
  mesh level mesh_id: >-
    The mesh's name in the study, its level, and the key of the mesh itself
  case: >-
    Key of one design on one mesh at one flow
  primary: >-
    The row is from the design's finest mesh; under `accuracy`, from the finest that gave an NPSH3 at this flow

summary:
  status log: >-
    `ok`, or why a value is missing; then also the file with the end of the log
  warnings: >-
    [Lesser matters](results.md#warnings)
  flow_m3h head_m power_kw: >-
    Of one stage's impeller with all its entries, without cavitation
  efficiency: >-
    The impeller's hydraulic efficiency, with power from the change of angular momentum. Casing losses and disc friction
    are not in it, nor in head and power; nor is leakage, unless the study [has some](gaps.md)
  pump_flow_m3h pump_head_m pump_power_kw pump_efficiency: >-
    Of the whole pump with all its stages, with its [other losses estimated](datasheet.md#the-losses). Its flow is less
    by the leakage
  stage_head_m disc_friction_kw: >-
    One stage's share of that head; the discs' share of that power
  npsh3_stage_m: >-
    Where the stage has lost 3 % of its head, as a test counts it
  npsh3_calibrated_m npsh3_calibrated_low_m npsh3_calibrated_high_m calibrated_on: >-
    [Carried over from a test](pump-test.md#beside-a-study) of another variant
  leakage: >-
    Through the [wear ring](gaps.md#wear-ring-leakage), over the delivered flow, which is `flow_m3h`; 0 without. Also in
    `curves.csv`
  tip_gap_mm: >-
    Of an [open impeller](gaps.md#open-impellers), as the mean along the blade; 0 for a closed one
  gap_npsh_lowest_pressure_m: >-
    As `npsh_lowest_pressure_m`, for the [cells of the tip gap](gaps.md#the-gaps-cavitation), which that column then
    leaves out
  gap_vapour_at_npsh3: >-
    The tip gap's share of all vapour, at the two points that bracket NPSH3
  npshi_m npsh1_m npsh3_m: >-
    At [inception, and at 1 and 3 % of head drop](results.md#how-values-are-read)
  npshi_resolved: >-
    Whether NPSHi is from [cells that resolve the nose](meshing.md#the-nose-mesh). If not, it may be far too low
  npshx_head_drop npshx_m npshx_uncertainty npshx_error cavity_at_npshx_mm side_at_npshx: >-
    As for NPSH3, at that drop
  npshi_uncertainty npsh1_uncertainty npsh3_uncertainty: >-
    From the value to the farther end of its bracket, with what an unsteady head's scatter moves it by. It is only a
    part of the error
  head_uncertainty_m: >-
    Of the mean head of a flow with no steady state, at 95 %; else 0. Also in `points.csv` and `curves.csv`
  npsh3_error npshi_error head_error cavity_at_site_error screening_depression_error: >-
    The [numerical error](accuracy.md#the-error): grid, remeshing and bracket. Blank unless a coarser mesh was solved
    too
  npsh3_low_m npsh3_high_m npshi_low_m npshi_high_m cavity_at_site_low_mm cavity_at_site_high_mm: >-
    The intervals. One can be lopsided; the error is its longer side
  site_npsh_m cavity_at_site_mm: >-
    `duty.npsh_allowed` or `erosion.site_npsh`, and the longer cavity there. In the mode `curve`, a point is solved
    within 1 % of it if it lies between first vapour and NPSH3
  npshr_m: >-
    NPSH3 with `duty.npsh_margin`; in a thermal run, the credited one
  thermal npsh3_isothermal_m npsh3_isothermal_error npsh3_isothermal_tolerance_high_m: >-
    With `solver.thermal`, `npsh3_m` has the effect of heat, and these have not. Models, tests, `npsh3_stage_m`, suction
    specific speeds and the data sheet go by them
  thermal_credit_m thermal_credit_cap_m npsh3_credited_m: >-
    What heat saves; the [Hydraulic Institute's cap](installation.md#the-verdict-on-a-computed-npsh) on that, given
    without `solver.thermal` too; NPSH3 with no more credit than the cap
  make roughness_mm: >-
    [How the wheel is made](real-pumps.md#makes), and the roughness solved with. The NPSH of an `ideal` wheel is usually
    below a built pump's. Runs that leave `make` blank are ideal
  npshr_typical_m npshr_typical_low_m npshr_typical_high_m: >-
    [Statistics of catalogue pumps](real-pumps.md#what-catalogue-pumps-need) of this duty at the row's flow: their
    middle, and the band that holds 80 %. Blank outside 0.4 to 1.4 of the design flow. Also in `models.csv`
  npsh3_tolerance_low_m npsh3_tolerance_high_m main_tolerance: >-
    The spread of NPSH3 within the [tolerances](real-pumps.md#tolerances), and the one that moves it most
  npsh_breakdown_m breakdown_mesh: >-
    The last 3 % crossing or, if the head creeps through it, where it starts to lose 1 % for each 10 % of NPSH. Blank if
    the sweep ends before that shows. Refined meshes stop at 3 %, so it is the coarse mesh's where that lies below NPSH3
  npsh_lowest_pressure_m: >-
    Where the lowest pressure of the cavitation-free solution equals the vapour pressure. It is the nose mesh's
    if there is one, and else may be far too low
  cavity_at_npshi_mm cavity_at_npsh1_mm cavity_at_npsh3_mm: >-
    Cavity length at each criterion
  side_at_npshi side_at_npsh1 side_at_npsh3: >-
    `suction` or `pressure`: the side with the longer cavity
  suction_specific_speed suction_specific_speed_us: >-
    n √Q / NPSH3^0.75 for one eye at the row's flow and speed: rpm, m³/s, m; or rpm, gpm, ft
  rudnev_c: >-
    5.62 times the first of them
  screening_depression_m: >-
    See [Screening](results.md#screening)
  backflow recirculation recirculation_at_inlet: >-
    See [Recirculation](results.md#recirculation)
  oscillating: >-
    The head or a criterion rests on the mean of an oscillating point
  cavity_needs_transient: >-
    At some point down to NPSH3 the [cavity oscillates or is long](results.md#pointscsv)
  y_plus_mean y_plus_max: >-
    On the blades, without cavitation
  speed_rpm npsh_allowed_m density_kgm3 stages entries: >-
    The operating speed, and facts of the duty and the liquid
  mode backend turbulence cavitation_model model_constants: >-
    The [solver's](solver.md) settings, in SI

models:
  npsh3_model_m npsh3_model_low_m npsh3_model_high_m npsh3_deviation: >-
    Pfleiderer's, with Gülich's coefficient and its scatter of 25 %. It knows nothing of the edge's shape, nor of
    recirculation
  npsh3_cascade_m: >-
    The [choked cascade](real-pumps.md#two-analytical-models), which sees thickness, nose and incidence
  npsh_40000h_vlaming_m: >-
    [Vlaming's](erosion.md#npsh-for-40000-hours) NPSH for 40,000 hours
  npshi_model_m npshi_model_low_m npshi_model_high_m npshi_deviation: >-
    Pfleiderer's, with a blade coefficient of 0.4 to 1.5. It holds near shockless flow only
  cavity_at_npsh3_model_mm cavity_at_npsh3_deviation: >-
    One pitch of the long blades at the eye's diameter
  rudnev_c_model suction_specific_speed_model: >-
    From the model's NPSH3

erosion:
  erosion_npsh_m: >-
    The site's NPSH, or else the highest NPSHR at that flow. The next three rows hold there
  erosion_cavity_suction_mm erosion_cavity_pressure_mm erosion_cavity_mm: >-
    The cavity on each side, and the longer
  erosion_index erosion_side: >-
    The rate of both sides, over that of a 10 mm cavity on the suction side collapsing under 1 bar; the side that erodes
    faster
  erosion_risk: >-
    The index over that of the worst design at that flow, on a mesh that all share; blank for a lone design
  material required_life_h hours_share: >-
    From the study
  erosion_life_h erosion_life_low_h erosion_life_high_h: >-
    The life at this flow alone, and its band. 1,000,000 stands for that or more
  erosion_status: >-
    `limits` if the life is under the required one, `may limit` if its low end is, `does not limit`, or why there is
    none
  erosion_life_npsh_m erosion_rate_mm_per_h erosion_thickness_mm erosion_cavity_error: >-
    The NPSH, rate, blade and error of the cavity's length behind that life
  erosion_place_side erosion_place_mm erosion_place_span: >-
    Where the pits form: the side, how far from the leading edge, and from hub (0) to shroud (1)
  npsh_40000h_m npsh_40000h_high_m: >-
    From which upwards the life, and its low end, are 40,000 hours; NPSH3 if they always are
  service_life_h service_life_low_h service_life_high_h service_status: >-
    Over `erosion.hours`; the same in each row of a design

points:
  point: >-
    Order of solving, and the time in the kept OpenFOAM case. 1 is the cavitation-free solution, which has no row here
  on_nose_mesh: >-
    A short cavity, from the [nose mesh](meshing.md#the-nose-mesh). Its head and power are the usual mesh's at that NPSH,
    and its number comes last
  state converged: >-
    `steady` and `oscillating` count as converged. `unconverged` points keep their figures but are never used;
    `diverged` ones have none
  outlet_pressure_kpa: >-
    What was set: static and absolute
  npsh_m head_m head_drop power_kw efficiency: >-
    The solver's means over its last iterations
  head_swing_m: >-
    Half the head's range over those iterations
  head_from_fields_m: >-
    The head again, from the written fields, as a check
  mass_imbalance torque_imbalance: >-
    Outflow against inflow; the change of angular momentum against the torque
  vapour_volume_cm3 gap_vapour_volume_cm3: >-
    In all passages of one entry; the part of it in an open impeller's tip gap
  cavity_mm side cavity_suction_mm cavity_pressure_mm: >-
    The longer cavity and its side; the cavity on each side
  cavity_needs_transient: >-
    The steady solver's cavity oscillates, or its vapour or its pressure covers over half the blade. Its length [may
    then be far from the mean over time](validation.md#cavities-on-a-foil), and is only rough, like the erosion index
    from it
  cavity_model_mm: >-
    Cooper's rule, from the computed NPSHi down to the computed NPSH3
  erosion_index recirculation: >-
    As in the summary; the index is at this point's NPSH
  iterations retries cpu_seconds: >-
    The point's cost

meshes:
  cells sectors: >-
    Cells in the meshed sector; sectors in the wheel
  max_non_orthogonality max_skewness share_over_70_deg: >-
    From `checkMesh`; the last is the share of faces over 70° of non-orthogonality
  passed status: >-
    Whether the mesh may be solved on; `ok` or why not
  nose_cell_mm: >-
    Cell length along the nose
  method distance_from_blades_mm: >-
    `passage` or [`as-drawn`](as-drawn.md), and how far the latter lies from the blades
  y_plus_mean y_plus_max: >-
    At the solved flow nearest to the design flow

tolerances:
  tolerance deviation: >-
    `thickness`, `inlet_angle` or `nose`, and how far the blade is from its drawing
  npsh3_m npsh3_drawn_m: >-
    Of that blade and of the design as drawn, both on the study's coarsest mesh
  npsh3_deviation head_deviation: >-
    The first over the second, less 1; the same for the head
  npsh3_uncertainty status log: >-
    As in the summary

inducer:
  inducer_head_m impeller_head_m: >-
    Each row's, without cavitation; in `points.csv`, at each point
  inducer_head_at_npsh3_m impeller_head_at_npsh3_m: >-
    The same at the stage's NPSH3
  inducer_cavity_at_npsh3_mm impeller_cavity_at_npsh3_mm inducer_cavity_mm impeller_cavity_mm: >-
    Each row's longest cavity there; in `points.csv`, at each point
  npsh3_without_inducer_m inducer_gain: >-
    The wheel alone, and the share of it that is saved
  inducer_helps_from inducer_helps_to: >-
    The flow ratios, within those solved, between which the gain is positive
  npsh_brumfield_m: >-
    Brumfield's 3 cm² / (2g (1 − 2φ²))
  npsh_thin_cascade_m: >-
    Where thin plates choke at the tips
  npsh_unstable_m: >-
    Where the inducer's cavity reaches 65 % of the pitch; blank unless points lie near it, as in the mode `curve`

casing:
  solved_casing rotor_positions: >-
    `inlet`, `outlet` or both; the positions that converged
  inlet_loss_m impeller_loss_m outlet_loss_m: >-
    Of total head. The outlet's includes mixing, up to two bores behind its flange
  radial_force_n radial_force_deg: >-
    On one stage's wetted passages, and its direction from +x. The shrouds' outer faces add to it
  head_spread_m efficiency_spread radial_force_spread_n npsh_lowest_pressure_spread_m: >-
    From the least to the most
  position_deg: >-
    Of the rotor, in `positions.csv`
  row blade blade_angle_deg: >-
    Which blade a row of `blades.csv` is for. It has that blade's first vapour, and its cavities at each point

refinement:
  npsh3_error head_error npshi_error cavity_at_site_error: >-
    What was known at that mesh
  grid_error remeshing_error bracket_error: >-
    The parts of the first
  cpu_seconds: >-
    The solver's time

grid:
  quantity: >-
    The head, and what the mode ranks by
  finest cells levels: >-
    The value on `mesh`, which gives the answer; its cells; the levels behind it
  error gci: >-
    The summary's error, and the grid's part of it
  behaviour order extrapolated: >-
    See [Accuracy](accuracy.md#the-error)
  noise: >-
    The range over the mean of several meshes of one level (`variation` in [Meshing](meshing.md))

ranking:
  quantity: >-
    NPSH3 and NPSHi, or the screening figure
  rank: >-
    1 has the lowest value. A design without one has no rank
  value error: >-
    On `mesh`: the finest that all designs share, or for NPSH3 each one's finest if all have their error
  lead next_design lead_mesh: >-
    How far a design lies below the next, on a mesh that both have
  uncertainty: >-
    The root sum of squares of the better design's interval upwards and the next one's downwards. Like the lead, it is a
    fraction of the next design's value
  basis: >-
    What was measured for both: the `error`, or else `noise` or only the `bracket`
  verdict: >-
    `clear` if the lead exceeds the uncertainty, also between each design's finest mesh, and else `within uncertainty`;
    `not measured` if it exceeds the brackets, but the study has one mesh

comparison:
  source measured: >-
    Whose value it is, and whether it is a test's
  quantity: >-
    The summary's column
  outside outside_uncertainty: >-
    Their value, and its own uncertainty
  ours: >-
    From the finest mesh, at a flow within 2 %
  deviation note: >-
    Ours over theirs, less 1; why it is blank or in doubt

warnings:
  kind message: >-
    One of the [kinds of warning](results.md#warnings), and its text
