"""The height of the wall cells round a leading edge, from a target y+ and the Reynolds number.

The suction peak that sets inception lies within a nose's radius of the wall. A cell that reaches far out of the
boundary layer there sees too little of it, and the wall function gives it a turbulent friction that blunts the peak
further. On the flanks the pressure is the same across the cell.
"""

import math

NOSE_Y_PLUS = 300  # the top of the logarithmic layer
THINNEST = 1 / 8  # of the usual mesh: thinner cells need more layers
RESOLVED = 1 / 16  # from here down the suction peak no longer changes: see docs/meshing.md
_FLANK_CELL = 0.0043  # the coarse level's wall cell on a blade, in eye radii
_PEAK_DISTANCE = 0.04  # from the leading edge, in eye radii: the length of a cavity at inception
_PEAK_SPEED = math.sqrt(2)  # of the eye's rim: a pressure coefficient of -1


def nose_wall_cell(eye_radius: float, angular_speed: float, viscosity: float, wall_cell: float = 1.0) -> float:
    """A factor on the flanks' wall cell. It is a power of two, so that similar speeds and liquids share a mesh.

    The friction is a turbulent plate's, cf = 0.0592 Re_x^-0.2, under the suction peak.

    >>> [nose_wall_cell(0.1, 300, viscosity) for viscosity in (0.2e-6, 1e-6, 30e-6)]
    [0.125, 0.5, 1.0]
    """
    reynolds = _PEAK_SPEED * angular_speed * eye_radius**2 / viscosity
    y_plus = wall_cell * _FLANK_CELL / 2 * reynolds * math.sqrt(0.0592 / 2 * (_PEAK_DISTANCE * reynolds) ** -0.2)
    return min(1.0, max(THINNEST, 2.0 ** round(math.log2(NOSE_Y_PLUS / y_plus))))
