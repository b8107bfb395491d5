"""The kinds of table, their fields, and the headers that each field goes by."""

from assess.readers.tables.egg_kinds import EGG_KINDS
from assess.readers.tables.fields import (
    CODE,
    COUNT,
    COUNTRY,
    CV,
    DEPTH,
    FLEET,
    FRACTION,
    LARGEST_HOLD_M3,
    MASS,
    MONTH,
    REGION,
    SEX,
    SIZE,
    SPECIES,
    UNIT,
    WHAT,
    YEAR,
    Field,
    Kind,
    number,
)

_KILOS = {"kg": 1.0, "t": 1000.0}
_HOLD = "cap bod, cap bodega, bodega, capacidad bodega m3"

LANDINGS = Kind(
    "landings",
    (
        *WHAT,
        MONTH,
        REGION,
        Field("port", "text", "puerto, puerto desembarque, caleta"),
        Field("waters", "waters", "aguas"),
        FLEET,
        UNIT,
        number("tonnes", "desembarque, desembarques, landings, landing, landed, captura, capturas, catch", MASS, 1e8),
        CV,
    ),
    measures=("tonnes",),
    hints="desembarque, desembarques, landings, captura, capturas, catch, cosecha, cosechas",
    template="year,month,region,port,species,fleet,tonnes",
    across=("year", "month", "date", "region", "fleet", "species"),
    may_repeat=True,
)
QUOTAS = Kind(
    "quotas",
    (
        *WHAT,
        Field(
            "area", "text", "region, zona, zone, provincia", doubtful="unidad pesqueria, unidad, pesqueria, macrozona"
        ),
        FLEET,
        Field("type", "quota_type", "tipo cuota", doubtful="tipo"),
        UNIT,
        number(
            "quota_t",
            "quota, quotas, cuota, cuotas, cuota global, cuota anual, tac, ctp, cba",
            MASS,
            1e8,
            doubtful="cuota asignada, asignada, cuota autorizada, cuota inicial, cuota efectiva, cmp",
        ),
        number("carry_over_t", "carry over, carryover", MASS, 1e8, "cuota remanente, remanente, remanentes, saldo"),
    ),
    measures=("quota_t", "carry_over_t"),
    hints="cuota, cuotas, quota, quotas, remanente, remanentes",
    template="year,area,species,fleet,quota_t,carry_over_t",
    across=("year", "fleet", "species", "area"),
)
DISCARDS = Kind(
    "discards",
    (
        *WHAT,
        MONTH,
        Field("semester", "semester", doubtful="semestre, sem, periodo"),
        Field("area", "text", "region, zona, zone, provincia"),
        Field("fishery", "text", "pesqueria", doubtful="unidad pesqueria, unidad"),
        Field("target_species", "species", "especie objetivo, esp obj"),
        FLEET,
        UNIT,
        number("discarded_t", "discarded, discard, discards, descarte, descartes, cd, captura descartada", MASS, 1e8),
        number("retained_t", "retained, retenida, retenido, cr, captura retenida, desembarque", MASS, 1e8),
        number("total_t", "total, ct, captura total, total catch", MASS, 1e8),
        number("discarded_t_sd", "sd descarte, de descarte", MASS),
        number("retained_t_sd", "sd retenida, de retenida", MASS),
    ),
    measures=("discarded_t",),
    hints="descarte, descartes, descartada, descartadas, discard, discards",
    template="year,fishery,species,total_t,retained_t,discarded_t",
    across=("year", "species", "fleet", "month", "area"),
)
SURVEYS = Kind(
    "surveys",
    (
        *WHAT,
        MONTH,
        Field("series", "series", "serie, crucero, survey, nombre indice"),
        REGION,
        Field("zone", "text", "zona, area, estrato"),
        UNIT,
        number("value", "indice, index, biomasa, biomass, biomasa acustica, biomasa crucero, cpue", MASS),
        CV,
        number("timing", "fraccion ano, dt", highest=1),
    ),
    measures=("value",),
    hints="crucero, cruceros, survey, surveys, indice, indices, index, cpue, biomasa, biomass",
    template="year,species,series,value,unit,cv",
    across=("year", "series", "species", "region"),
)
LENGTHS = Kind(
    "lengths",
    (
        *WHAT,
        MONTH,
        Field("source", "series", "fuente, origen"),
        Field("programme", "text", "programa, program"),
        REGION,
        Field("zone", "text", "zona, area, estrato"),
        FLEET,
        SEX,
        SIZE,
        Field("length_unit", "length_unit", "unidad talla"),
        UNIT,
        number(
            "frequency",
            "frecuencia, frec, freq, n, count, counts, ejemplares, individuos, proporcion, proportion, abundancia",
            COUNT | {"t": 1.0, "proportion": 1.0, "percent": 1.0},
            doubtful="numero ejemplares, n ejemplares, no ejemplares, numero individuos, n individuos, no individuos",
        ),
        number("sample_size", "tamano muestra, n efectivo, nm"),
    ),
    measures=("frequency",),
    hints="talla, tallas, length, lengths",
    template="year,month,species,source,sex,length_mm,frequency,sample_size",
    across=("year", "month", "date", "length_mm", "sex", "fleet", "region", "species"),
    required=("year", "length_mm"),
)
BIOLOGY = Kind(
    "biology",
    (
        SPECIES,
        CODE,
        COUNTRY,
        SEX,
        SIZE,
        Field("length_unit", "length_unit", "unidad talla"),
        number("weight_g", "weight, peso, peso medio, mean weight", {"g": 1.0, "kg": 1000.0}, 1e7),
        number("maturity", "madurez", FRACTION, highest=1),
    ),
    measures=("weight_g",),
    hints="biologia, biology",
    template="species,sex,length_mm,weight_g,maturity",
    required=("length_mm",),
)
SEX_RATIOS = Kind(
    "sex_ratios",
    (*WHAT, number("female_share", "proporcion hembras", FRACTION, highest=1), CV),
    measures=("female_share",),
    hints="sexual",
    template="year,species,female_share,cv",
)
LOGBOOKS = Kind(
    "logbooks",
    (
        YEAR,
        MONTH,
        SPECIES,
        COUNTRY,
        Field("ifop_species_code", "whole", "cod especie", highest=1e6),
        Field("vessel_code", "code", "cod barco", doubtful="codigo barco, cod embarcacion, id barco, cod nave"),
        Field("vessel_name", "text", "nombre barco"),
        Field("vessel_type", "text", "tipo emb"),
        number("hold_capacity_m3", "capacidad bodega", highest=LARGEST_HOLD_M3, doubtful=_HOLD),
        FLEET,
        Field("departed_at", "moment", "fecha hora zarpe", doubtful="fecha zarpe"),
        Field("landed_at", "moment", "fecha hora recalada", doubtful="fecha recalada, fecha arribo"),
        Field("hauled_at", "moment", "fecha lance", doubtful="fecha hora lance"),
        Field("departure_port_code", "code", "puerto zarpe"),
        Field("landing_port_code", "code", "puerto recalada"),
        Field("haul_number", "whole", "numero lances, numero lance", highest=1e4),
        Field("latitude_ddmmss", "whole", "latitud", highest=900_000),
        Field("longitude_ddmmss", "whole", "longitud", highest=1_800_000),
        REGION,
        Field("zone", "text", "zona"),
        Field("area", "text"),
        DEPTH,
        number("duration_min", "duracion min, minutos, tiempo arrastre min", highest=1e5),
        number("catch_kg", "peso", _KILOS, 1e8, "captura retenida, peso retenido, peso captura, captura"),
        number("trip_catch_kg", "peso total captura", {"kg": 1.0}, 1e8),
    ),
    measures=("catch_kg",),
    hints="bitacora, bitacoras, logbook, logbooks",
    template="vessel_code,hold_capacity_m3,departed_at,landed_at,region,area,species,catch_kg",
    required=("vessel_code", "landed_at"),
    may_repeat=True,
)
CATCH_RATES = Kind(
    "catch_rates",
    (
        *WHAT,
        MONTH,
        Field("vessel_code", "code", "cod barco, barco, vessel, embarcacion, buque"),
        number("hold_capacity_m3", "capacidad bodega, cb", doubtful=_HOLD),
        Field("hold_class", "code", "rangocb, rango bodega"),
        FLEET,
        REGION,
        Field("zone", "text", "zona"),
        Field("area", "text"),
        DEPTH,
        number("catch_rate", "cpue1, tasa captura"),
    ),
    measures=("catch_rate",),
    hints="rendimientos",
    template="year,month,vessel_code,hold_capacity_m3,area,depth_m,species,catch_rate",
    may_repeat=True,
)

# A table that suits several kinds is of the first: discards come with a catch, and lengths with a weight.
KINDS = {
    kind.name: kind
    for kind in (*EGG_KINDS, LOGBOOKS, CATCH_RATES, DISCARDS, LENGTHS, BIOLOGY, SEX_RATIOS, QUOTAS, SURVEYS, LANDINGS)
}
