"""Schemas made from settings: their defaults, and in plain words what a config gets wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from motiflow.errors import MotiflowError, listing, unknown
from motiflow.settings import LARGEST_INTEGER, REQUIRED, Cap, Column, Setting, Settings, declared

Schema = dict[str, Any]
Keys = tuple[str, ...]

_PACKAGE = Path(__file__).resolve().parents[2]
_JSON_TYPES = {
    bool: ["boolean"],
    int: ["integer"],
    float: ["number"],
    str: ["string"],
    Column: ["string", "integer"],
}
_TYPE_WORDS = {
    "array": "a list, such as [a, b]",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "`key: value` lines",
    "string": "text",
}
_BOUND_WORDS = {
    "minimum": "at least",
    "maximum": "at most",
    "exclusiveMinimum": "above",
    "exclusiveMaximum": "below",
}


class ConfigError(MotiflowError):
    """A fault in the setting that `keys` lead to."""

    def __init__(self, keys: Keys, message: str) -> None:
        super().__init__(message)
        self.keys = keys


@contextmanager
def blaming(*keys: str) -> Iterator[None]:
    """Tie the error of a stage's own check to the setting that it is about."""
    try:
        yield
    except MotiflowError as error:
        named = [error.setting] if hasattr(error, "setting") else []
        raise ConfigError((*keys, *named), str(error)) from None


def workflow_folder() -> Path:
    """The copy that a wheel carries, or else the checkout's own."""
    bundled = _PACKAGE / "_bundled" / "workflow"
    return bundled if bundled.is_dir() else _PACKAGE.parents[1] / "workflow"


def section(description: str, *classes: type[Settings], **sections: Schema) -> Schema:
    """The schema of a mapping with these settings. Of two with one name, the later holds."""
    settings = {name: each for kind in classes for name, each in declared(kind).items()}
    return {
        "description": description,
        "type": "object",
        "additionalProperties": False,
        "required": [name for name, each in settings.items() if each.default is REQUIRED],
        "properties": {name: _schema_of(each) for name, each in settings.items()}
        | {name: each | {"default": {}} for name, each in sections.items()},
    }


def by_name(what: str, *classes: type[Settings]) -> Schema:
    """The schema of items that users name, each with these settings."""
    item = section(f"{what}.", *classes)
    return {"description": f"{what}, by name.", "type": "object", "additionalProperties": item}


def _schema_of(each: Setting) -> Schema:
    schema = _value_schema(each)
    if each.collection:
        # One word or number stands for a list of it.
        words = [schema] if each.choices or each.kind is float else []
        several = {"type": ["array"], "items": schema, "minItems": int(each.filled)}
        schema = {"anyOf": [*words, several]} if words else several
    if each.optional:
        nullable = choices(schema)[-1]
        key, null = ("enum", None) if "enum" in nullable else ("type", "null")
        nullable[key] = [*nullable[key], null]
    if each.default is not REQUIRED:
        schema["default"] = list(each.default) if isinstance(each.default, tuple) else each.default
    return {"description": each.help, **schema}


def _value_schema(each: Setting) -> Schema:
    if each.choices:
        return {"enum": list(each.choices)}
    if each.kind == Cap:
        return {"anyOf": [{"type": "integer", "minimum": 0}, {"const": "all"}]}
    rules = {"minimum": each.least, "exclusiveMinimum": each.above, "maximum": each.most}
    if each.kind is int:
        rules |= {"minimum": each.least or 0, "maximum": each.most or LARGEST_INTEGER}
    if each.kind is str and each.filled:
        rules["minLength"] = 1
    stated = {rule: bound for rule, bound in rules.items() if bound is not None}
    return {"type": _JSON_TYPES[each.kind], **stated}


def stored_schema(name: str) -> Schema:
    """A schema of `workflow/schemas/`, with every reference replaced by what it refers to."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # ten times quicker
    whole = yaml.load((workflow_folder() / "schemas" / name).read_bytes(), loader)
    return _inlined(whole, whole["$defs"])


def child_schema(schema: Schema, key: str) -> Schema:
    """The schema of the value under `key`, which is empty if there should be none."""
    return schema.get("properties", {}).get(key) or schema.get("additionalProperties") or {}


def choices(schema: Schema) -> list[Schema]:
    return schema.get("anyOf") or schema.get("oneOf") or [schema]


def allowed_types(schema: Schema) -> set[str]:
    types = set()
    for choice in choices(schema):
        stated = choice.get("type", [])
        types |= {stated} if isinstance(stated, str) else set(stated)
        values = [choice["const"]] if "const" in choice else choice.get("enum", [])
        types |= {"null" if value is None else "string" for value in values}
    return types


def with_defaults(value: Any, schema: Schema) -> Any:
    """Fill in what is left out, and order the keys as the schema does."""
    if not isinstance(value, dict):
        return value
    filled = {}
    for key, child in schema.get("properties", {}).items():
        if key in value or "default" in child:
            filled[key] = value.get(key, child.get("default"))
    return {
        key: with_defaults(item, child_schema(schema, key))
        for key, item in (filled | value).items()
    }


def check_schema(config: dict[str, Any], schema: Schema) -> None:
    errors = list(Draft202012Validator(schema).iter_errors(config))
    if not errors:
        return
    # A misspelt key also counts as a missing one, and the spelling is the better hint.
    error = min(errors, key=lambda error: error.validator != "additionalProperties")
    keys = tuple(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = _rules(error)["properties"]
        key = next(key for key in _given(error) if key not in known)
        raise ConfigError((*keys, key), unknown("key", key, known))
    raise ConfigError(keys, _explain(error))


def _explain(error: ValidationError) -> str:
    rule, rules, given = str(error.validator), _rules(error), _given(error)
    if rule == "required":
        missing = next(key for key in rules[rule] if key not in given)
        return f"Add the key {missing!r}. {rules['properties'][missing]['description']}"
    if rule == "enum":
        return unknown("value", str(given), filter(None, rules[rule]))
    if rule in _BOUND_WORDS:
        return f"Give a number that is {_BOUND_WORDS[rule]} {rules[rule]}, not {given}."
    if rule in ("type", "anyOf", "oneOf"):
        return f"Give {' or '.join(map(_expected, choices(rules)))}, not {given!r}."
    if rule in ("minLength", "minItems", "minProperties"):
        return f"It is empty. Fill it in. {rules.get('description', '')}".strip()
    if rule == "uniqueItems":
        return f"Give each of {given} once."
    return f"{error.message}. {rules.get('description', '')}".strip()


def _expected(schema: Schema) -> str:
    if "type" not in schema:
        return listing(schema.get("enum") or [schema.get("const", "")])
    types = [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
    least = f" from {schema['minimum']}" if "minimum" in schema and len(types) == 1 else ""
    return " or ".join(_TYPE_WORDS[name] for name in types) + least


def _rules(error: ValidationError) -> Any:
    return error.schema


def _given(error: ValidationError) -> Any:
    return error.instance


def _inlined(node: Any, definitions: Schema) -> Any:
    if isinstance(node, list):
        return [_inlined(item, definitions) for item in node]
    if not isinstance(node, dict):
        return node
    inherited = definitions[node["$ref"].removeprefix("#/$defs/")] if "$ref" in node else {}
    return {
        key: _inlined(item, definitions)
        for key, item in (inherited | node).items()
        if key[0] != "$"
    }
