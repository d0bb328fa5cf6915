"""The search: propose a batch, have it solved, learn from it, until the budget is spent."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from npshio.errors import InputError
from npshlab.optimise.finalists import worth_checking
from npshlab.optimise.goals import Figures, Goals, Mode
from npshlab.optimise.history import START, SearchHistory, Standings, Trial
from npshlab.optimise.proposals import Proposer
from npshlab.optimise.space import DesignSpace
from npshlab.study.optimise_settings import OptimiseSettings

_MOST_SPREAD_OUT = 12  # designs before the models take over; with a small budget, a third of it


@dataclass(frozen=True)
class Evaluation:
    design: Trial
    modes: Mapping[float, Mode]  # by flow


Solver = Callable[[Sequence[Evaluation]], Sequence[tuple[Figures, str]]]  # the figures, and why any is missing


class InletSearch:
    def __init__(
        self, space: DesignSpace, settings: OptimiseSettings, history: SearchHistory, goals: Goals | None = None
    ) -> None:
        self.space, self.settings, self.history = space, settings, history
        self.goals = goals or Goals.of(settings)

    @property
    def standings(self) -> Standings:
        return Standings(self.history, self.goals)

    def begin(self, variants: Sequence[str], source: str) -> None:
        """List the start, which is the first of the study's `variants`, the others, and the first designs."""
        start, *others = variants
        self.history.designs = [Trial(name=START, variant=start, point=self.space.start_point)]
        self.history.designs += [Trial(name=f"variant {name}", variant=name) for name in others]
        proposer, room = Proposer(self.space, self.history, self.settings.seed), self._room
        if room < 1:
            raise InputError(
                f"{source}: optimise.budget: the study's own variants use it up; give more than {len(variants)}"
            )
        guesses = self.space.first_guesses()
        if self.settings.method == "latin-hypercube":
            self._add(proposer.spread_out(room, guesses))
        else:
            count = max(min(room // 3, _MOST_SPREAD_OUT), self.settings.batch - len(variants), len(guesses))
            count += -(count + len(variants)) % self.settings.batch  # whole batches
            self._add(proposer.spread_out(min(count, room), guesses))
        if len(self.history.designs) == len(variants):
            reason = next(iter(proposer.reasons.most_common(1)), ("they do not differ from the start", 0))[0]
            raise InputError(
                f"{source}: optimise: no design within the bounds can be built; most often, {reason}. "
                "Change optimise.parameters or optimise.limits"
            )

    def step(self, solve: Solver, save: Callable[[], None]) -> list[Trial]:
        """Solve one batch, and return its designs; none when the search is over."""
        designs = self.history.designs
        designs[:] = [one for place, one in enumerate(designs) if one.flows or place < self.settings.budget]
        if all(design.flows for design in designs) and self._room > 0:
            self._propose()
        save()
        modes = self.goals.modes()
        main = {flow: mode for flow, mode in modes.items() if flow in self.goals.main_flows}
        rest = {flow: mode for flow, mode in modes.items() if flow not in main}
        waiting = [design for design in designs if not design.flows][: self.settings.batch]
        evaluations = [Evaluation(design, modes if design.variant else main) for design in waiting]
        if designs[0].flows:
            promising = worth_checking(self.space, self.history, self.standings, self.settings.finalists + 1)
            evaluations += [Evaluation(design, rest) for design in promising]
        for evaluation, (figures, failure) in zip(evaluations, solve(evaluations) if evaluations else [], strict=True):
            design = evaluation.design
            design.flows, design.figures = [*design.flows, *evaluation.modes], design.figures | figures
            design.failure = design.failure or failure
        save()
        return [evaluation.design for evaluation in evaluations]

    @property
    def _room(self) -> int:
        return self.settings.budget - len(self.history.designs)

    def _propose(self) -> None:
        proposer = Proposer(self.space, self.history, self.settings.seed)
        if self.settings.method == "latin-hypercube":
            self._add(proposer.spread_out(self._room))
        else:
            self._add(proposer.most_promising(min(self._room, self.settings.batch), self.standings))

    def _add(self, points: list[list[float]]) -> None:
        designs = self.history.designs
        designs += [Trial(name=f"design {place}", point=point) for place, point in enumerate(points, len(designs) + 1)]
