"""Bring the files of an older run up to today's format as they are read. The run itself is never rewritten.

A new column, table or array needs no step: it is blank in older runs. Anything else, a change to the impeller's JSON
included, raises FORMAT_VERSION and adds a step here, under the version that it starts from.
"""

from collections.abc import Callable

Step = Callable[[str, bytes], bytes]  # a file's name and content -> its content in the next version

STEPS: dict[int, Step] = {}


def migrate(name: str, data: bytes, version: int) -> bytes:
    for start in sorted(STEPS):
        if start >= version:
            data = STEPS[start](name, data)
    return data
