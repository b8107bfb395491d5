"""One species has one name, in any order of loading. Every number is invented."""

import re
import tarfile
from itertools import combinations
from pathlib import Path

import duckdb
import pytest
from helpers import SARDINA_2025_INITIAL, SIMULATED

from assess.species.aliases import Aliases
from assess.species.listed import SPECIES
from assess.species.management_units import split_unit
from assess.species.matching import Matching, Name, listed_species
from assess.workflow.verbs.data.landings import landings as stock_landings
from assess.workflow.workspace import Workspace

TOTALS = "SELECT species, sum(tonnes) FROM landings WHERE stock IS NULL GROUP BY 1 ORDER BY 1"
TOTAL = "SELECT sum(tonnes) FROM landings WHERE stock IS NULL"
AR = ("--set", "country=AR")


def landings(year=2016, **columns):
    def table(tonnes):
        extra = "".join(f",{value}" for value in columns.values())
        rows = [f'{year},"{name}",{amount}{extra}' for name, amount in tonnes.items()]
        return "\n".join([",".join(["year,species,tonnes", *columns]), *rows])

    return table


def are_one(one, other, *more, country="CL"):
    matching = Matching(country, [Name(text) for text in (one, other, *more)], Aliases())
    return matching.of(one) is matching.of(other)


def printed_line(said, verdict):
    return re.search(rf'(AR\.)?{verdict}\."[^"]+" = "[^"]+"', said)[0] + "\n"


@pytest.mark.parametrize(
    "spelling",
    [
        "Pez luna / mola",
        "PEZ LUNA MOLA",
        "Pez luna (mola)",
        "Pez luna, mola",
        "Mola o pez luna",
        "Peces luna o molas",
        "Pez luna",
        "Pez l. o mola",
        "Pez luna o mola (*)",
        "Pez luna o mola2",
        "Pez luna o mola / Ika",
    ],
)
def test_respellings_are_matched_by_rule(spelling):
    assert are_one("Pez luna o mola", spelling)


@pytest.mark.parametrize(
    ("one", "other", "country"),
    [
        ("Otras especies de crustác", "Otras especies de crustáceos", "AR"),
        ("Pez luna grande o mola de", "Pez luna grande o mola de altura", "CL"),
        ("Langosta de J.Fernandez", "Langosta de Juan Fernández", "CL"),
        ("Merluza austral", "Merluccius australis", "CL"),
        ("Reineta (Brama australis)", "Reinetas", "CL"),
        ("Merluza común", "Merluza hubbsi", "AR"),
    ],
)
def test_cut_abbreviated_and_listed_names(one, other, country):
    assert are_one(one, other, country=country)


@pytest.mark.parametrize(
    "names",
    [
        ["Merluza", "Merluza común", "Merluza del sur", "Merluza de cola", "Merluza c.", "Merluza hubbsi"],
        ["Sardina", "Sardina española", "Sardina común", "Sardina austral", "Sardina común / anchoveta"],
        ["Congrio dorado", "Congrio colorado", "Congrio negro", "Congrio", "C. negro"],
        ["Jurel", "Jurel fino", "Jurel (norte)", "Jurel de Juan Fernández"],
        ["Palometa", "Vidriola o palometa"],
        ["Huiro", "Huiro negro o chascón", "Huiro palo"],
        ["Pejerrata o granadero", "Pejerrata o granadero escamoso"],
    ],
)
def test_species_that_differ_stay_apart(names):
    assert not [pair for pair in combinations(names, 2) if are_one(*pair)]


def test_a_short_name_is_not_matched_against_the_evidence():
    assert not are_one("Tollo", "Tollo o gata", "Tollo o pintarroja")
    for evidence in ({"code": (1, 2)}, {"lists": (frozenset([7]), frozenset([7]))}):
        [(field, values)] = evidence.items()
        names = [Name(text, **{field: one}) for text, one in zip(("Tollo", "Tollo o gata"), values, strict=True)]
        matching = Matching("CL", names, Aliases())
        assert matching.of("Tollo") is not matching.of("Tollo o gata")


