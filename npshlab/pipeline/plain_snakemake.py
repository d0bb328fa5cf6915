"""What `npshlab run` does around Snakemake, for a Snakemake that the user has started in the checkout."""

import sys
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from snakemake.exceptions import WorkflowError

from impeller.inputs.errors import InputError
from npshlab.pipeline.account import describe_results, failed_rows
from npshlab.pipeline.folder import RunFolder
from npshlab.pipeline.launch import write_results
from npshlab.pipeline.planner import Planner
from npshlab.pipeline.preparation import check_ownership, prepare, write_job_table
from npshlab.study import read_study


class PlainRun:
    """Takes `study`, `out` and `overwrite` from `--config`. `work` is the folder for Snakemake to work in."""

    def __init__(self, config: Mapping[str, object], *, dry: bool, is_main: bool) -> None:
        study = Path(str(config.get("study", "config/quick.yaml")))
        self._folder = RunFolder(Path(str(config.get("out", f"results/{study.stem}"))).absolute())
        self._held = ExitStack()  # until the process ends
        self.work = self._folder.work
        if is_main:
            try:
                self._start(Planner(read_study(study), study), dry=dry, overwrite=bool(config.get("overwrite")))
            except (InputError, OSError) as error:
                raise WorkflowError(str(error)) from None

    def _start(self, planner: Planner, *, dry: bool, overwrite: bool) -> None:
        if not dry:
            self._held.enter_context(self._folder.claimed())
        for notice in check_ownership(self._folder, planner.plan, overwrite=overwrite) + planner.notices():
            print(notice, file=sys.stderr)
        if dry:
            self.work = Path(self._held.enter_context(tempfile.TemporaryDirectory()))
            write_job_table(self.work, planner.plan, self._folder.unfinished(planner.plan))
        else:
            prepare(self._folder, planner)

    def finish(self) -> None:
        print(describe_results(self._folder))
        if failed_rows(self._folder):
            raise WorkflowError("Some cases failed; their reasons are in summary.csv.")

    def write_partial_results(self) -> None:
        if write_results(self._folder):
            print(describe_results(self._folder))
