"""Where each file lies in a stored run."""

import hashlib

DATA_FOLDERS = {"data/impellers": ".json", "data/meshes": ".npz", "data/cases": ".npz", "data/logs": ".txt"}


def short_hash(*words: str) -> str:
    """A file name for users' text."""
    return hashlib.sha256("\0".join(words).encode()).hexdigest()[:12]


def table_file(name: str) -> str:
    return f"{name}.csv"


def impeller_file(design: str) -> str:
    return f"data/impellers/{short_hash(design)}.json"


def mesh_file(mesh_id: str) -> str:
    return f"data/meshes/{mesh_id}.npz"


def case_file(case: str) -> str:
    return f"data/cases/{case}.npz"


def log_file(case: str) -> str:
    return f"data/logs/{case}.txt"
