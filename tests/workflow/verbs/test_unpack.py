"""An archive becomes an edition that fits as the run did."""

import io
from pathlib import Path

import polars as pl
import pytest
from helpers import CABALLA, EXAMPLE, SARDINA_2014, Folder, replace_in
from PIL import Image
from word_template import template

from assess import api
from assess.warehouse import archives
from assess.workflow.comparison.agreement import agreement

NOT_OF_THE_FIT = ("cautions", "earlier_assessments")
STOCK = "stocks/merluza_ejemplo"


@pytest.fixture
def elsewhere(tmp_path):
    return Folder(tmp_path / "elsewhere")


def outcomes(archive, folder, edition):
    stored, found = api.load_run(archive), api.load_run(folder.output(edition), folder=folder.path)
    names = stored.manifest.get("fit_tables", stored.tables)
    return {
        agreement(name, stored.tables[name], found.tables.get(name)).outcome
        for name in names
        if name not in NOT_OF_THE_FIT
    }


def picture():
    Image.new("RGB", (4, 4)).save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def changed(example, change):
    content = archives.unpack((example.path / "ok.zip").read_bytes(), "")
    change(content)
    (example.path / "changed.zip").write_bytes(archives.pack(content, seal=True))
    return example.path / "changed.zip"


def test_it_fits_and_reports_as_the_run_did_and_takes_changes(example, elsewhere):
    example.write(f"{STOCK}/editions/2024/discussion.md", "Una discusión propia. ![Un mapa](mapas/zona.png)")
    example.write(f"{STOCK}/checklists/2024.toml", '[[recommendations]]\ntext = "Leer otolitos"\nstate = "pending"')
    example.write(f"{STOCK}/mapas/zona.png", "").write_bytes(picture())
    example.write(f"{STOCK}/casa.docx", "").write_bytes(house := template())
    replace_in(example.path / STOCK / "stock.toml", "[report]", '[report]\nword_template = "casa.docx"')
    example.write_up(*EXAMPLE, "--no-diagnostics")
    example.run("export", example.output(EXAMPLE), "--out", archive := example.path / "ok.zip")

    assert "assess fit --stock merluza_ejemplo --year 2024" in elsewhere.run("unpack", archive)
    elsewhere.write_up(*EXAMPLE, "--no-diagnostics")
    assert outcomes(archive, elsewhere, EXAMPLE) == {"identical"}
    assert "Una discusión propia." in elsewhere.text(EXAMPLE)
    assert "Leer otolitos" in elsewhere.text(EXAMPLE)
    assert Image.open(elsewhere.path / STOCK / "mapas/zona.png").size == (4, 4)
    named = api.settings("merluza_ejemplo", 2024, folder=elsewhere.path).filter(setting="report.word_template")
    assert (elsewhere.path / STOCK / named["value"].item().strip('"')).read_bytes() == house

    replace_in(elsewhere.path / STOCK / "editions/2024.toml", "natural_mortality = 0.35", "natural_mortality = 0.3")
    landings = elsewhere.path / STOCK / "data/2024/landings.csv"
    for table in sorted(landings.parent.iterdir()):
        elsewhere.run("ingest", table, *EXAMPLE)
    other = api.fit("merluza_ejemplo", 2024, folder=elsewhere.path)
    assert other.tables["at_age"].select(pl.col("total_mortality") - pl.col("fishing_mortality"))[
        0, 0
    ] == pytest.approx(0.3)
    assert other.tables["series_fits"]["observed"].equals(api.load_run(archive).tables["series_fits"]["observed"])
    assert other.tables["length_fits"]["observed"].equals(api.load_run(archive).tables["length_fits"]["observed"])


def test_a_name_of_what_is_not_unpacked_is_told_at_once_with_its_value(example, elsewhere):
    def with_a_bridge(content):
        words = content["report"]["words"]
        words["bridge"] = {"bridge": pl.DataFrame({"step": [1, 2], "cba_t": [1234.0, 5678.0]})}
        words["discussion_markdown"] = "{{ cba }}\nFue de {{ bridge[step=2].cba_t }} ({{ section-bridge }})."

    said = [line for line in elsewhere.run("unpack", changed(example, with_a_bridge)).splitlines() if "{{" in line]
    assert ["discussion.md, line 2" in line for line in said] == [True, True]
    assert said[0].replace("\xa0", " ").endswith("type its value instead: 5.678 t")
    assert said[1].endswith("remove it.")


