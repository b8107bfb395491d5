import pytest

FIRST = "year,species,tonnes\n2020,Jurel,34\n"
SECOND = "year,species,tonnes\n2020,Jurel,40\n"


@pytest.fixture
def loads(folder):
    folder.ingest("first.csv", FIRST)
    folder.ingest("second.csv", SECOND)
    return folder.query("SELECT load_id FROM loads WHERE origin = 'ingested' ORDER BY 1")["load_id"].to_list()


def tonnes(folder, *flags):
    return folder.query("SELECT tonnes FROM landings WHERE species = 'Jurel'", *flags)["tonnes"].to_list()


def test_a_withdrawn_load_is_kept_and_can_be_restored(folder, loads):
    assert "40 -> 34" in folder.run("history", "--withdraw", loads[1], "--reason", "wrong file")
    assert tonnes(folder) == [34]
    assert "withdrawn: wrong file" in folder.run("history")
    assert folder.query(f"FROM core.landings WHERE load_id = {loads[1]}").height == 1
    assert tonnes(folder, "--as-of", loads[1]) == [40]
    folder.run("history", "--restore", loads[1])
    assert tonnes(folder) == [40]


def test_a_withdrawn_file_can_be_loaded_again(folder, loads):
    folder.run("history", "--withdraw", loads[1])
    folder.ingest("second.csv", SECOND)
    assert tonnes(folder) == [40]


def test_as_of_a_load_or_a_date(folder, loads):
    assert [tonnes(folder, "--as-of", when) for when in (loads[0], "2001-01-01", "2199-01-01")] == [[34], [], [40]]


def test_refusals(folder, loads):
    assert "no load 999" in folder.refusal("history", "--withdraw", 999)
    assert "not withdrawn" in folder.refusal("history", "--restore", loads[0])
    assert "no load 999" in folder.refusal("query", "FROM landings", "--as-of", 999)
    assert "2025-03-31" in folder.refusal("query", "FROM landings", "--as-of", "ayer")


def test_a_dry_run_previews_and_touches_nothing(folder, loads):
    path = folder.write("third.csv", SECOND.replace("40", "50"))
    before = folder.contents()
    assert "40 -> 50" in folder.run("ingest", path, "--dry-run")
    assert folder.contents() == before


def test_a_dry_run_creates_no_warehouse_and_no_edition(folder, inputs):
    assert "Would write" in folder.run("ingest", inputs, "--stock", "langostino_uan", "--year", 2031, "--dry-run")
    assert not folder.path.exists()
