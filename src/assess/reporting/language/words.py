"""The Spanish for the names that a run uses."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from assess.reporting.analyst.narrative import ReportSettings, SeriesWords
from assess.reporting.language.setting_names import QUALIFIERS, SETTINGS

ZONES = {
    "depleted": "agotamiento",
    "overexploited": "sobreexplotación",
    "fully_exploited": "plena explotación",
    "underexploited": "subexplotación",
}
STATES = {
    "depleted": "agotado",
    "overexploited": "sobreexplotado",
    "fully_exploited": "en plena explotación",
    "underexploited": "subexplotado",
}
SEXES = {"male": "machos", "female": "hembras", "combined": "ambos sexos"}
MILESTONES = {"initial": "inicial", "revised": "revisada"}
ESTIMATES = {"fitted": "ajustadas", "imported": "importadas", "published": "publicadas"}
PROGRESS = {"pending": "Pendiente", "in_progress": "En curso", "done": "Cumplida", "dropped": "Descartada"}
RECRUITMENT = {"low": "bajo", "mean": "medio", "high": "alto"}
HYPOTHESES = {
    "stock_recruit": "Según los reproductores, estocástico",
    "deterministic": "Según los reproductores, determinístico",
    "historical_mean": "Media histórica, estocástico",
}
YIELD_METHODS = {
    "beverton_holt": "Beverton y Holt",
    "thompson_bell": "Thompson y Bell",
    "equilibrium": "Equilibrio con la curva de reclutamiento",
}
PARAMETERS = {
    "virgin_biomass_t": "Biomasa total virgen K (t)",
    "steepness": "Parámetro de inclinación h",
    "asymptotic_length_mm": "Talla asintótica (mm)",
    "growth_rate": "Tasa de crecimiento k (1/año)",
    "first_age_length_mm": "Talla media a la edad 1 (mm)",
    "length_cv": "CV de la talla a la edad",
    "length_sd_mm": "Desviación estándar de la talla a la edad (mm)",
    "growth_cv": "CV del crecimiento anual",
    "growth_scale_mm": "Escala gamma del crecimiento anual (mm)",
    "recruit_length_mm": "Talla media de los reclutas (mm)",
    "recruit_length_sd_mm": "Desviación estándar de la talla de los reclutas (mm)",
    "length_50_mm": "Talla al 50 % de selectividad (mm)",
    "width_mm": "Tramo entre el 50 % y el 95 % de selectividad (mm)",
    "exponent": "Exponente del índice",
    "natural_mortality": "Mortalidad natural M (1/año)",
    "age_50": "Edad al 50 % de selectividad",
    "width": "Años entre el 50 % y el 95 % de selectividad",
    "mode_mm": "Talla de máxima selectividad (mm)",
    "left_width_mm": "Ancho izquierdo de la selectividad (mm)",
    "right_width_mm": "Ancho derecho de la selectividad (mm)",
    "unfished_millions": "Reclutamiento sin pesca (millones)",
    "male_share": "Proporción de machos entre los reclutas",
    "catchability": "Capturabilidad",
    "fishing_mortality": "Mortalidad por pesca",
    "recruitment_deviation": "Desvío del reclutamiento",
    "initial_deviation": "Desvío de la abundancia inicial",
}
WEIGHTINGS = {
    "mcallister_ianelli": "McAllister-Ianelli",
    "mcallister_ianelli_mean": "McAllister-Ianelli, media aritmética",
    "francis": "Francis",
    "chi_square": "Ji cuadrado",
}
# What is done in place of each convention.
WITHOUT = {
    "fishing_mortality_cap": "Sin el tope que el modelo impone a F",
    "early_fishing_penalty": "Sin penalizar las primeras F",
    "recruitment_deviations_sum_to_zero": "Desvíos del reclutamiento sin suma cero",
    "spr_target_variance": "Sin varianza en el objetivo por recluta",
    "per_recruit_spawning_timing": "Biomasa por recluta medida al desove",
    "survey_proportions_offset": "Proporciones del crucero sin constante",
    "equilibrium_plus_group": "Último grupo de edad completo en el equilibrio",
    "projected_plus_group": "Último grupo de edad completo en la proyección",
    "scenarios_scale_females_only": "Escenarios de reclutamiento en ambos sexos",
    "growth_at_midpoints": "Transición por áreas, sin ascenso obligado",
    "first_year": "Primer año en equilibrio",
    "fixed_mortalities": "F de referencia de este ajuste",
    "all": "Sin ninguna convención",
    "parameter_bounds": "Sin los límites que alcanzan los parámetros",
}
# Why a datum is not fitted.
LEFT_OUT = {
    "before_first_year": "Son anteriores al primer año de la evaluación",
    "after_last_year": "Son posteriores al último año de la evaluación",
    "pinned": "Esta evaluación usa solo los datos de su informe original",
    "part_of_total": "Son solo una parte de un total que la edición ya tiene",
    "omitted": "Los excluyó el analista",
    "other_model": "Este modelo no los usa",
    "beside_counts": "Son proporciones, y se ajustan los números del mismo año",
    "in_tonnes": "Están en biomasa, y el modelo ajusta números",
    "closed_year": "Ese año no hubo desembarque",
    "empty": "No tienen valor",
}
INSTITUTES = {"CL": "IFOP", "AR": "INIDEP"}
STRATA = {"all": "único"}
CPUE_FAMILIES = {
    "gamma": "Gamma",
    "lognormal": "lognormal",
    "mixed": "lognormal mixto",
    "delta_gamma": "delta-Gamma",
    "delta_lognormal": "delta-lognormal",
    "tweedie": "Tweedie",
}
CPUE_COLUMNS = {
    "year": "Año",
    "month": "Mes",
    "quarter": "Trimestre",
    "vessel": "Barco",
    "vessel_type": "Tipo de barco",
    "hold_class": "Clase de bodega",
    "hold_capacity_m3": "Bodega (m³)",
    "fleet": "Flota",
    "region": "Región",
    "zone": "Zona",
    "area": "Área",
    "depth_m": "Profundidad (m)",
    "duration_min": "Duración (min)",
    "catch_kg": "Captura (kg)",
    "latitude": "Latitud",
    "longitude": "Longitud",
}
CPUE_UNITS = {
    f"{mass}/{effort}": f"{mass} por {word}"
    for mass in ("t", "kg")
    for effort, word in {"trip": "viaje", "record": "lance", "hour": "hora"}.items()
}
_ONE_SEX = "combined"
_OF_SEX = {"male": "los machos", "female": "las hembras"}
# A gear's name does not give its gender.
_ARTICLES = dict.fromkeys(("flota", "campaña", "pesca", "pesquería", "prospección", "red"), "la") | dict.fromkeys(
    ("crucero", "arrastre", "cerco", "espinel", "palangre", "enmalle", "muestreo"), "el"
)
_PENALTIES = {
    "recruitment_deviations": "Desvíos del reclutamiento",
    "initial_deviations": "Desvíos de la abundancia inicial",
    "early_fishing": "Penalización de las primeras F",
    "penalties": "Penalizaciones",
    "total": "Total",
    "priors": "Distribuciones a priori",
}
_WITH_DISCARDS = {"landings": SeriesWords(label="Captura con descarte", phrase="la captura con descarte", unit="t")}
_SERIES = {
    "landings": SeriesWords(label="Desembarque", phrase="el desembarque", unit="t"),
    "eggs": SeriesWords(label="Biomasa del MPDH", phrase="la biomasa del crucero de huevos", unit="t"),
    "swept_area": SeriesWords(label="Índice de área barrida", phrase="el índice de área barrida"),
    "female_share": SeriesWords(label="Proporción de hembras", phrase="la proporción de hembras en la captura"),
    "total_biomass_t": SeriesWords(label="Biomasa total", phrase="la biomasa total", unit="t"),
    "spawning_biomass_t": SeriesWords(label="Biomasa desovante", phrase="la biomasa desovante", unit="t"),
    "recruits_millions": SeriesWords(label="Reclutamiento", phrase="el reclutamiento", unit="millones"),
    "fishing_mortality": SeriesWords(label="Mortalidad por pesca", phrase="la mortalidad por pesca", unit="1/año"),
}


@dataclass(frozen=True)
class Words:
    """Series and gears are named by each stock. One that it leaves unnamed goes by its key."""

    settings: ReportSettings
    adds_discards: bool = False  # to the landings that the model fits
    counted: Container[str] = ()  # the indices that are numbers of animals

    def series(self, name: str) -> SeriesWords:
        unnamed = SeriesWords(label=f"Índice «{name}»", phrase=f"el índice «{name}»")
        found = (_SERIES | (_WITH_DISCARDS if self.adds_discards else {}) | self.settings.series).get(name, unnamed)
        if name in self.counted:
            # Words for a biomass would be false of it.
            return (unnamed if found.unit == "t" else found).model_copy(update={"unit": "millones"})
        return found

    def axis(self, name: str) -> str:
        words = self.series(name)
        return f"{words.label} ({words.unit})" if words.unit else words.label

    def gear(self, name: str) -> str:
        return ({"fleet": "Flota"} | self.settings.gears).get(name, name)

    def gear_phrase(self, name: str) -> str:
        """Within a sentence: "la flota"."""
        label = self.gear(name)
        article = _ARTICLES.get(label.partition(" ")[0].lower())
        return f"{article} {label[0].lower()}{label[1:]}" if article else f"la fuente «{label}»"

    @staticmethod
    def of(phrase: str) -> str:
        return f"del {phrase[3:]}" if phrase.startswith("el ") else f"de {phrase}"

    def of_sample(self, source: str, sex: str = _ONE_SEX) -> str:
        gear = self.of(self.gear_phrase(source))
        return gear if sex == _ONE_SEX else f"de {_OF_SEX[sex]} {gear}"

    def source_phrase(self, term: str, lengths: str = "las tallas") -> str:
        """A series or a sample of the objective, within a sentence."""
        kind, *details = term.split("/")
        return f"{lengths} {self.of_sample(*details)}" if kind == "lengths" else self.series(term).phrase

    def assumed_years(self, series: str, last_year: int) -> list[int]:
        """Those whose value is an assumption, and must not be shown as observed."""
        stated = self.settings.assumed.get(series)
        is_open = series == "landings" and self.settings.last_landings_assumed
        return sorted({*(stated.years if stated else []), *[last_year] * is_open})

    def setting(self, key: str) -> str:
        """What a setting's dotted key means, as nearly as there are words for it."""
        parts = key.split(".")
        names = {name: label.partition(" (")[0] for name, label in PARAMETERS.items()} | SETTINGS
        label = next((names[part] for part in reversed(parts) if part in names), "Otro supuesto")
        gears, series = {"fleet", *self.settings.gears}, self.settings.series
        is_gear = any(part.startswith(("selectivity", "sample_size", "omit_lengths")) for part in parts[:2])
        owners = [self.gear(part).lower() for part in parts if is_gear and part in gears]
        owners += [self.series(part).phrase.partition(" ")[2] for part in parts[1:] if not is_gear and part in series]
        owners += [SEXES.get(part, part) for part in parts if part in _OF_SEX or part.isdigit()]
        owners += [QUALIFIERS[part] for part in parts if part in QUALIFIERS]
        return f"{label} ({', '.join(owners)})" if owners else label

    def sample(self, source: str, sex: str = _ONE_SEX) -> str:
        return self.gear(source) if sex == _ONE_SEX else f"{self.gear(source)}, {SEXES[sex]}"

    def in_unit(self, name: str, value: Any) -> Any:
        """Runs keep lengths in millimetres, and a stock may be reported in centimetres."""
        is_converted = name.endswith("_mm") and self.settings.length_unit == "cm" and value is not None
        return value / 10 if is_converted else value

    def with_unit(self, text: str) -> str:
        return text.replace("(mm)", f"({self.settings.length_unit})")

    @property
    def length_axis(self) -> str:
        return self.with_unit(f"{self.settings.length_name} (mm)")

    def parameter(self, name: str, series: str | None, sex: str | None) -> str:
        owner = series and (self.series(series).label if name in ("catchability", "exponent") else self.gear(series))
        details = ", ".join(filter(None, (owner, SEXES[sex] if sex and sex != _ONE_SEX else None)))
        return self.with_unit(f"{PARAMETERS[name]}: {details}" if details else PARAMETERS[name])

    def residual(self, series: str) -> str:
        return self.objective_term(series).replace("Tallas:", "Talla media:")

    def objective_term(self, term: str) -> str:
        kind, *details = term.split("/")
        if kind == "lengths":
            return f"Tallas: {self.sample(*details)}"
        if kind in _PENALTIES:
            return ": ".join([_PENALTIES[kind], *(SEXES[sex] for sex in details if sex != _ONE_SEX)])
        return self.series(term).label
