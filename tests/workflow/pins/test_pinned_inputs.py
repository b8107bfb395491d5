"""What leaves the warehouse, for each kind of model and of stock."""

import shutil

import logbook_truth
import polars as pl
import production_truth
import pytest
from edited_example import FISH, PEZ, TONNES, YEAR, EditedExample
from helpers import NORTH, SARDINA_2014, SARDINA_2025, Folder, replace_in, squeeze


def alone(folder):
    return Folder(shutil.copytree(folder.path / "stocks", folder.path.with_name("clone") / "stocks").parent)


def pinned_text(folder):
    return " ".join(path.read_text("utf-8") for path in folder.path.glob("stocks/*/pins/**/*.*"))


def loaded(example):
    for name, rows in example.tables.items():
        example.folder.ingest(f"{name}.csv", rows.write_csv(), *PEZ)
    return example.folder


def test_ports_stay_out(folder):
    example = EditedExample(folder)
    totals, north = example.tables["desembarques"], (TONNES * 0.7).cast(int)
    example.tables["desembarques"] = pl.concat(
        totals.select(YEAR, puerto=pl.lit(port), toneladas=part)
        for port, part in (("Coronel", north), ("Lota", TONNES - north))
    )
    loaded(example).run("pin", *PEZ)
    assert pl.read_csv(folder.path / "stocks/pez/pins/2024-initial/inputs/landings.csv").rows() == totals.rows()
    assert "coronel" not in pinned_text(folder).lower()
    alone(folder).run("verify", "--pins")


@pytest.mark.parametrize(("by_sex", "has_parts"), [(False, False), (True, True)])
def test_lengths_by_zone_are_pooled_or_lose_their_names(folder, by_sex, has_parts):
    """Four sizes that differ add up. Summed within each sex first, those of two sexes would give another weight."""
    example = EditedExample(folder)
    lengths = example.tables["tallas"]
    samples = [("Isla Mocha", "hembra", 10), ("Bahía Sur", "hembra", 10 if by_sex else 20)]
    samples += [("Isla Mocha", "macho", 20), ("Bahía Sur", "macho", 20)] * by_sex
    example.tables["tallas"] = pl.concat(
        lengths.with_columns(FISH + 1, zona=pl.lit(zone), sample_size=size, **({"sexo": pl.lit(sex)} if by_sex else {}))
        for zone, sex, size in samples
    )
    loaded(example).run("pin", *PEZ)
    rows = pl.read_csv(folder.path / "stocks/pez/pins/2024-initial/inputs/length_compositions.csv")
    assert ("part" in rows.columns) == has_parts
    assert has_parts or (rows.height, set(rows["sample_size"])) == (lengths.height, {30})
    assert "mocha" not in pinned_text(folder).lower()
    folder.run("verify", "--pins")


def test_an_override_does_not_let_lengths_be_pooled_that_would_weigh_otherwise_without_it(folder):
    example = EditedExample(folder)
    example.tables["tallas"] = pl.concat(
        example.tables["tallas"].with_columns(FISH + 1, zona=pl.lit(zone), sample_size=size, sexo=pl.lit(sex))
        for zone in ("Isla Mocha", "Bahía Sur")
        for sex, size in (("hembra", 10), ("macho", 20))
    )
    example.set(override := "data.sample_size_override = { fleet = 40, survey = 40 }")
    loaded(example).run("pin", *PEZ)
    clone = alone(folder)
    for one in (folder, clone):
        replace_in(one.path / "stocks/pez/editions/2024.toml", override, "")
    clone.run("pin", *PEZ, "--replace")
    shutil.copytree(clone.path / "stocks", folder.path / "stocks", dirs_exist_ok=True)
    assert "Nothing moves" in folder.refusal("pin", *PEZ)


