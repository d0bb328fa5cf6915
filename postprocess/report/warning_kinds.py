"""Each kind of warning: its title and what to do about it, the gravest first."""

from typing import NamedTuple


class WarningKind(NamedTuple):
    title: str
    advice: str  # `code` stands between backticks
    weakens_ranking: bool = False
    text: str = ""  # said in place of the stored messages, where these come in many wordings


_TRANSIENT = "`solver: {backend: transient}`"
_FINER = "a finer mesh, or with `accuracy: 3 %`"
_CORRECT = "`npshlab correct STUDY` changes a sized wheel to meet its duty; an imported one needs another speed."
_CONVERGE = "Raise `solver.convergence.max_iterations`, or lower `solver.pseudo_time_step`."

KINDS = {
    "implausible": WarningKind(
        "Implausible results", f"Do not use these values. Check the geometry, then solve on {_FINER}.", True
    ),
    "erosion": WarningKind(
        "Erosion",
        "Raise the NPSH available, spend fewer `erosion.hours` there, or choose a stronger `impeller.material`. "
        "More incidence shortens a cavity on the pressure side.",
    ),
    "erosion_unrated": WarningKind(
        "Erosion may limit the life", "That could wear out cast iron. Name an `impeller.material` to get a life."
    ),
    "allowed_npsh": WarningKind(
        "Allowed NPSH not safely met",
        "Lower the speed, enlarge the eye, use `duty.entries: 2`, or have `npshlab optimise` find a better inlet.",
    ),
    "assumed_geometry": WarningKind(
        "What is assumed of the wheel",
        "`npshlab design -o` draws what is solved.",
        True,
    ),
    "accuracy": WarningKind(
        "Accuracy not reached",
        "Quote each value with its own error, or raise `accuracy.finest`. Where the head creeps along its 3 % line, "
        "read the breakdown beside it.",
        text="The error of NPSH3 is larger than was asked for, or is not known. Numerics has each mesh's result.",
    ),
    "inception_accuracy": WarningKind("Accuracy of NPSHi not reached", "Raise `accuracy.finest`."),
    "unresolved_nose": WarningKind(
        "NPSHi on the low side",
        "No error counts this. Where NPSHi matters, solve the wheel alone as a passage, with the steady back end and "
        "without `mesh.nose_wall_cell`.",
    ),
    "nose_stall": WarningKind(
        "NPSH3 hangs on the nose's boundary layer",
        "A cavity may stall these blades long before their breakdown. Solve with `mesh.nose_wall_cell: 0.0625` too.",
    ),
    "no_isothermal": WarningKind("No NPSH3 without heat", "Run the study without `solver.thermal` to see why."),
    "thin_blade": WarningKind(
        "Blades too thin for the head",
        "Name an `impeller.material`, for which the sizing thickens them, or raise `impeller.thickness`.",
    ),
    "tolerance_order": WarningKind(
        "Winners only as drawn", "Choose the design that is better when badly made, or a finer `impeller.make`.", True
    ),
    "near_miss": WarningKind(
        "Early dip in the head",
        "Look at the head-drop curve, and count on the higher NPSH unless a finer mesh keeps the dip under 3 %.",
        True,
    ),
    "flat_curve": WarningKind(
        "Flat head curve", f"Compare the whole head-drop curves, and confirm NPSH3 on {_FINER}.", True
    ),
    "recirculation": WarningKind(
        "Recirculation at the eye",
        f"A steady solution is doubtful here: confirm the points that matter with {_TRANSIENT}. "
        "A smaller eye or less incidence puts off recirculation.",
        True,
    ),
    "recirculation_at_inlet": WarningKind(
        "Backflow near the inlet plane", "Take head and NPSH at these flows as rough figures only."
    ),
    "unconverged": WarningKind("Points that did not converge", _CONVERGE),
    "inlet_boils": WarningKind(
        "The inflow boils before the head drops", "Compare designs by their NPSH3 without heat.", True
    ),
    "unsteady": WarningKind(
        "No steady state",
        f"The stated error has the scatter, but iterations are not time: confirm with {_TRANSIENT}.",
        True,
    ),
    "oscillating": WarningKind(
        "Oscillation",
        f"Confirm a value that decides anything with {_TRANSIENT}.",
        True,
        text="The head oscillates, without cavitation or next to a criterion, and its mean is used.",
    ),
    "cavity_needs_transient": WarningKind(
        "Cavities of rough length",
        "Look at the blade loading before you quote their length or erosion. `points.csv` marks the points.",
        text="At some points the cavity oscillates, or covers over half the blade.",
    ),
    "inducer_optimistic": WarningKind(
        "Better than built inducers",
        "Plan on `npsh3_model_m`, the band of industrial ones, until it is tested.",
        True,
    ),
    "inducer_no_gain": WarningKind(
        "The inducer does not help at every flow",
        "At high flow, raise `inducer.incidence_ratio`. Ahead of a wheel whose blades do not meet its swirl, lower it.",
    ),
    "frozen_rotor": WarningKind(
        "A frozen rotor away from its best flow",
        "Set the result beside a run without `casing`, and design the shaft for a radial force from tests.",
    ),
    "frozen_vanes": WarningKind(
        "A frozen rotor in a vaned diffuser", "`casing.mixing_plane: true` gives a truer head, but no radial force."
    ),
    "rotor_position": WarningKind(
        "The rotor's position matters",
        "Raise `casing.rotor_positions`. NPSH3 is solved at one position; each `mesh.variation` gives another.",
        True,
    ),
    "casing_vapour": WarningKind(
        "Cavitation in the casing",
        "The cutwater or the inlet may then set NPSH3, and their cells are coarse. Confirm it on a finer mesh.",
    ),
    "inducer_backflow": WarningKind(
        "An inducer at part load", "One steady passage cannot show surge, which depends on the pipework too. Test it."
    ),
    "inducer_instability": WarningKind(
        "Unsteady cavitation in the inducer",
        "One steady passage cannot show it. For long service, keep the NPSH available above `npsh_unstable_m`, "
        "which the mode `curve` finds.",
        text="Rotating or alternate-blade cavitation may set in above NPSH3, once the cavity passes 65 % of the pitch.",
    ),
    "low_head": WarningKind("Less head than the duty asks for", f"{_CORRECT} Or cut back less."),
    "high_head": WarningKind("More head than the duty asks for", _CORRECT),
    "suction_speed_cap": WarningKind(
        "Suction specific speed over the cap", "Lower `impeller.eye_coefficient`, or give a smaller eye."
    ),
    "tolerance_missing": WarningKind("Tolerances without a result", "See the reason among the failed cases."),
    "several_crossings": WarningKind(
        "Several crossings", "The highest is the safe one. Look at the head-drop curve before you use a lower one."
    ),
    "early_drop": WarningKind(
        "Head lost well before breakdown",
        "NPSH3 stands as defined. Compare the breakdown in Results too, which may rank designs otherwise.",
    ),
    "wide_bracket": WarningKind("Widely spaced points", "Quote the value with its bracket, from `summary.csv`."),
    "outside_model": WarningKind(
        "Outside the analytical scatter",
        f"The correlation does not see the blade's inlet, so a gap is no fault. Confirm a low value on {_FINER}.",
    ),
    "reference_check": WarningKind("Cavitation-free cross-check", "Lower `solver.convergence.head_drift`."),
    "head_check": WarningKind("Head cross-check", "Lower `solver.convergence.head_drift`."),
    "torque_check": WarningKind("Torque cross-check", "Allow that much on power and efficiency, or use a finer mesh."),
    "y_plus": WarningKind("Wall cells", "Raise `mesh.wall_cell` if y+ is too low, and lower it if too high."),
    "distorted_mesh": WarningKind("Distorted cells", "Solve these on another level too, or smooth the inlet edge."),
    "comparison": WarningKind(
        "Doubts about outside results", "Name their variants, columns and stages as the run has them."
    ),
}


def advice_for_two_rows(advice: str, *, alone: bool) -> str:
    """The transient back end cannot join an inducer to a wheel. `alone` if no other case has the warning."""
    if _TRANSIENT not in advice:
        return advice
    by_test = "The transient back end cannot solve an inducer with its wheel: confirm such a stage by test."
    return by_test if alone else f"{advice} {by_test}"


def kind_of(key: str) -> WarningKind:
    """A later release may have stored kinds that this one does not know."""
    return KINDS.get(key, WarningKind(key.replace("_", " ").capitalize(), ""))
