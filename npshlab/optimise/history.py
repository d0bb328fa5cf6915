"""The designs that a search has tried. It is saved at each step, and is all that a search needs to go on."""

from pathlib import Path
from typing import Self

from pydantic import BaseModel, ValidationError

from npshio.writing import write_whole
from npshlab.optimise.goals import Figures, Goals, beats

START = "start"
CUT_SHORT = "its job crashed or was killed"  # begins a failure that may not repeat


class Trial(BaseModel):
    name: str
    variant: str | None = None  # if it is one of the study's own
    point: list[float] | None = None
    flows: list[float] = []  # at which it has been solved
    figures: Figures = {}
    failure: str = ""  # why a figure is missing

    def forget(self) -> None:
        """Have it solved again. Its finished solves are reused."""
        self.flows, self.figures, self.failure = [], {}, ""


class SearchHistory(BaseModel):
    question: str  # a digest of all that decides the figures and the choice of designs
    source: str | None  # the study file, from the search's folder
    designs: list[Trial] = []  # the start is the first
    refused: list[list[float]] = []  # points that could not be built, which cost no solve

    @classmethod
    def load(cls, file: Path) -> Self | None:
        try:
            return cls.model_validate_json(file.read_bytes())
        except (FileNotFoundError, NotADirectoryError, ValidationError):
            return None

    def save(self, file: Path) -> None:
        write_whole(file, self.model_dump_json().encode())

    @property
    def solved(self) -> list[Trial]:
        return [design for design in self.designs if design.flows]

    @property
    def cut_short(self) -> list[Trial]:
        return [design for design in self.designs if design.failure.startswith(CUT_SHORT)]


class Standings:
    """The solved designs, judged against the start."""

    def __init__(self, history: SearchHistory, goals: Goals) -> None:
        self.goals, self.designs = goals, history.solved
        self.start = history.designs[0].figures

    def changes(self, design: Trial) -> list[float]:
        """Of the aims; empty unless all are known."""
        return self.goals.changes(design.figures, self.start) or []

    def has_failed(self, design: Trial) -> bool:
        return not self.changes(design) or bool(self.goals.unknown(design.figures, self.start, design.flows))

    def is_in_the_running(self, design: Trial) -> bool:
        """Whether it keeps the limits, as far as it has been solved."""
        return not (self.has_failed(design) or self.goals.broken(design.figures, self.start))

    def is_checked(self, design: Trial) -> bool:
        return set(design.flows) >= set(self.goals.modes())

    def keeps_limits(self, design: Trial) -> bool:
        return self.is_checked(design) and self.is_in_the_running(design)

    def verdict(self, design: Trial) -> str:
        if self.has_failed(design):
            return f"failed: {design.failure}"
        if broken := self.goals.broken(design.figures, self.start):
            return "breaks the limit on " + ", ".join(limit.title for limit in broken)
        return "keeps the limits" if self.is_checked(design) else "not solved off design"

    def leaders(self, among: list[Trial], places: int = 1) -> list[Trial]:
        """Those that fewer than `places` others beat, best in the first aim first."""
        changes = [self.changes(design) for design in among]
        beaten = [sum(beats(other, own) for other in changes) for own in changes]
        return sorted((one for one, count in zip(among, beaten, strict=True) if count < places), key=self.changes)

    def front(self) -> list[Trial]:
        """The best that keeps the limits; with two aims, their Pareto front. It may be the start."""
        return self.leaders([design for design in self.designs if self.keeps_limits(design)])
