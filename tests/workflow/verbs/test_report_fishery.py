"""«La pesquería» reads the warehouse, leaves the run alone, and travels with its report."""

import zipfile

import polars as pl
import pytest
from helpers import CABALLA, EXAMPLE, NORTH, SARDINA_2025, SARDINA_2025_INITIAL, SOUTH, Folder

LANDINGS = """year,month,region,port,species,fleet,tonnes
2023,1,Los Lagos,Calbuco,Sardina austral,Artesanal,1000
2023,12,Los Lagos,<b>$Castro$</b>,Sardina austral,Industrial,3000
2023,6,Aysén,Cisnes,Sardina austral,Artesanal,500
2025,1,Los Lagos,Calbuco,Sardina austral,Artesanal,70
2025,2,Los Lagos,Calbuco,Sardina austral,Artesanal,30
"""
LENGTHS = """year,month,species,length_mm,frequency
2019,3,Sardina austral,100,30
2019,3,Sardina austral,135,70
2019,4,Sardina austral,130,10
2019,4,Sardina austral,150,10
"""
SURVEY = """year,species,source,zone,length_mm,frequency,unit
2021,Sardina austral,survey,Norte,100,250,t
2021,Sardina austral,survey,Sur,150,750,t
"""
LOGBOOKS = "vessel_code,landed_at,species,region,latitude_ddmmss,longitude_ddmmss,catch_kg\n" + "".join(
    f"77700{vessel},2020-03-1{vessel} 10:00:00,Sardina austral,Los Lagos,{latitude},730123,{kg}\n"
    for vessel, latitude, kg in [(1, 420036, 4000), (2, 420200, 6000), (3, 420400, 0), (4, 432100, 2000)]
)


def test_the_official_landings_reach_a_pinned_edition_and_leave_its_run_alone(folder, reference, no_figures):
    folder.write_up(*SARDINA_2025)
    before = folder.manifest(SARDINA_2025)["run_id"]
    assert "La pesquería se regula" in folder.text(SARDINA_2025)
    assert not folder.page(SARDINA_2025).xpath("//*[@id='fishery']")
    folder.run("ingest", reference / "landings/BD_desembarque.csv")
    folder.write_up(*SARDINA_2025)
    rows = folder.table(SARDINA_2025, "fishery_landings")
    assert rows.columns == ["year", "month", "region", "port", "fleet", "tonnes"]
    assert rows.filter(year=2018)["tonnes"].sum() == 8357
    assert folder.manifest(SARDINA_2025)["run_id"] == before
    assert "En 2024 se desembarcaron 3.040 t" in folder.text(SARDINA_2025)


def test_every_part_is_told_and_reproduced_from_an_archive_that_names_no_vessel(folder):
    for name, text in {"landings": LANDINGS, "lengths": LENGTHS, "survey": SURVEY, "logbooks": LOGBOOKS}.items():
        folder.ingest(f"{name}.csv", text, "--decimal", "point")
    formats = ("--format", "html", "--format", "docx", "--format", "xlsx")
    folder.run("report", *SARDINA_2025, *formats)
    text = folder.text(SARDINA_2025)
    for said in (
        "En 2023 se desembarcaron 4.000 t. Los de 2025 están incompletos.",
        "<b>$Castro$</b> recibió el 75 %",
        "pueden ser más completos que los que tuvo la evaluación",
        "4 viajes de 4 naves, con 12,0 t; uno figura sin captura",
        "reúnen el 75 % de los viajes",
        "el 40 % de los ejemplares midió menos de 13,5 cm",
        "que suma 1.000 t",
        "(13,5 cm) está el 25 % de la biomasa",
        "no indican su región",
    ):
        assert said in text
    archive, elsewhere = folder.path / "run.zip", Folder(folder.path.with_name("empty"))
    folder.run("export", folder.output(SARDINA_2025), "--out", archive)
    with zipfile.ZipFile(archive) as packed:
        content = b"".join(map(packed.read, packed.namelist())).decode()
    assert [one for one in ("777001", "777004", "420036", "-42.01", "-43.35") if one in content + text] == []
    elsewhere.run("reproduce", archive, "--out", elsewhere.path / "out", *formats)
    for name in ("informe.html", "informe.docx", "informe.xlsx", "tables/fishery_landings.csv"):
        assert (elsewhere.path / "out" / name).read_bytes() == (folder.output(SARDINA_2025) / name).read_bytes()


