"""An edition written from ADMB's control values, and how an existing one differs from them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from assess.assessment.inputs.model_settings import SharedSettings
from assess.errors import Refusal
from assess.workflow.catalogue.edition import Edition, settings_of
from assess.workflow.catalogue.toml_layers import UNSET, Layer, Table, flatten, starts_afresh, validate

_HEADER = """\
Written by assess from {source} {files}.
It is yours to edit: a later ingest reports differences, and never changes it.
Projection years come from the stock's definition, not from the controls.
The controls hold no discard deduction: to apply one, add discard_rate under [advice].
Nor do they say whether the last landings are an assumption: see last_landings_assumed, at the end."""
# These come from the data, and not from the controls.
_DERIVED = ("unfished_millions.start", "cpue.catchability.start")


def edition_text(settings: Table, file_names: list[str], has_controls: bool) -> str:
    source = "the ADMB controls in" if has_controls else "the ADMB data in"
    return toml_text(settings, _HEADER.format(source=source, files=ascii(file_names)[1:-1]).splitlines())


def with_settings(text: str, settings: Table) -> str:
    """A file with those settings that it lacks. Its own values and its comments stay."""

    def add(table: Any, added: Table) -> None:
        for key, value in added.items():
            if key not in table:
                table[key] = _as_toml(value, isinstance(table, InlineTable))
            elif isinstance(value, dict) and isinstance(table[key], dict):
                add(table[key], value)

    document = tomlkit.parse(text)
    add(document, settings)
    return tomlkit.dumps(document)


def rewritten(text: str, below: Sequence[Layer], wanted: Table, remark: str) -> str | None:
    """The file that gives the `wanted` settings over those `below` it, with its comments and the fewest edits."""
    # Among dotted keys, a new section would take in the lines after it, and only an inline table is safe.
    for is_inline in (False, True):
        with suppress(Refusal, TOMLKitError, ValueError):
            document = tomlkit.parse(text.replace("\r\n", "\n"))
            _bring(document, settings_of(below), wanted, is_inline)
            edited = f"{tomlkit.dumps(document).rstrip()}\n\n# {remark}\n"
            if settings_of([*below, Layer.parse("", edited)]) == wanted:
                return edited.replace("\n", "\r\n") if "\r\n" in text else edited
    return None


def _bring(own: Any, below: Any, wanted: Table, is_inline: bool) -> None:
    below = below if isinstance(below, dict) and not starts_afresh(below, wanted) else {}
    is_inline = is_inline or isinstance(own, InlineTable)
    for key, value in wanted.items():
        if not isinstance(value, dict):
            if own.get(key, below.get(key)) != value:
                own[key] = value
        elif isinstance(own.get(key), dict):
            _bring(own[key], below.get(key), value, is_inline)
        elif key in own or below.get(key) != value:
            added: Table = {}
            _bring(added, below.get(key), value, is_inline)
            # A table of plain values stays so until it is placed.
            own[key] = added if type(own) is dict else _as_toml(added, is_inline or key in own)
    for key in [key for key in dict.fromkeys([*own, *below]) if key not in wanted]:
        if key not in below:
            del own[key]
        elif own.get(key) != UNSET:
            own[key] = UNSET


def toml_text(settings: Table, comments: list[str]) -> str:
    document = tomlkit.document()
    for line in comments:
        document.add(tomlkit.comment(line))
    document.add(tomlkit.nl())
    for key, value in settings.items():
        document[key] = _as_toml(value)
    return tomlkit.dumps(document)


def _as_toml(value: Any, is_inline: bool = False) -> Any:
    """Sections become tables; an estimated parameter stays on one line."""
    if not isinstance(value, dict):
        return value
    is_inline = is_inline or bool({"start", "median", "mean", "year"} & set(value))
    table = tomlkit.inline_table() if is_inline else tomlkit.table()
    for key, item in value.items():
        table[key] = _as_toml(item, is_inline)
    return table


def differences(edition: Edition, from_controls: Table) -> list[str]:
    if edition.model.kind != (kind := from_controls["model"]["kind"]):
        return [f"model.kind: the controls have {kind}; the edition keeps {edition.model.kind}"]
    model = validate(type(edition.model), [Layer("the ADMB controls", from_controls["model"])])
    targets = list(edition.advice.strategies.values())
    theirs = _comparable(model, from_controls["advice"].get("spr_targets", targets))
    ours = _comparable(edition.model, targets)
    reshaped = tuple(key.removesuffix("form") for key in ours if key.endswith(".form") and ours[key] != theirs.get(key))
    return [
        f"{key}: the controls have {theirs.get(key, 'none')}; the edition keeps {ours.get(key, 'none')}"
        for key in ours | theirs
        if not _same(ours.get(key), theirs.get(key)) and (key.endswith(".form") or not key.startswith(reshaped))
    ]


def _comparable(model: SharedSettings, spr_targets: list[float]) -> Table:
    settings = {
        key: one for key, one in flatten({"model": model.model_dump(exclude_none=True)}) if not key.endswith(_DERIVED)
    }
    return settings | {"advice.spr_targets": sorted(set(spr_targets))}


def _same(one: Any, other: Any) -> bool:
    both_numbers = isinstance(one, float) and isinstance(other, float)
    return math.isclose(one, other, rel_tol=1e-6) if both_numbers else bool(one == other)
