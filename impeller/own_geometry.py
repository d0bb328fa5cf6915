"""The designer's own channel, from contours in the study or from curve files."""

from dataclasses import dataclass

import numpy as np

from impeller.contours import Walls, own_walls
from impeller.inputs.errors import InputError
from impeller.settings import METRES_PER_UNIT, Contours, ImpellerSettings


@dataclass(frozen=True, eq=False)
class OwnGeometry:
    walls: Walls
    dimensions: dict[str, float]  # what the sizing adopts from it


def read_own_geometry(settings: ImpellerSettings) -> OwnGeometry | None:
    if not settings.contours:
        return None
    walls = _from_contours(settings.contours, settings.outlet_diameter)
    own = OwnGeometry(walls, walls.dimensions)
    for name, found in own.dimensions.items():
        given = getattr(settings, name)
        if given is not None and abs(given / found - 1) > 0.01:
            raise InputError(
                f"impeller.{name}: {given * 1e3:.1f} mm contradicts the hub and shroud, which give "
                f"{found * 1e3:.1f} mm; remove it, or check their points and unit"
            )
    return own


def _from_contours(contours: Contours, outlet_diameter: float | None) -> Walls:
    """The wheel ends where the contours do, unless a smaller outlet diameter leaves their ends as a duct."""
    scale = METRES_PER_UNIT[contours.unit]
    hub, shroud = own_walls(np.array(contours.hub) * scale, np.array(contours.shroud) * scale, "impeller.contours")
    limit = outlet_diameter / 2 if outlet_diameter else np.inf
    return Walls(hub, shroud, min(hub[-1, 1], limit), min(shroud[-1, 1], limit))
