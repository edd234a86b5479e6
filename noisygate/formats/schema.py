"""The JSON Schema of the model file. `python -m noisygate.formats.schema` prints docs/model.schema.json."""

import json
from typing import Any

from noisygate import limits
from noisygate.model import Model

_UNSAID = {"range": None, "note": "", "is_default": False, "origin": None}


def _only_with(key: str, entry: dict[str, Any]) -> dict[str, Any]:
    """The rule that the details of a number are not given without it."""
    details = {f"{key}_{name}": {"const": value} for name, value in _UNSAID.items()}
    known = {name: rule for name, rule in details.items() if name in entry["properties"]}
    return {"if": {"properties": {key: {"type": "null"}}}, "then": {"properties": known}}


def model_schema() -> dict[str, Any]:
    schema = Model.model_json_schema()
    entries = schema["$defs"]
    # Rules that the model checks in code, and that a schema can also state.
    schema["properties"]["skills"]["maxItems"] = limits.SKILLS
    schema["properties"]["questions"]["maxItems"] = limits.QUESTIONS
    entries["Graded"]["properties"]["steps"] |= {"minItems": 1, "maxItems": limits.STEPS}
    for entry in (schema, *entries.values()):
        if optional := [key for key in ("floor", "share", "together") if key in entry["properties"]]:
            entry["allOf"] = [_only_with(key, entry) for key in optional]
    for kind, key in (("Skill", "id"), ("Question", "id"), ("Graded", "id"), ("Link", "skill")):
        entries[kind]["properties"][key]["pattern"] = r"\S"
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "noisygate model"}


if __name__ == "__main__":
    print(json.dumps(model_schema(), indent=2))
