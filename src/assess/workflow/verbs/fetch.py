"""Downloading an edition's public inputs. Nothing else in assess uses the network."""

from http.client import HTTPException
from pathlib import PurePosixPath
from urllib.parse import quote, urlsplit
from urllib.request import urlopen

from assess.errors import Refusal
from assess.source_file import SourceFile
from assess.workflow.catalogue.stock import PinnedFile
from assess.workflow.verbs.ingest import Ingested, Request, ingest_files
from assess.workflow.workspace import Workspace

DEFAULT_SOURCE = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 30
# Far above any input. A larger answer is cut here, and then fails its hash.
_LARGEST_FILE_BYTES = 50_000_000


def fetch(workspace: Workspace, stock_key: str, year: int, mirror: str | None = None) -> Ingested:
    stock = workspace.catalogue.stock(stock_key)
    pins = stock.pinned_files(year)
    if not pins:
        years = ", ".join(sorted({str(pin.year) for pin in stock.pinned_files()})) or "no year"
        raise Refusal(
            f"No public inputs are known for {stock_key} {year}; there are for {years}. "
            f"Load your own with: {stock.command_for_inputs(year)}"
        )
    source = DEFAULT_SOURCE if mirror is None else mirror
    return ingest_files(workspace, [_download(pin, source) for pin in pins], Request(stock_key, year))


def address_of(pin: PinnedFile, source: str = DEFAULT_SOURCE) -> str:
    return f"{source.rstrip('/')}/{pin.repository}/{pin.commit}/{quote(pin.path)}"


def _download(pin: PinnedFile, source: str) -> SourceFile:
    address = address_of(pin, source)
    try:
        if urlsplit(source).scheme not in ("http", "https"):
            raise Refusal(f"--mirror must start with http:// or https://, but is '{source}'.")
        with urlopen(address, timeout=_TIMEOUT_SECONDS) as response:
            file = SourceFile(PurePosixPath(pin.path).name, response.read(_LARGEST_FILE_BYTES))
    except (OSError, HTTPException, ValueError) as error:
        raise Refusal(
            f"Could not download {address}: {error}. Check the connection, try another --mirror, "
            "or get the file yourself and use assess ingest."
        ) from error
    if file.sha256 != pin.sha256:
        raise Refusal(
            f"{address} is not the pinned file: its sha256 is {file.sha256}, not {pin.sha256}. "
            "Nothing was stored. Try again, or use another --mirror."
        )
    return file
