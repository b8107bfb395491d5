"""The versions of what computed a run."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from assess import __version__

FITTERS = ("casadi", "glum", "statsmodels", "gstools", "shapely")


def versions(*fitters: str) -> dict[str, str]:
    packages = {package: version(package) for package in (*fitters, "numpy", "scipy", "polars", "duckdb")}
    return {"assess": __version__, "python": platform.python_version()} | packages


@cache
def code_version() -> str:
    """A hash of the source that results depend on. A version number would miss every change between releases."""
    package = Path(__file__).parents[2]
    folders = (package / part for part in ("assessment", "workflow"))
    sources = [package / "milestone.py", *(path for folder in folders for path in folder.rglob("*.py"))]
    # The same on every system, whatever line ends Git gave the checkout.
    texts = (path.read_text(encoding="utf-8") for path in sorted(sources, key=Path.as_posix))
    return hashlib.sha256("".join(texts).encode()).hexdigest()
