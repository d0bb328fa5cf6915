"""From a study to its best inlet: search, confirm, and write the results."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from npshio.answers.answer import Answer
from npshio.errors import InputError, printable
from npshio.reading.yaml_file import read_yaml
from npshio.settings.model import validate
from npshlab.optimise import folder as names
from npshlab.optimise.answer import search_answer
from npshlab.optimise.batches import BatchSolver
from npshlab.optimise.best_study import best_study
from npshlab.optimise.confirmation import Confirmation, confirm
from npshlab.optimise.edge import build
from npshlab.optimise.finalists import rank_finalists
from npshlab.optimise.folder import SearchFolder
from npshlab.optimise.goals import Figures
from npshlab.optimise.optimum import Optimum, gather_optimum
from npshlab.optimise.problem import InletProblem
from npshlab.optimise.search import Evaluation, InletSearch
from npshlab.optimise.wording import cautions, progress_lines
from npshlab.pipeline.running.driver import RunOptions
from npshlab.pipeline.running.engine import RunFailed
from npshlab.study.model import Study
from npshlab.study.optimise_settings import OptimiseSettings
from postprocess.report.erosion import LONGEST_SHOWN
from postprocess.report.units import Units
from postprocess.report.wording import listed
from postprocess.stored.tables import csv_bytes

_ATTEMPTS = 3  # the search learns from every failure, so it must not take a killed job for a bad design


def pose_problem(study: Study, source: Path | None, budget: int | None, seed: int | None) -> InletProblem:
    """`budget` and `seed` replace the study's."""
    given = {key: value for key, value in (("budget", budget), ("seed", seed)) if value is not None}
    checked = validate(OptimiseSettings, given, "optimise").model_dump(include=set(given))
    return InletProblem(study, source, (study.optimise or OptimiseSettings()).model_copy(update=checked))


def read_document(study: Path) -> dict[str, Any]:
    """A study that has been checked, as its user wrote it."""
    return read_yaml(study, may_be_blank=".*", takes_null=True)


class InletOptimiser:
    def __init__(self, problem: InletProblem, out: Path, options: RunOptions) -> None:
        self._problem, self._folder, self._options = problem, SearchFolder(out), replace(options, attempts=_ATTEMPTS)
        self._units = Units(problem.study.report.units)

    def run(self, document: Mapping[str, Any]) -> tuple[Optimum, Answer]:
        """`document` is the study as its user wrote it."""
        problem, folder = self._problem, self._folder
        search, _ = self._open()  # to refuse before anything is written
        with folder.search.claimed() as engine_lock:
            if folder.history_file.exists():  # another search may have gone on in the meantime
                search, notices = self._open()
                self._say(*notices)
            self._say(*problem.notices(), self._outline())
            self._search(search, BatchSolver(problem, folder.search, self._options, engine_lock))
            ranked = rank_finalists(problem.space, search.history, search.standings)
            shortlist = ["the start", *(one.name for one in ranked[: problem.settings.finalists])]
            self._say(f"Confirming {listed(shortlist, len(shortlist))} with whole curves on other meshes.")
            proof = confirm(problem, search.history.designs[0], ranked, folder.confirmation, self._options)
            return self._write(search, proof, document)

    def _open(self) -> tuple[InletSearch, list[str]]:
        problem = self._problem
        history, notices = self._folder.open_history(problem, overwrite=self._options.overwrite)
        search = InletSearch(problem.space, problem.settings, history, problem.goals)
        if not history.designs:
            search.begin(problem.variants, problem.origin)
        for design in history.cut_short:
            design.forget()
        return search, notices

    def _outline(self) -> str:
        problem = self._problem
        count, aims = (
            sum(one.is_free for one in problem.space.dimensions),
            " and ".join(aim.title for aim in problem.goals.aims),
        )
        return f"Searching for a better {aims}. Settings varied: {count}; designs to solve: {problem.settings.budget}."

    def _say(self, *lines: str) -> None:
        for line in () if self._options.quiet else lines:
            print(printable(line), file=sys.stderr, flush=True)

    def _search(self, search: InletSearch, solver: BatchSolver) -> None:
        def solve(evaluations: Sequence[Evaluation]) -> list[tuple[Figures, str]]:
            self._folder.remove_results()
            return solver(evaluations)

        self._check_start(search)
        while batch := search.step(solve, lambda: search.history.save(self._folder.history_file)):
            self._check_start(search)
            self._say(*progress_lines(search.standings, batch, self._problem.settings.budget, self._units))

    def _check_start(self, search: InletSearch) -> None:
        """Every design is judged against it. If it fails, it is tried again by the next call."""
        start, problem = search.history.designs[0], self._problem
        if problem.settings.aim == ["life"] and (problem.goals.aims[0].value(start.figures) or 0) > LONGEST_SHOWN:
            raise InputError(
                f"{problem.origin}: optimise.aim: erosion does not limit the start, which lasts over "
                f"{LONGEST_SHOWN:,} h; choose another aim, and keep the life with 'limits: {{life: 40000 h}}'"
            )
        if not start.flows or search.standings.changes(start):
            return
        values, failure = [aim.value(start.figures) for aim in problem.goals.aims], start.failure
        for design in search.history.designs:
            design.forget()
        search.history.save(self._folder.history_file)
        if 0.0 in values:
            raise InputError(
                f"{problem.origin}: optimise.site_npsh: the start has no cavity there; lower it, or choose another aim"
            )
        raise RunFailed(
            f"The start has nothing to improve on: {failure}. "
            f"`npshlab status {self._folder.search.root}` names its logs."
        )

    def _write(self, search: InletSearch, proof: Confirmation, document: Mapping[str, Any]) -> tuple[Optimum, Answer]:
        from npshio.answers.page import answer_page
        from npshlab.optimise.plots import draw_search

        problem, winner, standings = self._problem, proof.winner.design, search.standings
        self._folder.remove_results()
        with self._folder.results.staged() as stage:
            warnings = cautions(problem, standings, proof) + _write_step(
                problem.study_of(winner), stage / names.BEST_STEP
            )
            optimum = gather_optimum(problem, search, proof, warnings, self._folder.root)
            answer = search_answer(problem, standings, proof, optimum)
            plots = draw_search(standings, proof, optimum, self._units) if problem.study.report.figures else []
            texts = {
                names.BEST_STUDY: best_study(problem, document, winner),
                names.OPTIMUM: names.json_text(optimum.as_dict()),
                names.PAGE: answer_page(answer, plots, Path(problem.origin)),
            }
            for name, text in texts.items():
                (stage / name).write_text(text, encoding="utf-8")
            (stage / names.HISTORY).write_bytes(csv_bytes(optimum.history))
        return optimum, answer


def _write_step(study: Study, file: Path) -> list[str]:
    """Returns why there is none, if the CAD kernel fails; the search is not lost for that."""
    from impeller.cad.faces import CadError
    from impeller.cad.solids import wheel_solid

    bore = study.machine_design().impeller.sizing.shaft_diameter
    try:
        wheel_solid(build(study), bore).exportStep(str(file))
    except CadError as error:
        return [f"{file.name} could not be made: {error}"]
    return []
