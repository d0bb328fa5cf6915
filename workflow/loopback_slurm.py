"""Start and stop a private single-node SLURM on loopback, to try the cluster profile without a cluster.

    eval "$(python -m workflow.loopback_slurm start /tmp/slurm)"
    python -m workflow.loopback_slurm stop /tmp/slurm

Its configuration, key, state and logs all lie in that folder; the system's SLURM settings are not read or changed.
"""

import getpass
import ipaddress
import os
import secrets
import shlex
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

DAEMONS = ("munged", "slurmctld", "slurmd")
PATIENCE_SECONDS = 60
CONFIGURATION = """\
ClusterName=loopback
SlurmctldHost={host}({address})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName={host} NodeAddr={address} CPUs={cores} RealMemory={memory_mb}
PartitionName=local Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""


class SlurmUnavailable(RuntimeError):
    """This machine cannot host the private SLURM."""


def start(folder: Path) -> Path:
    """Return the path for $SLURM_CONF, once the node accepts jobs."""
    munged, controller, node = (_find_daemon(name) for name in DAEMONS)
    if _running_daemons(folder):
        raise SlurmUnavailable(f"A SLURM is already running in {folder}. Stop it first.")
    configuration = _write_configuration(folder)
    key = folder / "munge.key"
    key.touch(mode=0o600)
    key.write_bytes(secrets.token_bytes(128))
    munge_files = {"socket": "munge.socket", "key-file": key.name, "pid-file": "munged.pid"}
    munge_files |= {"log-file": "munged.log", "seed-file": "munged.seed"}
    environment = os.environ | {"SLURM_CONF": str(configuration)}
    try:
        # --force, because munged otherwise insists on a socket that every user can reach.
        munge_options = [f"--{option}={folder / name}" for option, name in munge_files.items()]
        for command in ([munged, "--force", *munge_options], [controller, "-c"], [node]):
            subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
        _wait_for_output(["sinfo", "--noheader", "--format=%T"], "idle", environment)
    except (subprocess.CalledProcessError, TimeoutError) as error:
        _stop_daemons(folder)
        raise SlurmUnavailable(f"SLURM did not start ({error}). Its logs are in {folder}.") from error
    return configuration


def stop(folder: Path) -> None:
    """Cancel the jobs of the SLURM in `folder`, and end its daemons."""
    if len(_running_daemons(folder)) == len(DAEMONS):
        environment = os.environ | {"SLURM_CONF": str(folder / "slurm.conf")}
        subprocess.run(["scancel", "--partition=local"], env=environment, check=False)
        with suppress(TimeoutError):
            _wait_for_output(["squeue", "--noheader"], "", environment)
    _stop_daemons(folder)


def _find_daemon(name: str) -> str:
    program = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if not program:
        raise SlurmUnavailable(f"{name} is not installed. On Debian: apt install slurm-wlm munge")
    return program


def _write_configuration(folder: Path) -> Path:
    host = socket.gethostname()
    address = socket.gethostbyname(host)
    if not ipaddress.ip_address(address).is_loopback:
        raise SlurmUnavailable(f"SLURM listens where the host's name points, and {host} is {address}, not loopback.")
    for name in ("state", "spool"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        controller_port, node_port = first.getsockname()[1], second.getsockname()[1]
    configuration = folder / "slurm.conf"
    configuration.write_text(
        CONFIGURATION.format(
            host=host.split(".")[0],
            address=address,
            controller_port=controller_port,
            node_port=node_port,
            user=getpass.getuser(),
            folder=folder,
            cores=max(2, psutil.cpu_count() or 0),
            memory_mb=psutil.virtual_memory().total // 2**20,
        )
    )
    return configuration


def _wait_for_output(command: list[str], wanted: str, environment: dict[str, str]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while subprocess.run(command, env=environment, capture_output=True, text=True).stdout.strip() != wanted:
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {PATIENCE_SECONDS} s for {command[0]}")
        time.sleep(0.5)


def _running_daemons(folder: Path) -> list[psutil.Process]:
    running = []
    for name in DAEMONS:
        pid_file = folder / f"{name}.pid"
        with suppress(FileNotFoundError, ValueError, psutil.Error):
            process = psutil.Process(int(pid_file.read_text()))
            # A stale file may name a number that has since gone to another process.
            is_ours = process.name() == name and process.create_time() < pid_file.stat().st_mtime + 2
            if is_ours and process.status() != psutil.STATUS_ZOMBIE:
                running.append(process)
    return running


def _stop_daemons(folder: Path) -> None:
    for process in reversed(_running_daemons(folder)):
        with suppress(psutil.NoSuchProcess):
            process.terminate()
            if psutil.wait_procs([process], timeout=10)[1]:
                process.kill()


if __name__ == "__main__":
    try:
        match sys.argv[1:]:
            case ["start", name]:
                print(f"export SLURM_CONF={shlex.quote(str(start(Path(name).resolve())))}")
            case ["stop", name]:
                stop(Path(name).resolve())
            case _:
                sys.exit(__doc__)
    except SlurmUnavailable as error:
        sys.exit(f"Error: {error}")
