"""Ordinary data are fitted rightly. The same stock, told in another way, has the same advice."""

import polars as pl
import pytest
from edited_example import CBA_2024, FISH, INDEX, IS_CPUE, IS_FLEET, LENGTH, PEZ, TONNES, YEAR, EditedExample, where


def accumulated(pez, label):
    """Everything from 42 cm up is in one bin, and L∞ is 50 cm."""
    rows = pez.tables["tallas"].group_by(YEAR, "fuente", LENGTH.clip(upper_bound=42), maintain_order=True).sum()
    pez.tables["tallas"] = rows.with_columns(LENGTH.cast(str).replace("42", label))
    pez.remove("biologia", LENGTH > 42)
    pez.load()
    pez.fit()


def test_a_plus_group_has_its_tail_predicted(pez):
    accumulated(pez, "42+")
    assert pez.cba == pytest.approx(CBA_2024, rel=0.05)
    assert pez.table("cautions")["caution"].to_list() == ["extended_biology"]


def test_a_plus_group_without_its_sign_is_a_serious_caution(pez):
    accumulated(pez, "42")
    found = pez.caution("truncated_lengths", severity="serious")
    assert "label it with a plus" in found["message"]
    assert pez.cba * (1 + found["cba_effect"]) == pytest.approx(CBA_2024, rel=0.1)


def test_each_year_is_fitted_in_its_own_bins(pez):
    wider = pez.tables["tallas"].with_columns(where(YEAR >= 2020, LENGTH, LENGTH - LENGTH % 4))
    pez.tables["tallas"] = wider.group_by(YEAR, "fuente", LENGTH, maintain_order=True).sum()
    pez.load()
    pez.fit()
    assert pez.cba == pytest.approx(CBA_2024, rel=0.01)
    assert pez.caution("other_bins", subject="fleet")["years"] == "2020 2021 2022 2023"


def test_a_bin_beyond_the_biology_matters_only_with_fish_in_it(pez):
    pez.tables["tallas"].extend(pl.DataFrame([(2023, "fleet", 56, 0)], pez.tables["tallas"].schema, orient="row"))
    pez.load()
    pez.fit()
    assert pez.cba == pytest.approx(CBA_2024, abs=1)
    pez.ingest(pez.tables["tallas"].with_columns(where(LENGTH == 56, FISH, 3)))
    assert all(word in pez.refusal() for word in ("fleet", "2023", "560"))