def test_nothing_is_later_than_the_edition_or_than_as_of(folder, no_figures):
    folder.ingest("landings.csv", LANDINGS)
    load = folder.query("SELECT max(load_id) FROM loads").item()
    folder.ingest("lengths.csv", LENGTHS)
    folder.write_up(*SARDINA_2025_INITIAL, "--as-of", load, "--out", folder.path / "out")
    assert set(pl.read_csv(folder.path / "out/tables/fishery_landings.csv")["year"]) == {2023}
    assert not (folder.path / "out/tables/fishery_lengths.csv").exists()


def test_landings_within_the_carry_over_did_not_exceed_the_quota(folder, no_figures):
    """IFOP (2025): 2,234 t of 2022's 10,224 t were carry-over, under a quota of 9,271 t."""
    folder.write_up(*SARDINA_2025)
    assert "superó ese límite en 2014 y 2019." in folder.text(SARDINA_2025)
    assert "9.271 2.234* 10.224 89 %" in folder.text(SARDINA_2025)
    folder.ingest(
        "r.csv", "year,species,region,carry_over_t\n2022,Sardina austral,X,3509\n2022,Sardina austral,XI,900\n"
    )
    folder.write_up(*SARDINA_2025)
    assert "9.271 3.509 10.224 80 %" in folder.text(SARDINA_2025)


def test_a_carry_over_into_the_year_advised_is_said_to_be_later(example):
    example.ingest("r.csv", "year,carry_over_t\n2024,150\n2025,160\n", *EXAMPLE[:2])
    example.write_up(*EXAMPLE, "--no-diagnostics")
    assert "El remanente de 2024, 150 t, es posterior a los datos" in example.text(EXAMPLE)
    assert example.table(EXAMPLE, "fishery_quotas")["year"].to_list() == [2024]


def test_a_joint_report_has_each_units_own_landings_and_guesses_none(folder, no_figures):
    folder.ingest("all.csv", "year,region,species,tonnes\n2016,Coquimbo,Langostino amarillo,900\n")
    folder.ingest("north.csv", "year,tonnes\n2016,400\n2018,1\n", *NORTH[:2])
    folder.write_up(*NORTH, *SOUTH[:2], "--out", folder.path / "out")
    rows = pl.read_csv(folder.path / "out/tables/fishery_landings.csv")
    assert rows.select("stock", "year", "tonnes").rows() == [("langostino_uan", 2016, 400)]
    assert (folder.path / "out/informe.html").read_text(encoding="utf-8").count("de 2016 no se muestran") == 1


def test_the_production_form_has_it_too(folder):
    folder.write("stocks/caballa_sur/stock.toml", "report.latitudes = [-39, -45]\n")
    folder.ingest("c.csv", "year,port,tonnes\n2008,Mar del Plata,300\n2008,Quequén,100\n", *CABALLA[:2])
    folder.write_up(*CABALLA, "--no-diagnostics")
    assert "En 2008, Mar del Plata recibió el 75 %" in folder.text(CABALLA)
    assert "las latitudes que abarca la unidad" in folder.text(CABALLA)


@pytest.mark.parametrize("command", [("new",), ("report", "--format", "html")])
def test_lengths_that_an_edition_lacks_are_pointed_out_until_it_has_them(folder, no_figures, command):
    folder.ingest("lengths.csv", LENGTHS)
    assert "Fleet lengths of 2019 are loaded, but not for this edition" in folder.call(*command, *SARDINA_2025).output
    folder.ingest("lengths.csv", LENGTHS, *SARDINA_2025)
    said = folder.call(*command, *SARDINA_2025).output
    assert "are loaded, but" not in said
    assert "2005 to 2018, 2020 to 2024" in said
