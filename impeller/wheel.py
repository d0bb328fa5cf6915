"""The one geometry behind the CAD model, the mesh and the drawings."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from impeller.blade import Blade
from impeller.cavitation_models import Inlet
from impeller.channel import Channel, Surface
from impeller.curves import Array

DECIMALS = 9  # rounding noise, which differs between machines, stays out of the stored geometry


@dataclass(frozen=True, eq=False)
class Impeller:
    """One side of the wheel: `sectors` copies of `blades` in a channel. It turns anticlockwise about +z."""

    channel: Channel
    blades: tuple[Blade, ...]
    sectors: int
    entries: int
    eye_diameter: float
    hub_diameter: float
    outlet_diameter: float
    outlet_width: float
    thickness: float

    @property
    def sector_angle(self) -> float:
        return 2 * math.pi / self.sectors

    @property
    def blade_count(self) -> int:
        return self.sectors * len(self.blades)

    def surface(self, span: float) -> Surface:
        return self.channel.surface(span)

    def blade_grid(self, blade: int, spans: ArrayLike, positions: ArrayLike) -> Array:
        """Points (x, y, z) on a blade, a row for each span."""
        outline = self.blades[blade].outline
        return np.array([self.surface(span).xyz(*outline(span, positions).T) for span in np.atleast_1d(spans)])

    def inlet(self, pre_swirl: float) -> Inlet:
        """What the analytical cavitation models need to know."""
        longest = self.blades[0]
        shroud_angle, mean_angle = (float(longest.angle(span, 0.0)) for span in (1.0, 0.5))
        dimensions = (self.eye_diameter, self.hub_diameter, self.sectors, float(longest.inlet_thickness[-1]))
        return Inlet(*dimensions, shroud_angle, mean_angle, pre_swirl)

    def to_json(self) -> str:
        content = asdict(self)
        content.update({name: round(value, DECIMALS) for name, value in content.items() if isinstance(value, float)})
        content["channel"]["duct_z"] = round(self.channel.duct_z, DECIMALS) + 0.0
        return json.dumps(content, default=lambda array: (array.round(DECIMALS) + 0.0).tolist())

    @classmethod
    def from_json(cls, text: str) -> Self:
        content = json.loads(text)
        walls = content.pop("channel")
        channel = Channel(np.array(walls["hub"]), np.array(walls["shroud"]), walls["duct_z"])
        blades = [Blade(**{name: np.array(rows) for name, rows in blade.items()}) for blade in content.pop("blades")]
        return cls(channel, tuple(blades), **content)

    def save(self, path: Path) -> None:
        path.write_text(self.to_json(), encoding="utf-8")

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls.from_json(path.read_text(encoding="utf-8"))

    def digest(self) -> str:
        """The same for the same geometry, however it was described."""
        sizes = [self.sectors, self.entries, self.channel.duct_z, self.thickness]
        arrays = [np.array(sizes), self.channel.hub, self.channel.shroud, *(blade.outlines for blade in self.blades)]
        numbers = np.concatenate([array.ravel() for array in arrays]).round(DECIMALS) + 0.0
        return hashlib.sha256(numbers.astype("<f8").tobytes()).hexdigest()
