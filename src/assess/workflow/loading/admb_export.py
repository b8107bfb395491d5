"""ADMB's inputs for a model and its data. They are read back, to tell what they hold otherwise or not at all."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from assess.assessment.inputs.model_settings import FLEET, MATURE
from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal
from assess.readers.admb import one_sex_controls, two_sex_controls
from assess.readers.admb.inputs import AdmbInputs, read_admb_inputs
from assess.readers.admb.layout import Layout, built_in
from assess.readers.admb.writing import Contents, commented, write_blocks
from assess.source_file import SourceFile
from assess.workflow.catalogue.edition import Edition
from assess.workflow.catalogue.toml_layers import Layer, Table, flatten, validate
from assess.workflow.loading.controls import from_settings, settings_from_controls
from assess.years import spans

Frames = dict[str, pl.DataFrame]
# Each dataset's series, its other keys, its observations, and what weighs or places them.
_COMPARED: dict[str, tuple[list[str], list[str], list[str], list[str]]] = {
    "landings": ([], ["year"], ["tonnes"], ["cv"]),
    "abundance_indices": (["series"], ["year"], ["value"], ["cv", "timing"]),
    "sex_ratios": ([], ["year"], ["female_share"], ["cv"]),
    "length_compositions": (["source", "sex"], ["year", "length_mm"], ["frequency"], ["sample_size"]),
    "biology": (["sex"], ["length_mm"], ["weight_g", "maturity"], []),
}
_WORDS = {"abundance_indices": "index", "sex_ratios": "female share", "length_compositions": "lengths"}
_GEARED = ("indices", "selectivity")
_SAME = 1e-5


@dataclass(frozen=True)
class ReadBack:
    """The assessment that the files hold."""

    model: Table
    datasets: Mapping[str, pl.DataFrame]
    run_model: Table  # under the files' names for its indices and gears
    differing: list[str]  # the settings


@dataclass(frozen=True)
class AdmbFiles:
    files: list[SourceFile]
    differences: list[str]  # in these, ADMB is given another model than the run's
    notes: list[str]
    read_back: ReadBack | None  # None without controls, which leaves them no model


def admb_files(edition: Edition, data: Observations, stem: str, title: str, layout: Layout | None) -> AdmbFiles:
    """Without a `layout`, in the built-in one of the model's kind and sexes, with its controls."""
    model = _without_idle_indices(edition.model.model_dump(exclude_none=True), data)
    name = "length_structured" if "ages" not in model else "one_sex" if "combined" in edition.model.sexes else "two_sex"
    renamed = {} if layout else _places(model)
    model = _with_names(model, renamed)
    frames = _frames(edition, data, renamed)
    ages = model.get("ages") or model["recruitment"]["initial_cohorts"]
    settings = dict(flatten(edition.model_dump(exclude_none=True)))
    if not (layout or built_in(name)).zero_landings and (closed := data.landings.filter(tonnes=0)["year"].to_list()):
        raise Refusal(
            f"The landings of {spans(closed)} are zero, which that program cannot fit. Load a small catch for those "
            "years and fit again, or describe another program's file with --layout."
        )
    written = write_blocks(layout or built_in(name), Contents(frames, ages, settings))
    texts, targets = written.texts, sorted(set(edition.advice.strategies.values()))
    if not layout and name == "two_sex":
        controls = from_settings.two_sex_controls(model, targets, data.years[0], edition.advice.projection_years)
        texts["ctl"] = two_sex_controls.controls_text(controls)
    elif not layout and name == "one_sex":
        texts["dat"] += one_sex_controls.controls_text(from_settings.one_sex_controls(model, targets, data.years[0]))

    def files(heading: list[str]) -> list[SourceFile]:
        opening = "".join(commented(line, []) for line in heading)
        return [SourceFile(f"{stem}.{ending}", (opening + text).encode()) for ending, text in texts.items()]

    try:
        read = read_admb_inputs(files([]), layout or (built_in(name) if name == "length_structured" else None))
    except Refusal as refusal:
        cause = getattr(refusal.__cause__, "problem", refusal)
        raise Refusal(f"The layout cannot hold this run, as its file would not load again. {cause}") from refusal
    differences = [*_data_differences(frames, read, model)]
    notes = [f"The index '{old}' is written as the {new}." for old, new in renamed.items() if old != new]
    read_back = None
    if read.controls:
        controls_layer = Layer("the ADMB controls", settings_from_controls(read)["model"])
        theirs = validate(type(edition.model), [controls_layer]).model_dump(exclude_none=True)
        differing = _model_differences(model, theirs)
        differences += differing.values()
        read_back = ReadBack(theirs, read.datasets, model, list(differing))
        notes.append("Of [advice], the controls hold the SPR targets alone. Their phases are the usual ones.")
    else:
        held = f" but {', '.join(read.settings)}" if read.settings else ""
        differences.append(f"No controls are written, so the files hold none of the model's settings{held}.")
    if written.unknown:
        unknown = "; ".join(written.unknown) if layout else "the egg survey, its CV and the former F target"
        notes.append(f"Written as zeros, since the run has no such values: {unknown}.")
    if "discard_rate" in data.landings.columns and data.landings["discard_rate"].sum():
        notes.append("The landings include their discards. To load them again, set data.landings_are_catches = true.")
    return AdmbFiles(files([title, *(f"Unlike the run: {one}" for one in differences)]), differences, notes, read_back)


