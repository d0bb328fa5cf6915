"""Where each file lies in a stored run."""

import hashlib

DATA_FOLDER = "data"


def short_hash(*words: str) -> str:
    """A file name for users' text."""
    return hashlib.sha256("\0".join(words).encode()).hexdigest()[:12]


def table_file(name: str) -> str:
    return f"{name}.csv"


def impeller_file(design: str) -> str:
    return f"{DATA_FOLDER}/impellers/{short_hash(design)}.json"


def mesh_file(mesh_id: str) -> str:
    return f"{DATA_FOLDER}/meshes/{mesh_id}.npz"


def case_file(case: str) -> str:
    return f"{DATA_FOLDER}/cases/{case}.npz"


def log_file(case: str) -> str:
    return f"{DATA_FOLDER}/logs/{case}.txt"
