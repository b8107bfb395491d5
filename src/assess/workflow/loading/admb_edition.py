"""The files that start an edition from ADMB inputs, and its stock if that is new."""

import json
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.inputs.model_settings import ModelSettings
from assess.errors import Refusal
from assess.milestone import comes_before
from assess.readers.admb.inputs import OWN_LAYOUT, AdmbInputs
from assess.workflow.catalogue.edition import Edition, edition_of, fitted_to_lengths
from assess.workflow.catalogue.edition_writer import edition_text, with_settings
from assess.workflow.catalogue.examples import example_table, without_example_model
from assess.workflow.catalogue.imported_edition import assumes_last_landings
from assess.workflow.catalogue.stock import DEFINITION, Stock
from assess.workflow.catalogue.toml_layers import Layer, Table, flatten, merge, read_typed_file, validate
from assess.workflow.loading.admb_destination import check_sexes
from assess.workflow.loading.controls import length_structured, settings_from_controls
from assess.workflow.loading.controls.outline import BIOLOGY, outline
from assess.workflow.loading.controls.shared import FROM_DATA
from assess.workflow.loading.controls.starts import fill_starts

_REFERENCE_POINTS = ("msy_spr", "msy_depletion", "zones")
_ASSUMED_POINTS = "Los puntos de referencia son los usuales de assess, y no se han confirmado para este stock."
_ASSUMED_BIOLOGY = "El crecimiento y la mortalidad natural son valores provisorios de assess, y no los de este stock."


@dataclass(frozen=True)
class Draft:
    edition: Edition
    path: Path
    text: str
    definition: str | None  # the text of the stock's own definition, where it changes
    notes: list[str]


def draft_edition(
    inputs: AdmbInputs,
    stock: Stock,
    folder: Path,
    dated: tuple[int, str],
    file_names: Sequence[str],
    identity: str | None,
) -> Draft | None:
    """None if the edition exists, with a model that is not an example's. `identity` is a new stock's definition."""
    year, milestone = dated
    existing = stock.edition_files(year)
    path = [*existing.get(milestone, [folder / f"editions/{year}{f'-{milestone}' * bool(existing)}.toml"])][-1]
    cleared = _without_example(stock, folder, path, dated) if _defines_a_model(inputs) else {}
    if milestone in existing and not cleared:
        return None
    definition = cleared.get(folder / DEFINITION, identity)
    layers = [one for one in stock.definition_layers() if definition is None or Path(one.origin) != folder / DEFINITION]
    layers += [Layer(str(folder / DEFINITION), tomllib.loads(definition))] if definition else []
    defined: Table = reduce(merge, (layer.values for layer in layers), {})
    earlier = _earlier_settings(stock, dated)
    notes = ["The example's model, which was still as written, is replaced by that of these files."] * bool(cleared)

    settings = _model_settings(inputs, stock, defined, earlier, file_names[0], notes)
    remarks = settings.pop("remarks", [])
    known = defined.get("advice", {})
    for name in ("low_recruitment", "high_recruitment"):
        if dict(flatten(known)).get(f"{name}.year", inputs.years[0]) not in inputs.years:
            settings = merge(settings, {"advice": {name: AdviceSettings.model_fields[name].default}})
    given = merge(earlier.get("advice", {}), settings.get("advice", {}))
    usual = example_table("reference_points")["small_pelagic" if _is_pelagic(inputs) else "usual"]
    lacking = [name for name in _REFERENCE_POINTS if name not in known]
    settings = merge({"advice": {name: given[name] for name in lacking if name in given}}, settings)
    if assumed := {name: usual[name] for name in lacking if name not in given}:
        where = path if definition is None else folder / DEFINITION
        words = {
            "msy_spr": f"F{100 * usual['msy_spr']:g}",
            "msy_depletion": f"{100 * usual['msy_depletion']:g} % of B0",
            "zones": "the zones",
        }
        notes.append(
            f"ADMB's files state no reference points, so {where} has the usual ones: "
            f"{', '.join(words[name] for name in assumed)}. Confirm them, and then remove the report's remark."
        )
        if definition is None:
            settings, remarks = merge({"advice": assumed}, settings), [*remarks, _ASSUMED_POINTS]
        else:
            definition = with_settings(definition, {"advice": assumed, "report": {"remarks": [_ASSUMED_POINTS]}})
            layers[-1] = Layer(layers[-1].origin, tomllib.loads(definition))
    report: Table = {"last_landings_assumed": assumes_last_landings(milestone, not _is_pelagic(inputs))}
    if remarks:
        standing = reduce(merge, (layer.values for layer in layers)).get("report", {}).get("remarks", [])
        report["remarks"] = list(dict.fromkeys([*standing, *remarks]))
    data = {"pinned": True} | ({"landings_are_catches": True} if _is_pelagic(inputs) else {})
    opening = {"milestone": milestone, "data": data, "model": {}}
    settings = {key: value for key, value in merge(merge(opening, settings), {"report": report}).items() if value}
    text = edition_text(settings, list(file_names), bool(inputs.controls))
    if path.exists():
        text = with_settings(cleared.get(path) or read_typed_file(path), settings)
    source = "the ADMB controls" if inputs.controls else f"{path} (not written)"
    edition = fitted_to_lengths(edition_of([*layers, Layer(source, tomllib.loads(text))]))
    check_sexes(stock, edition.model.sexes, inputs)
    return Draft(edition, path, text, definition, notes)