def test_a_model_of_one_sex_pools_the_sexes(pez):
    rows = pez.tables["tallas"]
    males = where(LENGTH < 30, FISH, FISH // 4)
    pez.tables["tallas"] = pl.concat(
        rows.with_columns(part, sexo=pl.lit(sex)) for sex, part in (("Machos", males), ("Hembras", FISH - males))
    )
    pez.load()
    pez.fit()
    assert pez.cba == pytest.approx(CBA_2024, abs=1)


def test_a_sample_weighs_no_more_than_its_fish(pez):
    pez.change("tallas", where(YEAR == 2023, FISH, (LENGTH == 16).cast(int)))
    pez.load()
    assert "as few as 1" in pez.fit()
    assert pez.table("mean_lengths").filter(year=2023)["sample_size"].to_list() == [1, 1]
    assert pez.cba == pytest.approx(10_429, abs=1)  # as with a stated size of 1


@pytest.mark.parametrize("total", [1, 100])
def test_proportions_are_not_taken_for_a_few_fish(pez, total):
    pez.change("tallas", FISH / 400 * total)
    pez.load()
    pez.fit()
    assert pez.cba == pytest.approx(CBA_2024, abs=1)


def test_sample_sizes_that_differ_within_a_year_are_added(pez):
    rows = pez.tables["tallas"]
    months = [(IS_FLEET, 1, 100), (IS_FLEET, 6, 100), (IS_FLEET, 9, 2), (~IS_FLEET, 4, 50), (~IS_FLEET, 5, 50)]
    pez.tables["tallas"] = pl.concat(
        rows.filter(of).with_columns(mes=month, sample_size=size) for of, month, size in months
    )
    pez.load()
    pez.fit()
    assert dict(pez.table("mean_lengths").select("source", "sample_size").rows()) == {"fleet": 202, "survey": 50}


@pytest.mark.parametrize("year", [2010, 2016, 2023])
def test_a_closed_year_has_no_fishing(pez, year):
    pez.change("desembarques", where(year == YEAR, TONNES, 0))
    pez.remove("indices", IS_CPUE, year == YEAR)
    pez.load()
    assert f"Left out: fleet lengths {year}. Nothing was landed" in pez.report()
    assert pez.caution("fished_when_closed")["severity"] == ("serious" if year == 2023 else "warning")
    assert pez.table("trajectory").filter(fishing_mortality=0)["year"].to_list() == [year]


def test_a_missing_part_of_a_year_is_not_zero(pez):
    pez.by_fleet()
    is_unknown = YEAR.is_in([2014, 2023]) & (pl.col("flota") == "Industrial")
    pez.change("desembarques", where(is_unknown, TONNES.cast(str), pl.lit("S/I")))
    pez.load()
    assert "2014, 2023 have a missing part (fleet Industrial)" in pez.refusal()
    pez.set("data.accept_part_years = true")
    pez.fit()
    assert pez.caution("accepted_part")["years"] == "2014 2023"


def test_a_fleet_with_no_row_in_one_year_is_named(pez):
    pez.by_fleet()
    pez.remove("desembarques", YEAR == 2023, pl.col("flota") == "Industrial")
    pez.load()
    pez.fit()
    assert pez.caution("absent_part", subject="Industrial")["fitted"] == (2478 + 4358) / 2  # its two last years


@pytest.mark.parametrize("years", [range(2020, 2024), range(2010, 2015)])
def test_so_is_one_that_ends_or_begins_all_at_once(pez, years):
    pez.by_fleet()
    pez.remove("desembarques", YEAR.is_in(years), pl.col("flota") == "Industrial")
    pez.load()
    pez.fit()
    assert pez.caution("absent_part", subject="Industrial")["years"] == " ".join(map(str, years))


def test_a_total_under_any_name_does_not_count_twice(pez):
    total = pez.tables["desembarques"].select(YEAR, pl.lit("Nacional").alias("flota"), TONNES)
    pez.by_fleet()
    pez.tables["desembarques"].extend(total)
    pez.load()
    assert "the fleet 'Nacional' are the sum of the others" in pez.refusal()


def test_a_plus_group_without_its_sign_in_the_last_years(pez):
    rows = pez.tables["tallas"].with_columns(where(YEAR >= 2019, LENGTH, LENGTH.clip(upper_bound=42)))
    pez.tables["tallas"] = rows.group_by(YEAR, "fuente", LENGTH, maintain_order=True).sum()
    pez.load()
    pez.report()
    assert pez.cba * (1 + pez.caution("piled_lengths")["cba_effect"]) == pytest.approx(CBA_2024, rel=0.05)


def test_an_index_has_one_unit_in_each_catchability_block(pez):
    is_new = IS_CPUE & (YEAR >= 2022)
    unit = pl.when(is_new).then(pl.lit("kg/lance")).when(IS_CPUE).then(pl.lit("kg/h")).otherwise(pl.lit("t"))
    pez.change("indices", where(is_new, INDEX, INDEX * 2.5), unidad=unit)
    pez.load()
    assert "kg/h in 2010 to 2021; kg/lance in 2022 to 2023" in pez.refusal()
    pez.set("model.indices.cpue.catchability_changes = [2022]")
    pez.fit()
    assert pez.cba == pytest.approx(CBA_2024, rel=0.1)


def test_an_index_of_fish_is_predicted_in_numbers(pez):
    # The numbers that the stock has at the survey's date, under its selectivity.
    millions = dict(enumerate([144, 148, 155, 153, 133, 114, 98, 87, 83, 84, 102, 135, 163, 155], 2010))
    unit = pl.when(IS_CPUE).then(pl.lit("kg/h")).otherwise(pl.lit("millones"))
    pez.change("indices", where(~IS_CPUE, INDEX, YEAR.replace_strict(millions)), unidad=unit)
    pez.define("catchability = { start = 1 }", "catchability = 1")
    pez.load()
    pez.report()
    assert (pez.cba, pez.status["zone"]) == (pytest.approx(CBA_2024, rel=0.05), "underexploited")
    assert "Biomasa del crucero (t)" not in pez.folder.text(PEZ)
    assert "(millones" in pez.folder.text(PEZ)


def test_the_first_year_cuts_an_editions_own_data(pez):
    pez.remove("desembarques", YEAR == 2012)
    pez.load()
    assert "data.first_year" in pez.refusal()
    pez.set("data.first_year = 2015")
    assert "They are before data.first_year" in pez.fit()
    assert pez.table("trajectory")["year"][0] == 2015


def test_what_is_loaded_and_not_fitted_is_listed(pez):
    pez.change("tallas", unidad=pl.when(IS_FLEET).then(pl.lit("número")).otherwise(pl.lit("t")))
    pez.tables["indices"].extend(
        pl.DataFrame([(2024, "survey", 12000, 0.15)], pez.tables["indices"].schema, orient="row")
    )
    pez.change("indices", mes=pl.when(IS_CPUE).then(7).otherwise(11))
    pez.load(PEZ[:2])
    shown = pez.report()
    assert "Left out: survey 2024." in shown
    assert "Left out: survey lengths 2010 to 2023. They are biomass at length" in shown
    assert pez.caution("timing_from_month", subject="survey")["used"] == 10.5 / 12
    assert "no entran en el ajuste" in pez.opening
    assert "Datos que no se ajustan" in pez.folder.text(PEZ)


def test_a_declared_series_that_is_absent_or_ends_early(pez):
    pez.remove("indices", ~IS_CPUE | (YEAR > 2018))
    pez.remove("tallas", YEAR > 2018)
    pez.load()
    pez.report()
    found = set(pez.table("cautions").select("caution", "subject").rows())
    assert found >= {("absent_index", "survey"), ("stale_index", "cpue"), ("stale_lengths", "fleet")}
    assert "El último dato de abundancia es de 2018" in pez.opening


def test_a_setting_leaves_a_series_out_as_the_refusal_offers(folder):
    pez = EditedExample(folder, "production")
    pez.load()
    assert 'data.omit.cpue = "all"' in pez.refusal()
    pez.set('data.omit.cpue = "all"')
    assert "Left out: cpue 2010 to 2023." in pez.fit()
    assert "cpue" not in pez.table("series_fits")["series"]


def test_omitted_years_are_as_if_never_loaded(pez):
    pez.load()
    pez.set("data.omit.survey = [2023]\ndata.omit_lengths.fleet = [2022, 2023]")
    pez.fit()
    other = EditedExample(type(pez.folder)(pez.folder.path.with_name("other")))
    other.remove("indices", ~IS_CPUE, YEAR == 2023)
    other.remove("tallas", IS_FLEET, YEAR >= 2022)
    other.load()
    other.fit()
    assert pez.cba == pytest.approx(other.cba) != pytest.approx(CBA_2024, rel=0.01)


@pytest.mark.parametrize(
    "setting", ["sample_size.flota = 10", "index_cv.survy = 0.5", 'omit.survy = "all"', "omit_lengths.flota = [2020]"]
)
def test_a_setting_must_name_something(pez, setting):
    pez.load()
    pez.set(f"data.{setting}")
    assert f"data.{setting.split()[0]} names nothing" in pez.refusal()


def test_an_error_names_the_file_that_holds_the_key(pez):
    pez.define('[model.indices.cpue]\nselectivity = "fleet"\ntiming = 0.5\ncatchability = { start = 0.001 }', "")
    assert "stock.toml" in pez.refusal()


def test_discards_from_a_year_beyond_the_data(pez):
    pez.load()
    pez.set("data.discard_correction = { 2202 = 0.3 }")
    assert "data.discard_correction.2202 has no effect: the data end in 2023" in pez.fit()
