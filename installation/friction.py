"""Darcy friction factors of straight pipe."""

import math
from typing import Literal

from fluids.friction import Alshul_1952, Clamond, friction_laminar

LAMINAR_BELOW = 2320.0
TURBULENT_ABOVE = 4000.0

Correlation = Literal["colebrook", "altshul", "smooth", "rough"]


def friction_factor(reynolds: float, relative_roughness: float, correlation: Correlation = "colebrook") -> float:
    """64/Re in laminar flow, else the correlation: "smooth" is Eck's and "rough" Moody's, as KSB gives them.

    >>> round(friction_factor(336_676, 0.05 / 210.1), 6)
    0.016341
    """
    if reynolds < LAMINAR_BELOW:
        return float(friction_laminar(reynolds))
    match correlation:
        case "colebrook":
            return float(Clamond(reynolds, relative_roughness))  # solves Colebrook exactly, without loading scipy
        case "altshul":
            return float(Alshul_1952(reynolds, relative_roughness))
        case "smooth":
            return 0.309 / math.log10(reynolds / 7) ** 2
        case "rough":
            return 0.0055 + 0.15 * relative_roughness ** (1 / 3)