def _without_idle_indices(model: Table, data: Observations) -> Table:
    fitted = {*data.indices["series"], *data.lengths["source"]}
    indices = {name: one for name, one in model["indices"].items() if name in fitted}
    gears = {FLEET, *(one["selectivity"] for one in indices.values())}
    selectivity = {gear: one for gear, one in model["selectivity"].items() if gear in gears}
    return model | {"indices": indices, "selectivity": selectivity}


def _places(model: Table) -> dict[str, str]:
    """The built-in layouts have one index of the fleet and one survey, whatever the stock calls them."""
    places = {name: name for name in model["indices"] if name in ("cpue", "survey")}
    for place in (one for one in ("cpue", "survey") if one not in places):
        fitting = [
            name
            for name, index in model["indices"].items()
            if name not in places and (index["selectivity"] == FLEET) == (place == "cpue")
        ]
        places |= dict.fromkeys(fitting[:1], place)
    return places


def _with_names(model: Table, names: Mapping[str, str]) -> Table:
    surveyed = [model["indices"][old]["selectivity"] for old, new in names.items() if new == "survey"]
    gears = {one: "survey" for one in surveyed if one not in (FLEET, MATURE) and "survey" not in model["selectivity"]}
    return model | {
        "selectivity": {gears.get(gear, gear): one for gear, one in model["selectivity"].items()},
        "indices": {
            names.get(name, name): one | {"selectivity": gears.get(one["selectivity"], one["selectivity"])}
            for name, one in model["indices"].items()
        },
    }


def _frames(edition: Edition, data: Observations, names: Mapping[str, str]) -> Frames:
    """What was fitted, as the readers give it."""
    for name in sorted(data.counted_indices):
        raise Refusal(
            f"The index '{name}' counts animals, and a layout's indices are of biomass. Leave it out with "
            f'data.omit.{name} = "all", and export that run.'
        )
    samples = []
    for one in data.compositions():
        if one.is_regrouped:
            raise Refusal(
                f"The {one.source} lengths have a plus group or wider bins than the biology, and a layout has neither. "
                f'Load them in the biology\'s bins, or leave them out with data.omit_lengths.{one.source} = "all".'
            )
        sample = {
            "source": names.get(one.source, one.source),
            "sex": one.sex,
            "year": np.repeat(one.years, len(data.bins)),
            "length_mm": np.tile(data.bins, len(one.years)),
            "frequency": (one.proportions * one.totals).T.ravel(),
            "sample_size": np.repeat(one.sample_sizes, len(data.bins)),
        }
        samples.append(pl.DataFrame(sample))
    indices = [
        pl.DataFrame({"series": name, "year": data.years, "timing": data.timing_by_year(name, index.timing)})
        .join(data.indices.select("series", pl.col("year").cast(pl.Int64), "value", "cv"), ["series", "year"], "left")
        .with_columns(pl.col("series").replace(names))
        for name, index in edition.model.indices.items()
        if name in {*data.indices["series"], *data.lengths["source"]}
    ]
    no_indices = data.indices.clear().with_columns(timing=pl.lit(None, pl.Float64))
    is_male = pl.col("sex") == "male"
    return {
        "landings": data.landings,
        "abundance_indices": pl.concat(indices) if indices else no_indices,
        "sex_ratios": data.sex_ratios,
        "length_compositions": pl.concat(samples) if samples else data.lengths,
        "biology": data.biology.filter(pl.col("sex").is_in(edition.model.sexes)).with_columns(
            maturity=pl.when(~is_male).then("maturity")
        ),
    }


