import json
import os
import shlex
import sys
from pathlib import Path

TABLE = json.loads(Path("jobs.json").read_text())
JOBS = TABLE["jobs"]
RUN_JOB = f"{shlex.quote(sys.executable)} -P -m workflow.job"
SITE = {f"slurm_{key}": TABLE[key] for key in ("partition", "account") if TABLE[key]}
# With an empty `mpi`, SLURM's plugin submits one task and starts it directly. It would otherwise wrap it in an srun
# without SLURM_CONF, which fails wherever that variable is needed.
SERIAL = {"mpi": "", **SITE}

# On a node, the plugin runs the job in a second Snakemake and strips the SLURM_ variables that MPI launchers read.
# The first one saves them here, and the second one puts them back.
if workflow.remote_exec:
    ALLOCATION = {name: value for name, value in os.environ.items() if name.startswith("SLURM_")}
    os.environ.update(json.loads(os.environ.setdefault("NPSHLAB_ALLOCATION", json.dumps(ALLOCATION))))


def markers(names):
    return [f"jobs/{name}.done" for name in names]


def planned(key):
    return lambda wildcards: JOBS[wildcards.job][key]


def memory_mb(wildcards, attempt):
    return JOBS[wildcards.job]["memory_mb"] * 2 ** (attempt - 1)


def minutes(wildcards, attempt):
    return min(JOBS[wildcards.job]["minutes"] * 2 ** (attempt - 1), TABLE["max_minutes"])
