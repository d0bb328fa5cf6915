"""From a duty and a variant to the impeller's geometry."""

import math

import numpy as np

from impeller.blade import SPANS, Blade
from impeller.camber import design_sections
from impeller.channel import Channel
from impeller.checks import check_channel, check_dimensions, check_passages
from impeller.contours import build_channel, draw_walls
from impeller.inlet_edge import cut_sections, finish_blade, reshape_front
from impeller.inputs.errors import InputError
from impeller.liquid import Liquid
from impeller.own_geometry import read_own_geometry
from impeller.section import Section
from impeller.settings import Duty, ImpellerSettings, Nose
from impeller.sizing import Sizing, size_impeller
from impeller.spanwise import value_at
from impeller.variants import Variant
from impeller.wheel import Impeller

__all__ = ["Impeller", "build_impeller"]


def build_impeller(
    duty: Duty, liquid: Liquid, settings: ImpellerSettings | None = None, variant: Variant | None = None
) -> Impeller:
    """Size and shape the impeller. An impossible design raises InputError, which names what to change."""
    settings, variant = settings or ImpellerSettings(), variant or Variant()
    sizing = size_impeller(duty, liquid, settings)
    check_dimensions(sizing)
    own = read_own_geometry(settings)
    dimensions = (sizing.eye_diameter, sizing.hub_diameter, sizing.outlet_diameter, sizing.outlet_width)
    channel = build_channel(own.walls if own else draw_walls(*dimensions))
    check_channel(channel, drawn=own is None)
    uncut = design_sections(channel, sizing, settings)
    blades = _sector_blades(uncut, variant, variant.nose or settings.nose or Nose(), channel, sizing)
    sectors = sizing.blades // 2 if variant.alternate_cut_back else sizing.blades
    impeller = Impeller(channel, blades, sectors, duty.entries, *dimensions, sizing.thickness)
    check_passages(impeller)
    return impeller


def _sector_blades(
    uncut: list[Section], variant: Variant, nose: Nose, channel: Channel, sizing: Sizing
) -> tuple[Blade, ...]:
    pitch = 2 * math.pi / sizing.blades
    cuts = variant.cut_scale * value_at(variant.cut_back, SPANS) if variant.cut_back else np.zeros_like(SPANS)

    def finish(sections: list[Section]) -> Blade:
        return finish_blade(reshape_front(sections, variant, channel, sizing.inflow, sizing.blades), nose)

    main = finish(cut_sections(uncut, cuts, "cut_back"))
    if variant.alternate_cut_back:
        if sizing.blades % 2 or sizing.blades < 4:
            raise InputError(
                f"alternate_cut_back: cutting every second blade needs an even number of 4 or more, and this impeller "
                f"has {sizing.blades}; set impeller.blades to {max(4, min(6, sizing.blades + 1))}, for example"
            )
        deeper = cuts + variant.cut_scale * value_at(variant.alternate_cut_back, SPANS)
        return main, finish(cut_sections(uncut, deeper, "alternate_cut_back")).turned(pitch)
    if variant.splitter:
        shares = value_at(variant.splitter.length, SPANS)
        rear = [s.between((1 - share) * s.length[-1], s.length[-1]) for s, share in zip(uncut, shares, strict=True)]
        splitter = finish_blade(rear, nose)
        if np.any(splitter.cambers[:, 0, 0] < main.cambers[:, 0, 0]):
            raise InputError("splitter.length: the splitter is longer than the cut blade; shorten it, or cut less")
        return main, splitter.turned(variant.splitter.position * pitch)
    return (main,)
