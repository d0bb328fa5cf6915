"""Every cell size and count, in one place.

Sizes are those of the coarse level. A finer level keeps their distribution and multiplies every count by `scale`,
which is the systematic refinement that a grid convergence index assumes. Nothing here depends on how the inlet edge
is cut, so all variants of a wheel are resolved alike.
"""

import math
from dataclasses import dataclass

import numpy as np

from impeller.wheel import Impeller
from meshing.settings import MeshSettings
from meshing.spacing import geometric_fractions, limit_growth, place_nodes

SPAN_ROWS = 14
WALL_LAYERS = 5
PATTERN_HEIGHT = 0.68  # between hub (0) and shroud (1); nearer the shroud, where the cavity is


@dataclass(frozen=True)
class Resolution:
    scale: float
    wall_cell: float
    pitch: float  # rad, from blade to blade
    cell: float  # between the blades, as a fraction of the local radius
    nose_cell: float  # m
    eye_radius: float
    pattern_height: float  # where gmsh lays out the cells that all stream surfaces share

    @classmethod
    def choose(cls, impeller: Impeller, settings: MeshSettings) -> "Resolution":
        pitch = impeller.sector_angle / len(impeller.blades)
        size_change, height_change = 0.0, 0.0
        if settings.variation:
            size_change, height_change = np.random.default_rng(settings.variation).uniform(-1, 1, 2)
        return cls(
            scale=settings.scale,
            wall_cell=settings.wall_cell,
            pitch=pitch,
            # The root keeps the cells per blade about the same for any number of blades.
            cell=0.05 * math.sqrt(pitch) * (1 + 0.04 * size_change),
            nose_cell=impeller.thickness / 8,
            eye_radius=impeller.eye_diameter / 2,
            pattern_height=PATTERN_HEIGHT + 0.1 * height_change,
        )

    def count(self, coarse_cells: float, at_least: int = 1) -> int:
        return max(at_least, round(coarse_cells * self.scale))

    def heights(self) -> np.ndarray:
        """The stream surfaces that carry nodes, from hub (0) to shroud (1), with wall layers at both."""
        height = np.linspace(0, 1, 2001)
        size = 0.13 - 0.04 * height
        size[0], size[-1] = 0.026 * self.wall_cell, 0.014 * self.wall_cell
        return place_nodes(height, limit_growth(height, size, 0.42), self.count(SPAN_ROWS))

    def layer_fractions(self) -> np.ndarray:
        """The wall layers of a blade, from its surface (0) to their outer edge (1)."""
        return geometric_fractions(self.count(WALL_LAYERS), 1 + 5.5 / self.wall_cell**1.6)
