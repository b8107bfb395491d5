"""A name without its Spanish would stop a report after the fit."""

import re
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import assess.assessment
from assess.assessment.cpue.settings import Family
from assess.assessment.diagnostics.settings import Weighting
from assess.assessment.fitting.settings import Estimated
from assess.assessment.inputs import length_settings, model_settings
from assess.assessment.production import settings as production_settings
from assess.milestone import MILESTONES, MilestoneName
from assess.reporting.analyst.narrative import ReportSettings
from assess.reporting.language import words
from assess.strict import Strict


def can_be_estimated(hint):
    return hint is Estimated or any(map(can_be_estimated, get_args(hint)))


def parameters():
    """Every setting that may be estimated, and every parameter that a builder names itself."""
    classes = [
        one
        for module in (model_settings, length_settings, production_settings)
        for one in vars(module).values()
        if isinstance(one, type) and issubclass(one, Strict)
    ]
    settings = {name for one in classes for name, hint in get_type_hints(one).items() if can_be_estimated(hint)}
    sources = (path.read_text(encoding="utf-8") for path in Path(assess.assessment.__file__).parent.rglob("*.py"))
    return settings | {name for source in sources for name in re.findall(r'\bLabel\(\s*"(\w+)"', source)}


def test_every_parameter_has_a_label_and_every_label_a_parameter():
    assert parameters() == set(words.PARAMETERS)


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        ({*model_settings.Conventions.model_fields, *length_settings.LengthConventions.model_fields}, words.WITHOUT),
        (get_args(Weighting), words.WEIGHTINGS),
        (get_args(Family), words.CPUE_FAMILIES),
        (get_args(MilestoneName), MILESTONES),
        (MILESTONES, words.MILESTONES),
    ],
)
def test_every_choice_has_a_label(names, labels):
    assert names
    assert set(names) <= set(labels)


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("model.life_history.male.natural_mortality", "Mortalidad natural M (machos)"),
        ("model.selectivity.fleet.combined.age_50.start", "Edad al 50 % de selectividad (flota, valor inicial)"),
        ("data.discard_correction.2031", "Corrección por descarte (2031)"),
        ("unheard.of", "Otro supuesto"),
    ],
)
def test_a_setting_is_named_by_its_meaning(key, name):
    assert words.Words(ReportSettings()).setting(key) == name


def test_a_source_has_a_name_for_sentences():
    vocabulary = words.Words(ReportSettings(gears={"survey": "Crucero de otoño", "other": "RECLAS"}))
    assert vocabulary.source_phrase("lengths/survey/male") == "las tallas de los machos del crucero de otoño"
    assert vocabulary.source_phrase("lengths/other", "la talla media") == "la talla media de la fuente «RECLAS»"
