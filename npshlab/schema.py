"""The study file's JSON schema, for editors. `python -m npshlab.schema` prints it."""

import json
import re
from typing import Any

from impeller.variants import PRESETS
from meshing.settings import LEVELS
from npshlab.study.model import Study

Schema = dict[str, Any]
_WITH_POSITIONS = ("ImpellerSettings", "Variant", "Splitter")
_LINK = re.compile(r"\[([^]\n]+)\]\([\w.#-]+\)")  # into the manual, which an editor cannot follow


def study_schema() -> str:
    """The model's own schema, widened by the short forms that its validators accept."""
    schema = Study.model_json_schema()
    models, keys = schema["$defs"], schema["properties"]
    for name in _WITH_POSITIONS:
        models[name] = _with_short_tables(models[name])
    preset = {"enum": list(PRESETS)}
    models["Variant"]["properties"]["preset"] = preset | {"description": "The preset to start from"}
    models["Variant"] = _or(models["Variant"], preset, {"type": "null"})
    models["Nose"] = _or(models["Nose"], {"enum": models["Nose"]["properties"]["type"]["enum"]})
    models["MeshSettings"] = _or(models["MeshSettings"], {"enum": list(LEVELS)})
    models["CompareSettings"] = _or(models["CompareSettings"], {"type": "string"})
    named = {"type": "object", "additionalProperties": keys["variants"]["additionalProperties"]}
    keys["variants"] = _or(keys["variants"], preset, {"type": "array", "items": {"anyOf": [preset, named]}})
    for key in ("flows", "curve_flows", "mesh", "compare"):
        keys[key] = _or(keys[key], keys[key]["items"])
    sweep = models["SweepSettings"]["properties"]
    sweep["samples"] = _or(sweep["samples"], sweep["samples"]["items"])
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "npshlab study"}
    text = json.dumps(schema | header, indent=1, sort_keys=True, ensure_ascii=False)
    return _LINK.sub(r"\1", text) + "\n"


def _or(full: Schema, *short_forms: Schema) -> Schema:
    described = {key: full[key] for key in ("description", "default") if key in full}
    return described | {"anyOf": [{key: full[key] for key in full if key not in described}, *short_forms]}


def _with_short_tables(schema: Any) -> Any:
    """A table by position along span or blade may also be one value, or an evenly spaced list."""
    if isinstance(schema, list):
        return [_with_short_tables(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    widened = {key: _with_short_tables(value) for key, value in schema.items()}
    entry = widened.get("additionalProperties")
    return _or(widened, entry, {"type": "array", "items": entry}) if isinstance(entry, dict) else widened


if __name__ == "__main__":
    print(study_schema(), end="")
