"""Which landings a stock and its editions see. All numbers are invented."""

import pytest
from helpers import SIMULATED

OFFICIAL = """year,region,fleet,species,tonnes
2030,III,Industrial,Langostino amarillo,100
2030,IV,Artesanal,Langostino amarillo,40
2030,IV,Acuicultura,Langostino amarillo,7000
2030,IV,Industrial,Jurel,9000
"""
JUREL = "year,region,fleet,species,tonnes\n{},IV,Industrial,Jurel,9000"
NORTH = ("--stock", "langostino_uan")


def landed(folder, *flags):
    rows = [line.split() for line in folder.run("landings", *flags).splitlines()]
    return {int(row[0]): float(row[1]) for row in rows if row[0].isdigit()}


def test_langostinos_units_need_an_allocation(folder):
    said = folder.ingest("official.csv", OFFICIAL)
    assert "None of these landings count for langostino_uan" in said
    assert "landings.allocation" in said
    assert "30°30'S" in folder.refusal("landings", *NORTH)
    folder.write("stocks/langostino_uan/stock.toml", "landings.allocation = { III = 1 }")
    assert "no share for Coquimbo" in folder.refusal("landings", *NORTH)
    folder.write("stocks/langostino_uan/stock.toml", "landings.allocation = { III = 1, Coquimbo = 0.25 }")
    assert landed(folder, *NORTH) == {2030: 110}


@pytest.mark.parametrize(("rule", "tonnes"), [("", 140), ("regions = ['IV']", 40), ("fleets = ['industrial']", 100)])
def test_a_definition_picks_its_landings_and_never_aquaculture(folder, rule, tonnes):
    folder.write("stocks/mine/stock.toml", f"stock.name = 'Langostino amarillo'\n[landings]\n{rule}")
    folder.ingest("official.csv", OFFICIAL)
    assert landed(folder, "--stock", "mine") == {2030: tonnes}


def test_aquaculture_cannot_be_asked_for(folder):
    folder.write("stocks/mine/stock.toml", "stock.name = 'Jurel'\nlandings.fleets = ['Acuicultura']")
    assert "never a stock's catch" in folder.refusal("landings", "--stock", "mine")


def test_only_a_load_for_a_pinned_edition_changes_it(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    before = landed(folder, *SIMULATED)
    folder.ingest("official.csv", OFFICIAL)
    folder.ingest("own.csv", "year,landings_t\n2030,555\n", *NORTH)
    assert landed(folder, *SIMULATED) == before
    folder.ingest("own.csv", "year,landings_t\n2030,555\n", *SIMULATED)
    assert landed(folder, *SIMULATED) == before | {2030: 555}
    folder.run("fit", *SIMULATED)
    assert folder.table(SIMULATED, "series_fits").filter(series="landings", year=2030)["observed"].item() == 555


def test_an_edition_refuses_data_after_its_last_year(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    assert "end in 2030" in folder.refusal("ingest", folder.write("own.csv", "year,landings_t\n2031,5\n"), *SIMULATED)


def test_part_of_a_year_is_not_taken_for_the_whole(folder):
    folder.write("stocks/langostino_uan/editions/2031.toml", "")
    folder.ingest("own.csv", "year,month,landings_t\n2030,1,5\n2030,2,6\n", *NORTH)
    assert "only 2 of its months" in folder.refusal("landings", *SIMULATED)


def test_an_editions_own_year_does_not_cut_off_the_earlier_ones(folder):
    folder.write("stocks/langostino_uan/editions/2031.toml", "")
    folder.ingest("stock.csv", "year,tonnes\n2028,10\n2029,20", *NORTH)
    folder.ingest("own.csv", "year,tonnes\n2030,30", *SIMULATED)
    assert landed(folder, *SIMULATED) == {2028: 10, 2029: 20, 2030: 30}


def test_an_ingest_names_the_stocks_that_gained_landings_and_the_next_command(folder):
    rows = ["X,Artesanal,Sardina austral,30", "XI,Artesanal,Sardina austral,7", "VIII,Artesanal,Caballa,5"]
    said = folder.ingest("a.csv", "year,region,fleet,species,tonnes\n" + "\n".join(f"2030,{row}" for row in rows))
    assert said.splitlines()[-4:] == [
        "Stocks that gained landings:",
        "  sardina_austral  2030  30 t",
        "See them by year with: assess landings --stock sardina_austral",
        "To assess with them: assess new --stock sardina_austral --year 2031",
    ]
    assert "caballa_sur" not in said


def test_an_ingest_says_why_a_stock_that_the_user_works_on_gained_nothing(folder):
    folder.write("stocks/langostino_uan/stock.toml", "report.institution = 'IFOP'")
    said = folder.ingest("official.csv", OFFICIAL)
    assert "None of these landings count for langostino_uan" in said
    assert "landings.allocation" in said
    assert "langostino_uas" not in said


def test_an_ingest_says_which_years_the_editions_own_series_hides_and_the_remedy_works(folder):
    rows = [f"{year},X,Artesanal,Sardina austral,30" for year in (1990, 2013, 2014, 2025)]
    said = folder.ingest("a.csv", "\n".join(["year,region,fleet,species,tonnes", *rows]))
    following = ("--stock", "sardina_austral", "--year", "2026")
    assert f"To assess with those of 2025: assess new {' '.join(following)}" in said  # 2025's were only assumed
    assert "Those of 2013 to 2014 will not be fitted" in said
    assert "Those of 1990 will not be fitted" in said
    assert f"  assess ingest FILE {' '.join(following)}" in said
    folder.run("new", *following)
    assert [year for year, tonnes in landed(folder, *following).items() if tonnes == 30] == [2025]
    folder.ingest("totals.csv", "year,tonnes\n2013,30\n2014,30", *following)
    assert [year for year, tonnes in landed(folder, *following).items() if tonnes == 30] == [2013, 2014, 2025]


def test_landings_of_the_year_advised_lead_to_the_next_edition(folder):
    folder.run("new", "--stock", "jurel", "--year", 2030, "--name", "Jurel")
    assert "with them: assess report --stock jurel --year 2030" in folder.ingest("a.csv", JUREL.format(2029))
    assert "with them: assess new --stock jurel --year 2031" in folder.ingest("b.csv", JUREL.format(2030))


def test_landings_of_no_stock_say_why_or_how_to_start_one(folder):
    assert "assess new --stock KEY --year YEAR --name NAME" in folder.ingest("a.csv", JUREL.format(2030))
    said = folder.ingest("b.csv", "year,region,fleet,species,tonnes\n2030,XI,Artesanal,Sardina austral,7")
    assert "None of these landings count for sardina_austral. They are from" in said
