"""The tables of egg and trawl surveys. Stations and adults take the headers of Claramunt et al. (2007)."""

from assess.readers.surveys.egg_parameters import VALUE_HEADERS
from assess.readers.surveys.trawl_hauls import AREA_HEADERS
from assess.readers.tables.fields import (
    CODE,
    COUNTRY,
    CV,
    DATE,
    DEPTH,
    FRACTION,
    MONTH,
    REGION,
    SPECIES,
    UNIT,
    YEAR,
    Field,
    Kind,
    number,
)

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi")
_SURVEY = (
    YEAR,
    SPECIES,
    CODE,
    COUNTRY,
    Field("survey", "code", "crucero, campana"),
    Field("stratum", "code", "estrato"),
    Field("zone", "code", "zona"),
)
_PLACE = (
    Field("latitude", "number", "lat, latitud, la", highest=90, lowest=-90),
    Field("longitude", "number", "lon, long, longitud, lo", highest=180, lowest=-180),
)
_HAUL = (Field("vessel", "code", "barco"), Field("haul", "code", "lance"))
_GMT = number("time_gmt_h", "time, time gmt, hora gmt", highest=24)
_TEMPERATURE = Field("temperature_c", "number", "temp, temperatura, temperature, temp surf, tsm", highest=40, lowest=-2)
_DENSITY = number("egg_density", "egg dens, densidad huevos, eggs")
_FECUNDITY = number("batch_fecundity", "fexp, fobs, fecundidad, fecundidad parcial")
_GRAMS = {"g": 1.0, "kg": 1000.0}
_WEIGHT = number("weight_g", "w, peso, peso total", _GRAMS, 1e6)
_STAGES = [
    number(f"stage_{stage}", f"{roman}, estadio {stage}, estadio {roman}, stage {roman}", highest=1e7)
    for stage, roman in enumerate(_ROMAN, 1)
]

