"""The bundled table of commercial species and of management units."""

import hashlib
import tomllib
from importlib.resources import files

_TEXT = files(__package__).joinpath("listed.toml").read_text(encoding="utf-8")
_TABLE = tomllib.loads(_TEXT)
VERSION = hashlib.sha256(_TEXT.encode()).hexdigest()[:12]
# By country and name. The first of its other names is the scientific one.
SPECIES: dict[str, dict[str, list[str]]] = _TABLE["species"]
AREAS: dict[str, list[str]] = _TABLE["units"]["areas"]
NAMED_UNITS: dict[str, str] = _TABLE["units"]["names"]