def _is_pelagic(inputs: AdmbInputs) -> bool:
    """Those two programs are of small pelagic fish, whose files hold catches with their discards."""
    return inputs.layout in ("one_sex", "length_structured")


def _defines_a_model(inputs: AdmbInputs) -> bool:
    return bool(inputs.controls) or inputs.layout in (OWN_LAYOUT, "length_structured")


def _without_example(stock: Stock, folder: Path, path: Path, dated: tuple[int, str]) -> dict[Path, str]:
    """The file that `assess new` gave an example's model, without it. Another edition may rest on that model."""
    if set(stock.editions) - {dated}:
        return {}
    texts = {one: read_typed_file(one) for one in (folder / DEFINITION, path) if one.is_file()}
    with_model = [one for one in texts if "model" in Layer.read(one).values]
    cleared = without_example_model(texts[with_model[0]]) if len(with_model) == 1 else None
    return {with_model[0]: cleared} if cleared else {}


def _earlier_settings(stock: Stock, dated: tuple[int, str]) -> Table:
    earlier = [one for one in stock.editions if comes_before(one, dated)]
    paths = stock.edition_files(earlier[-1][0])[earlier[-1][1]] if earlier else []
    return reduce(merge, (Layer.read(path).values for path in paths), {})


def _model_settings(
    inputs: AdmbInputs, stock: Stock, defined: Table, earlier: Table, file_name: str, notes: list[str]
) -> Table:
    """From the controls; or else the stock's own model, its last edition's, or an outline."""
    model = defined.get("model")
    if isinstance(model, dict) and isinstance(lives := model.get("life_history"), dict):
        check_sexes(stock, sorted(lives), inputs)
    if inputs.controls:
        settings = settings_from_controls(inputs)
        notes += [length_structured.NOTE] * (inputs.layout == "length_structured")
        if "survey" not in settings["model"]["selectivity"] and "model.selectivity.survey.form" in dict(
            flatten(defined)
        ):
            settings["model"]["selectivity"]["survey"] = "none"
        return settings
    if not _defines_a_model(inputs):
        raise Refusal(
            f"{file_name} has no controls at its end, and {stock.key} has no such edition to take settings from. "
            f"Name it together with its .ctl file. If it has none, it is cut short, or needs --layout {inputs.layout}."
        )
    read: Table = {}
    for key, value in inputs.settings.items():
        read = merge(read, reduce(lambda inner, name: {name: inner}, reversed(key.split(".")), value))
    for name in (name for name, value in read.items() if name not in ("model", "advice", "data", "fit")):
        raise Refusal(f"The layout has a setting under {name}. It may set those of model, advice, data and fit.")
    if model:
        notes.append(f"No controls were read, so the edition has the model of {stock.key}.")
        return read
    if "model" in earlier:
        notes.append("No controls were read, so the edition has the model of the one before.")
        weights = {key: value for key, value in earlier.get("data", {}).items() if key.endswith(("_cv", "sample_size"))}
        remarks = [one for one in earlier.get("report", {}).get("remarks", []) if one == _ASSUMED_BIOLOGY]
        return merge({"model": earlier["model"], "data": weights, "remarks": remarks}, read)
    return _outlined(inputs, read, notes)


def _outlined(inputs: AdmbInputs, read: Table, notes: list[str]) -> Table:
    drawn = outline(inputs)
    # Through text, so that no two sexes share a table.
    text = json.dumps(merge(drawn, read))
    settings: Table = json.loads(text)
    unfilled = json.loads(text.replace(json.dumps(FROM_DATA["start"]), "1"))["model"]
    validate(ModelSettings, [Layer("the layout's settings", unfilled)])
    fill_starts(settings["model"], inputs.datasets)
    biology = [f"model.life_history.{sex}.{name}" for sex in inputs.sexes for name in BIOLOGY]
    notes.append(
        "No controls were read, so the edition has a plain model by age: logistic selectivities, mid-year timings, "
        "and a survey catchability near 1. Review it."
    )
    if guessed := [key for key in biology if not any(one.startswith(key) for one in inputs.settings)]:
        notes.append(f"These are placeholders. Replace them, and remove the report's remark: {', '.join(guessed)}.")
        settings["remarks"] = [_ASSUMED_BIOLOGY]
    if weights := [f"data.{key}" for key, _ in flatten(drawn["data"]) if f"data.{key}" not in inputs.settings]:
        notes.append(f"The files lack these, which have an example's values: {', '.join(weights)}.")
    return settings
