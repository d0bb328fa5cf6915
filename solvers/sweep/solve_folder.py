"""The folder of one solve: its parts, and where a point's files lie."""

import shutil
from pathlib import Path

from meshing.report import NOSE_FOLDER
from npshio.writing import write_whole
from solvers.results import Solution, SolvedPoint

STARTS_FOLDER = "starts"
ISOTHERMAL_FOLDER = "isothermal"


def solved_part(folder: Path | None, name: str) -> Path | None:
    return folder / name if folder and (folder / name / "solution.json").is_file() else None


def save_solution(solution: Solution, folder: Path) -> None:
    write_whole(folder / "solution.json", solution.model_dump_json(indent=1).encode())


def history_file(folder: Path, point: SolvedPoint) -> Path:
    own, number = _solved_in(folder, point)
    return own / "history" / f"{number}.csv"


def time_folder(folder: Path, point: SolvedPoint) -> Path:
    """It holds a point's fields, if they are kept."""
    own, number = _solved_in(folder, point)
    return own / "case" / str(number)


def _solved_in(folder: Path, point: SolvedPoint) -> tuple[Path, int]:
    return (folder / NOSE_FOLDER, point.nose_number) if point.nose_number else (folder, point.number)


def prune_fields(folder: Path, keep: set[int]) -> None:
    """Drop the fields of all points but those numbered in `keep`, and a case that has none left."""
    solution = Solution.load(folder)
    kept = {time_folder(folder, solution.point(number)) for number in keep}
    for case in (folder / "case", folder / NOSE_FOLDER / "case"):
        times = set(case.glob("[0-9]*"))
        for dropped in times - kept if times & kept else [case]:
            shutil.rmtree(dropped, ignore_errors=True)


def start_file(folder: Path, number: int) -> Path:
    return folder / STARTS_FOLDER / f"{number}.npz"
