"""The data sheet's figures and notes in words, the same on paper and on the screen."""

from collections.abc import Iterator

from impeller.duty import US_PER_METRIC
from impeller.make import IDEAL
from impeller.models.cavitation import suction_specific_speed, suction_specific_speed_us
from impeller.models.typical import typical_for_duty
from impeller.pump.losses import RADIAL_WHEELS
from impeller.pump.statistics import metric_specific_speed, usual_efficiency
from impeller.pump.wheel_curve import WIDE_WHEELS
from npshlab.datasheet.npsh import ESTIMATED
from npshlab.datasheet.pump import LEAST_EFFICIENCY, MOST_WARMING, OperatingPoint, RunPump
from postprocess.report.units import Units
from postprocess.report.warning_kinds import kind_of
from postprocess.report.wording import BLANK, listed, percent

Facts = dict[str, list[tuple[str, str]]]  # under each heading, labels and values

_HEAD_TOLERANCE = 0.03
_DROOP = 0.01
_GRAVE_WARNINGS = (
    "implausible",
    "assumed_geometry",
    "thin_blade",
    "near_miss",
    "flat_curve",
    "nose_stall",
    "unresolved_nose",
)


class Wording:
    def __init__(self, pump: RunPump, units: Units) -> None:
        self._pump, self._units = pump, units
        self._rated = pump.at(pump.duty.flow)
        self._make = (
            next(filter(None, pump.summary.make), "") or pump.run.study.get("impeller", {}).get("make") or IDEAL
        )

    @property
    def title(self) -> str:
        pump = self._pump
        return f"{pump.run.name}, {pump.design}" if pump.run.curves.design.nunique() > 1 else pump.run.name

    @property
    def subtitle(self) -> str:
        liquid = self._pump.liquid.in_words(fahrenheit=self._units.system == "us")
        return f"Predicted performance at {self._pump.losses.speed:.0f} rpm, on {liquid}. Computed, not a guarantee."

    def facts(self) -> Facts:
        return {
            "Rated point": list(self._rated_facts()),
            "Range": list(self._range_facts()),
            "Pump": list(self._pump_facts()),
        }

    def cautions(self) -> list[str]:
        """What would mislead a customer who did not read it."""
        return [*self._test_cautions(), *self._duty_cautions(), *self._npsh_cautions(), *self._run_cautions()]

    def notes(self) -> list[str]:
        pump, text = self._pump, self._units.text
        losses, stages = pump.losses, pump.duty.stages
        flows = listed([self._units.number("_m3h", flow * 3600) for flow in pump.solved_flows], 9)
        leakage = f"leakage {self._flow(losses.leakage)}, " if losses.leakage else ""
        sides = listed([side for side in ("inlet", "outlet") if side in losses.solved])
        solved = f"The impeller and its casing's {sides} are" if sides else "The impeller is"
        casing = "" if "outlet" in losses.solved else f"the {'volute' if sides else 'casing'}'s loss, "
        notes = [
            f"{solved} solved at {flows} {self._units.of('_m3h').symbol}. Estimated at every flow are "
            f"{casing}{leakage}disc friction {text('_kw', losses.disc_friction * stages / 1000)}, bearings "
            f"and seals {text('_kw', losses.mechanical_loss * stages / 1000)}, and recirculation at part load.",
            "NPSH3 is for 3 % of the first stage's head, and NPSHi for the first visible cavity. Beyond the solved "
            "flows both are rough; at deep part load neither is given. An asterisk marks an estimate.",
            f"The least flow is a rule of thumb: {percent(LEAST_EFFICIENCY)} of the best efficiency, and at most "
            f"{f'{1.8 * MOST_WARMING:.0f} °F' if self._units.system == 'us' else f'{MOST_WARMING:g} K'} of warming. "
            "Trims move flow and head with the square of the diameter, and leave the NPSH as it is.",
        ]
        if usual := usual_efficiency(pump.duty):
            notes.append(f"Built pumps of this duty reach {percent(usual.low)} to {percent(usual.high)} on cold water.")
        nq = metric_specific_speed(pump.duty)
        if nq > RADIAL_WHEELS:
            notes.append("The losses are those of a radial pump, and rough for this one.")
        if nq > WIDE_WHEELS:
            notes.append(
                "So wide a wheel's curves, and its best point, are known only near the solved flows; add curve_flows. "
                "Towards shut-off it may take much more power than is drawn."
            )
        return notes

    def _rated_facts(self) -> Iterator[tuple[str, str]]:
        rated, duty = self._rated, self._pump.duty
        yield "Flow", self._flow(duty.flow)
        yield "Head", self._value(rated, "head_m")
        yield "Efficiency", self._value(rated, "efficiency")
        yield "Shaft power", self._value(rated, "power_kw")
        yield "NPSH3", self._value(rated, "npsh3_m")
        margin = f"{duty.npsh_margin} service" if isinstance(duty.npsh_margin, str) else f"{duty.npsh_margin:g} × NPSH3"
        yield f"NPSHR, {margin}", self._value(rated, "npshr_m")
        yield "NPSHi", self._value(rated, "npshi_m")

    def _range_facts(self) -> Iterator[tuple[str, str]]:
        pump, (low, high) = self._pump, self._pump.preferred_flows
        yield "Best efficiency", self._value(pump.best, "efficiency")
        yield "at a flow of", self._flow(pump.best.flow_m3h / 3600)
        yield "Preferred flows", f"{self._units.number('_m3h', low * 3600)} to {self._flow(high)}"
        yield "Least flow", f"{self._flow(pump.least_flow)}*" if pump.least_flow else BLANK
        yield "Run-out", self._flow(pump.run_out)
        yield "Shut-off head", self._value(pump.at(0.0), "head_m")
        yield "Greatest power", self._value(max(pump.curve, key=lambda point: point.power_kw), "power_kw")

    def _pump_facts(self) -> Iterator[tuple[str, str]]:
        pump, text, is_us = self._pump, self._units.text, self._units.system == "us"
        duty, stage, best, speed = pump.duty, pump.losses.stage, pump.best, pump.losses.speed
        eye_flow = best.flow_m3h / 3600 / duty.entries
        nq = speed * eye_flow**0.5 / (best.head_m / duty.stages) ** 0.75
        suction = (suction_specific_speed_us if is_us else suction_specific_speed)(speed, eye_flow, best.npsh3_m or 1)
        entry = "double" if duty.entries > 1 else "single"
        yield "Stages, entry", f"{duty.stages}, {entry}"
        yield "Impeller", f"{'open' if stage.is_open else 'closed'}, {self._make}"
        yield "Full diameter", text("_mm", 1000 * stage.outlet_diameter)
        yield "Head asked for", self._head(duty.head)
        yield (
            "Trim for that head",
            text("_mm", 1000 * stage.outlet_diameter * pump.duty_trim) if pump.duty_trim else BLANK,
        )
        yield ("Specific speed, US", f"{nq * US_PER_METRIC:.0f}") if is_us else ("Specific speed nq", f"{nq:.0f}")
        mark = "*" * (best.npsh3_source == ESTIMATED)
        yield "Suction specific speed", f"{suction:.0f}{mark}" if best.npsh3_m else BLANK

    def _test_cautions(self) -> Iterator[str]:
        tests = self._pump.tests
        for row in tests[tests.quantity == "npsh3_m"].itertuples():
            point = self._pump.at(row.flow_m3h / 3600)
            if point and point.npshr_m and row.outside > point.npshr_m:
                yield (
                    f"{row.source} measured an NPSH3 of {self._units.text('_m', row.outside)} at "
                    f"{self._flow(row.flow_m3h / 3600)}, above this sheet's NPSHR. Go by the test."
                )
        calibrated = self._pump.summary[self._pump.summary.npsh3_calibrated_m > self._pump.summary.npshr_m]
        for row in calibrated.itertuples():
            yield (
                f"Calibrated on the test of {row.calibrated_on}, NPSH3 is "
                f"{self._units.text('_m', row.npsh3_calibrated_m)} at {self._flow(row.flow_m3h / 3600)}, "
                "above this sheet's NPSHR."
            )

    def _duty_cautions(self) -> Iterator[str]:
        pump, rated = self._pump, self._rated
        if rated and (short := 1 - rated.head_m / pump.duty.head) > _HEAD_TOLERANCE:
            yield f"At the rated flow the head is {percent(short)} short of the {self._head(pump.duty.head)} asked for."
        if not pump.preferred_flows[0] <= pump.duty.flow <= pump.preferred_flows[1]:
            yield "The rated flow is outside the preferred range."
        peak = max(pump.curve, key=lambda point: point.head_m)
        lowest = next((point for point in pump.curve if point.head_source != ESTIMATED), peak)
        if lowest.flow_m3h < peak.flow_m3h and peak.head_m > (1 + _DROOP) * lowest.head_m:
            yield f"The head droops below {self._flow(peak.flow_m3h / 3600)}, where pumps in parallel may hunt."

    def _npsh_cautions(self) -> Iterator[str]:
        pump, rated, text = self._pump, self._rated, self._units.text
        solved = pump.summary.dropna(subset="npsh3_m")
        if solved.empty:
            yield "No NPSH3 was solved: the one shown is from correlations, which do not know these blades."
            return
        typical = typical_for_duty(pump.duty, pump.losses.speed)
        band = (
            f" Catalogue pumps of this duty ask for {text('_m', typical.low)} to {text('_m', typical.high)}."
            if typical
            else ""
        )
        if self._make == IDEAL:
            yield f"The NPSH is that of an ideal wheel; a built one usually needs more.{band}"
        elif typical and rated and rated.npshr_m and rated.npshr_m < typical.low:
            yield f"The NPSHR is unusually low.{band}"
        has_heat = solved.thermal.fillna(False).any()
        if has_heat:
            yield "NPSH3 and NPSHR are those in cold water, without the run's thermal credit; NPSHi is with heat."
        errors = solved.npsh3_isothermal_error if has_heat else solved.npsh3_error
        error = "is not measured" if errors.isna().any() else f"is up to {percent(errors.max())}"
        doubtful = solved[solved.recirculation.fillna(False) | solved.oscillating.fillna(False)]
        flows = listed(self._flow(max(flow / 3600 - pump.losses.leakage, 0)) for flow in doubtful.flow_m3h)
        doubt = f" The flow recirculates or oscillates at {flows}, where NPSH is doubtful." if flows else ""
        yield f"The numerical error of NPSH3 {error}.{doubt}"
        if rated and rated.npshr_m and pump.duty.npsh_allowed and rated.npshr_m > pump.duty.npsh_allowed:
            yield f"The rated NPSHR is above the {text('_m', pump.duty.npsh_allowed)} allowed."

    def _run_cautions(self) -> Iterator[str]:
        run, design = self._pump.run, self._pump.design
        kinds = set(run.warnings.kind[run.warnings.design == design])
        if titles := [kind_of(kind).title.lower() for kind in _GRAVE_WARNINGS if kind in kinds]:
            yield f"The run warns of: {'; '.join(titles)}. See its report."
        cases = [rows[rows.primary.fillna(False) & (rows.design == design)] for rows in (run.curves, run.summary)]
        if failed := sorted({flow for rows in cases for flow in rows.flow_m3h[rows.status != "ok"]}):
            yield f"The solve failed or lacks a value at {listed(self._flow(flow / 3600) for flow in failed)}."

    def _flow(self, flow: float) -> str:
        return self._units.text("_m3h", flow * 3600)

    def _head(self, head: float) -> str:
        """To three or four figures, as a maker gives it."""
        value, symbol = float(self._units.values("_m", head)), self._units.of("_m").symbol
        return f"{value:.{0 if value >= 300 else 1 if value >= 10 else 2}f}\N{NO-BREAK SPACE}{symbol}"

    def _value(self, point: OperatingPoint | None, column: str) -> str:
        if point is None or getattr(point, column) is None:
            return BLANK
        source = {"npsh3_m": point.npsh3_source, "npshr_m": point.npsh3_source, "npshi_m": point.npshi_source}
        text = self._head(point.head_m) if column == "head_m" else self._units.text(column, getattr(point, column))
        return text + "*" * (source.get(column, point.head_source) == ESTIMATED)
