"""What a job will cost, from its number of cells. Scaled from the reference pump on the coarse mesh."""

from dataclasses import dataclass

from postprocess.settings import Keep
from solvers.settings import SolverSettings

_COARSE_CELLS = 20_000
_START_SECONDS = 3
_SECONDS_ON_COARSE = {"screening": 2, "npsh3": 9, "curve": 22}
_POINTS = {"screening": 1, "npsh3": 6, "curve": 15}
_FURTHER_POINTS = 2  # for a criterion of the study's own
_KEPT_POINTS = {"none": 0, "key": 4}
_TRANSIENT_FACTOR = 55
_THERMAL_FACTOR = 1.4
_NOSE_CELLS = 1.2  # of the usual mesh's
_GROWTH = 1.3  # finer meshes need more iterations too


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    memory_mb: int
    disk_mb: float  # that stays when the job is done
    points: int = 1  # that a head-drop curve usually takes


def mesh_cost(cells: int, is_drawn: bool = False, with_nose: bool = False) -> Cost:
    if is_drawn:
        return Cost(_START_SECONDS + cells * 3.5e-4, round(800 + cells * 4e-3), 0.5 + cells * 2e-4)
    both = cells * (1 + _NOSE_CELLS * with_nose)
    return Cost(_START_SECONDS + both * 6e-5, round(600 + cells * 3e-3), 0.2 + both * 1.2e-4)


def solve_cost(cells: int, ranks: int, settings: SolverSettings, keep: Keep, rotor_positions: int = 1) -> Cost:
    seconds = _SECONDS_ON_COARSE[settings.mode] * (cells / _COARSE_CELLS) ** _GROWTH
    if settings.backend == "transient":
        seconds *= _TRANSIENT_FACTOR
    seconds += (rotor_positions - 1) * _SECONDS_ON_COARSE["screening"] * (cells / _COARSE_CELLS) ** _GROWTH
    solved = _POINTS[settings.mode]
    if settings.head_drop:
        seconds, solved = seconds * (1 + _FURTHER_POINTS / solved), solved + _FURTHER_POINTS
    kept = min(solved, _KEPT_POINTS.get(keep, solved))
    if settings.thermal:  # NPSH3 is then found without heat too
        seconds *= _THERMAL_FACTOR + _SECONDS_ON_COARSE["npsh3"] / _SECONDS_ON_COARSE[settings.mode]
        solved += _POINTS["npsh3"] - 1
    disk_mb = 0.03 * solved + cells * (1.2e-4 * bool(kept) + 1e-4 * kept)
    return Cost(_START_SECONDS + seconds, round(800 + 150 * ranks + cells * 4e-3), disk_mb, solved)
