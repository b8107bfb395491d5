"""The names that the files use, and the ways in which offices write them."""

import re
import unicodedata

SPECIES = {
    "CL": {
        "Peces": [
            "Anchoveta", "Jurel", "Sardina común", "Sardina austral", "Merluza común", "Merluza del sur", "Reineta",
            "Congrio dorado", "Machuelo", "Caballa",
        ],
        "Crustáceos": ["Centolla", "Langostino amarillo", "Langostino colorado", "Camarón nailon"],
        "Moluscos": ["Jibia", "Loco", "Almeja"],
    },
    "AR": {
        "Peces": ["Merluza hubbsi", "Anchoíta", "Caballa", "Corvina blanca", "Abadejo", "Polaca"],
        "Crustáceos": ["Langostino", "Centolla"],
        "Moluscos": ["Calamar illex", "Vieira"],
    },
}  # fmt: skip
GROUP_OF = {name: group for groups in SPECIES.values() for group, names in groups.items() for name in names}
# Each begins with the short name, so a reader needs no outside knowledge to join them.
LONG_NAMES = {
    "Merluza del sur": "Merluza del sur o austral",
    "Machuelo": "Machuelo o tritre",
    "Jibia": "Jibia o calamar rojo",
}
_ALSO_STORED_AS = {"Merluza austral": "Merluza del sur", "Machuelo tritre": "Machuelo"}
NUMERALS = {
    "Tarapacá": "I", "Antofagasta": "II", "Atacama": "III", "Coquimbo": "IV", "Valparaíso": "V", "Maule": "VII",
    "Biobío": "VIII", "Los Ríos": "XIV", "Los Lagos": "X", "Aysén": "XI", "Magallanes": "XII",
}  # fmt: skip
REGIONS = {"CL": list(NUMERALS), "AR": ["Buenos Aires", "Río Negro", "Chubut", "Santa Cruz", "Tierra del Fuego"]}
FLEETS = {"CL": ["Artesanal", "Industrial"], "AR": ["Rada o ría", "Costeros", "Fresqueros", "Congeladores"]}
COUNTRIES = {"CL": "Chile", "AR": "Argentina"}
SERIES = ["Crucero de verano", "Crucero de otoño"]
SEXES = {"male": "Machos", "female": "Hembras"}
MONTHS = [
    "Enero", "Febrero", "Marzo", "Abril", "Mayo", "Junio", "Julio", "Agosto", "Septiembre", "Octubre", "Noviembre",
    "Diciembre",
]  # fmt: skip


def unaccented(text):
    return re.sub("[\u0300\u0301\u0308]", "", unicodedata.normalize("NFD", text)).replace("n\u0303", "ñ")


def folded(text):
    return re.sub(r"[\W_]+", " ", unaccented(text.lower()).replace("ñ", "n")).strip()


def region_in_full(region):
    return f"Región {'del' if region in ('Maule', 'Biobío') else 'de'} {region}"


_SPELLINGS = {folded(name): name for name in GROUP_OF} | {
    folded(spelling): name for spelling, name in [*_ALSO_STORED_AS.items(), *((b, a) for a, b in LONG_NAMES.items())]
}


def true_species(stored):
    return _SPELLINGS.get(folded(stored), stored)