def test_each_listed_name_is_of_its_own_entry():
    for country, entries in SPECIES.items():
        matching = Matching(country, [], Aliases())
        assert len({matching.of(name) for name in entries}) == len(entries)
        for name, others in entries.items():
            assert {listed_species(one, country) for one in (name, *others)} == {name}


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_two_sources_count_each_species_once(folder, order):
    files = [
        landings()({"JUREL": 500, "MACHUELO O TRITRE": 90, "MERLUZA DEL SUR O AUSTRAL": 300}),
        landings()({"JUREL": 500, "MACHUELO TRITRE": 90, "MERLUZA DEL SUR": 300, "SALMON DEL ATLANTICO": 2100}),
    ]
    said = [folder.ingest(f"{index}.csv", files[index]) for index in order]
    assert "'Machuelo tritre' as 'Machuelo o tritre'" in said[1]
    assert folder.query(TOTALS).rows() == [
        ("Jurel", 500),
        ("Machuelo o tritre", 90),
        ("Merluza del sur o austral", 300),
        ("Salmon del atlantico", 2100),
    ]


def test_a_code_joins_names_in_any_order(folder):
    files = [
        landings(species_code=901)({"Pez uno": 10}),
        landings(2017, species_code=901)({"Pez primero": 20}),
        landings(fleet="Artesanal")({"Pez primero": 4}) + "\n2016,Pez primero,6,Industrial",
    ]
    for number, order in enumerate([(0, 1, 2), (2, 1, 0), (1, 2, 0)]):
        own = type(folder)(folder.path / str(number))
        for index in order:
            own.ingest(f"{index}.csv", files[index])
        sql = "SELECT species, species_code, sum(tonnes) FROM landings GROUP BY ALL"
        assert own.query(sql).rows() == [("Pez primero", 901, 30)]


def test_countries_stay_apart(folder):
    folder.ingest("cl.csv", landings()({"Merluza del sur": 300}))
    assert "two species" not in folder.ingest("ar.csv", landings()({"Merluza austral": 7}), *AR)
    assert folder.query(TOTALS).rows() == [("Merluza austral", 7), ("Merluza del sur", 300)]


@pytest.mark.parametrize("flags", [(), AR])
def test_the_printed_line_settles_stored_loads(folder, flags):
    folder.ingest("a.csv", landings()({"Pez chancho": 40, "Pez chancho rojo": 5}), *flags)
    said = folder.ingest("b.csv", landings()({"Pez chanco": 41}), *flags)
    assert said.count("two species") == 1
    assert folder.query(TOTAL).item() == 86
    second = folder.query("SELECT max(load_id) FROM loads").item()

    folder.write("species.toml", printed_line(said, "same"))
    assert "'Pez chanco' as 'Pez chancho'" in folder.call("history").stderr
    assert folder.query(TOTALS).rows() == [("Pez chancho", 41), ("Pez chancho rojo", 5)]
    assert folder.query(TOTAL, "--as-of", second).item() == 86
    assert "41 -> 43" in folder.ingest("c.csv", landings()({"Pez chanco": 43}), *flags, "--dry-run")

    folder.write("species.toml", printed_line(said, "different"))
    assert folder.query(TOTAL).item() == 86
    assert "two species" not in folder.ingest("c.csv", landings(2017)({"Pez chanco": 1}), *flags)


@pytest.mark.parametrize(("verdict", "total"), [("same", 8), ("different", 108)])
def test_a_misspelling_is_settled_either_way(folder, verdict, total):
    folder.ingest("a.csv", landings()({"Sardina austral": 100}))
    path = folder.write("b.csv", landings()({"Sardina austrl": 8}))
    folder.write("species.toml", printed_line(folder.refusal("ingest", path), verdict))
    folder.run("ingest", path)
    assert folder.query(TOTAL).item() == total


def test_the_user_can_part_what_a_rule_joins(folder):
    folder.ingest("a.csv", landings()({"Tollo o gata": 10, "Merluza del sur": 100}))
    folder.ingest("b.csv", landings()({"Tollo": 1, "Merluza austral": 200}))
    assert folder.query(TOTAL).item() == 201
    folder.write("species.toml", '[different]\nTollo = "Tollo o gata"\n"Merluza austral" = ["Merluza del sur"]')
    assert folder.query(TOTAL).item() == 311


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('same."A" = B', "is not valid TOML"),
        ('"Pez uno" = "Pez dos"', "'Pez uno' is not understood"),
        ('PE.same."Pez uno" = "Pez dos"', "'PE' is not understood"),
        ('same."Pez uno" = 3', "must pair two names"),
        ('same."Pez uno" = "--"', "must pair two names"),
        ('same."Merluza común" = "Merluzas del sur"', "would join two species"),
        ('same."Pez" = ["Congrio negro", "Congrio dorado"]', "would join two species"),
        ('same."Pez uno" = "Pez dos"\ndifferent."Pez dos" = "Pez uno"', "cannot be different"),
        ('AR.same."Macarela S39" = "Caballa"', "Name only its species, 'Macarela'"),
    ],
)
def test_errors_in_the_file(folder, text, message):
    folder.write("species.toml", text)
    said = folder.refusal("ingest", folder.write("a.csv", landings()({"Jurel": 1})))
    assert "species.toml" in said
    assert message in said


