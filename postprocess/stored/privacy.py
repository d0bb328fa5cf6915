"""Keep the machine's paths and names out of a run, which is made to be passed on."""

import re
import socket
from pathlib import Path
from typing import Any

LOG_BYTES = 8000
_FOLDERS = re.compile(r"(?<![\w./)\]}])/(?:[^\s/'\"]+/)+")
_QUOTED_FOLDERS = re.compile(r"(?<=['\"])/[^'\"\n]*/")
_HOST_LINE = re.compile(r"^(Host\s*:).*$|^(Hosts|Slaves)\s*:[^)]*\)", re.MULTILINE)


def scrub(text: str, folder: Path | None = None) -> str:
    """Cut absolute paths down to file names, or to their part inside `folder`, and drop host names.

    >>> scrub("cannot read /home/ann/pump/hub.curve at 3 m3/h\\nHost   : node17")
    'cannot read hub.curve at 3 m3/h\\nHost   :'
    """
    if folder:
        text = text.replace(f"{folder.resolve()}/", "").replace(f"{folder.absolute()}/", "")
    text = _HOST_LINE.sub(r"\1", _FOLDERS.sub("", _QUOTED_FOLDERS.sub("", text)))
    return re.sub(rf"(?<=[\[@]){re.escape(socket.gethostname())}\b", "host", text)  # as MPI writes it


def log_end(file: Path, folder: Path | None = None) -> str:
    with file.open("rb") as log:
        start = log.seek(max(0, file.stat().st_size - LOG_BYTES))
        text = log.read().decode(errors="replace")
    return scrub(text.partition("\n")[2] if start else text, folder)


def without_folders(value: Any) -> Any:
    """A study's content with each absolute path cut down to its file's name."""
    if isinstance(value, dict):
        return {key: without_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_folders(item) for item in value]
    if isinstance(value, str):
        return Path(value).name if Path(value).is_absolute() else scrub(value)
    return value
