"""How much it matters that ADMB's inputs differ from a run: their own fit, and the setting that decides it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import polars as pl

from assess.assessment.cautions.effects import SERIOUS_EFFECT
from assess.assessment.diagnostics.setup import FitSetup
from assess.assessment.diagnostics.suite import on_one_thread
from assess.assessment.fitting.fit import Fit, fit_model
from assess.assessment.kinds.registry import build_model
from assess.assessment.likelihood.predictions import Model
from assess.errors import Refusal
from assess.run import Run
from assess.workflow.catalogue.edition import fitted_to_lengths
from assess.workflow.catalogue.ownership import DataSettings
from assess.workflow.catalogue.toml_layers import Layer, Table, validate
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import MODEL_INPUTS, observations_for
from assess.workflow.loading.admb_export import ReadBack

# A setting decides if, as the run has it, it leaves less than this share of the gap.
_LEFT_BY_THE_CAUSE = 1 / 3
# One that leaves more is not worth naming.
_LEFT_BY_A_PART = 0.8
# A prior or a curve is put back whole.
_PART_OF_A_SETTING = re.compile(r"\.(prior(\..*)?|bounds|form)$")


@dataclass(frozen=True)
class Figures:
    """The last year's, and the CBA at F_RMS and the lowest risk advised, before deductions."""

    spawning_biomass_t: float
    cba_t: float

    def gap(self, other: "Figures") -> float:
        pairs = (self.spawning_biomass_t, other.spawning_biomass_t), (self.cba_t, other.cba_t)
        return max(abs(one / base - 1) if base else float(one > 0) for one, base in pairs)

    def __str__(self) -> str:
        return f"BD {self.spawning_biomass_t:,.0f} t, CBA {self.cba_t:,.0f} t"


@dataclass(frozen=True)
class AdmbRefit:
    heading: str
    run: Figures
    files: Figures | None
    failure: str | None = None
    setting: str | None = None  # the one that weighs most
    without: Figures | None = None  # the files', with that setting as the run has it

    def lines(self) -> list[str]:
        if not self.files:
            return [f"Warning: assess cannot fit the files as they are, so ADMB may not either. {self.failure}"]
        lines = [self.heading, f"  the run:    {self.run}", f"  the files:  {self.files}"]
        if self.files.gap(self.run) <= SERIOUS_EFFECT:
            return lines
        if not (self.setting and self.without):
            return [*lines, "Warning: the files give another assessment. No one setting below explains it."]
        decides = self.without.gap(self.run) < _LEFT_BY_THE_CAUSE * self.files.gap(self.run)
        role = "decides it" if decides else "weighs most"
        return [
            *lines,
            f"Warning: the files give another assessment, and {self.setting} {role}.",
            f"With that setting as in the run, they give {self.without}.",
        ]


def admb_refit(run: Run, subject: EditionInputs, read: ReadBack) -> AdmbRefit:
    """Under the run's rules of advice, of which the files have none."""
    edition = fitted_to_lengths(subject.edition)
    risk, last = edition.advice.advised_risks[0], run.tables["trajectory"].row(-1, named=True)
    catch = run.tables["cba"].filter(strategy=run.manifest["msy_strategy"], scenario="base", risk=risk)["cba_t"][0]
    own = Figures(last["spawning_biomass_t"], catch)
    heading = f"As assess fits them (BD of {last['year']}; CBA at {100 * risk:g} % risk, before deductions):"
    try:
        setup, found = on_one_thread(lambda: _fitted(subject, read))
    except Refusal as refusal:
        return AdmbRefit(heading, own, None, str(refusal))
    refit, gap = AdmbRefit(heading, own, found), found.gap(own)
    least = _LEFT_BY_A_PART * gap
    for setting, other in _each_put_back(setup, read) if gap > SERIOUS_EFFECT else ():
        if other.gap(own) < least:
            refit, least = replace(refit, setting=setting, without=other), other.gap(own)
        if least < _LEFT_BY_THE_CAUSE * gap:
            break
    return refit


def _fitted(subject: EditionInputs, read: ReadBack) -> tuple[FitSetup, Figures]:
    edition = fitted_to_lengths(subject.edition)
    model = validate(type(edition.model), [Layer("the ADMB controls", read.model)])
    # The files have the data as they were fitted, so none of the run's data settings applies again.
    plain = edition.model_copy(update={"model": model, "data": DataSettings(landings_are_catches=True)})
    datasets = {name: rows.clear() for name, rows in subject.data.datasets.items()}
    datasets |= {
        name: pl.concat([datasets[name], read.datasets[name]], how="diagonal_relaxed") for name in MODEL_INPUTS
    }
    data = observations_for(plain, subject.year, datasets)
    built = build_model(model, data)
    fit = fit_model(built.parameters, built.objective_terms, edition.fit, built.watched())
    setup = FitSetup(data, model, edition.advice, edition.fit, subject.year, fit.as_warm_start)
    return setup, _figures(setup, built, fit)


def _figures(setup: FitSetup, built: Model, fit: Fit) -> Figures:
    return Figures(*setup.advisor(built).headline(fit.estimates).select("spawning_biomass_t", "cba_t").row(0))


def _each_put_back(setup: FitSetup, read: ReadBack) -> Iterator[tuple[str, Figures]]:
    """The program's conventions first, as they are the likeliest."""
    settings = dict.fromkeys(_PART_OF_A_SETTING.sub("", key) for key in read.differing)
    for setting in sorted(settings, key=lambda key: not key.startswith("model.conventions.")):
        with suppress(Refusal):
            changed = _with_value_of(read.model, read.run_model, setting.split(".")[1:])
            other = replace(setup, model=validate(type(setup.model), [Layer(setting, changed)]))
            # The files' optimum may be far from this model's.
            yield setting, _figures(other, *on_one_thread(partial(other.refit, also_cold=True)))


def _with_value_of(table: Table, source: Mapping[str, Any], path: list[str]) -> Table:
    key, *rest = path
    if rest and isinstance(table.get(key), dict) and isinstance(source.get(key), dict):
        return table | {key: _with_value_of(table[key], source[key], rest)}
    return table | {key: source[key]} if key in source else {name: one for name, one in table.items() if name != key}
