"""What a reader should know about a case whose numbers stand. Figures are ratios, so they suit any units."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from impeller.models.cavitation import Inlet, inlet_flow_angle, npsh3_guelich, suction_specific_speed
from npshio.constants import GRAVITY
from postprocess.criteria import Reading
from postprocess.extracted import Extracted
from postprocess.tables.casing import casing_cautions, casing_columns
from postprocess.tables.cavities import doubted_cavities
from postprocess.tables.inducer import inducer_cautions
from postprocess.tables.performance import performance_columns, recirculates, recirculates_at_inlet
from postprocess.tables.pump import pump_columns
from postprocess.tables.result import Result
from postprocess.tables.rows import deviation
from postprocess.tables.thermal import thermal_cautions
from solvers.results import SolvedPoint
from solvers.sweep.head_curve import NPSH3_DROP, HeadCurve

HEAD_MISMATCH = 0.005
TORQUE_MISMATCH = 0.02
WIDE_BRACKET = 0.1
Y_PLUS_RANGE = (11, 300)  # the logarithmic layer, which the wall functions assume
MODEL_FLOW_ANGLES = (10, 25)
_HEAD_DOUBT = 0.002  # two heads, each with a drift of up to 0.1 % left
_FLAT_SHIFT = 0.04
_EARLY = 0.1
_NEAR_MISS = 0.005  # of the head: a dip this near the 3 % line may cross it on another mesh
_NEAR_DUTY = 0.02
_MOST_SPARE_HEAD = 0.07


class Caution(NamedTuple):
    kind: str
    message: str


def cautions(result: Result) -> list[Caution]:
    if result.extracted is None or result.reference is None:
        return []
    found = [Caution("assumed_geometry", line) for line in (*_route(result), *result.case.assumptions)]
    found += [*_eye(result, result.extracted), *_balances(result.extracted, result.reference)]
    found += [*_repeatability(result.extracted, result.reference), *_walls(result.extracted)]
    found += _unsteady(result, result.reference)
    found += _against_duty(result, result.mean_reference or result.reference)
    found += [*_against_cap(result), *(Caution(*pair) for pair in inducer_cautions(result))]
    if result.blade_load and (too_thin := result.blade_load.warning(result.case.service.metal)):
        found.append(Caution("thin_blade", too_thin))
    for name, reading in result.criteria.readings.items():
        found += _bracket(name, reading, result.extracted)
    found += [
        *_sweep(result, result.extracted),
        *_accuracy(result),
        *_nose(result, result.extracted),
        *_cavities(result),
    ]
    found += map(Caution._make, (*thermal_cautions(result), *casing_cautions(result)))
    if result.inlet and (npsh3 := result.isothermal.criteria.npsh3.npsh):
        found += _against_model(result, result.inlet, npsh3)
    return found


def _percent(fraction: float) -> str:
    return f"{abs(fraction) * 100:.{0 if abs(fraction) >= 0.095 else 1}f} %"


def _route(result: Result) -> Iterator[str]:
    if result.mesh and result.mesh.fallback:
        yield (
            f"Its blades are meshed as drawn, since the passage's mesh failed: {result.mesh.fallback}. To compare it "
            "with other designs, give them all mesh.method as-drawn."
        )


def _could_be_transient(result: Result) -> bool:
    return result.case.solver.backend == "steady" and not (result.domain and len(result.domain.rows) > 1)


def _eye(result: Result, extracted: Extracted) -> Iterator[Caution]:
    if recirculates(result) and extracted.backflow:
        advice = " Confirm the point with the transient back end." if _could_be_transient(result) else ""
        share = f"{_percent(extracted.backflow)} of the flow" if extracted.backflow < 1 else "more than the net flow"
        yield Caution("recirculation", f"The eye recirculates: {share} runs back.{advice}")
    if recirculates_at_inlet(result):
        yield Caution(
            "recirculation_at_inlet",
            "Backflow comes within a quarter of the eye's diameter of the inlet plane, where head and NPSH are taken.",
        )


def _balances(extracted: Extracted, reference: SolvedPoint) -> Iterator[Caution]:
    if _is_periodic(reference) and reference.head:
        swing = _percent(reference.head_swing / reference.head)
        yield Caution("oscillating", f"The cavitation-free head oscillates by {swing}; its mean is used.")
    mismatches = [
        abs(measured.head - point.head) / abs(point.head)
        for point in (reference, *extracted.solution.points)
        if point.head and not point.nose_number and (measured := extracted.measured.get(point.number))
        if abs(measured.head - point.head) > HEAD_MISMATCH * abs(point.head) + 2 * point.head_swing
    ]
    if mismatches:
        yield Caution("head_check", f"The head in the fields differs from the solver's by {_percent(max(mismatches))}.")
    if reference.torque and reference.euler_torque is not None:
        gap = reference.euler_torque / reference.torque - 1
        if abs(gap) > TORQUE_MISMATCH:
            yield Caution(
                "torque_check",
                f"Torque and the change of angular momentum differ by {_percent(gap)}; so may power and efficiency.",
            )


def _is_periodic(point: SolvedPoint) -> bool:
    return point.state == "oscillating" and not point.head_uncertainty


def _unsteady(result: Result, reference: SolvedPoint) -> Iterator[Caution]:
    """Points whose swing does not repeat itself, so that even their mean has a scatter."""
    cavitating = [point for point in map(result.solved, result.curve) if point is not reference]
    unsteady = [point for point in (reference, *cavitating) if point.head_uncertainty]
    if not unsteady:
        return
    places = ["without cavitation"] * (unsteady[0] is reference)
    if count := len(unsteady) - len(places):
        places.append(f"at {count} of {len(cavitating)} cavitating points")
    head = abs(reference.head or math.inf)
    swing, scatter = (max(getattr(one, name) for one in unsteady) / head for name in ("head_swing", "head_uncertainty"))
    message = (
        f"The flow has no steady state {' and '.join(places)}. The head swings by up to {_percent(swing)}; "
        f"its mean is used, and is known to {scatter * 100:.2f} %."
    )
    if shift := result.criteria.npsh3.scatter:
        message += f" That alone leaves {_percent(shift)} of NPSH3 open."
    yield Caution("unsteady", message)


def _repeatability(extracted: Extracted, reference: SolvedPoint) -> Iterator[Caution]:
    """A point of the sweep that has no vapour must give the cavitation-free solution again."""
    repeats = [point for point in extracted.solution.points if point.converged and point.vapour_volume == 0]
    gaps = [abs(deviation(point.head, reference.head) or 0) for point in repeats if point.cavity_length == 0]
    if max(gaps, default=0) > _HEAD_DOUBT:
        yield Caution(
            "reference_check",
            f"A point without vapour differs from the cavitation-free head by {_percent(max(gaps))}, "
            "which shifts every head drop.",
        )


def _against_duty(result: Result, reference: SolvedPoint) -> Iterator[Caution]:
    """A cut that lowers NPSH3 may do so by giving up head."""
    duty = result.case.duty
    speed_ratio = result.speed / duty.speed
    at_duty = abs(result.case.flow_ratio / speed_ratio - 1) < _NEAR_DUTY
    if not at_duty:
        return
    wheel = performance_columns(result.case, reference) | {
        "flow_m3h": result.case.conditions.flow * duty.entries * 3600
    }
    wheel["leakage"] = result.case.conditions.leakage / result.case.conditions.flow
    wanted = duty.stage_head * speed_ratio**2
    head = pump_columns(result, wheel | casing_columns(result)).get("stage_head_m")
    gap, when = deviation(head or reference.head, wanted), "after" if head else "before"
    if gap is not None and not -_NEAR_DUTY <= gap <= _MOST_SPARE_HEAD:
        kind, side = ("low_head", "below") if gap < 0 else ("high_head", "above")
        yield Caution(kind, f"The head is {_percent(gap)} {side} the duty's, {when} the loss in a casing.")


def _against_cap(result: Result) -> Iterator[Caution]:
    npsh3, case = result.isothermal.criteria.npsh3.npsh, result.case
    if npsh3 and abs(case.flow_ratio - 1) < _NEAR_DUTY:
        excess = (
            suction_specific_speed(result.speed, case.conditions.flow, npsh3) / case.duty.suction_specific_speed_cap
        )
        if excess > 1:
            yield Caution("suction_speed_cap", f"The suction specific speed is {_percent(excess - 1)} over the cap.")


def _walls(extracted: Extracted) -> Iterator[Caution]:
    y_plus, (low, high) = extracted.solution.y_plus, Y_PLUS_RANGE
    if y_plus and not low <= y_plus.mean <= high:
        yield Caution("y_plus", f"Mean y+ on the blades is {y_plus.mean:.0f}; the wall functions suit {low} to {high}.")


def _nose(result: Result, extracted: Extracted) -> Iterator[Caution]:
    nose, npsh3 = extracted.solution.nose, result.criteria.npsh3.npsh
    if result.criteria.npshi.npsh and not result.resolves_nose:
        yield Caution("unresolved_nose", "The wall cells blunt the suction peak, so NPSHi may be up to 60 % too low.")
    if nose and npsh3 and (drop := HeadCurve.of(nose).crossing(NPSH3_DROP)) and npsh3 < (1 - _EARLY) * drop.npsh:
        yield Caution("nose_stall", f"On the nose mesh the head drops by 3 % at {drop.npsh / npsh3:.1f} times NPSH3.")


def _bracket(name: str, reading: Reading, extracted: Extracted) -> Iterator[Caution]:
    if reading.crossing is None:
        return
    if any(map(_is_periodic, reading.bracket)):
        yield Caution("oscillating", f"{name} rests on the mean of a point that oscillates.")
    if reading.crossing.uncertainty > WIDE_BRACKET:
        yield Caution("wide_bracket", f"{name} is bracketed only to {_percent(reading.crossing.uncertainty)}.")
    if reading.others:
        lower = " and ".join(_percent(1 - other.npsh / reading.crossing.npsh) for other in reading.others)
        yield Caution("several_crossings", f"{name} is the highest crossing; the curve crosses again {lower} lower.")
    lost = [point.outlet_pressure for point in extracted.solution.points if not point.converged]
    if name == "NPSH3" and lost and max(lost) > reading.bracket[0].outlet_pressure:
        yield Caution("unconverged", "A point above NPSH3 did not converge, and could hide an earlier head drop.")


def _sweep(result: Result, extracted: Extracted) -> Iterator[Caution]:
    points = extracted.solution.points
    if lost := sum(not point.converged for point in points):
        yield Caution("unconverged", f"{lost} of {len(points)} points did not converge, and are not used.")
    reading, breakdown = result.criteria.npsh3, result.criteria.breakdown
    if (crossing := reading.crossing) is None:
        return
    npsh3 = crossing.npsh
    if breakdown and breakdown < (1 - _EARLY) * npsh3:
        yield Caution(
            "early_drop", f"The head breaks down for good at an NPSH {_percent(1 - breakdown / npsh3)} below NPSH3."
        )
    curves = [one.curve for one in result.series if one.case.mesh_scale >= 1] or [result.curve]
    dips = [sample for curve in curves for sample in curve if sample.npsh > 1.5 * npsh3]
    if (dip := max(dips, key=lambda sample: sample.drop, default=None)) and dip.drop > NPSH3_DROP - _NEAR_MISS:
        yield Caution(
            "near_miss",
            f"The head has already dropped by {_percent(dip.drop)} at {dip.npsh / npsh3:.1f} times NPSH3. "
            "A little more there would make NPSH3 that much higher.",
        )
    above, below = reading.bracket
    head_change = abs(deviation(below.head, above.head) or math.inf)
    shift = _HEAD_DOUBT / head_change * crossing.width / npsh3
    if shift > _FLAT_SHIFT:
        yield Caution(
            "flat_curve", f"The head creeps through its 3 % drop: 0.2 % of the head moves NPSH3 by {_percent(shift)}."
        )


def _accuracy(result: Result) -> Iterator[Caution]:
    if result.case.accuracy is None or not result.series:
        return
    finest, asked = result.series[-1], result.case.accuracy.asked
    if finest.primary:
        cause = f"The {result.case.mesh} mesh is the finest solved; accuracy.finest sets how far a case may go."
    else:
        cause = f"The {finest.case.mesh} mesh gave none ({finest.criteria.status})."
    for title in ("NPSH3", "NPSHi"):
        allowed, error = asked.get(title.lower()), result.errors.get(title.lower())
        if allowed is None or error is None:
            continue
        kind = "accuracy" if title == "NPSH3" else "inception_accuracy"
        if error.interval is None:
            yield Caution(kind, f"The error of {title} is not known, since one mesh alone has a value. {cause}")
        elif (error.size or 0) > allowed:
            lower, higher = (_percent(end / error.value - 1) for end in error.interval)
            is_creeping = max(error.remeshing) > (error.grid or 0)
            creeps = " The head lies along its 3 % line, so read the breakdown beside it." * is_creeping
            reach = f"{title} may be {lower} lower or {higher} higher"
            yield Caution(kind, f"{reach}, where {allowed * 100:g} % was asked for.{creeps} {cause}")


def _cavities(result: Result) -> Iterator[Caution]:
    if not (doubted := doubted_cavities(result)):
        return
    what = dict.fromkeys(
        "oscillates" if point.state == "oscillating" else "covers over half the blade" for point in doubted
    )
    names = [name for name, reading in result.criteria.readings.items() if any(p in doubted for p in reading.bracket)]
    where = f"at {len(doubted)} point{'s' * (len(doubted) > 1)}"
    where += f", next to {', '.join(names)}" if names else ""
    yield Caution(
        "cavity_needs_transient",
        f"The cavity {' or '.join(what)} {where}. Its length, and the erosion index from it, are rough.",
    )


def _against_model(result: Result, inlet: Inlet, npsh3: float) -> Iterator[Caution]:
    flow = result.case.conditions.blade_flow
    if npsh3 < (flow / inlet.area) ** 2 / (2 * GRAVITY):
        yield Caution("implausible", "NPSH3 is below the velocity head in the eye, where the inflow itself would boil.")
    band = npsh3_guelich(inlet, flow, result.speed)
    if not band.low <= npsh3 <= band.high:
        gap = npsh3 / band.value - 1
        model = "the correlation for industrial inducers" if inlet.is_inducer else "Gülich's correlation"
        message = f"NPSH3 is {_percent(gap)} {'above' if gap > 0 else 'below'} {model}, outside its scatter."
        angle, (low, high) = math.degrees(inlet_flow_angle(inlet, flow, result.speed)), MODEL_FLOW_ANGLES
        if not (inlet.is_inducer or low <= angle <= high):
            message += f" Its data cover inlet flow angles of {low} to {high} degrees; this one is {angle:.1f}."
        yield Caution("outside_model", message)
