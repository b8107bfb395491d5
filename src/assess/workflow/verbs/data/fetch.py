"""Downloading an edition's public inputs. Nothing else in assess uses the network."""

from collections.abc import Sequence
from dataclasses import dataclass
from http.client import HTTPException, IncompleteRead
from pathlib import PurePosixPath
from socket import gaierror
from ssl import SSLError
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit
from urllib.request import urlopen

from assess.errors import Refusal
from assess.source_file import SourceFile
from assess.workflow.catalogue.stock import PinnedFile
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.verbs.data.ingest import Ingested, Request, ingest_files
from assess.workflow.workspace import Workspace

DEFAULT_SOURCE = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 30
# Far above any input. A larger answer is cut here, and then fails its hash.
_LARGEST_FILE_BYTES = 50_000_000


@dataclass(frozen=True)
class Download:
    stock: str
    year: int
    files: list[PinnedFile]


def fetch(workspace: Workspace, stock_key: str, year: int, mirror: str | None = None) -> Ingested:
    stock = workspace.catalogue.stock(stock_key)
    pins = stock.pinned_files(year)
    if not pins:
        years = ", ".join(sorted({str(pin.year) for pin in stock.pinned_files()})) or "no year"
        raise Refusal(
            f"No public inputs are known for {stock_key} {year}; there are for {years}. "
            f"Load your own with: {stock.command_for_inputs(year)}"
        )
    return fetch_all(workspace, [Download(stock_key, year, pins)], mirror)[0]


def fetch_all(workspace: Workspace, wanted: Sequence[Download], mirror: str | None) -> list[Ingested]:
    """Nothing is stored until every file has come whole."""
    workspace.check_writable()
    source = DEFAULT_SOURCE if mirror is None else _checked_mirror(mirror)
    files = [[_download(pin, source) for pin in one.files] for one in wanted]
    return [ingest_files(workspace, own, Request(one.stock, one.year)) for one, own in zip(wanted, files, strict=True)]


def lacking_downloads(workspace: Workspace, keys: Sequence[str], year: int, milestone: str | None) -> list[Download]:
    """The public inputs of each edition that cannot be fitted without them. They never replace the user's own."""
    wanted = []
    for stock in map(workspace.catalogue.stock, keys):
        if not (pins := stock.pinned_files(year)):
            continue
        editions = stock.edition_files(year)
        if not editions or EditionInputs.read(workspace, stock.key, year, milestone=milestone).missing:
            wanted.append(Download(stock.key, year, pins))
    return wanted


def fetch_lacking(
    workspace: Workspace, keys: Sequence[str], year: int, milestone: str | None, mirror: str | None
) -> list[Ingested]:
    return fetch_all(workspace, lacking_downloads(workspace, keys, year, milestone), mirror)


def address_of(pin: PinnedFile, source: str = DEFAULT_SOURCE) -> str:
    return f"{source.rstrip('/')}/{pin.repository}/{pin.commit}/{quote(pin.path)}"


def _checked_mirror(mirror: str) -> str:
    """With the accents and spaces of its path written as an address has them."""
    if not mirror.lower().startswith(("http://", "https://")):
        raise Refusal(f"--mirror must start with http:// or https://, but is '{mirror}'.")
    try:
        parts = urlsplit(mirror)
        if not parts.hostname or parts.port == 0 or " " in parts.netloc or parts.query or parts.fragment:
            raise ValueError(mirror)
        host = parts.netloc.encode("idna").decode()
        return parts._replace(netloc=host, path=quote(parts.path, safe="/%:@!$&'()*+,;=")).geturl()
    except ValueError as error:
        raise Refusal(f"--mirror is '{mirror}', which is no address. Write it as https://HOST[:PORT]/PATH.") from error


def _cause(error: BaseException | str) -> str:
    match error:
        case HTTPError():
            return f"the server answered {error.code} {error.reason}".strip()
        case URLError():
            return _cause(error.reason)
        case TimeoutError():
            return f"the server was silent for {_TIMEOUT_SECONDS} s"
        case gaierror():
            return "its host was not found"
        case SSLError():
            return f"no secure connection could be made ({getattr(error, 'verify_message', 'is it an https server?')})"
        case IncompleteRead():
            return "the connection was cut before the file's end"
        case OSError():
            return error.strerror or str(error)
        case HTTPException():
            return "the answer was not a web server's"
    return "that address, or one that it leads to, cannot be used"


def _download(pin: PinnedFile, source: str) -> SourceFile:
    address = address_of(pin, source)
    try:
        with urlopen(address, timeout=_TIMEOUT_SECONDS) as response:
            file = SourceFile(PurePosixPath(pin.path).name, response.read(_LARGEST_FILE_BYTES))
            # Asked for so many bytes, it returns fewer without an error.
            if response.length and len(file.content) < _LARGEST_FILE_BYTES:
                whole = len(file.content) + response.length
                raise ConnectionError(f"the connection was cut after {len(file.content):,} of {whole:,} bytes")
    except (OSError, HTTPException, ValueError) as error:
        raise Refusal(
            f"Could not download {address}: {_cause(error)}. Nothing was stored. Check the connection, "
            "try another --mirror, or get the file yourself and use assess ingest."
        ) from error
    if file.sha256 != pin.sha256:
        raise Refusal(
            f"{address} is not the pinned file: its sha256 is {file.sha256}, not {pin.sha256}. "
            "Nothing was stored. Try again, or use another --mirror."
        )
    return file
