"""One office's habits: how it writes names, numbers and titles. It records the features that a file comes to have."""

from messy import names

HEADERS = {
    "year": ["Año"],
    "month": ["Mes"],
    "species": ["Especie", "Especie", "Recurso"],
    "region": ["Región"],
    "fleet": ["Flota", "Flota", "Tipo de flota"],
    "series": ["Crucero", "Serie"],
    "sex": ["Sexo"],
}
_MEASURES = {
    "landings": ["Desembarque", "Desembarque", "Desembarques", "Captura"],
    "quotas": ["Cuota", "Cuota asignada"],
    "discards": ["Descarte", "Captura descartada"],
    "surveys": ["Biomasa"],
    "lengths": ["Frecuencia", "N° de ejemplares"],
}
_SUBJECTS = {
    "landings": ["Desembarque", "Desembarques", "Capturas desembarcadas"],
    "quotas": ["Cuota de captura", "Cuotas asignadas"],
    "discards": ["Descarte", "Descarte estimado"],
    "surveys": ["Biomasa estimada por crucero acústico", "Índice de biomasa del crucero"],
    "lengths": ["Frecuencia de tallas", "Capturas en número a la talla"],
}
_UNIT_LINES = {
    "t": ["(En toneladas)", "(toneladas)", "Cifras en toneladas"],
    "kg": ["(En kilogramos)", "(kg)", "Cifras en kilos"],
    "number": ["(Número de ejemplares)"],
}


class Style:
    def __init__(self, random, truth):
        self.random, self.truth, self.features, self._habits = random, truth, set(), {}
        self.is_csv = self.has("csv", 0.2)
        self.decimal_mark = random.choice(".,")
        self.measure = random.choice(_MEASURES[truth.kind])
        self.subject = random.choice(_SUBJECTS[truth.kind])
        self.unit_line = random.choice(_UNIT_LINES[truth.unit])
        self.respell()

    def has(self, feature, chance):
        """Whether the file has a feature. Ask only where it would show: the first answer stands, and is recorded."""
        if self.habit(feature, [True, False], [chance, 1 - chance]):
            self.features.add(feature)
        return feature in self.features

    def habit(self, name, choices, weights=None):
        if name not in self._habits:
            self._habits[name] = self.random.choices(choices, weights)[0]
        return self._habits[name]

    def respell(self):
        """Draws the spellings anew, as when another person typed the next sheet."""
        self.case = self.random.choice([str, str, str, str.upper, str.upper, str.title, str.lower])
        self.drops_accents = self.random.random() < 0.25
        self.has_long_names = self.random.random() < 0.5

    def header(self, dimension):
        if dimension == "length":
            word = self.habit("length word", ["Talla", "Talla", "Longitud", "LT"])
            return f"{word} ({self.length_unit})"
        is_province = dimension == "region" and self.truth.country == "AR"
        text = "Provincia" if is_province else self.habit(f"{dimension} header", HEADERS[dimension])
        return text.upper() if self.case is str.upper else text

    @property
    def length_unit(self):
        return self.habit("length unit", ["cm", "cm", "cm", "mm"])

    def label(self, dimension, value, is_alone=False):
        """A label that `is_alone` has no header to say what it is, so a month cannot be a bare number."""
        match dimension:
            case "year":
                return value
            case "length":
                return value / 10 if self.length_unit == "cm" else value
            case "month":
                form = self.habit("month", ["short", "short", "full", "number"])
                if form == "number" and not is_alone:
                    return value
                value = names.MONTHS[value - 1][: None if form == "full" else 3]
            case "sex":
                value = names.SEXES[value]
            case "species" if self.has_long_names and value in names.LONG_NAMES:
                self.features.add("name X o Y")
                value = names.LONG_NAMES[value]
            case "region" if self.truth.country == "CL":
                if self.has("Roman numerals", 0.4):
                    return names.NUMERALS[value] + self.habit("numeral", ["", "", " Región"])
                if self.habit("region in full", [True, False, False, False]):
                    value = names.region_in_full(value)
        text = self.case(names.unaccented(value) if self.drops_accents else value)
        if text != value:
            self.features.add("respelt names")
        return text

    def phrase(self, dimension, value):
        """A value as a title gives it."""
        label = self.label(dimension, value, is_alone=True)
        if dimension == "region" and not names.folded(label).count("region"):
            if self.truth.country == "AR":
                return f"Provincia de {label}"
            return f"{label} Región" if "Roman numerals" in self.features else names.region_in_full(value)
        return {"year": f"Año {label}", "fleet": f"Flota {label}"}.get(dimension, label)

    def total_of(self, name):
        form = self.habit("subtotal", ["Total {}", "TOTAL {}", "Subtotal {}", "Subtotal {}", "{} totales"])
        if form == "{} totales":
            # Only a plural takes it.
            if not str(name).lower().endswith(("peces", "ceos", "cos", "eros", "ores", "chos", "bras")):
                return f"Total {name}"
            self.features.add("X totales")
        return form.format(name)

    def amount(self, value):
        if value is None:
            return self.habit("none", ["-", "-", "s/i"]) if self.has("dash for none", 0.6) else None
        if not self.has("numbers as text", 0.12):
            return value
        # A thousands mark comes only with decimals, which say which mark is which.
        text = f"{value:,.{self.truth.decimals}f}" if self.truth.decimals else f"{value:.0f}"
        return text.translate(str.maketrans(",.", ".,")) if self.decimal_mark == "," else text