def _data_differences(frames: Frames, read: AdmbInputs, model: Table) -> Iterator[str]:
    """Refuses where an observation is lost or changed: that would be another assessment."""
    for dataset, (series, keys, observed, beside) in _COMPARED.items():
        ours, theirs = (
            one.with_columns(pl.col(keys).cast(pl.Float64).round(6))
            for one in (frames[dataset], read.datasets[dataset])
        )
        theirs = theirs.with_columns(pl.lit(None, pl.Float64).alias(one) for one in beside if one not in theirs.columns)
        both = ours.join(theirs, [*series, *keys], "left", suffix="_read", maintain_order="left")
        if dataset == "abundance_indices":
            # A timing counts where there is a value or a sample, and the controls may hold it.
            sampled = frames["length_compositions"].select(pl.col("year").cast(pl.Float64), series="source").unique()
            both = both.join(sampled.with_columns(is_sampled=True), ["series", "year"], "left", maintain_order="left")
            usual = {name: one["timing"] for name, one in model["indices"].items()}
            both = both.filter(pl.col("value").is_not_null() | pl.col("is_sampled")).with_columns(
                pl.col("timing_read").fill_null(
                    pl.col("series").replace_strict(usual, default=None, return_dtype=pl.Float64)
                )
            )
        for column in (*observed, *beside):
            gap = (pl.col(column) - pl.col(f"{column}_read")).abs().fill_null(math.inf)
            lost = both.filter(gap > _SAME * pl.col(column).abs())
            for rows in lost.partition_by(series, maintain_order=True) if series else [lost] * bool(lost.height):
                names = [rows[one][0] for one in series if rows[one][0] != "combined"]
                what = " ".join([*names, _WORDS.get(dataset, column if dataset == "biology" else dataset)])
                when = f" of {spans(rows['year'].cast(pl.Int64))}" if "year" in keys else ""
                if column in observed:
                    raise Refusal(f"The layout has no place for the {what}{when}. {_remedy(dataset, names)}")
                yield f"The layout has no place for the {column} of the {what}{when}."


def _remedy(dataset: str, names: list[str]) -> str:
    setting = {"abundance_indices": "omit", "length_compositions": "omit_lengths", "sex_ratios": "omit"}.get(dataset)
    name = "female_share" if dataset == "sex_ratios" else "".join(names[:1])
    other = f', or leave it out with data.{setting}.{name} = "all" and export that run' if setting else ""
    return f"Give --layout a file with a block for it{other}."


def _model_differences(model: Table, theirs: Table) -> dict[str, str]:
    """A start is no part of a model, and neither is a series without data."""

    def stated(settings: Table) -> Table:
        used = {part: {name: one for name, one in settings[part].items() if name in model[part]} for part in _GEARED}
        return dict(
            (key.removesuffix(".start"), "estimated") if key.endswith(".start") else (key, value)
            for key, value in flatten({"model": settings | used})
        )

    run, program = stated(model), stated(theirs)
    reshaped = tuple(key.removesuffix("form") for key in run if key.endswith(".form") and run[key] != program.get(key))
    return {
        key: f"{key} is {_shown(run.get(key))} in the run, and {_shown(program.get(key))} in ADMB."
        for key in run | program
        if not _same(run.get(key), program.get(key)) and (key.endswith(".form") or not key.startswith(reshaped))
    }


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=_SAME)
    return bool(one == other)


def _shown(value: Any) -> str:
    return "not set" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
