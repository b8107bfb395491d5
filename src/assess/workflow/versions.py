"""The versions of what computed a run."""

import platform
from importlib.metadata import version

from assess import __version__


def versions(*fitters: str) -> dict[str, str]:
    packages = {package: version(package) for package in (*fitters, "numpy", "scipy", "polars", "duckdb")}
    return {"assess": __version__, "python": platform.python_version()} | packages
