"""Giving each row's species a code, a name and a key, as it is stored."""

import polars as pl

from assess.errors import Refusal
from assess.species.listed import CODES
from assess.vocabulary import SPECIES_CODES, key_of
from assess.warehouse.database import Connection, append

_NAMES = {"country": pl.String, "species": pl.String, "species_code": pl.Int32}
_RESOLVED = {"name": pl.String, "code": pl.Int32, "species_key": pl.String}


def with_species_resolved(connection: Connection, rows: pl.DataFrame) -> pl.DataFrame:
    """Species are respelt between editions of a file, so a code decides over a name that has another."""
    defaults = {"country": "CL", "species": None, "species_code": None}
    rows = rows.with_columns(
        (pl.col(name) if name in rows.columns else pl.lit(default)).cast(_NAMES[name]).alias(name)
        for name, default in defaults.items()
    )
    bundled = [(key_of(name), code, name) for name, code in CODES.items()]
    stored = connection.execute("SELECT spelling, species_code, species FROM core.species ORDER BY rowid").fetchall()
    names = {code: name for _, code, name in reversed([*bundled, *stored])}
    codes = {spelling: code for spelling, code, _ in reversed([*bundled, *stored])}

    resolved, learnt = [], []
    for country, given, given_code in (
        rows.select(*_NAMES).unique().sort("species_code", "species", nulls_last=True).rows()
    ):
        spelling, code, name = key_of(given or ""), given_code, given
        if country == "CL":
            code = given_code or codes.get(spelling)
            if given in SPECIES_CODES and code != SPECIES_CODES[given]:
                raise Refusal(
                    f"The file gives {given} the code {code}, but SERNAPESCA's is {SPECIES_CODES[given]}. "
                    "Correct it, or leave the codes out with --columns species_code="
                )
            name = names.setdefault(code, given) if code and given else names.get(code, given)
            if code and spelling and spelling not in codes:
                codes[spelling] = code
                learnt.append((spelling, code, name))
            if given and codes.get(spelling) == code and code not in CODES.values():
                name = given  # the views choose among a species' spellings, whichever came first
        resolved.append((country, given, given_code, name, code, key_of(name) if name else code and str(code)))
    if learnt:
        append(connection, "core.species", pl.DataFrame(learnt, ["spelling", "species_code", "species"], orient="row"))
    lookup = pl.DataFrame(resolved, schema=_NAMES | _RESOLVED, orient="row")
    joined = rows.join(lookup, on=list(_NAMES), how="left", nulls_equal=True, maintain_order="left")
    return joined.with_columns(species="name", species_code="code").drop("name", "code")
