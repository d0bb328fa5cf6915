"""Head and blade pressure from the fields. Results are metres of the liquid."""

import numpy as np
import pyvista as pv

from impeller.liquid import GRAVITY
from postprocess.fields.reader import Snapshot, values
from postprocess.fields.surfaces import face_geometry
from solvers.head_drop import NPSH3_DROP


def total_head(patch: pv.PolyData) -> float:
    """The total pressure on an open patch, weighted by the flow through each face."""
    velocity = values(patch, "U")
    flows = np.sum(velocity * face_geometry(patch)[1], axis=1)
    return float(np.average(values(patch, "p") + np.sum(velocity**2, axis=1) / 2, weights=flows)) / GRAVITY


def head(snapshot: Snapshot) -> float:
    return total_head(snapshot.patches["outlet"]) - total_head(snapshot.patches["inlet"])


def blade_pressure(snapshot: Snapshot) -> np.ndarray:
    """Static pressure on each blade face less the inlet's total pressure: a face at -5 m boils at an NPSH of 5 m."""
    return values(snapshot.patches["blade"], "p") / GRAVITY - total_head(snapshot.patches["inlet"])


def screening_depression(blade: pv.PolyData, pressure: np.ndarray) -> float:
    """The depth below the inlet's total pressure beyond which suction carries 3 % of the blades' torque.

    A liquid holds no pressure below its vapour pressure. So at an NPSH of this depth, 3 % of the single-phase load
    can no longer stand where it is. A real cavity moves load rather than losing it, so the figure only ranks designs.
    A narrow peak at the nose, which sets inception, has little area and counts for little.
    """
    centres, areas = face_geometry(blade)
    levers = np.cross(centres, areas)[:, 2]
    target = NPSH3_DROP * abs(np.sum(levers * pressure))
    order = np.argsort(pressure)
    depths, weights = -pressure[order], np.abs(levers[order])
    load_beyond = np.cumsum(weights * depths) - np.cumsum(weights) * depths
    return float(np.interp(target, load_beyond, depths))
