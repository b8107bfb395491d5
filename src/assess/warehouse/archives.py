"""Nested values, tables and files as one zip that other programs can read. The same content gives the same bytes."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from assess.errors import Refusal

FORMAT = 1
_INDEX = "index.json"
_SEAL = "index.sha256"
_FIRST_MEMBER = b"manifest.json"
_LARGEST_CSV_ROWS = 20_000
LARGEST_UNPACKED_MB = 1000
_MOST_MEMBERS = 10_000
_CELL_BYTES = 16
_JSON_GROWTH = 50  # in memory, at worst
_ENCRYPTED = 0x1
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(KeyError, TypeError, ValueError, AttributeError, pl.exceptions.PolarsError, pl.exceptions.PanicException),
)
_CSV_TYPES = {str(dtype): dtype for dtype in (pl.String, pl.Boolean, pl.Int32, pl.Int64, pl.UInt32, pl.Float64)}
_MEMBER = "$file"


def pack(content: Mapping[str, Any], seal: bool = False) -> bytes:
    members: dict[str, bytes] = {}

    def member(path: str, data: bytes) -> dict[str, Any]:
        path = path.removeprefix("/") + "_" * (path.removeprefix("/") in members)
        members[path] = data
        return {_MEMBER: path, "sha256": hashlib.sha256(data).hexdigest()}

    def described(value: Any, path: str) -> Any:
        if isinstance(value, bytes):
            return member(path, value)
        if isinstance(value, pl.DataFrame):
            types = {name: str(dtype) for name, dtype in value.schema.items()}
            if value.height <= _LARGEST_CSV_ROWS and set(types.values()) <= set(_CSV_TYPES) and value.width != 1:
                return member(f"{path}.csv", value.write_csv().encode()) | {"columns": types}
            value.write_parquet(parquet := io.BytesIO())
            return member(f"{path}.parquet", parquet.getvalue()) | {"columns": None}
        if isinstance(value, Mapping):
            return {key: described(inner, f"{path}/{_safe(key)}") for key, inner in value.items()}
        return value

    index = {"format": FORMAT, "content": described(content, "")}
    members[_INDEX] = json.dumps(index, indent=1, ensure_ascii=False).encode()
    if seal:
        members[_SEAL] = hashlib.sha256(members[_INDEX]).hexdigest().encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_STORED if name.endswith(".parquet") else zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unpack(packed: bytes, name: str) -> dict[str, Any]:
    """In memory, and within limits: it may be anybody's file. Nothing is written anywhere."""
    try:
        if packed.count(b"PK\x01\x02") > _MOST_MEMBERS:
            raise Refusal(f"{name} holds more than {_MOST_MEMBERS:,} files, which no run does.")
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            return _Unpacking(archive, name).content()
    except _DAMAGE as error:
        raise Refusal(f"{name} is damaged, or is no archive of `assess export` ({error}). Export it again.") from error


def is_sealed(packed: bytes) -> bool:
    """Whether its index has a checksum. Those of the first release have none."""
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return _root(archive) + _SEAL in archive.namelist()


def is_in_a_folder(packed: bytes) -> bool:
    """Whether someone unzipped it, and zipped the folder."""
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return bool(_root(archive))


def is_unzipped(folder: Path) -> bool:
    return (folder / _INDEX).is_file()


def _root(archive: zipfile.ZipFile) -> str:
    """The one folder that has an index, if the zip has none at its top."""
    roots = [name.removesuffix(_INDEX) for name in archive.namelist() if name.rpartition("/")[2] == _INDEX]
    return roots[0] if len(roots) == 1 else ""


def begins_as_archive(opening: bytes) -> bool:
    """Also one that was cut short, even to nothing."""
    first_name = opening[30 : 30 + len(_FIRST_MEMBER)]
    return (
        b"PK\x03\x04".startswith(opening[:4])
        and _FIRST_MEMBER.startswith(first_name)
        and (len(opening) < 30 + len(_FIRST_MEMBER) or int.from_bytes(opening[26:28], "little") == len(_FIRST_MEMBER))
    )


class _Unpacking:
    """Counts all that is read, however often the index names it."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name, self._spent = archive, name, 0
        self._root = _root(archive)

    def content(self) -> dict[str, Any]:
        text = self._read(_INDEX, _JSON_GROWTH)
        index = json.loads(text)
        if index["format"] > FORMAT:
            raise Refusal(f"{self._name} has format {index['format']}, and this assess knows {FORMAT}. Upgrade assess.")
        if self._root + _SEAL in self._archive.namelist():
            self._check(_INDEX, text, self._read(_SEAL).decode())
        return dict(self._restored(index["content"]))

    def _restored(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        if _MEMBER not in value:
            return {key: self._restored(inner) for key, inner in value.items()}
        data = self._read(value[_MEMBER], _JSON_GROWTH if value[_MEMBER].endswith(".json") else 1)
        self._check(value[_MEMBER], data, value["sha256"])
        if "columns" not in value:
            return data
        if value["columns"] is None:
            return self._parquet(data)
        schema = {column: _CSV_TYPES[dtype] for column, dtype in value["columns"].items()}
        self._spend((data.count(b"\n") + 1) * len(schema) * _CELL_BYTES)
        return pl.read_csv(data, schema=schema) if schema else pl.DataFrame()

    def _parquet(self, data: bytes) -> pl.DataFrame:
        from pyarrow.parquet import read_metadata

        described = read_metadata(io.BytesIO(data))
        for group in map(described.row_group, range(described.num_row_groups)):
            for column in map(group.column, range(group.num_columns)):
                self._spend(column.total_uncompressed_size + max(column.num_values, group.num_rows) * _CELL_BYTES)
        rows = pl.read_parquet(data)
        # One long text may stand in every row.
        for name in rows.select(pl.selectors.by_dtype(pl.String, pl.Categorical)).columns:
            self._spend(int(rows[name].cast(pl.String).str.len_bytes().cast(pl.Int64).sum()))
        return rows

    def _read(self, member: str, growth: int = 1) -> bytes:
        entry = self._archive.getinfo(self._root + member)
        if entry.flag_bits & _ENCRYPTED or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it was zipped again with a password, or by another method")
        self._spend(entry.file_size * growth)
        with self._archive.open(entry) as stream:
            return stream.read(entry.file_size)

    def _spend(self, size: int) -> None:
        self._spent += abs(size)
        if self._spent > LARGEST_UNPACKED_MB * 10**6:
            raise Refusal(f"{self._name} unpacks to more than {LARGEST_UNPACKED_MB:,} MB, which no run does.")

    def _check(self, member: str, data: bytes, sha256: str) -> None:
        if hashlib.sha256(data).hexdigest() != sha256:
            raise Refusal(f"{self._name}: {member} has changed since it was exported. Export the run again.")


def _safe(key: str) -> str:
    return re.sub(r"[^\w.-]|^\.", "_", key)
