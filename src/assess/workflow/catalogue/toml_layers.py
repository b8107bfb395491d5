"""TOML files that override one another, validated with errors that name the file and the setting."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from assess.errors import Refusal
from assess.source_file import SourceFile
from assess.workflow.catalogue.toml_syntax import explain_syntax

Table = dict[str, Any]
Schema = TypeVar("Schema", bound=BaseModel)
LARGEST_TYPED_MB = 2
UNSET = "unset"  # as a value, it takes away what earlier files gave that key
_SHOWN_ERRORS = 3


@dataclass(frozen=True)
class Layer:
    origin: str
    values: Table

    @classmethod
    def read(cls, path: Path) -> "Layer":
        return cls.parse(str(path), read_typed_file(path))

    @classmethod
    def parse(cls, origin: str, text: str) -> "Layer":
        try:
            return cls(origin, _parsed(text))
        except (ValueError, RecursionError) as error:
            raise Refusal(f"{origin} is not valid TOML: {explain_syntax(text, str(error))}") from error


def read_typed_file(path: Path) -> str:
    """Settings or prose, which a person wrote."""
    if path.is_file() and path.stat().st_size > LARGEST_TYPED_MB * 10**6:
        raise Refusal(f"{path} is over {LARGEST_TYPED_MB} MB, the limit for settings and texts. Check that file.")
    return SourceFile.read(path).text


@lru_cache(maxsize=64)
def _parsed(text: str) -> Table:
    """A command reads the same few files many times, and nothing changes a table once it is read."""
    return tomllib.loads(text)


def starts_afresh(base: Table, override: Table) -> bool:
    """A table does if it changes its `form`, its `kind`, its type of prior, or from a `year` to `years`."""
    if {"year", "years"} <= {*base, *override}:
        return True
    is_other_prior = {"median", "mean"} <= {*base, *override}
    return is_other_prior or any(override.get(key, base[key]) != base[key] for key in ("form", "kind") if key in base)


def merge(base: Table, override: Table) -> Table:
    """Tables merge key by key."""
    if starts_afresh(base, override):
        return override
    merged = dict(base)
    for key, value in override.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge(base[key], value) if both_tables else value
    return merged


def without_unset(table: Table) -> Table:
    return {key: without_unset(one) if isinstance(one, dict) else one for key, one in table.items() if one != UNSET}


def _check_unset(origin: str, base: Any, override: Table, prefix: str = "") -> None:
    """One that takes nothing away may have been carried from another year, unless it looks misspelt."""
    held = base if isinstance(base, dict) else {}
    for key, value in override.items():
        if isinstance(value, dict):
            _check_unset(origin, held.get(key), value, f"{prefix}{key}.")
        elif value == UNSET and key not in held and (close := get_close_matches(key, held, n=1, cutoff=0.85)):
            raise Refusal(f"{origin}: {prefix}{key} is not set, so it cannot be unset. Did you mean {close[0]}?")


def flatten(table: Table, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def validate(schema: type[Schema], layers: Sequence[Layer]) -> Schema:
    """Later layers override earlier ones."""
    merged: Table = {}
    for layer in layers:
        _check_unset(layer.origin, merged, layer.values)
        merged = merge(merged, layer.values)
    merged = without_unset(merged)
    try:
        return schema.model_validate(merged)
    except ValidationError as failure:
        errors = failure.errors()
        # A misspelt key is also a missing one, and the spelling is the news.
        errors = [error for error in errors if error["type"] == "extra_forbidden"] or errors
        lines = [_explain(error, schema, merged, layers) for error in errors[:_SHOWN_ERRORS]]
        more = [f"There are {len(errors) - _SHOWN_ERRORS} more."] if len(errors) > _SHOWN_ERRORS else []
        hints = dict.fromkeys(filter(None, (_decimal_commas(merged, error) for error in errors)))
        raise Refusal("\n".join([*lines, *more, *hints])) from failure


def _decimal_commas(merged: Table, error: ErrorDetails) -> str | None:
    """TOML reads [0,1,0,3] as four whole numbers."""
    held: Any = merged
    for key in error["loc"]:
        held = held.get(key, held) if isinstance(held, dict) else held
    if not isinstance(held, list) or not held or len(held) % 2 or any(type(one) is not int for one in held):
        return None
    if 0 not in held[::2] and (error["type"] != "too_long" or max(held[::2]) >= 1000):
        return None
    meant = ",".join(f"{whole}.{part}" for whole, part in zip(held[::2], held[1::2], strict=True))
    # A leading zero of the decimals is no TOML, so none was lost.
    return f"A comma separates values. If those are decimals, write them with a point: [{meant[:120]}]"


def _explain(error: ErrorDetails, schema: type[BaseModel], merged: Table, layers: Sequence[Layer]) -> str:
    path = _written_path(merged, error["loc"])
    # A check across tables begins its message with the key that it means.
    named = error["msg"].removeprefix("Value error, ").partition(" ")[0].split(".")
    location = (*path, *named) if _written_path(merged, (*path, *named)) != path else error["loc"]
    origin = origin_of(layers, location, merged)
    setting = ".".join(path)
    if error["type"] == "extra_forbidden":
        close = get_close_matches(path[-1], sorted(_keys_of_table(schema, path[:-1]) - {path[-1]}), n=1)
        remedy = f"Did you mean {close[0]}?" if close else "Remove it, or move it to the table it belongs in."
        return f"{origin}: {setting} is not a setting. {remedy}"
    if error["type"] == "missing":
        return f"{origin}: {'.'.join([*path, str(error['loc'][-1])])} is missing. Add it."
    found = "" if isinstance(error["input"], dict) else f" (it is {repr(error['input'])[:120]})"
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if error["type"] in ("too_long", "too_short") and isinstance(error["input"], list):
        side, limit = ("most", "max_length") if error["type"] == "too_long" else ("least", "min_length")
        count = error["ctx"][limit]
        cause = f"it takes at {side} {count} value{'s' * (count != 1)}, and has {len(error['input'])}"
    return f"{origin}: {setting or 'the settings'}: {cause}{found}."


def origin_of(layers: Sequence[Layer], location: Sequence[str | int], merged: Table | None = None) -> str:
    """The last file that holds that key."""
    path = _written_path(merged, location) if merged else list(location)
    holders = (layer.origin for layer in reversed(layers) if _written_path(layer.values, location) == path)
    return next(holders, layers[-1].origin)


def _written_path(table: Any, location: Sequence[str | int]) -> list[str]:
    """The part of pydantic's location that exists in the table, without the tags that it adds for unions."""
    path = []
    for key in location:
        if (isinstance(table, dict) and key in table) or (isinstance(table, list) and isinstance(key, int)):
            table = table[key]  # type: ignore[index]
            path.append(str(key + 1) if isinstance(key, int) else key)
    return path


def _keys_of_table(schema: type[BaseModel], path: Sequence[str]) -> set[str]:
    described = schema.model_json_schema()

    def forms(part: Any) -> list[Table]:
        if not isinstance(part, dict):
            return []
        if "$ref" in part:
            return forms(described["$defs"][part["$ref"].rpartition("/")[2]])
        return [part, *(form for one in (*part.get("anyOf", []), *part.get("oneOf", [])) for form in forms(one))]

    parts = forms(described)
    for key in path:
        inner = (
            one.get("properties", {}).get(key) or one.get("additionalProperties") or one.get("items") for one in parts
        )
        parts = [form for one in inner for form in forms(one)]
    return {key for part in parts for key in part.get("properties", {})}
