"""The report's opening words: which design is best at each flow, by how much, and how sure that is."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from postprocess.report.results import MOST_DESIGNS, Results, is_set, ranked_quantity
from postprocess.report.units import Units, flow_label, percent

_WORDS = {"npsh3_m": "NPSH3", "npshi_m": "NPSHi", "screening_depression_m": "screening depression"}
_BASES = {
    "grid": "from grid convergence",
    "noise": "from remeshing at one level only",
    "grid and noise": "from grid convergence and remeshing",
}
_NOT_MEASURED = "The numerical uncertainty was not measured"
_NOTABLE_HEAD_LOSS = 0.02
_MOST_NAMES = 4


@dataclass(frozen=True)
class Verdict:
    """One flow's card."""

    flow: str
    label: str
    value: str
    finding: str
    certainty: str = ""
    doubts: Sequence[str] = ()  # what could overturn the finding, or makes the best design less than it seems
    remarks: Sequence[str] = ()
    leaders: Sequence[str] = ()  # two if they are too close to call
    measured: bool = False

    @property
    def kind(self) -> str:
        if not self.leaders:
            return "bad"
        return "good" if self.measured and len(self.leaders) == 1 and not self.doubts else "warning"


@dataclass(frozen=True)
class Answer:
    run: str
    headline: str
    verdicts: list[Verdict]
    cautions: list[str]


def answers(results: Results) -> list[Answer]:
    """One for each run: runs may differ in mesh and solver, so their designs are not ranked against each other."""
    found = []
    for label, run in results.runs.items():
        summary = run.summary[is_set(run.summary["primary"])]
        flows = sorted(summary["flow_ratio"].unique())
        quantity = ranked_quantity(summary)
        verdicts = [
            _verdict(_at(summary, flow).set_index("design"), _at(run.ranking, flow), _at(run.grid, flow), results.units)
            for flow in flows
        ]
        if summary["design"].nunique() > 1:
            headline = _ranking_headline(verdicts, quantity)
        else:
            headline = _lone_headline(summary, quantity, results.units)
        found.append(Answer(label, headline + _caveats(verdicts), verdicts, _cautions(run.summary, run.warnings)))
    return found


