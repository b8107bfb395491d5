"""A messy file from a seed. Whatever it leaves out of a table, a title or a sheet's name says."""

from dataclasses import dataclass
from random import Random

from messy import names
from messy.style import Style
from messy.tables import Grid, Layout, table
from messy.truth import Truth, draw_truth

_FILE_NAMES = {
    "landings": "desembarques", "quotas": "cuotas", "discards": "descartes", "surveys": "cruceros", "lengths": "tallas",
}  # fmt: skip
_BY = {
    "year": "año", "month": "mes", "species": "especie", "region": "región", "fleet": "flota", "series": "crucero",
    "sex": "sexo", "length": "talla",
}  # fmt: skip
_FOOTNOTES = [
    "Fuente: elaboración propia.",
    "Fuente: Departamento de Estadísticas, informe N° 14.",
    "Nota: cifras sujetas a revisión.",
    "Actualizado el 15 de marzo de 2025.",
]


@dataclass(frozen=True)
class Workbook:
    name: str
    sheets: dict  # a Grid by name
    truth: Truth
    features: list
    states_country: bool
    decimal_mark: str
    encoding: str


def draw_workbook(seed):
    random = Random(seed)
    truth = draw_truth(random)
    style = Style(random, truth)
    office = _Office(style)
    sheets = office.sheets()
    stem = _FILE_NAMES[truth.kind] if random.random() < 0.5 else random.choice(["datos", "Libro1", "anexo_final_v2"])
    features = style.features | {truth.kind, names.COUNTRIES[truth.country]} | ({truth.unit} & {"kg"})
    return Workbook(
        f"{stem}.{'csv' if style.is_csv else 'xlsx'}",
        sheets,
        truth,
        sorted(features),
        office.names_country or "region" in truth.levels,
        style.decimal_mark,
        random.choice(["utf-8", "utf-8-sig", "cp1252"]),
    )