def test_the_last_releases_archive(folder):
    archive = Path(__file__).with_name("stored") / "format_1.zip"
    said = folder.run("unpack", archive)
    edition = said.rpartition("assess fit ")[2].split()
    folder.run("fit", *edition)
    assert "this folder's earlier assessments" in said
    assert outcomes(archive, folder, edition) <= {"identical", "agrees"}


def test_an_edition_is_never_replaced_and_the_remedy_works(example):
    assert "--stock merluza_ejemplo_copia" in example.refusal("unpack", example.path / "ok.zip")
    example.run("unpack", example.output(EXAMPLE), "--stock", "merluza_ejemplo_copia")
    example.run("fit", *(copy := ("--stock", "merluza_ejemplo_copia", "--year", 2024)))
    assert outcomes(example.path / "ok.zip", example, copy) == {"identical"}
    assert "is Caballa" in example.refusal("unpack", example.path / "ok.zip", "--stock", "caballa_sur")
    assert "cannot name a stock" in example.refusal("unpack", example.path / "ok.zip", "--stock", "../fuera")


def test_a_bundled_key_takes_the_runs_changes_over_its_own(folder, elsewhere):
    folder.write("stocks/sardina_austral/editions/2014.toml", "fit.starts = 2\nadvice.legal_range_floor = 'none'")
    folder.ingest("captura.csv", "año,toneladas\n2010,21000\n", *SARDINA_2014)
    folder.run("fit", *SARDINA_2014)
    folder.run("export", folder.output(SARDINA_2014), "--out", archive := folder.path / "run.zip")
    elsewhere.run("unpack", archive)
    elsewhere.run("fit", *SARDINA_2014)
    assert outcomes(archive, elsewhere, SARDINA_2014) == {"identical"}
    assert [path.name for path in (elsewhere.path / "stocks").rglob("*.csv")] == ["landings.csv"]
    (folder.path / "stocks/sardina_austral/editions/2014.toml").unlink()
    assert "You have loaded data" in folder.refusal("unpack", archive)


def test_a_production_model(folder, elsewhere):
    folder.run("fit", *CABALLA)
    folder.run("export", folder.output(CABALLA), "--out", archive := folder.path / "run.zip")
    elsewhere.run("unpack", archive, "--stock", "otra")
    elsewhere.run("fit", *(copy := ("--stock", "otra", "--year", 2010)))
    assert outcomes(archive, elsewhere, copy) == {"identical"}


def test_names_in_an_archive_lead_nowhere_else(example, elsewhere, tmp_path):
    def with_paths(content):
        words = content["report"]["words"]
        words["sections"] = {"../../../../fuera": "texto"}
        words["images"] = dict.fromkeys(("../../../fuera.png", str(tmp_path / "fuera.png"), "stock.toml"), picture())

    said = elsewhere.run("unpack", changed(example, with_paths))
    assert said.count("is left out") == 4
    assert list(tmp_path.rglob("fuera*")) == []
    assert "Merluza" in (elsewhere.path / STOCK / "stock.toml").read_text("utf-8")


@pytest.mark.parametrize(
    "damage",
    [
        lambda inputs: inputs["data"].update(landings=inputs["data"]["landings"].drop("year")),
        lambda inputs: inputs["data"].update(biology="texto"),
        lambda inputs: inputs["edition"]["model"].update(ages="muchas"),
        lambda inputs: inputs.update(year=12),
    ],
)
def test_a_damaged_archive_leaves_nothing(example, elsewhere, damage):
    archive = changed(example, lambda content: damage(content["inputs"]))
    result = elsewhere.call("unpack", archive)
    assert result.exit_code == 1
    assert not (elsewhere.path / "stocks").exists()
    assert elsewhere.query("FROM loads WHERE origin = 'ingested'").is_empty()