def listed(names: Sequence[str]) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(list("abcdef"))
    ('a, b and c', 'a, b, c and 3 more')
    """
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _at(table: pd.DataFrame, flow: float) -> pd.DataFrame:
    return table[table["flow_ratio"] == flow]


def _ranking_headline(verdicts: list[Verdict], quantity: str) -> str:
    flows_of: dict[tuple[str, ...], list[str]] = {}
    for verdict in verdicts:
        flows_of.setdefault(tuple(sorted(verdict.leaders)), []).append(verdict.flow)
    lacking = flows_of.pop((), [])
    if not flows_of:
        return f"This run has no {_WORDS[quantity]}."
    clauses: list[str] = []
    for leaders, flows in sorted(flows_of.items(), key=lambda item: len(item[0])):
        claim = f"{'has' if len(leaders) == 1 else 'tie for'} {'it' if clauses else 'the lowest ' + _WORDS[quantity]}"
        clauses.append(
            f"{listed(leaders)} {claim} at {'every flow' if len(flows) == len(verdicts) > 1 else listed(flows)}"
        )
    if lacking:
        clauses.append(f"there is no value at {listed(lacking)}")
    return f"{'; '.join(clauses)}."


def _caveats(verdicts: list[Verdict]) -> str:
    found = [verdict for verdict in verdicts if verdict.leaders]
    unmeasured = [verdict.flow for verdict in found if not verdict.measured]
    sentences = []
    if unmeasured:
        sentences.append(f"{_NOT_MEASURED}{'' if len(unmeasured) == len(found) else ' at ' + listed(unmeasured)}.")
    if doubtful := [verdict.flow for verdict in found if verdict.doubts]:
        sentences.append(f"Mind the notes at {listed(doubtful)}.")
    return "".join(f" {sentence}" for sentence in sentences)


def _lone_headline(summary: pd.DataFrame, quantity: str, units: Units) -> str:
    known = summary.dropna(subset=quantity).sort_values("flow_ratio")
    if known.empty:
        return f"This run has no {_WORDS[quantity]}."
    values = [
        f"{units.text(quantity, row[quantity])} at {flow_label(row['flow_ratio'])}" for _, row in known.iterrows()
    ]
    return f"The {_WORDS[quantity]} is {listed(values)}."


def _verdict(rows: pd.DataFrame, ranking: pd.DataFrame, grid: pd.DataFrame, units: Units) -> Verdict:
    """The tables are one flow's, and `rows` are indexed by design."""
    quantity, first = ranked_quantity(rows), rows.iloc[0]
    flow = label = flow_label(first["flow_ratio"])
    if rows["flow_m3h"].nunique() == 1:
        label += f" · {units.text('flow_m3h', first['flow_m3h'])}"
    ranked = _ranked(ranking, quantity)
    if ranked.empty:
        reasons = listed(list(rows["status"].unique()))
        return Verdict(flow, label, f"No {_WORDS[quantity]}", f"Reason: {reasons}.")

    lead = ranked.iloc[0]
    contenders = rows.loc[ranked["design"].head(2)]
    best, doubts = contenders.iloc[0], _doubts(rows, contenders, quantity, units)
    if len(ranked) == 1:
        certainty, measured = _lone_certainty(best, grid[grid["design"] == lead["design"]], quantity)
        finding = f"The {_WORDS[quantity]} of {lead['design']}{_against_model(best, units)}."
        value, remarks = units.text(quantity, lead["value"]), _lone_remarks(best, units)
        return Verdict(flow, label, value, finding, certainty, doubts, remarks, [lead["design"]], measured)

    tied = lead["verdict"] == "within uncertainty"
    leaders = list(contenders.index[: 1 + tied])
    if tied and ranked["verdict"].iloc[1] == "within uncertainty":
        doubts.append(f"Nor is {ranked['design'].iloc[2]} clearly behind {leaders[1]}.")
    finding = _margins(ranked, rows.index[0], quantity, units)
    remarks, measured = _inception(_ranked(ranking, "npshi_m"), units), lead["basis"] in _BASES
    return Verdict(flow, label, " ≈ ".join(leaders), finding, _certainty(lead), doubts, remarks, leaders, measured)


def _margins(ranked: pd.DataFrame, first_design: str, quantity: str, units: Units) -> str:
    """Over the runner-up, and over the study's first design; in a sweep the first is no baseline, so over the worst."""
    lead, others = ranked.iloc[0], ranked.iloc[2:]
    gap = units.text(quantity, ranked["value"].iloc[1] - lead["value"])
    words = (
        f"{lead['design']} has {'an' if quantity == 'npsh3_m' else 'a'} {_WORDS[quantity]} of "
        f"{units.text(quantity, lead['value'])}: {gap} ({percent(lead['lead'])}) below {lead['next_design']}"
    )
    many = len(ranked) > MOST_DESIGNS
    for _, other in (others.tail(1) if many else others[others["design"] == first_design]).iterrows():
        words += f", and {percent(1 - lead['value'] / other['value'])} below {'the worst, ' * many}{other['design']}"
    return f"{words}."


def _ranked(ranking: pd.DataFrame, quantity: str) -> pd.DataFrame:
    return ranking[ranking["quantity"] == quantity].dropna(subset="rank").sort_values("rank")


def _certainty(lead: pd.Series) -> str:
    amount, basis = percent(lead["uncertainty"]), _BASES.get(lead["basis"])
    if lead["verdict"] == "not measured":
        return f"{_NOT_MEASURED}, so another mesh could change this order."
    if basis is None:
        return f"Too close to call: the spacing of the solved points alone leaves {amount} open."
    if lead["verdict"] == "clear":
        return f"The lead exceeds the numerical uncertainty of {amount}, {basis}."
    return f"Too close to call: the lead is within the numerical uncertainty of {amount}, {basis}."