def tonnes_of(folder, stock):
    return dict(stock_landings(Workspace(folder.path), stock).select("year", "tonnes").rows())


@pytest.mark.parametrize("name", ["Merluccius australis", "Maltona"])
@pytest.mark.parametrize("flags", [(), ("--stock", "sur")])
def test_a_stock_takes_any_spelling(folder, name, flags):
    folder.write("species.toml", 'same."Maltona" = "Merluza del sur"')
    folder.write("stocks/sur/stock.toml", f'[stock]\nname = "{name}"')
    folder.ingest("a.csv", landings()({"Merluza del sur o austral": 300, "Merluza de cola": 9}), *flags)
    folder.ingest("b.csv", landings(2017)({"MERLUZA DEL SUR": 200, "Merluza común": 9}), *flags)
    assert tonnes_of(folder, "sur") == {2016: 300, 2017: 200}


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Caballa al sur del 39", ("Caballa", "S39")),
        ("Caballa al Sur de 39° S", ("Caballa", "S39")),
        ("Caballa (sur 39ºS)", ("Caballa", "S39")),
        ("Caballa al sur del paralelo 39°00' LS", ("Caballa", "S39")),
        ("Caballa al norte del 39o s", ("Caballa", "N39")),
        ("Caballa S 39", ("Caballa", "S39")),
        ("Merluza hubbsi S41", ("Merluza hubbsi", "S41")),
        ("Merluza hubbsi N41 CTMFM", ("Merluza hubbsi", "N41 ZCP")),
        ("Merluza hubbsi GSM", ("Merluza hubbsi", "GSM")),
        ("Anchoíta al norte del 41", ("Anchoíta", "N41")),
        ("Anchoita patagonica", ("Anchoíta", "S41")),
        ("Calamar patagónico", ("Calamar patagónico", None)),
        ("Merluza del sur", ("Merluza del sur", None)),
    ],
)
def test_management_units(name, parts):
    assert split_unit(name, "AR") == parts


BY_UNIT = landings(2022)({"Caballa al sur del 39º S": 1200, "Caballa al norte del 39": 300})


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("by_unit", [BY_UNIT, BY_UNIT.rpartition("\n")[0]], ids=["both", "south"])
@pytest.mark.parametrize("ports", [False, True])
def test_units_and_their_species_never_add_up(folder, order, by_unit, ports):
    by_port = landings(2022, port="Uno")({"Caballa": 1000}) + "\n2022,Caballa,500,Dos"
    for index, text in enumerate([by_unit, by_port if ports else landings(2022)({"Caballa": 1500})][::order]):
        folder.ingest(f"{index}.csv", text, *AR)
    assert folder.query(TOTALS).rows() == [("Caballa", 1500)]
    assert tonnes_of(folder, "caballa_sur") == {2022: 1200}


def test_each_unit_is_revised_by_itself(folder):
    folder.ingest("north.csv", landings(2022)({"Caballa N39": 300}), *AR)
    assert tonnes_of(folder, "caballa_sur") == {}
    folder.ingest("south.csv", landings(2022)({"Caballa al sur del 39": 1200}), *AR)
    folder.ingest("revised.csv", landings(2022)({"Caballa S 39°": 1250}), *AR)
    assert folder.query(TOTALS).rows() == [("Caballa", 1550)]
    assert tonnes_of(folder, "caballa_sur") == {2022: 1250}
    for key, name, tonnes in (("norte", "Caballa al norte del 39", 300), ("toda", "Caballa", 1550)):
        folder.write(f"stocks/{key}/stock.toml", f'[stock]\nname = "{name}"\ncountry = "AR"')
        assert tonnes_of(folder, key) == {2022: tonnes}


def test_a_table_by_unit_loaded_for_the_stock(folder):
    folder.ingest("units.csv", BY_UNIT + "\n2022,Caballa,1500", "--stock", "caballa_sur")
    assert tonnes_of(folder, "caballa_sur") == {2022: 1200}


