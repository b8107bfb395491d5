"""An edition written from ADMB's control values, and how an existing one differs from them."""

import math
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from assess.assessment.inputs.model_settings import SharedSettings
from assess.workflow.catalogue.edition import Edition
from assess.workflow.catalogue.toml_layers import Layer, Table, flatten, validate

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
