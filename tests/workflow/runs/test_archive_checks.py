"""Archives that were damaged, edited, or made to do harm."""

import hashlib
import io
import json
import shutil
import zipfile

import polars as pl
import pytest
from helpers import EXAMPLE, Folder
from PIL import Image

from assess.warehouse import archives


def edited(folder, change, is_sealed=False):
    """`change` takes the index's content and the other files."""
    with zipfile.ZipFile(folder.path / "ok.zip") as source:
        members = {name: source.read(name) for name in source.namelist() if is_sealed or name != "index.sha256"}
    index = json.loads(members["index.json"])
    change(index["content"], members)
    with zipfile.ZipFile(path := folder.path / "edited.zip", "w", zipfile.ZIP_DEFLATED) as target:
        for name, content in (members | {"index.json": json.dumps(index)}).items():
            target.writestr(name, content)
    return path


def member(members, name, content):
    members[name] = content
    return {"$file": name, "sha256": hashlib.sha256(content).hexdigest()}


def with_manifest(changed):
    def change(content, members):
        manifest = changed(json.loads(members["manifest.json"]))
        content["manifest.json"] = member(members, "manifest.json", json.dumps(manifest).encode())

    return change


@pytest.mark.parametrize("name", ["../../mine/datos", "{folder}/mine/datos", "..\\..\\mine\\datos", "C:datos", ""])
@pytest.mark.parametrize("place", ["tables", "bridge"])
def test_a_table_can_name_no_path(example, name, place):
    def change(content, members):
        tables = content["tables"] if place == "tables" else content["report"]["words"]["bridge"]
        tables[name.format(folder=example.path)] = content["tables"]["cba"]

    example.write("mine/datos.csv", "mine")
    message = example.refusal("reproduce", edited(example, change), "--out", example.path / "rev", "--format", "html")
    assert "cannot be one of its tables" in message


@pytest.mark.parametrize("key", ["stock", "year", "run_id", "form"])
def test_nor_can_its_manifest(example, key):
    path = edited(example, with_manifest(lambda manifest: manifest | {key: "../mine"}))
    assert "is no archive" in example.refusal("export", path)


@pytest.mark.parametrize(
    "change",
    [
        with_manifest(lambda manifest: {}),
        with_manifest(lambda manifest: []),
        with_manifest(lambda manifest: manifest | {"versions": 1}),
        lambda content, members: content["inputs"].pop("data"),
        lambda content, members: content["inputs"]["data"].update(landings=1),
        lambda content, members: content.update(report=[1]),
    ],
)
def test_an_archive_of_another_shape_is_refused(example, change):
    assert "edited.zip" in example.refusal("reproduce", edited(example, change))


@pytest.mark.parametrize(("offset", "value"), [(8, 1), (10, 9)], ids=["encrypted", "Deflate64"])
def test_one_zipped_in_another_way_is_refused(example, offset, value):
    content = bytearray((path := example.path / "ok.zip").read_bytes())
    start = 0
    while (start := content.find(b"PK\x01\x02", start + 1)) > 0:
        content[start + offset] = value
    path.write_bytes(content)
    assert "with a password, or by another method" in example.refusal("reproduce", path)


def test_a_file_counts_each_time_that_it_is_named(example, monkeypatch):
    def change(content, members):
        zeros = member(members, "zeros", bytes(10**6))
        content["inputs"]["admb_results"] = {str(number): zeros for number in range(60)}

    monkeypatch.setattr(archives, "LARGEST_UNPACKED_MB", 50)
    assert "unpacks to more than 50 MB" in example.refusal("reproduce", edited(example, change))


@pytest.mark.parametrize("cell", [pl.repeat(0, 4_000_000), pl.repeat("x" * 10_000, 10_000)], ids=["rows", "text"])
def test_a_small_parquet_file_counts_for_what_it_unpacks_to(example, monkeypatch, cell):
    def change(content, members):
        pl.select(cell).write_parquet(packed := io.BytesIO())
        assert packed.tell() < 100_000
        content["tables"]["large"] = member(members, "large.parquet", packed.getvalue()) | {"columns": None}

    monkeypatch.setattr(archives, "LARGEST_UNPACKED_MB", 50)
    assert "unpacks to more than 50 MB" in example.refusal("reproduce", edited(example, change))


def test_its_images_have_the_limit_of_any_other(example):
    def change(content, members):
        Image.new("1", (13_000, 13_000)).save(saved := io.BytesIO(), "PNG")
        content["report"]["words"]["images"]["mapa.png"] = member(members, "mapa.png", saved.getvalue())

    assert "million pixels" in example.refusal("reproduce", edited(example, change))


def test_and_so_have_its_settings(example):
    path = edited(example, lambda content, members: content["inputs"]["edition"]["fit"].update(starts=10**9))
    assert "fit.starts" in example.refusal("reproduce", path)


def test_changed_words_are_refused_or_said_to_be_unchecked(example):
    def change(content, members):
        content["report"]["words"]["settings"]["remarks"] = ["Otra cosa."]

    assert "index.json has changed" in example.refusal("reproduce", edited(example, change, is_sealed=True))
    assert "no checksum of its settings and texts" in example.run("reproduce", edited(example, change))
    assert "no checksum" not in example.run("reproduce", example.path / "ok.zip")


@pytest.mark.parametrize("size", [0, 3, 35, 5000])
def test_an_archive_that_was_cut_short_can_be_exported_again(example, size):
    whole = (path := example.path / "ok.zip").read_bytes()
    path.write_bytes(whole[:size])
    assert "Export it again" in example.refusal("reproduce", path)
    example.run("export", example.output(EXAMPLE), "--out", path)
    assert path.read_bytes() == whole


def test_an_unzipped_archive_is_named_as_one_and_opens_when_its_folder_is_zipped(example, tmp_path):
    shutil.unpack_archive(example.path / "ok.zip", unzipped := tmp_path / "review/run")
    reviewer = Folder(unzipped.parent)
    assert "is an unzipped archive. Give the zip" in reviewer.refusal("reproduce", unzipped)
    assert "which this warehouse lacks" in reviewer.refusal("reproduce", example.output(EXAMPLE))
    again = shutil.make_archive(tmp_path / "again", "zip", unzipped.parent, "run")
    said = reviewer.run("reproduce", again)
    assert ("agrees" in said, "no checksum" in said) == (True, False)
    assert "is no archive" in example.refusal("export", example.output(EXAMPLE), "--out", again)