def old_warehouse(folder, *statements):
    """The last release's, with loads as that release stored them."""
    with tarfile.open(Path(__file__).parents[1] / "releases/c0fbfe0/working_folder.tar.xz") as archive:
        path = folder.write("assess.duckdb", "")
        path.write_bytes(archive.extractfile("assess.duckdb").read())
    with duckdb.connect(path) as connection:
        for statement in statements:
            connection.execute(statement)


def old_load(load_id, dataset, scope, rows, owner="NULL, NULL", milestone="NULL"):
    return f"""
        INSERT INTO loads VALUES ({load_id}, now(), 'table', 'ingested', {owner}, 'x', NULL, '{{}}', {milestone});
        INSERT INTO load_files VALUES ({load_id}, 'old.csv', 'x');
        INSERT INTO load_datasets VALUES ({load_id}, '{dataset}', 1);
        INSERT INTO core.{dataset} BY NAME SELECT {load_id} AS load_id, 'CL' AS country, {rows};
        INSERT INTO core.claims VALUES ({load_id}, '{dataset}', 2016, '{scope}', json_keys('{scope}'));
        INSERT INTO changes SELECT max(change_id) + 1, now(), 'load', {load_id}, NULL FROM changes;
        INSERT INTO core.masks SELECT * REPLACE (change_id + 1 AS change_id) FROM core.masks
            WHERE change_id = (SELECT max(change_id) FROM core.masked_changes);
        INSERT INTO core.masked_changes SELECT max(change_id) FROM changes"""


def old_landings(load_id, name, tonnes):
    key = name.lower().replace(" ", "")
    rows = f"2016 AS year, '{name}' AS species, '{key}' AS species_key, {tonnes} AS tonnes"
    return old_load(load_id, "landings", f'{{"country": "CL", "species_key": "{key}"}}', rows)


def test_old_loads_keep_their_rows_and_no_longer_add_up(folder):
    old_warehouse(folder, old_landings(90, "Merluza del sur", 300), old_landings(91, "Merluza del sur o austral", 310))
    assert folder.query(TOTALS).rows() == [("Merluza del sur o austral", 310)]
    folder.ingest("new.csv", landings()({"Merluza austral": 320}))
    assert folder.query(TOTAL).item() == 320
    assert folder.query(TOTALS, "--as-of", 91).rows() == [("Merluza del sur", 300), ("Merluza del sur o austral", 310)]


@pytest.mark.parametrize("withdraws_first", [True, False])
def test_a_misread_file_is_loaded_again(folder, withdraws_first):
    old_warehouse(folder, old_landings(90, "Jurel", 7))
    steps = [
        lambda: folder.run("history", "--withdraw", 90),
        lambda: folder.ingest("old.csv", landings()({"Jurel": 7}), *AR),
    ]
    for step in steps[:: 1 if withdraws_first else -1]:
        step()
    assert folder.query("SELECT country, tonnes FROM landings WHERE stock IS NULL").rows() == [("AR", 7)]
    assert folder.query("SELECT country FROM landings WHERE stock IS NULL", "--as-of", 90).item() == "CL"


def test_model_inputs_that_were_misread_are_no_repeat(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    assert "the same content" in folder.run("ingest", inputs, *SIMULATED)
    sql = "SELECT sum(tonnes) FROM stock_landings WHERE edition = 2031"
    right = folder.query(sql).item()
    with duckdb.connect(folder.path / "assess.duckdb") as connection:
        connection.execute(
            "UPDATE core.landings SET tonnes = tonnes * 1000 WHERE load_id = (SELECT max(load_id) FROM loads)"
        )
    folder.run("ingest", inputs, *SIMULATED)
    assert folder.query(sql).item() == right


def test_proportions_replace_those_that_an_earlier_release_called_numbers(folder):
    scope = '{"country": "CL", "species_key": "sardinaaustral", "source": "fleet", "sex": "combined", "unit": "number"}'
    rows = (
        "2016 AS year, 'sardinaaustral' AS species_key, 'fleet' AS source, 'combined' AS sex, "
        "unnest([100, 110]) AS length_mm, unnest([0.4, 0.6]) AS frequency"
    )
    old_warehouse(folder, old_load(90, "length_compositions", scope, rows, "'sardina_austral', 2025", "'initial'"))
    text = "year,length_mm,frequency\n2016,100,0.3\n2016,110,0.7"
    folder.ingest("new.csv", text, *SARDINA_2025_INITIAL)
    sql = "SELECT frequency, unit FROM length_compositions WHERE load_id >= 90 ORDER BY length_mm"
    assert folder.query(sql).rows() == [(0.3, "proportion"), (0.7, "proportion")]
