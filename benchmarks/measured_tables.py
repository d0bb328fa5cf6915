"""Read the published tables of the validation cases, which must be as their sources distribute them."""

import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from impeller.inputs.errors import InputError

_DOS_END_MARK = "\x1a"


def read_numbers(file: Path, columns: int, *, headings: int = 0, delimiter: str | None = None) -> NDArray[np.float64]:
    cure = f"it must hold {columns} numbers a row, after {headings} heading line(s): see docs/validation.md"
    try:
        with warnings.catch_warnings(action="error"):  # an empty file is only a warning
            table = np.loadtxt(file, skiprows=headings, delimiter=delimiter, comments=_DOS_END_MARK, ndmin=2)
    except (ValueError, UserWarning) as error:
        raise InputError(f"{file}: {str(error).split(';')[0]}; {cure}") from None
    if table.shape[1] != columns:
        raise InputError(f"{file}: {table.shape[1]} columns; {cure}")
    if not np.isfinite(table).all():
        raise InputError(f"{file}: a value is not finite; {cure}")
    return table
