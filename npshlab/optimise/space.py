"""All the designs that a search may try. A point is a number from 0 to 1 for each dimension."""

from collections.abc import Sequence

import numpy as np

from impeller.curves import Array
from impeller.spanwise import SPAN_NAMES
from npshio.errors import InputError
from npshlab.optimise.dimensions import NOSE_RATIO, NOSE_TYPE, changed, choose_dimensions, with_tables
from npshlab.optimise.edge import SHARP_RADIUS, EdgeLimits, LeadingEdge
from npshlab.study.model import Study
from npshlab.study.optimise_settings import OptimiseSettings
from npshlab.study.sweep_values import Row

Point = Sequence[float]
# The cuts are shares of the way to their bounds: a sickle, two swept edges, and an edge drawn forward into the eye.
_GUESSED_CUTS = ((0, 0.4, 0), (0, 0.4, 0.8), (-0.7, 0, 0.4), (-0.5, -0.5, -0.5))
_GUESSED_NOSES = ("elliptic", "elliptic", "elliptic", "sharp-suction")
_CHOICE_DISTANCE = 0.5  # two choices differ about as much as the ends of most ranges


class DesignSpace:
    def __init__(self, start: Study, settings: OptimiseSettings, source: str) -> None:
        """`start` has one variant. Raises InputError if it is impossible, or if the bounds make no sense."""
        try:
            self.start_edge = LeadingEdge.of(start)
        except InputError as error:
            raise InputError(f"{source}: variant {next(iter(start.variants))}: {error}") from None
        self.limits = EdgeLimits.of(start, self.start_edge, settings)
        self.dimensions = choose_dimensions(start, self.start_edge, self.limits, settings, source)
        self._tabled = with_tables(start, self.dimensions)
        self._places = {dimension.key: place for place, dimension in enumerate(self.dimensions)}

    @property
    def start_point(self) -> list[float] | None:
        """About where the start lies; None if it has no place within the bounds."""
        shares = [share for one in self.dimensions if (share := one.share(one.own)) is not None]
        return shares if len(shares) == len(self.dimensions) else None

    @property
    def anchor(self) -> Array:
        """The start as far as it is known, and else the middle."""
        return np.array([0.5 if (share := one.share(one.own)) is None else share for one in self.dimensions])

    def first_guesses(self) -> Array:
        """What a designer would try first: a thin edge with a long nose, cut in the usual ways."""
        guesses = np.tile(self.anchor, (len(_GUESSED_CUTS), 1))
        for place, dimension in enumerate(self.dimensions):
            span = dimension.key.rpartition(".")[2]
            if dimension.feature == "thickness":
                guesses[:, place] = 0.0
            elif dimension.key == NOSE_RATIO:
                guesses[:, place] = 0.7
            elif dimension.key == NOSE_TYPE:
                guesses[:, place] = [dimension.share(nose) or 0.0 for nose in _GUESSED_NOSES]
            elif dimension.feature == "cut_back" and span in SPAN_NAMES:
                depths = np.array(_GUESSED_CUTS)[:, list(SPAN_NAMES).index(span)]
                guesses[:, place] += depths * np.where(depths > 0, 1 - guesses[:, place], guesses[:, place])
        return self.makeable(guesses)

    def makeable(self, points: Array) -> Array:
        """The points with their noses made no sharper than the limit: a shorter ellipse, or a thicker blade."""
        points = np.clip(points, 0, 1)
        if NOSE_TYPE not in self._places:
            return points
        types, ratio = (self.dimensions[self._places[key]] for key in (NOSE_TYPE, NOSE_RATIO))
        kinds = np.array(types.choices, dtype=str)[types.index(points[:, self._places[NOSE_TYPE]])]
        radius, thinnest = self.limits.radius * 1e3, np.full(len(points), self.start_edge.thickness.min() * 1e3)
        spans = [self._places[key] for span in SPAN_NAMES if (key := f"variant.thickness.{span}") in self._places]
        for place in spans:
            if (one := self.dimensions[place]).high > one.low:
                least = min((radius / SHARP_RADIUS - one.low) / (one.high - one.low), 1)
                points[:, place] = np.maximum(points[:, place], np.where(np.char.startswith(kinds, "sharp"), least, 0))
        if spans:
            thinnest = np.min([self.dimensions[place].numbers(points[:, place]) for place in spans], axis=0)
        if ratio.high > ratio.low:
            most = np.clip((thinnest / 2 / radius - ratio.low) / (ratio.high - ratio.low), 0, 1)
            place = self._places[NOSE_RATIO]
            points[:, place] = np.minimum(points[:, place], np.where(kinds == "elliptic", most, 1))
        return points

    def features(self, points: Array) -> Array:
        """What the models see. A feature's mean over the span is added, since its spans mostly act alike."""
        columns, spanwise = [], dict[str, list[Array]]()
        for dimension, shares in zip(self.dimensions, points.T, strict=True):
            if not dimension.is_free:
                continue
            count = len(dimension.choices)
            if dimension.is_unordered:
                columns += list(_CHOICE_DISTANCE * (np.eye(count)[dimension.index(shares)].T - 1 / count))
                continue
            columns.append((dimension.index(shares) / (count - 1) if count else shares) - 0.5)
            if dimension.key.rpartition(".")[2] in SPAN_NAMES:
                spanwise.setdefault(dimension.key.rpartition(".")[0], []).append(columns.pop())
        for spans in spanwise.values():
            columns += [0.6 * span for span in spans] + [np.mean(spans, axis=0)]
        return np.column_stack(columns)

    def row(self, point: Point) -> Row:
        row = {one.parameter: one.value(share) for one, share in zip(self.dimensions, point, strict=True)}
        has_no_ratio = any(
            parameter.key == NOSE_TYPE and value in ("round", "blunt") for parameter, value in row.items()
        )
        return {
            parameter: value for parameter, value in row.items() if not (has_no_ratio and parameter.key == NOSE_RATIO)
        }

    def study(self, point: Point) -> Study:
        return changed(self._tabled, self.row(point), "a design")

    def refusal(self, point: Point) -> str:
        """Why the design is impossible or cannot be made; empty if it can be solved."""
        try:
            return self.fault_of(self.study(point))
        except InputError as error:
            return str(error).removeprefix("a design: ")

    def fault_of(self, study: Study) -> str:
        try:
            return self.limits.fault(LeadingEdge.of(study))
        except InputError as error:
            return str(error)
