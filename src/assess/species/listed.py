"""The bundled table of commercial species and of management units."""

import hashlib
import tomllib
from importlib.resources import files

from assess.vocabulary import SPECIES_CODES

_TEXT = files(__package__).joinpath("listed.toml").read_text(encoding="utf-8")
_TABLE = tomllib.loads(_TEXT)
VERSION = hashlib.sha256(_TEXT.encode()).hexdigest()[:12]
# By country and name. The first of its other names is the scientific one.
SPECIES: dict[str, dict[str, list[str]]] = _TABLE["species"]
CODES: dict[str, int] = SPECIES_CODES | _TABLE["codes"]
AREAS: dict[str, list[str]] = _TABLE["units"]["areas"]
NAMED_UNITS: dict[str, str] = _TABLE["units"]["names"]