def _lone_certainty(row: pd.Series, grid: pd.DataFrame, quantity: str) -> tuple[str, bool]:
    measured = grid.loc[grid["quantity"] == quantity, ["gci", "noise"]].max()
    words = {"gci": "The grid convergence index is", "noise": "Remeshing moves it by"}
    parts = [f"{words[str(name)]} {percent(amount)}." for name, amount in measured.dropna().items()]
    if pd.notna(row["npsh3_uncertainty"]):
        bracket = f" Its solved points bracket it to {percent(row['npsh3_uncertainty'])}."
    else:
        bracket = ""
    return (" ".join(parts) or f"{_NOT_MEASURED}.") + bracket, bool(parts)


def _against_model(row: pd.Series, units: Units) -> str:
    if pd.isna(row["npsh3_deviation"]):
        return ""
    low, high = units.number("npsh_m", row["npsh3_model_low_m"]), units.text("npsh_m", row["npsh3_model_high_m"])
    side = "above" if row["npsh3_deviation"] > 0 else "below"
    return f", {percent(abs(row['npsh3_deviation']))} {side} the analytical value, whose scatter is {low} to {high}"


def _lone_remarks(row: pd.Series, units: Units) -> list[str]:
    return [
        f"Cavitation is visible from an NPSH of {units.text('npshi_m', npshi)}." for npshi in row[["npshi_m"]].dropna()
    ]


def _inception(ranked: pd.DataFrame, units: Units) -> list[str]:
    if len(ranked) < 2:
        return []
    lead = ranked.iloc[0]
    if lead["verdict"] == "within uncertainty":
        names = f"{lead['design']} and {lead['next_design']}, too close to call"
    else:
        names = f"{lead['design']}, {percent(lead['lead'])} below {lead['next_design']}"
    return [f"Lowest NPSHi: {units.text('npshi_m', lead['value'])}, {names}."]


def _doubts(rows: pd.DataFrame, contenders: pd.DataFrame, quantity: str, units: Units) -> list[str]:
    doubts, best = [], contenders.iloc[0]
    if missing := list(rows.index[rows[quantity].isna()]):
        doubts.append(f"Not ranked, for want of a value: {listed(missing)}.")
    if names := list(contenders.index[is_set(contenders["recirculation"])]):
        doubts.append(f"The eye of {listed(names)} recirculates, which makes a steady result doubtful.")
    if names := list(contenders.index[is_set(contenders["oscillating"])]):
        doubts.append(f"The solution of {listed(names)} oscillates, and was averaged.")
    if (shortfall := 1 - best["head_m"] / rows["head_m"].median()) > _NOTABLE_HEAD_LOSS:
        doubts.append(f"{best.name} makes {percent(shortfall)} less head than the median design.")
    if best["npshr_m"] > best["npsh_allowed_m"]:
        required, allowed = (units.text("npsh_m", best[column]) for column in ("npshr_m", "npsh_allowed_m"))
        doubts.append(f"The NPSHR of {best.name}, {required}, is above the allowed {allowed}.")
    return doubts


def _cautions(summary: pd.DataFrame, warnings: pd.DataFrame) -> list[str]:
    cautions = []
    if (summary["mode"] == "screening").any():
        cautions.append(
            "This is a screening run, which solves no cavitation. The screening depression only ranks designs: it is "
            "not an NPSH3, and must not be quoted as one."
        )
    if incomplete := int((summary["status"] != "ok").sum()):
        cautions.append(f"{incomplete} of {len(summary)} cases failed or lack a value; Warnings says why.")
    if implausible := list(warnings.loc[warnings["kind"] == "implausible", "design"].unique()):
        cautions.append(f"An NPSH3 of {listed(implausible)} is physically implausible; see Warnings.")
    return cautions