@pytest.mark.parametrize("as_proportions", [False, True])
def test_tuned_weights_an_override_and_an_omission_act_on_the_pinned_inputs(folder, as_proportions):
    example = EditedExample(folder)
    if as_proportions:
        example.change("tallas", FISH / FISH.sum().over("fuente", YEAR))
    settings = {
        "data.weighting": ('"francis"', '"unset"'),
        "data.cv_override.cpue": ("0.3", "0.1"),
        "data.omit_lengths.fleet": ("[2015]", "[2022]"),
        "data.cv_multiplier.survey": ("1.5", "1.0"),
        "data.sample_size_override.survey.2020": ("5.0", "90.0"),
        "data.sample_size_multiplier.fleet.2021": ("0.5", "2.0"),
    }
    for key, (value, _) in settings.items():
        example.set(f"{key} = {value}")
    loaded(example).run("pin", *PEZ)
    clone = alone(folder)
    clone.run("verify", "--pins")
    path = clone.path / "stocks/pez/editions/2024.toml"
    for key, (value, other) in list(settings.items())[: 1 if as_proportions else None]:
        replace_in(path, f"{key} = {value}", f"{key} = {other}")
        result = clone.call("verify", "--pins")
        assert (result.exit_code, f"{key} was {value}, and is" in squeeze(result.stdout)) == (1, True)
        assert "headline, spawning_biomass_t: pinned" in result.stdout
        replace_in(path, f"{key} = {other}", f"{key} = {value}")


def test_a_production_model_keeps_its_cpue_and_no_logbook(folder):
    catch, _, seen = production_truth.simulate()
    production_truth.set_up(folder, "virgin_biomass_t = 50000, steepness = 0.7, deviation_sd = 0", catch, seen[-20:])
    hauls = logbook_truth.simulate(hauls=600, vessels=6).write_csv(datetime_format="%Y-%m-%d %H:%M:%S")
    folder.ingest("hauls.csv", hauls, *logbook_truth.STOCK, "--decimal", "point")
    folder.run("cpue", *logbook_truth.STOCK, "--no-pdf")
    named = "data.standardised_cpue = { family = 'gamma', series = 'survey' }\ndata.index_cv.survey = "
    folder.write("stocks/simulada/editions/2026.toml", f"{named}0.3")
    folder.run("pin", *production_truth.EDITION)
    inputs = folder.path / "stocks/simulada/pins/2026-initial/inputs"
    assert sorted(path.stem for path in inputs.iterdir()) == ["abundance_indices", "landings"]
    index = logbook_truth.table(folder, "index")["index"].to_list()
    assert pl.read_csv(inputs / "abundance_indices.csv")["value"].to_list() == pytest.approx(index)
    assert "vessel" not in pinned_text(folder)
    clone = alone(folder)
    clone.run("verify", "--pins")
    # The floor is already in the pinned CVs, so a lower one would move nothing there.
    clone.write("stocks/simulada/editions/2026.toml", f"{named}0.2")
    result = clone.call("verify", "--pins")
    assert (result.exit_code, "data.index_cv.survey was 0.3, and is 0.2" in squeeze(result.stdout)) == (1, True)


def test_a_users_edition_of_a_bundled_stock_with_a_length_model(folder):
    folder.write("stocks/sardina_austral/editions/2014.toml", "advice.discard_rate = 0.03")
    folder.run("pin", *SARDINA_2014)
    assert [path.name for path in folder.path.iterdir()] == ["stocks"]
    assert '"model.kind": "length_structured"' in pinned_text(folder)
    assert folder.run("verify", "--pins").count(", against ") == 1
    (folder.path / "stocks/sardina_austral/editions/2014.toml").unlink()
    assert folder.call("verify", "--pins").exit_code == 1


def test_published_estimates_cannot_be_pinned(folder):
    assert "cannot be pinned" in folder.refusal("pin", *SARDINA_2025)


def test_imported_results_are_not_passed_off_as_a_fit(folder, admb):
    for part in ("input", "output"):
        folder.run("ingest", admb / "langostino_uan_2018" / part, *NORTH)
    assert "--estimates fitted" in folder.refusal("pin", *NORTH)
    folder.run("pin", *NORTH, "--estimates", "fitted")
    folder.run("verify", "--pins")
