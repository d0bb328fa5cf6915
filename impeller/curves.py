"""Helpers for curves held as arrays of points.

Every job reads the settings, and they import this module, so scipy is loaded only where it is used.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def running_sum(steps: Array) -> Array:
    """Sums along the last axis, starting from zero."""
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1))
    steps.cumsum(axis=-1, out=sums[..., 1:])
    return sums


def midpoints(values: Array) -> Array:
    return (values[..., 1:] + values[..., :-1]) / 2


def arc_length(points: Array) -> Array:
    steps = points[1:] - points[:-1]
    return running_sum(np.sqrt(np.einsum("ij,ij->i", steps, steps)))


def points_at(where: Array, parameter: Array, points: Array) -> Array:
    """Linear interpolation of every coordinate."""
    return np.array([np.interp(where, parameter, column) for column in points.T]).T


def resample(points: Array, fractions: Array) -> Array:
    """The points at the given fractions of a polyline's length."""
    length = arc_length(points)
    return points_at(fractions * length[-1], length, points)


def tangents(points: Array) -> Array:
    direction = np.gradient(points, axis=0)
    return direction / np.linalg.norm(direction, axis=-1, keepdims=True)


def left_normals(points: Array) -> Array:
    """Unit normals of a plane curve, a quarter turn anticlockwise from its direction."""
    return tangents(points)[:, ::-1] * [-1, 1]


def without_repeats(points: Array) -> Array:
    steps = np.diff(arc_length(points))
    return points[np.concatenate([[True], steps > 1e-7 * steps.sum()])]


def interpolate_without_overshoot(given: Array, values: Array, wanted: Array) -> Array:
    if len(given) == 2:
        return values[0] + np.multiply.outer(wanted, values[1] - values[0])
    from scipy.interpolate import PchipInterpolator

    return PchipInterpolator(given, values)(wanted)


def smooth_curve(points: Array, subdivisions: int) -> Array:
    """A cubic spline through the points, its slopes limited so that straight runs and corners do not ripple."""
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    length = arc_length(points)
    secants = np.diff(points, axis=0) / np.diff(length)[:, None]
    before, after = np.vstack([secants[:1], secants]), np.vstack([secants, secants[-1:]])
    slopes = CubicSpline(length, points)(length, 1)
    limit = 3 * np.minimum(abs(before), abs(after))
    turning_back = before * after < 0
    slopes = np.where(turning_back, slopes, np.sign(after) * np.clip(slopes * np.sign(after), 0, limit))
    index = np.linspace(0, len(points) - 1, (len(points) - 1) * subdivisions + 1)
    return CubicHermiteSpline(length, points, slopes)(np.interp(index, np.arange(len(points)), length))