EGG_KINDS = (
    Kind(
        "trawl_hauls",
        (
            *(one for one in _SURVEY if one.name != "survey"),
            Field("survey", "code", "crucero, campana, proyecto, cruise"),
            DATE,
            MONTH,
            REGION,
            Field("vessel", "code", "barco, buque"),
            Field("haul", "code", "lance, n lance, no lance, numero lance, id lance, tow"),
            *_PLACE,
            DEPTH,
            number("swept_area", ", ".join(AREA_HEADERS)),
            Field("area_unit", "text"),
            UNIT,
            number("catch_kg", "captura, peso, weight", {"kg": 1.0, "g": 0.001, "t": 1000.0}, 1e6),
        ),
        measures=("catch_kg",),
        hints="barrida, swept",
        template="year,survey,haul,latitude,longitude,depth_m,swept_area_km2,species,catch_kg",
        telling=("swept_area",),
        may_repeat=True,
    ),
    Kind(
        "egg_parameters",
        (
            *_SURVEY,
            Field("parameter", "text", "parm, param, parametro, parametros, parameters"),
            Field("value", "number", ", ".join(VALUE_HEADERS), {}, 1e30, -1e30),
            CV,
            number("sd", "se, de, ee, ds, error estandar, desviacion estandar, standard error, std error"),
            number("variance", "var, varianza", highest=1e30),
            Field("statistic", "text"),
            Field("given_unit", "text", f"unit, {UNIT.headers}, {UNIT.doubtful}"),
            Field("p0_unit", "text"),
            Field("area_unit", "text"),
        ),
        measures=("value",),
        hints="mpdh, mph, depm",
        template="year,species,stratum,parameter,value,unit,cv",
        required=("year", "parameter"),
        telling=("parameter",),
        may_repeat=True,
    ),
    Kind(
        "egg_cohorts",
        (
            *_SURVEY,
            *_PLACE,
            DEPTH,
            _TEMPERATURE,
            number("age_from_d", "a 0, edad desde", highest=100),
            number("age_to_d", "a 1, edad hasta", highest=100),
            _DENSITY,
        ),
        measures=("egg_density",),
        hints="cohortes",
        template="year,survey,species,latitude,longitude,age_from_d,age_to_d,egg_density",
        required=("year", "latitude", "longitude", "age_from_d", "age_to_d"),
        telling=("latitude", "age_from_d"),
        may_repeat=True,
    ),
    Kind(
        "egg_stations",
        (
            # A station's country is that of its ship.
            *(one for one in _SURVEY if one != COUNTRY),
            Field("station", "code", "estacion"),
            *_PLACE,
            DEPTH,
            _GMT,
            number("local_time_h", "hora local, local time", highest=24),
            number("sampled_area_m2", "efarea, area efectiva", highest=1000),
            *_STAGES,
            number("unstaged_eggs", "dest, destruidos", highest=1e7),
            number("total_eggs", "toteggs, total huevos, egg count", highest=1e7),
            _DENSITY,
            _TEMPERATURE,
            number("salinity", "sal, salinidad", highest=50),
            number("chlorophyll", "chlor, clorofila"),
        ),
        measures=("total_eggs", "egg_density", *(stage.name for stage in _STAGES)),
        hints="huevos, eggs",
        template=f"year,species,Station,Lat,Long,Depth,Time,Efarea,{','.join(_ROMAN).upper()},Dest,Toteggs,Temp",
        required=("year", "latitude", "longitude"),
        telling=("latitude", "longitude"),
        may_repeat=True,
    ),
    Kind(
        "females",
        (
            *_SURVEY,
            *_HAUL,
            _WEIGHT,
            number("ovary_free_weight_g", "peso sin ovario, peso sin gonada", _GRAMS, 1e6),
            _FECUNDITY,
            Field("ovary", "ovary", "ovario, estado ovario"),
            Field("follicle_stage", "whole", "fpo, estadio fpo, pof", highest=7),
        ),
        measures=("weight_g", "ovary_free_weight_g", "batch_fecundity", "follicle_stage"),
        hints="hembras",
        template="year,species,haul,weight_g,ovary_free_weight_g,batch_fecundity,ovary,follicle_stage",
        required=("year", "haul"),
        telling=("haul", "ovary"),
        may_repeat=True,
    ),
    Kind(
        "adult_hauls",
        (
            *_SURVEY,
            *_HAUL,
            _GMT,
            *_PLACE,
            Field("sampled_fish", "whole", "ntot", highest=1e6),
            Field("females", "whole", "nfem", highest=1e6),
            Field("histology_females", "whole", "nhist", highest=1e6),
            Field("mature_females", "whole", "nmatfem, m, hembras maduras", highest=1e6),
            number("batch_fecundity", f"f, {_FECUNDITY.headers}"),
            number("female_share", "r, proporcion sexual", FRACTION, 1),
            number("spawning_fraction", "s, fraccion desovante", FRACTION, 1),
            _WEIGHT,
        ),
        measures=("female_share", "spawning_fraction", "batch_fecundity", "weight_g"),
        hints="adultos",
        template="Year,species,Vessel,Haul,Long,Lat,Ntot,Nhist,Nmatfem,Fexp,R,S,W",
        required=("year", "haul"),
        telling=("haul", "female_share"),
    ),
    Kind(
        "incubation",
        (
            SPECIES,
            CODE,
            COUNTRY,
            _TEMPERATURE,
            Field("stage", "whole", "estadio", highest=12),
            number("age_h", "age, edad, mage, edad h", highest=2000),
            number("age_sd_h", "sdage", highest=2000),
            Field("count", "whole", "n, huevos", highest=1e6),
        ),
        measures=("age_h",),
        hints="incubacion",
        template="species,temperature_c,age_h,stage,count",
        required=("temperature_c", "stage"),
        telling=("temperature_c", "stage"),
        may_repeat=True,
    ),
)
