"""The files that make up a report. This module is light: the workflow imports it before any job starts."""

import re
from pathlib import Path

REPORT_FILE = "report.html"
FIGURES_FOLDER = "figures"
FIGURE_FORMATS = ("png", "svg", "pdf")


def report_files(folder: Path) -> list[Path]:
    """The report in `folder` and the files of the figures that it shows, but not the user's own files beside them."""
    page = folder / REPORT_FILE
    if not page.is_file():
        return []
    names = re.findall(r'<figure id="figure-([\w.+-]+)"', page.read_text(encoding="utf-8", errors="replace"))
    figures = (folder / FIGURES_FOLDER / f"{name}.{suffix}" for name in names for suffix in (*FIGURE_FORMATS, "csv"))
    return [*filter(Path.is_file, figures), page]
