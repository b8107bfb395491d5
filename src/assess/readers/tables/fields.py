"""What a kind of table is, and the fields that several kinds share."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# A field that holds a quantity is converted to the unit in its name.
MASS = {"t": 1.0, "kg": 0.001, "thousand t": 1000.0}
LENGTH = {"mm": 1.0, "cm": 10.0}
FRACTION = {"fraction": 1.0, "percent": 0.01}
COUNT = {"number": 1.0, "thousands": 1e3, "millions": 1e6}
LARGEST_HOLD_M3 = 10_000


@dataclass(frozen=True)
class Field:
    name: str
    parser: str
    headers: str = ""  # separated by commas; matched without case, accents, units or articles
    units: Mapping[str, float] = field(default_factory=dict)
    highest: float = 1e15
    lowest: float = 0.0
    doubtful: str = ""  # headers with other meanings too: taken where none of `headers` is, and the cells agree


def number(
    name: str, headers: str, units: Mapping[str, float] | None = None, highest: float = 1e15, doubtful: str = ""
) -> Field:
    return Field(name, "number", headers, units or {}, highest, doubtful=doubtful)


YEAR = Field(
    "year",
    "year",
    "ano, anio, agno, anho, anos, anios, years, yr, yrs",
    doubtful="yy, yyyy, aaaa, ano calendario, ano biologico, ano semestre, ano pesca, temporada, season",
)
MONTH = Field("month", "month", "mes, meses", doubtful="periodo, period, mm")
DATE = Field("date", "period", "fecha, fecha desembarque", doubtful="periodo, period, tiempo, ano mes, semestre")
SPECIES = Field("species", "species", "especie, especies, recurso, nombre especie, species name, nombre comun")
CODE = Field("species_code", "whole", "cd especie, cod especie, codigo especie", highest=1e6)
REGION = Field("region", "region", "regiones, provincia, province, region desembarque")
FLEET = Field("fleet", "fleet", "flota, tipo agente, agente, sector, subsector, tipo flota", doubtful="fraccion, tipo")
COUNTRY = Field("country", "country", "pais")
UNIT = Field("unit", "unit", "unidades, units, unidad medida", doubtful="unidad")
SEX = Field("sex", "sex", "sexo")
CV = number("cv", "coeficiente variacion", FRACTION, highest=5)
SIZE = number(
    "length_mm",
    "length, talla, tallas, largo, size, lt, lh, lc, longitud total",
    LENGTH,
    5000,
    doubtful="longitud, longitud horquilla, longitud cefalotorax, longitud cefalotoracica, marca clase",
)
DEPTH = number("depth_m", "profundidad, profundidad m, prof, prof m, depth, b depth", highest=11_000)
WHAT = (YEAR, DATE, SPECIES, CODE, COUNTRY)


@dataclass(frozen=True)
class Kind:
    name: str
    fields: tuple[Field, ...]
    measures: tuple[str, ...]  # a table needs one of these. A wide table's cells are the first.
    hints: str  # words that tell the kind, in a title or a file's name
    template: str
    across: tuple[str, ...] = ()  # the fields whose values may be a wide table's columns
    required: tuple[str, ...] = ("year",)
    telling: tuple[str, ...] = ()  # the columns without which a table is not of this kind
    may_repeat: bool = False  # whether rows that differ in nothing but their measures add up

    def field(self, name: str) -> Field | None:
        return next((one for one in self.fields if one.name == name), None)

    @property
    def quantities(self) -> set[str]:
        """The fields that are measured. The others say what a row is of."""
        return {one.name for one in self.fields if one.parser == "number"} - {"length_mm"}