class _Office:
    def __init__(self, style):
        self.style, self.random, self.truth = style, style.random, style.truth
        free = self.random.sample(self.truth.varying, len(self.truth.varying))
        self.by_sheet = None if style.is_csv else self._split(free, "sheet", 0.45)
        self.by_block = self._split(free, "block", 0.15)
        across = self._across(free)
        self.has_titles = bool(across or self.by_sheet or self.by_block) or style.habit("titles", [True, False])
        style.features |= {"wide" if across else "long", "titles" if self.has_titles else "no titles"}
        style.features |= {f"{name} across" for name in across}
        single = [name for name in self.truth.levels if name not in self.truth.varying]
        in_columns = not self.has_titles or (not across and style.habit("constant columns", [True, False, False]))
        self.in_titles = [] if in_columns else single
        style.features |= {f"{name} in title" for name in self.in_titles}
        self.names_country = self.truth.country == "AR" or (self.has_titles and self.random.random() < 0.4)
        self.layout = Layout(
            down=sorted(free, key=lambda name: (name == "length", name == "month")),
            across=across,
            constant=single if in_columns else [],
            has_unit_in_header=not across and (not self.has_titles or self.random.random() < 0.6),
            has_country_column=self.names_country and not self.has_titles,
        )

    def _split(self, free, part, chance):
        """Takes from `free` the dimension that has a sheet or a block for each value, if any does."""
        able = [name for name in free if name in ("year", "region", "fleet", "species", "sex")]
        if len(free) < 2 or not able or self.random.random() >= chance:
            return None
        free.remove(able[0])
        self.style.features.add(f"a {part} for each {able[0]}")
        return able[0]

    def _across(self, free):
        if len(free) < 2 or self.random.random() < 0.3:
            return []
        able = [name for name in free if name != "length" or self.random.random() < 0.15]
        is_double = len(free) > 2 and not self.style.is_csv and "length" not in able
        across = able[: 2 if is_double and self.style.has("two-row header", 0.35) else 1]
        for name in across:
            free.remove(name)
        return sorted(across, key=lambda name: (name != "year", name == "month"))

    def sheets(self):
        style, sheets = self.style, {}
        if not self.by_sheet:
            sheets[self.random.choice(["Hoja1", "Datos", "Cuadro 1", "Resumen"])] = self._sheet({}, [])
        else:
            sheets = self._sheet_for_each(self.by_sheet)
        if not style.is_csv:
            for feature, chance, name, make in [
                ("scratch sheet", 0.12, self.random.choice(["Hoja2", "borrador", "calc"]), self._scratch_sheet),
                ("notes sheet", 0.12, self.random.choice(["Notas", "Léame"]), self._notes_sheet),
                ("empty sheet", 0.1, "Hoja3", Grid),
            ]:
                if style.has(feature, chance):
                    sheets = self._placed(sheets, name, make())
        return sheets

    def _placed(self, sheets, name, grid):
        return {name: grid} | sheets if self.random.random() < 0.3 else sheets | {name: grid}

    def _sheet_for_each(self, dimension):
        style, values, sheets = self.style, self.truth.levels[dimension], {}

        def name_of(value):
            label = str(style.label(dimension, value))
            return f"{label} Región" if label in names.NUMERALS.values() else label

        def said(value):
            return [] if style.has("only the sheet's name says", 0.3) else [style.phrase(dimension, value)]

        for value in values:
            if sheets and style.has("spelling varies by sheet", 0.25):
                style.respell()
            sheets[name_of(value)] = self._sheet({dimension: [value]}, said(value))
        known = {"year": [values[-1] + 1] if dimension == "year" else [], "region": names.REGIONS[self.truth.country]}
        unused = [value for value in known.get(dimension, []) if value not in values]
        if unused and style.has("blank form", 0.25):
            sheets[name_of(unused[0])] = self._sheet({}, said(unused[0]), is_blank=True)
        if self.truth.kind == "surveys":
            return sheets
        if dimension == "region" and len(values) > 2 and style.has("total sheet of a group", 0.5):
            first, second = (style.label(dimension, value) for value in values[:2])
            name = self.random.choice(["Subtotal", "Total macrozona"])
            sheets[name] = self._sheet({dimension: values[:2]}, [f"Total {first} y {second}"])
        if style.has("total sheet", 0.3):
            whole = {
                "year": f"Total {values[0]}-{values[-1]}",
                "region": "Total país",
                "fleet": self.random.choice(["Flota total", "Todas las flotas"]),
                "species": "Todas las especies",
                "sex": "Ambos sexos",
            }
            name = self.random.choice(["Total", "TOTAL", "Resumen", "Consolidado"])
            sheets = self._placed(sheets, name, self._sheet({}, [whole[dimension]]))
        return sheets

    def _sheet(self, where, said, is_blank=False):
        style, grid, figure = self.style, Grid(), (lambda amount: None) if is_blank else None
        has_one_title = not self.by_block or style.has("blocks under one title", 0.5)
        if self.has_titles and has_one_title:
            grid.add(self._titles(style.subject, said, style.unit_line))
        for value in self.truth.levels[self.by_block] if self.by_block else [None]:
            if self.by_block:
                heading = style.phrase(self.by_block, value)
                grid.add(
                    Grid([[heading]])
                    if has_one_title
                    else self._titles(style.subject, [*said, heading], style.unit_line)
                )
            grid.add(table(style, self.layout, where | ({self.by_block: [value]} if self.by_block else {}), figure))
            grid.rows += [[] for _ in range(style.habit("gap", [1, 2, 3]) if self.by_block else 0)]
        width = grid.width
        is_wide_landings = self.truth.kind == "landings" and self.layout.across and not self.by_block
        if is_wide_landings and not is_blank and style.has("block of products or prices", 0.15):
            grid.rows += [[], []]
            grid.add(self._other_block(where, said))
        if "footnote mark" in style.features and not is_blank:
            grid.rows.append([f"{style.habit('mark', []).strip()} Cifras preliminares."])
        if style.has("footnotes", 0.4):
            grid.rows += [[] for _ in range(style.habit("gap before notes", [0, 1]))]
            grid.rows += [[note] for note in self.random.sample(_FOOTNOTES, self.random.randint(1, 2))]
        if not is_blank and style.has("scratch numbers", 0.1):
            first, gap = self.random.randrange(len(grid.rows) // 2, len(grid.rows)), self.random.randint(2, 5)
            for row in grid.rows[first : first + 3]:
                row += [None] * (width + gap - len(row)) + [round(self.random.uniform(0, 50), 2)]
        if not style.is_csv and style.has("margin", 0.2):
            return Grid([[], *([None, *row] for row in grid.rows)], [[n + 1 for n in merge] for merge in grid.merges])
        return grid

    def _other_block(self, where, said):
        subject, unit, share = self.style.habit(
            "other block",
            [
                ("Producción de harina", "(En toneladas)", 0.21),
                ("Producción de congelados", "(En toneladas)", 0.4),
                ("Precio promedio en playa", "(Pesos por kilo)", None),
            ],
        )

        def figure(amount):
            return amount and (round(amount * share, 1) if share else self.random.randint(200, 1800))

        grid = self._titles(subject, said, unit)
        grid.add(table(self.style, self.layout, where, figure))
        return grid

    def _titles(self, subject, said, unit_line):
        style, levels = self.style, self.truth.levels
        if "species" in self.in_titles:
            subject += f" de {style.label('species', levels['species'][0])}"
        if style.habit("title says by what", [True, False]):
            by = [
                _BY[name] for name in self.layout.down[:1] + self.layout.across[:1] if name not in ("length", "series")
            ]
            by = [word.replace("región", "provincia") if self.truth.country == "AR" else word for word in by]
            subject += f" por {' y '.join(by)}" * bool(by)
        if self.names_country:
            country = names.COUNTRIES[self.truth.country]
            subject = style.habit("country's place", ["{1}, {0}", "{0}, {1}"]).format(subject, country)
        phrases = [style.phrase(name, levels[name][0]) for name in self.in_titles if name != "species"] + said
        if "year" in self.layout.down + self.layout.across and style.has("period in title", 0.4):
            phrases.append(f"{levels['year'][0]}-{levels['year'][-1]}")
        lines = style.habit("title lines", ["one", "two", "many"])
        titles = {"one": [", ".join([subject, *phrases])], "two": [subject, ". ".join(phrases)]}
        titles = [title for title in titles.get(lines, [subject, *phrases]) if title]
        if style.habit("upper titles", [True, False, False]):
            titles = [title.upper() for title in titles]
        if not self.layout.has_unit_in_header:
            if lines == "one" and unit_line.startswith("("):
                titles[0] += f" {unit_line.lower()}"
            else:
                titles.append(unit_line)
        if style.has("table number", 0.2):
            titles.insert(0, style.habit("table number text", ["Tabla 1", "Cuadro N° 3", "Anexo 2"]))
        if style.has("letterhead", 0.12):
            titles.insert(0, "Departamento de Estadísticas Pesqueras")
        return Grid([[title] for title in titles] + [[] for _ in range(style.habit("gap after titles", [0, 1]))])

    def _scratch_sheet(self):
        random = self.random
        rows = [
            [round(random.uniform(0, 900), 2) if random.random() < 0.7 else None for _ in range(3)] for _ in range(5)
        ]
        return Grid([[], *rows, [random.choice([None, "ojo", "revisar"]), 0.35]])

    def _notes_sheet(self):
        rows = [
            ["Notas"],
            [],
            [1, "Las cifras provienen de las declaraciones recibidas."],
            [2, "Pueden ser corregidas."],
        ]
        return Grid([*rows, [], ["Versión", 3], ["Consultas", "Oficina de partes"]])
