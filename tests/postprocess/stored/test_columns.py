import re
from pathlib import Path

import pytest

from npshio.errors import InputError
from postprocess.stored.columns import TABLES
from postprocess.stored.meanings import meaning_of, sections
from postprocess.stored.run import StoredRun

PAGES = [Path(__file__).parents[3] / "docs" / name for name in ("results.md", "inducer.md", "casing.md")]


def test_the_manual_explains_every_table_and_column():
    explained = set(re.findall(r"`([\w.]+)`", " ".join(page.read_text(encoding="utf-8") for page in PAGES)))
    names = {f"{table}.csv" for table in TABLES} | {column for columns in TABLES.values() for column in columns}
    assert names - explained == set()


def test_every_column_has_a_meaning_and_every_meaning_a_column():
    assert [(table, name) for table, names in TABLES.items() for name in names if not meaning_of(table, name)] == []
    explained = {name for rows in sections().values() for names in rows for name in names}
    assert explained == {name for names in TABLES.values() for name in names}


def test_a_stored_run_explains_its_columns_in_plain_text():
    run = StoredRun.open(PAGES[0].parents[1] / "examples" / "reference.zip")
    assert run.columns()["npsh3_m"] == "At inception, and at 1 and 3 % of head drop"
    assert list(run.columns("grid").index) == list(run.grid)
    with pytest.raises(InputError, match=r"no table 'sumary'\. It has summary, points"):
        run.columns("sumary")
