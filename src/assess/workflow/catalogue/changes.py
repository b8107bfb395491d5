"""A trial's changes to an edition: dotted keys and their values, typed in a command or given from Python."""

import hashlib
import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from difflib import get_close_matches
from functools import reduce
from typing import Any

from pydantic import BaseModel

from assess.errors import Refusal
from assess.workflow.catalogue.toml_layers import UNSET, Layer, Table, merge

ORIGIN = "--set"
KeyPath = tuple[str, ...]
_MOST_CHANGES, _LONGEST, _DEEPEST = 200, 20_000, 20
_PART = r""""[^"]*"|'[^']*'|[^.="']+"""
_KEY = re.compile(rf"(?:{_PART})(?:\.(?:{_PART}))*")
# A string, or else a word that is a value and no key.
_WORD = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|(?<![\w.+-])([^\W\d][\w-]*+)(?!\s*[=.])""")
_NOT_THE_EDITIONS = {
    "milestone": "Choose it with --milestone.",
    "inherits": "Change it in stock.toml.",
    **{name: f"Change it in stock.toml, and run assess {name}." for name in ("cpue", "eggs", "survey")},
}


@dataclass(frozen=True)
class Trial:
    name: str
    changes: Table  # by dotted key
    before: Table  # the edition's value of each


def parse_changes(assignments: Sequence[str]) -> Table:
    """Each is KEY=VALUE."""
    changes: Table = {}
    for text in assignments:
        if len(text) > _LONGEST:
            raise Refusal(f"--set {text[:60]}... is over {_LONGEST:,} characters. Write it in the edition.")
        found = _KEY.match(text)
        if not found or not text[found.end() :].startswith("=") or not (value := text[found.end() + 1 :].strip()):
            raise Refusal(
                f"--set {text[:120]} is not KEY=VALUE. Write it without spaces, as in --set data.weighting=francis; "
                f"KEY={UNSET} removes a setting."
            )
        if (key := dotted(path_of(found[0]))) in changes:
            raise Refusal(f"--set gives {key} twice. Keep one.")
        changes[key] = _value(key, value)
    return changes


def _value(key: str, text: str) -> Any:
    # A shell takes the quotes off, so a word needs none.
    quoted = _WORD.sub(lambda one: one[0] if one[1] in (None, "true", "false") else f'"{one[1]}"', text)
    for attempt in (text, quoted):
        with suppress(ValueError, RecursionError):
            if len(parsed := tomllib.loads(f"value = {attempt}")) == 1:
                return parsed["value"]
    if re.fullmatch(r"[-+]?(\d+,|\.)\d+", text):
        raise Refusal(f"--set {key}={text}: write a number as 0.35, and a list as [2020,2021].")
    if re.fullmatch(r"\[(\s*\d{1,3},\d+\s*[,;]?)+\]", text):
        meant = ",".join(one.replace(",", ".") for one in re.findall(r"\d+,\d+", text))
        raise Refusal(
            f"--set {key}={text[:120]}: a comma separates values. Write decimals with a point: [{meant[:120]}]"
        )
    if text[0] in "[{":
        raise Refusal(
            f"--set {key}={text[:120]}: that is no TOML list or table. Write it as [2020,2021] or {{start=0.7}}, "
            "with the whole KEY=VALUE in quotes."
        )
    return text


def path_of(key: str) -> KeyPath:
    if not isinstance(key, str) or not _KEY.fullmatch(key) or key.count(".") > _DEEPEST:
        raise Refusal(f"{str(key)[:120]!r} is no setting's key. Write it with dots, as in data.weighting.")
    return tuple(part[1:-1] if part[0] in "\"'" else part.strip() for part in re.findall(_PART, key))


def dotted(path: Sequence[str]) -> str:
    return ".".join(part if re.fullmatch(r"[\w-]+", part) else f'"{part}"' for part in path)


def checked_changes(changes: Mapping[str, Any]) -> Table:
    """In one spelling and one order, as plain values. None removes a setting."""
    if len(changes) > _MOST_CHANGES:
        raise Refusal(f"A trial takes at most {_MOST_CHANGES} changes. Write the rest in the edition.")
    paths = sorted(map(path_of, changes))
    for place, path in enumerate(paths):
        if remedy := _NOT_THE_EDITIONS.get(path[0]):
            raise Refusal(f"{ORIGIN}: a trial cannot change {dotted(path)}. {remedy}")
        if place and path[: len(outer := paths[place - 1])] == outer:
            raise Refusal(f"{ORIGIN}: {dotted(path)} is a part of {dotted(outer)}, which is also given. Keep one.")
    return {dotted(path_of(key)): _plain(key, changes[key]) for key in sorted(changes, key=path_of)}


def _plain(key: str, value: Any, depth: int = 0) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value  # NumPy's numbers and arrays
    if depth < _DEEPEST and isinstance(value, Mapping):
        return {str(name): _plain(key, one, depth + 1) for name, one in value.items()}
    if depth < _DEEPEST and isinstance(value, list | tuple | range):
        return [_plain(key, one, depth + 1) for one in value]
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, str) and re.search("[\ud800-\udfff]", value + key):
        raise Refusal(f"{ORIGIN}: {key!a} has a character that cannot be read. Type it again.")
    if value is None or isinstance(value, str | int | float):
        return UNSET if value is None else value
    raise Refusal(f"{ORIGIN}: {key} cannot be that {type(value).__name__}. Give a number, a text, a list or a table.")


def as_layer(changes: Table) -> Layer:
    nested = (reduce(lambda inner, part: {part: inner}, path_of(key)[::-1], one) for key, one in changes.items())
    return Layer(ORIGIN, reduce(merge, nested, {}))


def default_name(changes: Table) -> str:
    return "t" + hashlib.sha256(json.dumps(changes, sort_keys=True).encode()).hexdigest()[:6]


def as_toml(value: Any) -> str:
    """On one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{dotted([key])} = {as_toml(one)}" for key, one in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return UNSET if value in (None, UNSET) else json.dumps(value, ensure_ascii=False)


def describe_changes(changes: Table) -> str:
    return "; ".join(f"{key} = {as_toml(value)}" for key, value in changes.items())


def as_table(settings: Any, with_unset: bool = True) -> Any:
    """Unlike a dump, it has the settings that are only words."""
    if isinstance(settings, BaseModel | dict):
        return {key: as_table(one, with_unset) for key, one in dict(settings).items() if with_unset or one is not None}
    return [as_table(one, False) for one in settings] if isinstance(settings, list | tuple) else settings


def leaves(table: Table, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key), value


def value_at(table: Table, path: KeyPath) -> Any:
    return reduce(lambda inner, part: inner.get(part) if isinstance(inner, dict) else None, path, table)  # type: ignore[arg-type,return-value]


def has_key(table: Table, key: str) -> bool:
    *tables, name = path_of(key)
    return isinstance(inner := value_at(table, tuple(tables)), dict) and name in inner


def nearest_keys(key: str, table: Table) -> list[str]:
    """Those that end as `key` does or, failing that, the one spelt most like it. None, if the table has it."""
    keys = list(dict.fromkeys(dotted(path[:end]) for path, _ in leaves(table) for end in range(1, len(path) + 1)))
    if key in keys:
        return []
    keys = [one for one in keys if one.startswith("scenarios.") == key.startswith("scenarios.")]
    last = path_of(key)[-1].lower()
    ending = "natural_mortality" if last == "m" else last
    close = get_close_matches(key, keys, n=1, cutoff=0.85)
    return close or [one for one in keys if one.endswith(f".{ending}")][:3] or get_close_matches(key, keys, n=1)
