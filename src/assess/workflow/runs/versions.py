"""The versions of what computed a run."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from assess import __version__


def versions(*fitters: str) -> dict[str, str]:
    packages = {package: version(package) for package in (*fitters, "numpy", "scipy", "polars", "duckdb")}
    return {"assess": __version__, "python": platform.python_version()} | packages


@cache
def code_version() -> str:
    """A hash of the source that results depend on. A version number would miss every change between releases."""
    package = Path(__file__).parents[2]
    sources = sorted(path for part in ("assessment", "workflow") for path in (package / part).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
