"""Write a stored run over an earlier one, so that a full disk leaves the earlier one whole."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from postprocess.stored.archive import RECORD_FILE
from postprocess.stored.layout import DATA_FOLDERS
from postprocess.stored.record import RunRecord, checksum, dump_record


def write_run(
    folder: Path,
    files: Mapping[str, Path | bytes],
    *,
    name: str,
    study: dict[str, Any],
    tools: dict[str, str],
    parameters: list[str],
) -> None:
    """`files` gives each one's content, or the file to copy it from."""
    staging = folder / ".collecting"
    shutil.rmtree(staging, ignore_errors=True)
    try:
        checksums = {}
        for file, source in sorted(files.items()):
            data = source.read_bytes() if isinstance(source, Path) else source
            checksums[file] = checksum(data)
            (staging / file).parent.mkdir(parents=True, exist_ok=True)
            (staging / file).write_bytes(data)
        record = RunRecord(name=name, study=study, tools=tools, parameters=parameters, checksums=checksums)
        (staging / RECORD_FILE).write_bytes(dump_record(record))
        for file in (*checksums, RECORD_FILE):
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (staging / file).replace(folder / file)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    _remove_leftovers(folder, files)


def _remove_leftovers(folder: Path, files: Mapping[str, Path | bytes]) -> None:
    """Of cases that the study no longer has. Whatever else the user keeps under `data/` stays."""
    for subfolder, suffix in DATA_FOLDERS.items():
        for file in (folder / subfolder).glob(f"{'[0-9a-f]' * 8}*{suffix}"):
            if file.relative_to(folder).as_posix() not in files:
                file.unlink()
