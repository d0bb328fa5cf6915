"""The base of all settings, and validation that speaks of the user's keys."""

import re
import typing
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from impeller.inputs.errors import InputError, suggest
from impeller.inputs.numerals import parse_number, split_number

FROM_FILE = {"from_file": True}  # validation context: bare numbers are the user's, not SI

Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    """Frozen settings. Keys and choices may be written in any letter case; an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        names = {_plain(name): name for name in fields}
        matched = {}
        for key, value in data.items():
            name = key if key in fields else names.get(_plain(str(key)))
            if name is None:
                raise _key_error(key, f"unknown key; {suggest(str(key), fields)}")
            if name in matched:
                raise _key_error(key, "given twice; keep one")
            try:
                matched[name] = _tidy(value, fields[name].annotation)
            except ValueError as error:
                raise _key_error(key, str(error)) from None
        return matched


def validate(model: type[Model], data: Any, source: Path | str) -> Model:
    """Check data from a user's file against `model`, raising InputError with a line for each fault."""
    try:
        return model.model_validate(data, context=FROM_FILE)
    except ValidationError as error:
        faults = error.errors()
        # Of a union's branches, those that only reject the value's type say least.
        telling = [fault for fault in faults if not _is_wrong_branch(fault, faults)]
        lines = [": ".join(filter(None, [str(source), _dotted_key(fault), _cure(fault)])) for fault in telling]
        raise InputError("\n".join(dict.fromkeys(lines))) from None


def _plain(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word.strip().lower()).replace("vapor", "vapour")


def _key_error(key: Any, cure: str) -> PydanticCustomError:
    return PydanticCustomError("key", "{cure}", {"key": str(key), "cure": cure})


def _alternatives(annotation: Any) -> Iterator[Any]:
    """The annotation and all those nested in it, but for quantities, which read their own text."""
    if any(hasattr(note, "kind") for note in getattr(annotation, "__metadata__", ())):
        yield str
        return
    yield annotation
    if typing.get_origin(annotation) is not Literal:
        for argument in typing.get_args(annotation):
            yield from _alternatives(argument)


def _tidy(value: Any, annotation: Any) -> Any:
    """Match a choice in any letter case, and read a plain number that has a decimal comma."""
    if isinstance(value, list):
        return [_tidy(item, annotation) for item in value]
    if not isinstance(value, str | bool):
        return value
    alternatives = list(_alternatives(annotation))
    takes_numbers = float in alternatives or int in alternatives
    if isinstance(value, bool):
        if takes_numbers and bool not in alternatives:
            raise ValueError(f"expected a number, not {str(value).lower()}")
        return value
    for alternative in alternatives:
        if typing.get_origin(alternative) is Literal:
            for choice in typing.get_args(alternative):
                if isinstance(choice, str) and _plain(choice) == _plain(value):
                    return choice
    number, rest = split_number(value)
    if takes_numbers and str not in alternatives and "," in number and not rest:
        return parse_number(number)
    return value


def _is_type_name(part: str | int) -> bool:
    """Pydantic puts the name of a union's branch among the keys."""
    return isinstance(part, str) and bool(re.search(r"[\[(]|^(str|int|float|bool|constrained-\w+|\w+Settings)$", part))


def _dotted_key(fault: ErrorDetails) -> str:
    parts = [part for part in fault["loc"] if not _is_type_name(part)]
    if fault["type"] == "key":
        parts.append(fault["ctx"]["key"])
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")


def _is_wrong_branch(fault: ErrorDetails, faults: list[ErrorDetails]) -> bool:
    if not fault["type"].endswith("_type") or len(fault["loc"]) < 2:
        return False
    union = fault["loc"][:-1]
    return _is_type_name(fault["loc"][-1]) and any(
        other["loc"][: len(union)] == union and not other["type"].endswith("_type") for other in faults
    )


def _cure(fault: ErrorDetails) -> str:
    given = fault["input"]
    match fault["type"]:
        case "missing":
            return "missing; add this key"
        case "key":
            return fault["msg"]
        case "value_error":
            return str(fault["ctx"]["error"])
        case "literal_error" if isinstance(given, str):
            choices = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
            return f"'{given}' is not a choice; {suggest(given, choices)}"
    if given is None:
        return "has no value; give one, or remove the key"
    if fault["type"] in ("model_type", "dict_type"):
        return "should hold keys and values, as in {key: value}"
    if fault["type"] in ("list_type", "tuple_type"):
        return "should be a list, as in [first, second]"
    message = fault["msg"].removeprefix("Input ")
    return f"{message}, not {given!r}" if isinstance(given, str | int | float) else message
