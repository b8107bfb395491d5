"""Nested values, tables and files as one zip that other programs can read. The same content gives the same bytes."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

import polars as pl

from assess.errors import Refusal

FORMAT = 1
_INDEX = "index.json"
_LARGEST_CSV_ROWS = 20_000
_LARGEST_BYTES = 2 * 10**9
_CSV_TYPES = {str(dtype): dtype for dtype in (pl.String, pl.Boolean, pl.Int32, pl.Int64, pl.UInt32, pl.Float64)}
_MEMBER = "$file"


def pack(content: Mapping[str, Any]) -> bytes:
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
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_STORED if name.endswith(".parquet") else zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unpack(packed: bytes, name: str) -> dict[str, Any]:
    """In memory: nothing is written anywhere."""
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_BYTES:
                raise Refusal(f"{name} unpacks to more than 2 GB, which no run does.")
            index = json.loads(archive.read(_INDEX))
            if index["format"] > FORMAT:
                raise Refusal(f"{name} has format {index['format']}, and this assess knows {FORMAT}. Upgrade assess.")
            return dict(_restored(index["content"], archive, name))
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise Refusal(f"{name} is damaged, or is no archive of `assess export` ({error}). Export it again.") from error


def _restored(value: Any, archive: zipfile.ZipFile, name: str) -> Any:
    if not isinstance(value, dict):
        return value
    if _MEMBER not in value:
        return {key: _restored(inner, archive, name) for key, inner in value.items()}
    data = archive.read(value[_MEMBER])
    if hashlib.sha256(data).hexdigest() != value["sha256"]:
        raise Refusal(f"{name}: {value[_MEMBER]} has changed since it was exported. Export the run again.")
    if "columns" not in value:
        return data
    if value["columns"] is None:
        return pl.read_parquet(data)
    schema = {column: _CSV_TYPES[dtype] for column, dtype in value["columns"].items()}
    return pl.read_csv(data, schema=schema) if schema else pl.DataFrame()


def _safe(key: str) -> str:
    return re.sub(r"[^\w.-]|^\.", "_", key)
