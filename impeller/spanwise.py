"""Settings that vary from hub to shroud, or from nose to tail.

Positions are kept as text ("hub", "25%"), so that a sweep can address one of them by a dotted path.
"""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator

from impeller.curves import Array, interpolate_without_overshoot

SPAN_NAMES = {"hub": 0.0, "middle": 0.5, "shroud": 1.0}
CHORD_NAMES = {"inlet": 0.0, "middle": 0.5, "outlet": 1.0}


def position_of(key: object) -> float:
    """The fraction that a key such as "hub", "25%" or 0.25 stands for."""
    text = str(key).strip().lower().replace(",", ".")
    names = SPAN_NAMES | CHORD_NAMES
    if text in names:
        return names[text]
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def _position_name(key: object, names: dict[str, float]) -> str:
    try:
        position = position_of(key)
    except ValueError:
        position = -1.0
    other_direction = str(key).strip().lower() in (SPAN_NAMES | CHORD_NAMES).keys() - names.keys()
    if other_direction or not 0 <= position <= 1:
        raise ValueError(f"{key!r} is not a position: write {', '.join(names)}, or one from 0% to 100%")
    return next((name for name, place in names.items() if place == position), f"{100 * position:.10g}%")


def _as_table(value: Any, names: dict[str, float]) -> dict[str, Any]:
    """One value holds everywhere; a list is evenly spaced; a mapping names its positions."""
    if not isinstance(value, Mapping):
        values = list(value) if isinstance(value, list | tuple) else [value]
        values = values * 2 if len(values) == 1 else values
        value = dict(zip(np.linspace(0, 1, len(values)).tolist(), values, strict=True))
    table = {_position_name(key, names): entry for key, entry in value.items()}
    if len(table) < len(value):
        raise ValueError("a position is given twice: remove one")
    first, _, last = names
    if first not in table or last not in table:
        raise ValueError(f"give values at both {first} and {last}, or one value for all positions")
    return dict(sorted(table.items(), key=lambda item: position_of(item[0])))


def _as_blade_table(value: Any) -> dict[str, Any]:
    """A flat list runs along the blade, the same on every span."""
    is_row = isinstance(value, list | tuple) and not any(isinstance(row, list | tuple | Mapping) for row in value)
    is_named_row = isinstance(value, Mapping) and "inlet" in value
    return _as_table([value] if is_row or is_named_row else value, SPAN_NAMES)


Value = TypeVar("Value")
Spanwise = Annotated[dict[str, Value], BeforeValidator(partial(_as_table, names=SPAN_NAMES))]
Chordwise = Annotated[dict[str, Value], BeforeValidator(partial(_as_table, names=CHORD_NAMES))]
BladeTable = Annotated[dict[str, Chordwise[Value]], BeforeValidator(_as_blade_table)]


def value_at(table: Mapping[str, ArrayLike], positions: ArrayLike) -> Array:
    """A table's values between its positions."""
    given = np.array([position_of(key) for key in table])
    return interpolate_without_overshoot(given, np.array(list(table.values())), np.asarray(positions, dtype=float))


def blade_values(table: Mapping[str, Mapping[str, float]], spans: Array, chords: Array) -> Array:
    """A blade table's values, one row for each span."""
    return value_at({span: value_at(row, chords) for span, row in table.items()}, spans)
