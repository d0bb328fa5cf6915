import json
import shlex
import sys
from pathlib import Path

TABLE = json.loads(Path("jobs.json").read_text())
JOBS = TABLE["jobs"]
RUN_JOB = f"{shlex.quote(sys.executable)} -P -m workflow.job"
SITE = {f"slurm_{key}": TABLE[key] for key in ("partition", "account") if TABLE[key]}


def markers(names):
    return [f"jobs/{name}.done" for name in names]


def planned(key):
    return lambda wildcards: JOBS[wildcards.job][key]


def memory_mb(wildcards, attempt):
    return JOBS[wildcards.job]["memory_mb"] * 2 ** (attempt - 1)


def minutes(wildcards, attempt):
    return min(JOBS[wildcards.job]["minutes"] * 2 ** (attempt - 1), TABLE["max_minutes"])
