"""The one file of measured figures, which the benchmarks write and the manual quotes through `benchmarks.manual`."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import psutil

from npshio.writing import write_whole
from solvers.foam.openfoam import FoamError, find_openfoam

EVIDENCE_FILE = Path(__file__).with_name("evidence.json")


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """A line for each row.

    >>> markdown_table(["Gap, mm", "Change"], [(0.4, "-7 %")])
    ['| Gap, mm | Change |', '|---|---|', '| 0.4 | −7 % |']
    """
    head, *body = (
        "|" + "".join(f" {_typeset(cell)} |" if cell != "" else " |" for cell in row) for row in (headings, *rows)
    )
    return [head, "|" + "---|" * len(headings), *body]


def percent(share: float, digits: int = 0, signed: bool = False) -> str:
    """
    >>> percent(0.0912, signed=True), percent(0.0912, 1)
    ('+9 %', '9.1 %')
    """
    return f"{100 * share:{'+' if signed else ''}z.{digits}f} %"


def cpu_seconds() -> float:
    """So far, of this process and all that it started, those still running among them."""
    running = psutil.Process().children(recursive=True)
    return sum(os.times()[:4]) + sum(sum(child.cpu_times()[:4]) for child in running)


def record(name: str, command: str, method: str, **figures: str | list[str]) -> None:
    """Print a benchmark's figures, each a text or a `markdown_table`, and replace its entry in the file with them."""
    shown = {key: _typeset(value) if isinstance(value, str) else value for key, value in figures.items()}
    for key, value in shown.items():
        print(f"{key}: {value}" if isinstance(value, str) else "\n".join([f"{key}:", *value]), flush=True)
    entry = {"command": command, "method": method, "hardware": _hardware(), "commit": _commit(), "figures": shown}
    entries = dict(sorted((read_evidence() | {name: entry}).items()))
    write_whole(EVIDENCE_FILE, json.dumps(entries, indent=1, ensure_ascii=False).encode() + b"\n")
    print(
        f"Recorded in {EVIDENCE_FILE.name}; `python -m benchmarks.manual` brings the pages up to it.", file=sys.stderr
    )


def read_evidence() -> dict[str, dict[str, Any]]:
    return dict(json.loads(EVIDENCE_FILE.read_bytes()))


def _typeset(value: object) -> str:
    return re.sub(r"(?<![\w`-])-(?=\d)", "−", str(value))


def _hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    processor = f"{model[1].removesuffix(' Processor') if model else platform.machine()}, {os.cpu_count()} threads"
    try:
        return f"{processor}, OpenFOAM v{find_openfoam().version.removeprefix('v')[:4]}"
    except FoamError:
        return processor


def _commit() -> str:
    command = ["git", "rev-parse", "HEAD"]
    try:
        return subprocess.run(command, cwd=EVIDENCE_FILE.parent, capture_output=True, text=True, check=False).stdout[:7]
    except FileNotFoundError:
        return ""
